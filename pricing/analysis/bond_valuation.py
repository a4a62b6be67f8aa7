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
_ABOVE_BARRIER = 1 + 1e-6  # at the barrier itself the firm has defaulted


class Pricer(NamedTuple):
    """A name to price under, and the estimate behind it if its prices have confidence intervals."""

    credit: Credit
    estimate: Estimate | None = None

    def interval(self, figure: Callable[[Any], float]) -> Interval | None:
        """Give a figure of the firm with its standard error, or None if the firm was not estimated."""
        return self.estimate.interval(figure) if self.estimate else None


def flat(credit: Any) -> Any:
    """Put a model on its flat rate, which the claims on assets use. A curve read from quotes stays as it is."""
    return replace(credit, curve=None) if isinstance(credit, Model) else credit


def neighbours(credit: Credit) -> dict[float, Credit]:
    """Give the same name in better and worse health, by assets, or else by share price, or else by 5-year spread."""
    if isinstance(credit, HazardCurve):
        return _by_spread(credit)
    if isinstance(credit, StructuralModel):
        return _by_assets(credit)
    assert isinstance(credit, Model)
    return _by_share_price(credit)


def _by_spread(curve: HazardCurve) -> dict[float, Credit]:
    """Scale the hazards from nothing to three times today's."""
    curves: dict[float, Credit] = {}
    for scale in np.linspace(0, 3, _POINTS):
        scaled = replace(curve, hazards=tuple(scale * np.array(curve.hazards)))
        curves[float(scaled.cds_spread(5))] = scaled
    return curves


def _by_assets(firm: StructuralModel) -> dict[float, Credit]:
    """Move the assets from the barrier to three times today's distance from it, most finely near the barrier."""
    lowest = firm.default_barrier() * _ABOVE_BARRIER
    width = max(3 * (firm.assets - lowest), 0.1 * lowest)
    positions = np.linspace(0, 1, _POINTS + 1) ** 1.5
    if lowest == 0:
        positions = positions[1:]  # a firm must have some assets
    levels = lowest + width * positions
    return {assets: replace(firm, assets=assets) for assets in levels.tolist()}


def _by_share_price(model: Model) -> dict[float, Credit]:
    """Move the share price from a tenth of today's to two and a half times it."""
    prices = model.equity() * np.linspace(0.1, 2.5, _POINTS)
    return {price: model.at_equity(price) for price in prices.tolist()}


class ListedBond(NamedTuple):
    """A bond of the case under a model. `remark` says why a figure is missing."""

    clean: float | None = None
    interval: Interval | None = None
    spread: float | None = None
    implied_recovery: float | None = None
    remark: str = ""


def listed_bond(quote: BondQuote, case: Case, pricer: Pricer) -> ListedBond:
    """Price one of the case's bonds and, if it is quoted, find the recovery at which the two prices agree."""
    if quote.maturity_date <= case.date:
        return ListedBond(remark="It has matured.")
    try:
        bond = Bond.quoted(quote, case.date, case.recovery)
        value = bond.value(pricer.credit)
    except InputError as error:
        return ListedBond(remark=error.plain)
    clean_interval = pricer.interval(lambda firm: bond.price(firm) - value.accrued)
    priced = ListedBond(clean=value.clean, interval=clean_interval, spread=value.spread)
    if not quote.price:
        return priced
    try:
        recovery = bond.implied_recovery(pricer.credit, quote.price)
    except InputError as error:
        return priced._replace(remark=error.plain)
    return priced._replace(implied_recovery=recovery)
