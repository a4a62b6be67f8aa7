"""A watchlist as a book: what it can lose in a year, on which names, what has changed, and who passes a limit."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from pricing.analysis.book import assessed
from pricing.analysis.book.assessed import AssessedName
from pricing.analysis.book.earlier import Comparison, SavedTotals, Snapshot, compare, saved_names
from pricing.analysis.book.limits import Breaches, breaches
from pricing.analysis.book.losses import Positions, obligor_numbers
from pricing.analysis.book.probabilities import Probabilities, one_year_probabilities
from pricing.analysis.book.settings import BookSettings
from pricing.analysis.screening import Screen, screen
from pricing.analysis.screening.noted import NotedColumn, first_few
from pricing.analysis.screening.scenario import shocks_by_firm
from pricing.analysis.screening.settings import Settings
from pricing.quantities import Unit, counted
from pricing.readers.own_columns import free_title, own_titles

NO_SECTOR = "No sector"

_ADDED_UP = ("exposure", "expected_loss", "shortfall_contribution")
_ASSESSMENT_COLUMNS = ["assessed_probability", "assessed_from", "assessed_on"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Book:
    """A screened list with its one-year probabilities and, where it has exposures, its losses."""

    screen: Screen
    settings: BookSettings
    table: pd.DataFrame
    """The screen's table with the book's columns after its own."""
    own_columns: pd.DataFrame
    """The user's, row for row, under titles that `table` does not have."""
    probabilities: Probabilities
    positions: Positions | None
    """None where no name has both an exposure and a probability."""
    shocked_positions: Positions | None
    comparison: Comparison | None
    breaches: Breaches
    notes: list[str]
    """What to know of the book's figures. The screen has its own."""
    reading_notes: Sequence[str] = ()
    """How the list's file was read."""

    @property
    def caveats(self) -> list[str]:
        """What a reader of the losses must know. The screen's notes count where the probabilities rest on it."""
        rests_on_the_screen = (self.probabilities.sources == "historical").any()
        return [*self.notes, *(self.screen.notes if rests_on_the_screen else ())]

    @property
    def _added_up(self) -> list[str]:
        """The columns that are summed over a name's rows, or a sector's."""
        return [column for column in self.table if column.removeprefix("shocked_") in _ADDED_UP]

    @cached_property
    def names(self) -> pd.DataFrame:
        """The table with one row for each name. Exposures and losses are added up, and the rest is its first row's."""
        obligors = obligor_numbers(self.table["name"])
        totals = self._added_up
        names = self.table[~obligors.duplicated()]
        sums = self.table[totals].groupby(obligors).transform("sum").where(self.table[totals].notna())
        return names.assign(**sums.groupby(obligors).transform("first"))

    @cached_property
    def sectors(self) -> pd.DataFrame:
        """Each sector's count of names, exposure and losses, with the largest part of the shortfall first."""
        counted_rows = self.table[self.table["expected_loss"].notna()]
        totals = self._added_up
        by_sector = counted_rows.groupby(counted_rows["sector"].fillna(NO_SECTOR))
        sectors = by_sector[totals].sum().assign(names=by_sector["name"].nunique())
        return sectors.sort_values("shortfall_contribution", ascending=False, kind="stable")

    @property
    def date(self) -> dt.date:
        """The last date that the list gives, or else today."""
        last = self.screen.inputs["date"].max()
        return last.date() if pd.notna(last) else dt.date.today()

    @property
    def exposure(self) -> float:
        """The exposure that counts towards the loss."""
        return float(self.positions.rows["exposure"].sum()) if self.positions else 0.0

    def snapshot(self, title: str) -> Snapshot:
        """Keep what a later list is compared with."""
        totals = None
        if self.positions:
            loss = self.positions.loss()
            totals = SavedTotals(
                exposure=self.exposure,
                expected_loss=loss.expected_loss,
                value_at_risk=loss.value_at_risk,
                expected_shortfall=loss.expected_shortfall,
                confidence=self.settings.confidence,
            )
        names = saved_names(self.names)
        return Snapshot(title=title, date=self.date, source=self.probabilities.source, names=names, totals=totals)


