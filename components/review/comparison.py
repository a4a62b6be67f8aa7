"""The models side by side, each with its verdict in each market."""

import numpy as np

from components.kit.charts.base import YEARS, Axis, Plot
from components.kit.charts.curves import MEASURES, named, vol_term_plot
from components.kit.items import Chart, Headline, Item, Number, Table, Text, money, percent
from components.kit.theme import model_colour
from components.review.review import Review
from pricing import Case
from pricing.analysis import model_curves
from pricing.analysis.assessment.equity import entered_debt_per_share
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON
from pricing.analysis.assessment.summary import ceiling_percent
from pricing.analysis.model_curves import Backdrop, Measure
from pricing.analysis.phrases import percent_range, quality_of_miss, whole_percent
from pricing.analysis.review.ranking import (
    Entry,
    Match,
    model_debt_per_share,
    model_range,
    model_risk,
)
from pricing.market.recoveries import believable_recoveries
from pricing.market.settings import SavedEntry
from pricing.models import Model, StructuralModel
from pricing.quantities import Unit, tenor_name

Fitted = list[tuple[Entry, Model]]
"""The entries whose fit succeeded, each beside its model, best first."""

BEST_FEW = 4
FINISHED_HEADER = ["Model", "Fit", "Recovery", "5Y default, risk-neutral"]
_TARGETS: dict[tuple[str, ...], str] = {
    ("cds",): "CDS",
    ("bonds",): "Bonds",
    ("options",): "Options",
    ("history",): "History",
}
_MARKET_COLUMNS = {"cds": "CDS", "bonds": "Bonds", "options": "Options", "equity": "Share and debt"}
_SMILE_EXPIRY = 0.5  # years
_HEADROOM = 1.15  # the top of a chart over its highest point that counts


def fitted(entries: list[Entry]) -> Fitted:
    """Pair each entry that has a model with that model."""
    return [(entry, entry.model) for entry in entries if entry.model]


def models(review: Review, *, draw_all: bool = False) -> list[Item]:
    """Compare the models. The charts draw the best few models unless asked for all."""
    if not review.entries:
        lack = "Models are fitted to quotes or to a share history, and this case has neither."
        return [Text("Models", [lack], is_lack=True)]
    fits = fitted(review.entries)
    drawn = fits if draw_all else fits[:BEST_FEW]
    backdrop = Backdrop.of(review.case)

    items: list[Item] = [_headline(review)]
    if fits:
        items.append(_verdict_table(review, fits))
        items.append(_term_chart("CDS spreads", "spread", drawn, backdrop))
        items.append(_term_chart("Default probabilities", "probability", drawn, backdrop))
        if backdrop.all_at_the_money:
            items.append(_vol_term_chart(drawn, backdrop))
        elif backdrop.smiles:
            items.append(_smile_chart(drawn, backdrop))
        items.append(_recovery_chart(drawn))
        items += _balance_sheet_table(review, fits)
    failures = [f"{entry.kind.label}: {entry.objection}" for entry in review.entries if entry.model is None]
    if failures:
        items.append(Text("Models that could not be fitted", failures))
    return items


def finished_row(model_type: type[Model], entry: SavedEntry, case: Case) -> list[str]:
    """Describe one model's fit under `FINISHED_HEADER`, before the others are there to be ranked with it."""
    if not entry.parameters:
        return [model_type.label, "None", "–", "–"]
    model = model_type.in_case(case, entry.parameters)
    worst = max(entry.misses.get(market, 0.0) for market in entry.settings.targets)
    probability = model.default_probability(HEADLINE_HORIZON)
    return [model.label, quality_of_miss(worst), str(percent(model.recovery_rate())), str(percent(probability))]


def legend_beside(plot: Plot) -> None:
    """Put a long legend to the right of the plot."""
    plot.layout["legend"] = {"font": {"size": 10}, "tracegroupgap": 0, "bgcolor": "rgba(0,0,0,0)", "x": 1.01, "y": 0.5}


def _headline(review: Review) -> Headline:
    probability = review.assessment.probability
    markets_say = "Not known" if probability is None else whole_percent(probability)
    headline = review.assessment.headline
    if headline and headline.is_cap:
        markets_say = f"At most {ceiling_percent(headline.high)}"
    figures = [("5-year default from the markets", markets_say, "risk-neutral")]
    for years in (5, 1):
        over_models = model_range(review.entries, years)
        span = percent_range(*over_models) if over_models else "No range"
        figures.append((f"{years}-year default over models", span, "risk-neutral"))
    count = sum(entry.counts for entry in review.entries)
    figures.append(("Models that count", f"{count} of {len(review.entries)}", "consistent with the quotes"))
    return Headline(figures)


def _verdict(entry: Entry, market: str) -> str:
    """Say how well a model matches one market, such as "Misses, 206 bp" or "Misses, 1.90× the entered debt"."""
    match = entry.matches.get(market)
    if match is None:
        return "–"
    if market == "equity" and entry.equity_miss and match is not Match.CLOSE:
        multiple = Unit.MULTIPLE.show(entry.equity_miss.multiple)
        return f"{match.value}, {multiple} the entered {entry.equity_miss.name}"
    if market not in entry.errors or match is Match.OVER_CEILING:
        return match.value
    error = round(entry.errors[market], 6)
    size = Unit.BP.show(error) if market != "options" else f"{100 * error:.1f} pts"
    return f"{match.value}, {size}"


def _judged_markets(fits: Fitted) -> list[str]:
    """List the markets on which any model has a verdict, in the order of their columns."""
    judged: set[str] = set()
    for entry, _ in fits:
        judged.update(entry.matches)
    return [market for market in _MARKET_COLUMNS if market in judged]


