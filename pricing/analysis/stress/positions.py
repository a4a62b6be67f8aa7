"""What a shock does to the case's bonds, and the shares that hedge its CDS position."""

from dataclasses import dataclass, replace

from pricing.analysis.assessment.cds import readings_by_recovery
from pricing.analysis.assessment.equity import RANGE_OVER
from pricing.analysis.desk_firm import DeskFirm
from pricing.analysis.stress.basis import StressBasis
from pricing.analysis.stress.curves import shocked_curve
from pricing.analysis.stress.links import Link
from pricing.analysis.stress.outcome import Stress
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.bonds import bond_name
from pricing.market.cds import HazardCurve
from pricing.market.recoveries import believable_recoveries
from pricing.market.settings import Shock
from pricing.quantities import Unit
from pricing.securities import Bond
from pricing.securities.cds import clean_value

_SMALL_MOVE = 0.01


@dataclass(frozen=True)
class Hedge:
    """The shares to hold against the case's CDS position. A negative number is a short sale."""

    shares: float
    low: float
    high: float
    range_over: str


@dataclass(frozen=True)
class BondMove:
    """A listed bond's clean price before a shock and after it, per 100 of face value."""

    name: str
    before: float
    after: float


def bond_moves(case: Case, outcome: Stress) -> list[BondMove]:
    """Stress the case's live bonds on the central curve. A bond's own recovery moves with the shock.

    A quoted bond starts from its quote, and its full price moves in the proportion that the curve gives it.
    """
    moves = []
    for quote in case.bonds:
        if quote.maturity_date <= case.date:
            continue
        try:
            bond = Bond.quoted(quote, case.date, case.recovery)
        except InputError:
            continue
        recovery = min(max(bond.recovery + outcome.shock.recovery, 0), 1)
        on_the_curve = bond.price(outcome.before)
        full_price = quote.price + bond.accrued() if quote.price else on_the_curve
        proportion = replace(bond, recovery=recovery).price(outcome.after) / on_the_curve
        before = full_price - bond.accrued()
        after = full_price * proportion - bond.accrued()
        moves.append(BondMove(bond_name(quote, case), before, after))
    return moves


def small_move_hedge(case: Case, basis: StressBasis) -> Hedge:
    """The shares whose gain offsets the position's when the share moves by 1%, with the range over the links."""
    share_price = _share_price(case)

    def value_after(link: Link, move: float) -> float:
        shock = Shock(share=move)
        return clean_value(case.position, shocked_curve(basis.curve, link.factor(shock), shock), case.date)

    def shares(link: Link) -> float:
        return (value_after(link, -_SMALL_MOVE) - value_after(link, _SMALL_MOVE)) / (2 * _SMALL_MOVE * share_price)

    answers = [shares(basis.central)]
    for link in basis.others:
        try:
            answers.append(shares(link))
        except InputError:
            continue
    return Hedge(answers[0], min(answers), max(answers), basis.range_over)


def desk_hedge(case: Case, firm: DeskFirm) -> Hedge:
    """The shares that CreditGrades sets against a small move, for a position at par, with their range."""
    _share_price(case)
    models = [firm.model, *firm.corners()]
    answers = [_protection_bought(case) * model.hedge_ratio(case.position.tenor) for model in models]
    return Hedge(answers[0], min(answers), max(answers), RANGE_OVER)


def sudden_default_hedge(case: Case, basis: StressBasis) -> Hedge:
    """The shares whose loss offsets the position's gain if the issuer defaults now, at the case's recovery."""
    share_price = _share_price(case)
    notional = _protection_bought(case)

    def shares(curve: HazardCurve) -> float:
        gain = notional * (1 - curve.recovery) - clean_value(case.position, curve, case.date)
        return gain / share_price

    curves = [reading.curve for reading in readings_by_recovery(case) if reading.curve] if case.cds else []
    if not curves:
        curves = [replace(basis.curve, recovery=recovery) for recovery in believable_recoveries(case)]
    answers = [shares(curve) for curve in (basis.curve, *curves)]
    lowest = Unit.PERCENT.exact(round(curves[0].recovery, 3))
    highest = Unit.PERCENT.exact(round(curves[-1].recovery, 3))
    return Hedge(answers[0], min(answers), max(answers), f"recovery from {lowest} to {highest}")


def _protection_bought(case: Case) -> float:
    return case.position.notional if case.position.side == "buyer" else -case.position.notional


def _share_price(case: Case) -> float:
    if case.share_price is None:
        raise InputError("A hedge needs the share price. Add it on the Data page.", field="share_price")
    return case.share_price
