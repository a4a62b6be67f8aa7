"""A firm before and after a shock, and what moves it most."""

from dataclasses import dataclass

from components.kit.items import Chart, Headline, Item, Number, Row, Table, Text, bp, money, percent
from components.kit.shocks import spoken_moves
from components.review import stress_charts as charts
from components.review.assessment import HeadlineFigure
from components.review.review import Review
from pricing import Case, InputError
from pricing.analysis.assessment.summary import ceiling_percent
from pricing.analysis.convertible_valuation import convertible_firm, convertible_of, stressed_price
from pricing.analysis.phrases import whole_percent
from pricing.analysis.stress import Stress
from pricing.analysis.stress.basis import StressBasis
from pricing.analysis.stress.curves import five_year_spread
from pricing.analysis.stress.links import ModelLink
from pricing.analysis.stress.outcome import apply_shock
from pricing.analysis.stress.positions import BondMove, bond_moves
from pricing.analysis.stress.sensitivities import share_move_for
from pricing.market.cds import HazardCurve
from pricing.market.convertible_terms import ConvertibleTerms
from pricing.market.settings import Shock
from pricing.quantities import Unit, listed
from pricing.securities.cds import clean_value

_LEAST_TARGET_SPREAD = 1e-4


@dataclass(frozen=True)
class _ReverseStress:
    """The move of the share that reaches the target spread, as a headline figure and as a sentence."""

    figure: HeadlineFigure
    sentence: str


def described(shock: Shock) -> str:
    """Put a shock in words, such as "share price −30% and volatility +25%"."""
    moves = spoken_moves(shock, [name for name in Shock.quantities if getattr(shock, name)])
    return listed(moves) if moves else "no shock"


def results(review: Review) -> list[Item]:
    """Show the case's own shock in full. Raises InputError if no market supports a spread to stress."""
    case = review.case
    basis = review.stress_basis
    outcome = apply_shock(basis, case.review.shock)
    reverse = _reverse_stress(case, basis)

    if isinstance(basis.central, ModelLink):
        sensitivity = Chart("5-year spread (bp) by share price and volatility", charts.by_share_and_vol(basis))
    else:
        sensitivity = Chart("5-year spread by share price", charts.by_share(basis))
    return [
        Headline([*_figures(review, outcome), reverse.figure]),
        Chart("Spreads before and after", charts.before_and_after(case, outcome)),
        _changes_table(case, outcome),
        sensitivity,
        Chart("What moves the spread most", charts.tornado(basis, outcome.shock)),
        _answers_table(case, outcome),
        Text("What to know", [*outcome.warnings, *_volatility_caveat(basis, outcome.shock), reverse.sentence]),
        _positions_table(case, outcome),
    ]


def _cds_gain(case: Case, outcome: Stress, curve: HazardCurve) -> float:
    """Return the CDS position's gain if the curve moves from today's to this one."""
    return clean_value(case.position, curve, case.date) - clean_value(case.position, outcome.before, case.date)


def _figures(review: Review, outcome: Stress) -> list[HeadlineFigure]:
    case = review.case
    headline = review.assessment.headline
    spread_before = Unit.BP.show(outcome.spread_before)
    probability_before = whole_percent(float(outcome.before.default_probability(5)))
    if headline and headline.is_cap:
        spread_before = f"at most {spread_before}"
        probability_before = f"at most {ceiling_percent(headline.high)}"
    gain = money(_cds_gain(case, outcome, outcome.after), signed=True)
    return [
        ("5-year spread", Unit.BP.show(outcome.spread), f"from {spread_before}"),
        ("Its range", _spread_span(*outcome.spread_range), "over the rules and models below"),
        ("5-year default", whole_percent(outcome.probability), f"from {probability_before}, risk-neutral"),
        ("Gain on the CDS", str(gain), case.position.described()),
    ]


def _spread_span(low: float, high: float) -> str:
    """Write a range such as "310 to 480 bp", or one spread if both ends read the same."""
    low_text = Unit.BP.show(low)
    high_text = Unit.BP.show(high)
    if low_text == high_text:
        return low_text
    return f"{low_text.removesuffix(' bp')} to {high_text}"


def _target_spread(case: Case, basis: StressBasis) -> float:
    """Return the user's target, or else twice today's five-year spread to two digits."""
    if case.review.target_spread:
        return case.review.target_spread
    doubled = max(2 * five_year_spread(basis.curve), _LEAST_TARGET_SPREAD)
    return float(f"{doubled:.2g}")