def _verdict_row(entry: Entry, model: Model, markets: list[str]) -> list[Number | str]:
    name = f"{model.label} *" if model.defaults_at_maturity() else model.label
    fitted_to = _TARGETS.get(entry.fitted_to, "Both")
    verdicts = [_verdict(entry, market) for market in markets]
    counts = "Yes" if entry.counts else f"No: {entry.objection[0].lower()}{entry.objection[1:]}"
    recovery = percent(model.recovery_rate())
    probability = percent(model.default_probability(HEADLINE_HORIZON))
    return [name, fitted_to, *verdicts, counts, recovery, probability]


def _verdict_table(review: Review, fits: Fitted) -> Table:
    markets = _judged_markets(fits)
    market_headers = [_MARKET_COLUMNS[market] for market in markets]
    header = ["Model", "Fitted to", *market_headers, "Counts", "Recovery", "5Y default"]
    rows = [_verdict_row(entry, model, markets) for entry, model in fits]
    lowest, highest = believable_recoveries(review.case)
    note = (
        "A model counts if it matches the market that the headline rests on, at least roughly, with a recovery of "
        f"{lowest:.0%} to {highest:.0%}. Missing another market widely rules it out, as does more default than the "
        "puts allow. The typical miss is in basis points or points of volatility, but is judged against each quote's "
        "own tolerance. Models that do not count are dotted or hollow in the charts. "
        "Probabilities are risk-neutral. A model with a level for each tenor matches any CDS curve, so its match is no "
        "evidence. * Can default only when its debt is due, so each figure takes the debt to be due at its horizon."
    )
    return Table(model_risk(review.entries), header, rows, note)


def _balance_sheet_table(review: Review, fits: Fitted) -> list[Table]:
    """Tabulate the debt and the share's volatility that each structural fit needs, under the entered ones."""
    case = review.case
    firms = [model for _, model in fits if isinstance(model, StructuralModel)]
    if not firms or case.share_price is None:
        return []
    debt = entered_debt_per_share(case)
    entered_debt = "Not entered" if debt is None else money(debt)
    entered_vol = "Not entered" if case.equity_vol is None else percent(case.equity_vol)
    rows: list[list[Number | str]] = [["As entered", entered_debt, entered_vol]]
    for firm in firms:
        rows.append([named(firm), money(model_debt_per_share(firm)), percent(firm.equity_vol())])
    note = "A fit to quotes chooses its own debt and volatility. Far from the entered ones, it describes another firm."
    return [Table("What each structural model needs", ["Firm", "Debt per share", "Equity volatility"], rows, note)]


def _add_model_line(plot: Plot, entry: Entry, curve: model_curves.Curve) -> None:
    dash = "solid" if entry.counts else "dot"
    plot.line(entry.kind.label, *curve, model_colour(entry.kind.key), dash, width=1.8)


def _as_chart(title: str, plot: Plot, drawn: Fitted) -> Chart:
    if len(drawn) > BEST_FEW:
        legend_beside(plot)
    return Chart(title, plot.figure())


def _term_chart(title: str, measure: Measure, drawn: Fitted, backdrop: Backdrop) -> Chart:
    """Draw each model's term structure over the market's. A model that does not count may leave the frame."""
    plot = Plot(YEARS, MEASURES[measure])
    market_points = backdrop.credit.get(measure, ())
    tenors = [tenor for tenor, _ in market_points]
    quoted = [value for _, value in market_points]
    peaks = list(quoted)
    for entry, model in drawn:
        curve = model_curves.term_structure(model, measure, backdrop)
        _add_model_line(plot, entry, curve)
        if entry.counts:
            peaks.append(np.nanmax(curve.y, initial=0))
    plot.markers("Market" if measure == "spread" else "With no model", tenors, quoted)
    highest = max(peaks, default=0)
    if highest > 0:
        plot.layout["yaxis"]["range"] = [0, _HEADROOM * highest * plot.y.unit.factor]
    return _as_chart(title, plot, drawn)


def _smile_chart(drawn: Fitted, backdrop: Backdrop) -> Chart:
    """Draw each model's smile over the market's, at the expiry nearest six months."""
    plot = Plot(Axis("Strike (% of share price)", Unit.PERCENT), Axis("Implied volatility (%)", Unit.PERCENT))
    points_by_expiry = dict(backdrop.smiles)
    expiry = min(points_by_expiry, key=lambda years: abs(years - _SMILE_EXPIRY))
    points = points_by_expiry[expiry]
    one_expiry = backdrop.replace(smiles=[(expiry, points)])
    for entry, model in drawn:
        curve = model_curves.smiles(model, one_expiry).get(expiry)
        if curve:
            _add_model_line(plot, entry, curve)
    plot.markers("Market", [strike for strike, _ in points], [vol for _, vol in points])
    return _as_chart(f"Smiles at {tenor_name(expiry)}", plot, drawn)


def _vol_term_chart(drawn: Fitted, backdrop: Backdrop) -> Chart:
    plot = vol_term_plot(backdrop)
    for entry, model in drawn:
        _add_model_line(plot, entry, model_curves.vol_term_structure(model, backdrop))
    return _as_chart("At-the-money volatilities", plot, drawn)


def _recovery_chart(drawn: Fitted) -> Chart:
    plot = Plot(
        Axis("Recovery (% of face value)", Unit.PERCENT, from_zero=True),
        Axis("5-year default, risk-neutral (%)", Unit.PERCENT, from_zero=True),
    )
    for entry, model in drawn:
        symbol = "circle" if entry.counts else "circle-open"
        probability = model.default_probability(HEADLINE_HORIZON)
        plot.markers(model.label, model.recovery_rate(), probability, model_colour(model.key), symbol, size=10)
    return _as_chart("Default probability against recovery", plot, drawn)