def review_book(
    firms: pd.DataFrame,
    screen_settings: Settings,
    settings: BookSettings,
    *,
    history: pd.DataFrame | None = None,
    assessed_names: Sequence[AssessedName] | None = None,
    adds_assessed: bool = False,
    earlier: Snapshot | None = None,
) -> Book:
    """Screen a "firms" table, and work out its losses, its changes and its breaches.

    `assessed_names` give their own assessments to the firms that they match. With `adds_assessed`, the rest join the
    list. `earlier` is a saved list to compare with.
    """
    own_columns = firms[own_titles(firms)]
    firms = firms.drop(columns=own_columns.columns)
    notes: list[str] = []
    if assessed_names is not None:
        firms, notes = assessed.join(firms, assessed_names, adds_others=adds_assessed)

    screened = screen(firms, screen_settings, history)
    probabilities = one_year_probabilities(screened, settings.probabilities)
    lgd = _losses_given_default(firms, settings.lgd)
    obligors = obligor_numbers(firms["name"])
    rows = pd.DataFrame(
        {"obligor": obligors, "exposure": firms["exposure"], "lgd": lgd.values, "probability": probabilities.today}
    )
    positions = Positions.of(rows, settings)

    table = screened.table.assign(one_year_probability=probabilities.today, probability_source=probabilities.sources)
    table = table.assign(exposure=firms["exposure"], lgd=lgd.values.where(firms["exposure"].notna()))
    shocked_positions = None
    if len(positions.rows):
        table = table.join(positions.by_row())
    if screened.shocked:
        table = table.assign(shocked_one_year_probability=probabilities.shocked)
    if screened.shocked and len(positions.rows):
        shocked_lgd = (lgd.values - shocks_by_firm(firms, screen_settings)["recovery"]).clip(0, 1)
        shocked_positions = Positions.of(rows.assign(probability=probabilities.shocked, lgd=shocked_lgd), settings)
        table = table.join(shocked_positions.by_row().drop(columns="risk_weight").add_prefix("shocked_"))
    if "assessed_on" in firms:
        table = table.join(firms[_ASSESSMENT_COLUMNS].assign(assessed_on=firms["assessed_on"].dt.strftime("%Y-%m-%d")))

    comparison = compare(table, probabilities.source, earlier) if earlier else None
    if comparison:
        table = table.join(comparison.columns)
    passed = breaches(table, obligors, settings.limits)
    if settings.limits.to_dict():
        table = table.assign(breaches=passed.by_row)

    if firms["exposure"].notna().any():
        notes = [*_left_out_notes(firms, probabilities), *notes, *probabilities.notes, *lgd.notes]
    return Book(
        screen=screened,
        settings=settings,
        table=table,
        own_columns=_beside(table, own_columns),
        probabilities=probabilities,
        positions=positions if len(positions.rows) else None,
        shocked_positions=shocked_positions,
        comparison=comparison,
        breaches=passed,
        notes=[*notes, *(comparison.notes if comparison else ()), *passed.notes],
    )


def _losses_given_default(firms: pd.DataFrame, usual: float) -> NotedColumn:
    """Give each firm its own loss given default, or else the `usual` one."""
    is_accepted = firms["lgd"].between(0, 1)
    is_wrong = firms["lgd"].notna() & ~is_accepted
    notes = []
    if is_wrong.any():
        names = first_few(firms["name"][is_wrong])
        stand_in = Unit.PERCENT.exact(usual)
        notes.append(f"The loss given default of {names} is not from 0 to 100%, so {stand_in} is used.")
    return NotedColumn(firms["lgd"].where(is_accepted, usual), notes)


def _left_out_notes(firms: pd.DataFrame, probabilities: Probabilities) -> list[str]:
    """Say which rows do not count towards the loss."""
    exposure = firms["exposure"]
    notes = []
    lacks_probability = (exposure > 0) & probabilities.today.isna()
    if lacks_probability.any():
        amount = exposure[lacks_probability].sum()
        share = Unit.PERCENT.show(amount / exposure[exposure > 0].sum())
        notes.append(
            f"The losses leave out {Unit.MONEY.brief(amount)}, or {share} of the exposure, for want of a probability "
            f"of default: {first_few(firms['name'][lacks_probability])}."
        )
    if (exposure < 0).any():
        notes.append(f"A negative exposure is left out, and hedges nothing: {first_few(firms['name'][exposure < 0])}.")
    if exposure.isna().any():
        count = counted(int(exposure.isna().sum()), "rows")
        notes.append(f"The losses leave out {count} with no exposure: {first_few(firms['name'][exposure.isna()])}.")
    return notes


def _beside(table: pd.DataFrame, own_columns: pd.DataFrame) -> pd.DataFrame:
    """Give the user's columns the table's rows, and titles that differ from its own."""
    taken = {*table.columns}
    titles = []
    for title in own_columns.columns:
        titles.append(free_title(title, taken))
        taken.add(titles[-1])
    return own_columns.set_axis(titles, axis="columns").reindex(table.index)
