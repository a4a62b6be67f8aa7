"""Equity against credit: which market is the more worried, and the shares that hedge a CDS position."""

from components.kit.charts.base import YEARS, Plot
from components.kit.charts.curves import MEASURES
from components.kit.items import Chart, Item, Number, Table, Text, bp, count, money
from components.kit.theme import MARKET_COLOURS
from components.review.review import Review
from pricing import InputError
from pricing.analysis import model_curves
from pricing.analysis.assessment.equity import RANGE_OVER
from pricing.analysis.desk_firm import desk_firm
from pricing.analysis.model_curves import Backdrop
from pricing.analysis.review.equity_credit import gap
from pricing.analysis.stress.positions import Hedge, desk_hedge, small_move_hedge, sudden_default_hedge
from pricing.quantities import Unit, tenor_name

_QUESTION = "Which market is the more worried?"


def equity_against_credit(review: Review) -> list[Item]:
    """Give the gap between the two markets, and the hedge. Each says why if it cannot be given."""
    return [*_gap(review), _hedges(review)]


def _gap(review: Review) -> list[Item]:
    try:
        difference = gap(review.case, review.assessment)
    except InputError as error:
        return [Text(_QUESTION, [error.plain], is_lack=True)]
    plot = Plot(YEARS, MEASURES["spread"])
    implied_curve = model_curves.term_structure(difference.credit, "spread", Backdrop.of(review.case))
    from_first_quote = implied_curve.x >= min(difference.tenors[0], 1)  # default at once would swamp the chart
    tenors = implied_curve.x[from_first_quote]
    plot.line(difference.name, tenors, implied_curve.y[from_first_quote], MARKET_COLOURS[difference.market])
    plot.markers("Quoted", difference.tenors, difference.quoted)
    rows: list[list[Number | str]] = []
    for tenor, implied, quoted in zip(difference.tenors, difference.implied, difference.quoted, strict=True):
        rows.append([tenor_name(tenor), bp(implied), bp(quoted), bp(implied - quoted, signed=True)])
    return [
        Text(_QUESTION, difference.sentences),
        Chart("The CDS curve that equity implies", plot.figure()),
        Table("The gap, by tenor", ["Tenor", difference.name, "Quoted", "Gap"], rows),
    ]


def _hedges(review: Review) -> Item:
    case = review.case
    title = f"Hedging {case.position.described()}"
    try:
        basis = review.stress_basis
        small_move = small_move_hedge(case, basis)
        sudden_default = sudden_default_hedge(case, basis)
    except InputError as error:
        return Text(title, [error.plain], is_lack=True)

    rows = [
        _hedge_row("A small move of the share", small_move, case.spot),
        _hedge_row("A sudden default", sudden_default, case.spot),
    ]
    note = (
        f"No single holding hedges both. {basis.explanation} "
        f"The range for a small move is over {small_move.range_over}. "
        f"A sudden default is taken at the case's recovery of {Unit.PERCENT.exact(case.recovery)}, and its range is "
        f"over {sudden_default.range_over}."
    )
    firm = desk_firm(case)
    if firm:
        rows.insert(1, _hedge_row("A small move, in CreditGrades", desk_hedge(case, firm), case.spot))
        note += f" The range in CreditGrades is over {RANGE_OVER}."
    return Table(title, ["Against", "Trade", "Shares", "From", "To", "Their value"], rows, note)


def _hedge_row(risk: str, hedge: Hedge, share_price: float) -> list[Number | str]:
    """Give a hedge as a trade. Shares are counted in the trade's direction, so a sale is positive too."""
    is_purchase = hedge.shares >= 0
    direction = 1 if is_purchase else -1
    shares = direction * hedge.shares
    fewest, most = sorted([direction * hedge.low, direction * hedge.high])
    counts = [count(shares), count(fewest), count(most)]
    return [risk, "Buy" if is_purchase else "Sell", *counts, money(shares * share_price)]
