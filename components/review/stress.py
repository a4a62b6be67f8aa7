"""A firm before and after a shock, and what moves it most."""

from collections.abc import Callable

from components.kit.items import Chart, Headline, Item, Number, Table, Text, bp, money, percent
from components.review import stress_charts as charts
from components.review.review import Review
from pricing import Case, InputError
from pricing.analysis.phrases import whole_percent
from pricing.analysis.stress import Stress
from pricing.analysis.stress.basis import StressBasis, stress_basis
from pricing.analysis.stress.curves import five_year_spread
from pricing.analysis.stress.links import ModelLink
from pricing.analysis.stress.outcome import apply_shock
from pricing.analysis.stress.positions import bond_moves
from pricing.analysis.stress.sensitivities import share_move_for
from pricing.market.cds import HazardCurve
from pricing.market.settings import Shock
from pricing.quantities import Unit, listed
from pricing.securities.cds import clean_value

Row = list[Number | str]


def described(shock: Shock) -> str:
    """Such as "share price −30% and volatility +25%"."""
    moves = []
    for name, quantity in Shock.quantities.items():
        value = getattr(shock, name)
        if value:
            moves.append(f"{quantity.label.lower()} {charts.signed(name, value)}")
    return listed(moves) if moves else "no shock"


def results(review: Review) -> list[Item]:
    """The case's own shock, in full. Raises InputError if no market supports a spread to stress."""
    case = review.case
    basis = stress_basis(case, review.assessment, review.entries)
    outcome = apply_shock(basis, case.review.shock)
    reverse_figure, reverse_sentence = _reverse(case, basis)

    if isinstance(basis.central, ModelLink):
        sensitivity = Chart("5-year spread (bp) by share price and volatility", charts.by_share_and_vol(basis))
    else:
        sensitivity = Chart("5-year spread by share price", charts.by_share(basis))
    return [
        Headline([*_figures(case, outcome), reverse_figure]),
        Chart("Spreads before and after", charts.before_and_after(case, outcome)),
        _changes_table(case, outcome),
        sensitivity,
        Chart("What moves the spread most", charts.tornado(basis, outcome.shock)),
        _answers_table(case, outcome),
        Text("What to know", [*outcome.warnings, *_unmoved(basis, outcome.shock), reverse_sentence]),
        _positions_table(case, outcome),
    ]


def _gain(case: Case, outcome: Stress, curve: HazardCurve) -> float:
    """The CDS position's gain if the curve moves from today's to this one."""
    return clean_value(case.position, curve, case.date) - clean_value(case.position, outcome.before, case.date)


def _figures(case: Case, outcome: Stress) -> list[tuple[str, str, str]]:
    low, high = outcome.spread_range
    span = f"{Unit.BP.show(low).removesuffix(' bp')} to {Unit.BP.show(high)}"
    if Unit.BP.show(low) == Unit.BP.show(high):
        span = Unit.BP.show(low)
    before = whole_percent(float(outcome.before.default_probability(5)))
    return [
        ("5-year spread", Unit.BP.show(outcome.spread), f"from {Unit.BP.show(outcome.spread_before)}"),
        ("Its range", span, "over the links listed below"),
        ("5-year default", whole_percent(outcome.probability), f"from {before}, risk-neutral"),
        ("Gain on the CDS", str(money(_gain(case, outcome, outcome.after), signed=True)), case.position.described()),
    ]


def _reverse(case: Case, basis: StressBasis) -> tuple[tuple[str, str, str], str]:
    """The move of the share that reaches the target spread, as a headline figure and as a sentence."""
    doubled = max(2 * five_year_spread(basis.curve), 1e-4)
    target = case.review.target_spread or float(f"{doubled:.2g}")
    label = f"To reach {Unit.BP.show(target)}"
    try:
        move = share_move_for(basis, target)
    except InputError as error:
        return (label, "Out of reach", "by the share alone"), error.plain
    to_price = f", to {Unit.MONEY.show(case.share_price * (1 + move))}" if case.share_price else ""
    sentence = (
        f"With no other shock, the share must {'fall' if move < 0 else 'rise'} by {abs(move):.0%}{to_price}"
        f"{',' if to_price else ''} for the 5-year spread to reach {Unit.BP.show(target)}."
    )
    return (label, f"{move:+.0%}".replace("-", "−"), f"share alone{to_price}"), sentence


def _unmoved(basis: StressBasis, shock: Shock) -> list[str]:
    if isinstance(basis.central, ModelLink) or not shock.vol:
        return []
    return [
        "The elasticity already includes the rise in volatility that usually comes with a fall in the share. "
        "The volatility shock therefore moves the range, and not the central value."
    ]


def _row(label: str, unit: Unit, before: float, after: float) -> Row:
    change_unit = Unit.PERCENT_POINTS if unit is Unit.PERCENT else unit
    return [label, Number(before, unit), Number(after, unit), Number(after - before, change_unit, signed=True)]


def _changes_table(case: Case, outcome: Stress) -> Table:
    def row(label: str, unit: Unit, measure: Callable[..., float], *arguments: float) -> Row:
        return _row(label, unit, measure(outcome.before, *arguments), measure(outcome.after, *arguments))

    rows = []
    if case.share_price:
        rows.append(_row("Share price", Unit.MONEY, case.share_price, case.share_price * (1 + outcome.shock.share)))
    for years in (1, 5, 10):
        rows.append(row(f"{years}Y spread", Unit.BP, HazardCurve.cds_spread, years))
    for years in (1, 5):
        rows.append(row(f"{years}Y default, risk-neutral", Unit.PERCENT, HazardCurve.default_probability, years))
    rows.append(row("Recovery", Unit.PERCENT, HazardCurve.recovery_rate))
    return Table(f"With {described(outcome.shock)}", ["Figure", "Before", "After", "Change"], rows)


def _answers_table(case: Case, outcome: Stress) -> Table:
    rows: list[Row] = []
    for label, curve in outcome.answers.items():
        rows.append(
            [
                f"{label} (central)" if curve is outcome.after and not rows else label,
                bp(five_year_spread(curve)),
                percent(curve.default_probability(5)),
                money(_gain(case, outcome, curve), signed=True),
            ]
        )
    note = f"The range is over {outcome.range_over}. Each one's proportional change is applied to today's curve."
    return Table("Links from the share to the spread", ["Link", "5Y spread", "5Y default", "CDS gain"], rows, note)


def _positions_table(case: Case, outcome: Stress) -> Table:
    before = clean_value(case.position, outcome.before, case.date)
    after = clean_value(case.position, outcome.after, case.date)
    rows = [_row(case.position.described(), Unit.MONEY, before, after)]
    rows += [_row(bond.name, Unit.MONEY, bond.before, bond.after) for bond in bond_moves(case, outcome)]
    note = "Clean values on the central curve. Bonds are per 100 of face value, and priced as straight bonds."
    return Table("Positions", ["Position", "Before", "After", "Change"], rows, note)
