"""What one scenario does to a list: to its losses, to the names that it hurts most, and to their ratings."""

import pandas as pd

from components.kit.charts.base import Axis
from components.kit.items import Chart, Headline, Item, Row, Table, Text, amount, count, percent
from components.watchlist import book_charts, loss_items
from components.watchlist.listing import Scenario
from components.watchlist.loss_items import MOST_NAMED
from components.watchlist.tables import shock_in_words
from pricing.analysis.book import Book
from pricing.analysis.default_rates import LETTERS
from pricing.analysis.screening.noted import first_few
from pricing.market.settings import MEASURED_ELASTICITY
from pricing.quantities import Unit, counted, rough_amount

_RANKS = {letter: rank for rank, letter in enumerate(LETTERS)}
_LEAST_RISE = 1e-6  # of the figure before, below which it is only rounding
_METHOD = (
    "Where a name has share data and a real-world probability, its odds of default move as history's do for a firm "
    f"with the shocked share and debt. Otherwise its rate of default rises by {-MEASURED_ELASTICITY:g}% for each 1% "
    "that the share falls against the debt.",
    "The historical rate cannot pass 18% in a year, so a name that is already near that moves little.",
    "Rates move only the model's spreads, and recovery only the losses.",
)


def finding(scenario: Scenario) -> str:
    """Say what the scenario is, and what it does."""
    book = scenario.book
    words = shock_in_words(book.screen.settings)
    opening = f"In the usual sell-off ({words})" if scenario.is_usual else f"In the scenario ({words})"
    if book.shocked_positions:
        before = loss_items.loss_of(book)
        after = book.shocked_positions.loss()
        return (
            f"{opening}, the expected loss goes from {rough_amount(before.expected_loss)} to "
            f"{rough_amount(after.expected_loss)}, and the shortfall from {rough_amount(before.expected_shortfall)} "
            f"to {rough_amount(after.expected_shortfall)}."
        )
    return f"{opening}, the rating of {counted(_lowered(book), 'names')} falls."


def items(scenario: Scenario) -> list[Item]:
    """Give the figures before and after, who is hurt most, and the ratings that move."""
    book = scenario.book
    moves = rating_moves(book.names, "rating", "shocked_rating", "Ratings that move")
    return [_headline(book), *_most_hurt(book), *_sector_chart(book), *moves, Text("How the shock is applied", _METHOD)]


def _lowered(book: Book) -> int:
    return int((book.names["shocked_rating"].map(_RANKS) > book.names["rating"].map(_RANKS)).sum())


def _headline(book: Book) -> Headline:
    figures = []
    if book.shocked_positions:
        before = loss_items.loss_of(book)
        after = book.shocked_positions.loss()
        labels = {
            "expected_loss": "Expected loss",
            "value_at_risk": f"Value at risk, {loss_items.confidence_of(book)}",
            "expected_shortfall": "Expected shortfall",
        }
        for name, label in labels.items():
            figures.append((label, rough_amount(getattr(after, name)), f"from {rough_amount(getattr(before, name))}"))
    today, shocked = book.names[["one_year_probability", "shocked_one_year_probability"]].median()
    figures.append(("Median 1-year default", Unit.PERCENT.show(shocked), f"from {Unit.PERCENT.show(today)}"))
    rated = book.names["rating"].count()
    if rated:
        figures.append(("Ratings lowered", f"{_lowered(book):,}", f"of {rated:,}"))
    return Headline(figures)


def _most_hurt(book: Book) -> list[Table]:
    """Rank by the rise in expected loss, or in the probability if the list has no exposures."""
    names = book.names.fillna({"name": "No name"})
    measure = "expected_loss" if book.shocked_positions else "one_year_probability"
    rise = names[f"shocked_{measure}"] - names[measure]
    rows: list[Row] = []
    for row, name in names.loc[rise[rise > _LEAST_RISE * names[measure]].nlargest(MOST_NAMED).index].iterrows():
        cells: Row = [
            name["name"],
            percent(name["one_year_probability"]),
            percent(name["shocked_one_year_probability"]),
        ]
        if book.shocked_positions:
            cells += [amount(name["exposure"]), amount(name["shocked_expected_loss"]), amount(rise[row], signed=True)]
        rows.append([*cells, rating_change(name["rating"], name["shocked_rating"])])
    losses = ["Exposure", "Expected loss, shocked", "Its change"] if book.shocked_positions else []
    return [Table("Who is hurt most", ["Name", "1-year default", "Shocked", *losses, "Rating"], rows)] if rows else []


def rating_change(before: object, after: object) -> str:
    """Write a rating, or its move, such as "Baa to Ba"."""
    if not isinstance(after, str):
        return "–"
    return f"{before} to {after}" if isinstance(before, str) and before != after else after


def _sector_chart(book: Book) -> list[Chart]:
    if not book.shocked_positions or not loss_items.has_sectors(book):
        return []
    losses = book.sectors[["expected_loss", "shocked_expected_loss"]].set_axis(["Today", "Shocked"], axis="columns")
    worst_first = losses.sort_values("Shocked", ascending=False)
    return [book_charts.paired_bars("Expected loss by sector", worst_first, Axis("Expected loss", Unit.MONEY))]


def rating_moves(names: pd.DataFrame, before: str, after: str, title: str) -> list[Table]:
    """Count the names whose rating differs between two columns, for each pair of ratings."""
    rated = names.dropna(subset=[before, after])
    moved = rated[rated[before] != rated[after]]
    in_order = moved.sort_values([before, after], key=lambda letters: letters.map(_RANKS), kind="stable")
    rows: list[Row] = [
        [f"{old} to {new}", count(len(group)), first_few(group["name"])]
        for (old, new), group in in_order.groupby([before, after], sort=False)
    ]
    note = "Ratings are implied by the share, give or take one letter. They are no agency's."
    return [Table(title, ["Move", "Names", "Which"], rows, note)] if rows else []
