"""The hazard curve that a list of bonds fits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from pricing.market.bond_yields import FACE, PricedBond
from pricing.market.cds import HazardCurve
from pricing.quantities import TENOR, Array

_BUCKET_ENDS = np.array([1.0, 2, 3, 5, 7, 10, 15, 20, 30])
_SHORTEST = 0.5  # years
_NEAR_PAR = 95.0
_LONGEST_HARMLESS_CALL = 366  # days before maturity
_USUAL_MISS = 0.0005  # a miss far past this counts by its size, and not by its square
_LEAST_START = 0.001
_LEAST_STEP_SCALE = 0.01
_STEP_SCALE = 0.3  # of the starting hazard
_GREATEST_HAZARD = 100.0


def why_left_out(bond: PricedBond) -> str:
    """Say why a bond does not count towards the curve, or nothing if it does."""
    quote = bond.quote
    if not np.isfinite(bond.z_spread):
        return "no spread gives its price"
    if bond.maturity < _SHORTEST:
        return "under six months to run"
    if bond.maturity > TENOR.at_most:
        return "too long to run"
    is_called_early = quote.call_date and (quote.maturity_date - quote.call_date).days > _LONGEST_HARMLESS_CALL
    if is_called_early and bond.full_price - bond.accrued > _NEAR_PAR:
        return "near par and callable long before maturity"
    return ""


class BondList:
    """Many bonds, priced at once on a hazard curve. A bond that states its recovery has `shift` added to that."""

    def __init__(self, bonds: Sequence[PricedBond], recovery: float, shift: float = 0.0) -> None:
        self.maturities = np.minimum([bond.maturity for bond in bonds], TENOR.at_most)
        self._settlement_time = bonds[0].settlement_time
        self._owners = np.repeat(np.arange(len(bonds)), [bond.payments.times.size for bond in bonds])
        self._amounts = np.concatenate([bond.payments.amounts for bond in bonds])
        times = np.concatenate([bond.payments.times for bond in bonds])
        self._times, self._time_of_payment = np.unique(times, return_inverse=True)
        stated = np.array([bond.quote.recovery for bond in bonds], dtype=float)
        self._recoveries = np.where(np.isnan(stated), recovery, np.clip(stated + shift, 0, 1))
        self._prices = np.array([bond.full_price for bond in bonds])
        self._risks = np.array([bond.risk for bond in bonds])

    def misses(self, curve: HazardCurve) -> Array:
        """Give each bond's price on the curve less its quote, as a spread. It is positive for a cheap bond."""
        rates = curve.zero_curve()
        risky_discounts = rates.discount(self._times) * (1 - curve.default_probability(self._times))
        surviving = np.bincount(self._owners, self._amounts * risky_discounts[self._time_of_payment])
        recovered = FACE * self._recoveries * curve.default_leg(self.maturities)
        prices = (surviving + recovered) / rates.discount(self._settlement_time)
        return np.asarray((prices - self._prices) / self._risks)


def _weights(bonds: Sequence[PricedBond]) -> Array:
    """Weigh bonds by amount, scaled so that the weights add up to the number of equal bonds that would say as much."""
    amounts = np.array([bond.quote.amount or np.nan for bond in bonds])
    if np.isnan(amounts).all():
        return np.ones(len(bonds))
    amounts = np.nan_to_num(amounts, nan=float(np.nanmedian(amounts)))
    shares = amounts / amounts.sum()
    return shares / (shares @ shares)


@dataclass(frozen=True)
class BondFit:
    """A curve, and the typical miss of the bonds around it as a spread, by amount."""

    curve: HazardCurve
    scatter: float


def fit_bonds(bonds: Sequence[PricedBond], template: HazardCurve, recovery_shift: float) -> BondFit:
    """Fit a level to each bucket of maturities that holds a bond, on the recovery, rates and terms of `template`.

    One stale price moves the curve little, as large misses count less than in least squares. A penalty on the steps
    between levels settles those that the bonds leave open.
    """
    bond_list = BondList(bonds, template.recovery, recovery_shift)
    buckets = np.searchsorted(_BUCKET_ENDS[:-1], bond_list.maturities)
    tenors = tuple(_BUCKET_ENDS[np.unique(buckets)].tolist())
    weights = _weights(bonds)
    usual_hazard = np.median([bond.z_spread for bond in bonds]) / (1 - template.recovery)
    start = float(np.clip(usual_hazard, _LEAST_START, _GREATEST_HAZARD / 2))
    step_scale = max(_LEAST_STEP_SCALE, _STEP_SCALE * start)

    def curve_with(levels: Array) -> HazardCurve:
        return replace(template, tenors=tenors, hazards=tuple(levels.tolist()))

    def residuals(levels: Array) -> Array:
        """Give terms whose squares are 2 w (sqrt(1 + miss^2) - 1) for each bond, and then the steps' penalties."""
        misses = bond_list.misses(curve_with(levels)) / _USUAL_MISS
        softened = misses * np.sqrt(2 * weights / (np.hypot(1, misses) + 1))
        return np.append(softened, np.diff(levels) / step_scale)

    levels = scipy.optimize.least_squares(
        residuals, np.full(len(tenors), start), bounds=(0, _GREATEST_HAZARD), x_scale=start
    ).x
    curve = curve_with(levels)
    return BondFit(curve, float(np.average(np.abs(bond_list.misses(curve)), weights=weights)))
