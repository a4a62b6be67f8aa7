"""What a case's securities can be priced under, and its listed bonds against their quotes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pricing.analysis.estimation.firm import Estimate, Interval
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.cds import Credit, HazardCurve
from pricing.market.records import BondQuote
from pricing.models import Model, StructuralModel
from pricing.securities import Bond

_POINTS = 25


class Pricer(NamedTuple):
    """A name to price under, and the estimate behind it if its prices have confidence intervals."""

    credit: Credit
    estimate: Estimate | None = None

    def interval(self, figure: Callable[[Any], float]) -> Interval | None:
        return self.estimate.interval(figure) if self.estimate else None


def flat(credit: Any) -> Any:
    """A model on its flat rate, which the claims on assets use. A curve read from quotes stays as it is."""
    return replace(credit, curve=None) if isinstance(credit, Model) else credit


def neighbours(credit: Credit) -> dict[float, Credit]:
    """The same name in better and worse health, by assets, or else by share price, or else by 5-year spread."""
    if isinstance(credit, HazardCurve):
        scales = np.linspace(0, 3, _POINTS)
        curves = [replace(credit, hazards=tuple(scale * np.array(credit.hazards))) for scale in scales]
        return {float(curve.cds_spread(5)): curve for curve in curves}
    if isinstance(credit, StructuralModel):
        low = credit.default_barrier() * (1 + 1e-6)
        levels = (
            low + max(3 * (credit.assets - low), 0.1 * low) * np.linspace(0, 1, _POINTS + 1)[int(low == 0) :] ** 1.5
        )
        return {assets: replace(credit, assets=assets) for assets in levels.tolist()}
    assert isinstance(credit, Model)
    return {price: credit.at_equity(price) for price in (credit.equity() * np.linspace(0.1, 2.5, _POINTS)).tolist()}


class ListedBond(NamedTuple):
    """A bond of the case under a model. `remark` says why a figure is missing."""

    clean: float | None = None
    interval: Interval | None = None
    spread: float | None = None
    implied_recovery: float | None = None
    remark: str = ""


def listed_bond(quote: BondQuote, case: Case, pricer: Pricer) -> ListedBond:
    if quote.maturity_date <= case.date:
        return ListedBond(remark="It has matured.")
    try:
        bond = Bond.quoted(quote, case.date, case.recovery)
        value = bond.value(pricer.credit)
    except InputError as error:
        return ListedBond(remark=error.plain)
    priced = ListedBond(value.clean, pricer.interval(lambda firm: bond.price(firm) - value.accrued), value.spread)
    try:
        return priced._replace(
            implied_recovery=bond.implied_recovery(pricer.credit, quote.price) if quote.price else None
        )
    except InputError as error:
        return priced._replace(remark=error.plain)