def _reverse_stress(case: Case, basis: StressBasis) -> _ReverseStress:
    target = _target_spread(case, basis)
    label = f"To reach {Unit.BP.show(target)}"
    try:
        move = share_move_for(basis, target)
    except InputError as error:
        return _ReverseStress((label, "Out of reach", "by the share alone"), error.plain)

    direction = "fall" if move < 0 else "rise"
    required_move = f"{direction} by {abs(move):.0%}"
    note = "share alone"
    if case.share_price:
        new_price = Unit.MONEY.show(case.share_price * (1 + move))
        required_move += f", to {new_price},"
        note += f", to {new_price}"
    signed_move = f"{move:+.0%}".replace("-", "−")
    sentence = (
        f"With no other shock, the share must {required_move} for the 5-year spread to reach {Unit.BP.show(target)}."
    )
    return _ReverseStress((label, signed_move, note), sentence)


def _volatility_caveat(basis: StressBasis, shock: Shock) -> list[str]:
    if isinstance(basis.central, ModelLink) or not shock.vol:
        return []
    return [
        "The elasticity already includes the rise in volatility that usually comes with a fall in the share. "
        "The volatility shock therefore moves the range, and not the central value."
    ]


def _change_row(label: str, unit: Unit, before: float, after: float) -> Row:
    change_unit = Unit.PERCENT_POINTS if unit is Unit.PERCENT else unit
    return [label, Number(before, unit), Number(after, unit), Number(after - before, change_unit, signed=True)]


def _changes_table(case: Case, outcome: Stress) -> Table:
    before = outcome.before
    after = outcome.after
    rows = []
    if case.share_price:
        rows.append(
            _change_row("Share price", Unit.MONEY, case.share_price, case.share_price * (1 + outcome.shock.share))
        )
    for years in (1, 5, 10):
        rows.append(_change_row(f"{years}Y spread", Unit.BP, before.cds_spread(years), after.cds_spread(years)))
    for years in (1, 5):
        label = f"{years}Y default, risk-neutral"
        rows.append(
            _change_row(label, Unit.PERCENT, before.default_probability(years), after.default_probability(years))
        )
    rows.append(_change_row("Recovery", Unit.PERCENT, before.recovery_rate(), after.recovery_rate()))
    return Table(f"With {described(outcome.shock)}", ["Figure", "Before", "After", "Change"], rows)


def _answers_table(case: Case, outcome: Stress) -> Table:
    rows: list[Row] = []
    for label, curve in outcome.answers.items():
        is_central = curve is outcome.after and not rows
        link = f"{label} (central)" if is_central else label
        gain = money(_cds_gain(case, outcome, curve), signed=True)
        rows.append([link, bp(five_year_spread(curve)), percent(curve.default_probability(5)), gain])
    note = f"The range is over {outcome.range_over}. Each one's proportional change is applied to today's curve."
    table = Table("Links from the share to the spread", ["Link", "5Y spread", "5Y default", "CDS gain"], rows, note)
    spreads = [five_year_spread(curve) for curve in outcome.answers.values()]
    central_and_ends = dict.fromkeys([0, spreads.index(min(spreads)), spreads.index(max(spreads))])
    summary_rows = [rows[position] for position in central_and_ends]
    summary = table._replace(
        rows=summary_rows, note=f"{note} These are the central link, the mildest and the harshest."
    )
    return table._replace(summary=summary)


def _positions_table(case: Case, outcome: Stress) -> Table:
    before = clean_value(case.position, outcome.before, case.date)
    after = clean_value(case.position, outcome.after, case.date)
    rows = [_change_row(case.position.described(), Unit.MONEY, before, after)]
    note = "Clean values on the central curve."
    if case.bonds:
        note += " Bonds are per 100 of face value. Each starts from its quote, and moves as a straight bond would."
    if case.convertible:
        try:
            rows.append(_convertible_row(case.convertible, case, outcome))
            note += " The convertible's hazard is scaled as that curve's is."
        except InputError as error:
            note += f" The convertible is left out. {error.plain}"
    header = ["Position", "Before", "After", "Change"]
    moves = bond_moves(case, outcome)
    bond_rows = [_change_row(bond.name, Unit.MONEY, bond.before, bond.after) for bond in moves]
    summary = Table("Positions", header, [*rows, *_typical_bonds(moves)], note)
    return Table("Positions", header, [*rows, *bond_rows], note, summary)


def _typical_bonds(moves: list[BondMove]) -> list[Row]:
    """Give the bond that moves least, the one in the middle and the one that moves most."""
    if not moves:
        return []
    by_size = sorted(moves, key=lambda bond: abs(bond.after - bond.before))
    chosen = {"moves least": by_size[0], "typical": by_size[len(by_size) // 2], "moves most": by_size[-1]}
    return [_change_row(f"{bond.name}, {role}", Unit.MONEY, bond.before, bond.after) for role, bond in chosen.items()]


def _convertible_row(terms: ConvertibleTerms, case: Case, outcome: Stress) -> Row:
    model = convertible_firm(case).model
    convertible = convertible_of(terms, case.date)
    before = convertible.price(model) - convertible.accrued()
    after = stressed_price(convertible, model, outcome) - convertible.accrued()
    return _change_row("The convertible, per 100", Unit.MONEY, before, after)
