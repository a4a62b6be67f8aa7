"""What the jump-to-default models share: a share with local volatility and hazard, priced by one forward solve."""

from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.market.cds import Legs, SurvivalCurve
from pricing.models.core import parameters as declare
from pricing.models.core.model import Model
from pricing.models.core.option_prices import OptionPrices
from pricing.models.core.parameters import Role, parameter
from pricing.numerics.backward_pde import Dynamics
from pricing.numerics.forward_pde import Grid, Puts, States, joined
from pricing.quantities import HORIZON, SHARE_PRICE, TENOR, Array, Metric, Real, Unit

_NODES = 160
_ROUGH_NODES = 48
_FEWEST_NODES = 16
_MOST_NODES = 2560
_TRUSTED_GAP = 2e-4  # between the two grids at `_NODES`; extrapolation then leaves an error far smaller
_PRICE_ERROR = 3e-7  # of the share price
_SAME_DATE = 1e-9  # years
_SOLVABLE_HORIZON = replace(HORIZON, at_most=TENOR.at_most)


def vol() -> Any:
    """Declare the parameter for the share's local volatility at today's price."""
    return parameter(
        "Volatility",
        "σ₀",
        Unit.PERCENT,
        at_least=0.01,
        at_most=20,
        default=0.3,
        span=(0.05, 2.0),
        log=True,
        role=Role.FITTED,
        help="The share's volatility today, before any jump.",
    )


class Solution(NamedTuple):
    """One solve, in the order of the dates and strikes asked for. Puts are in units of the share price."""

    legs: Legs
    surviving_puts: Array
    """What each put is worth on the paths with no default."""
    doubt: float
    """The further error in those puts where the grids cannot be extrapolated, and otherwise 0."""


@dataclass(frozen=True, kw_only=True)
class JumpModel(Model, SurvivalCurve):
    """A model of the share itself, which has no assets. Its parameters are stated at today's share price.

    Until default dS/S = (r - q + h(S)) dt + sigma(S) dW. Default comes at rate h, or when the share touches zero, and
    leaves the share worthless. A subclass gives sigma, h, and its parameters as seen from another share price.
    """

    rate_tenor = 1.0
    vol_parameter = "vol"

    spot: float = declare.spot("It only sets the scale. Use Stress to shock it.")
    rate: float = declare.rate("The 1-year zero rate. The case's curve shifts with it.")
    dividend_yield: float = declare.dividend_yield()
    recovery: float = declare.recovery()
    nodes: int = _NODES
    """The coarser grid's size. It grows by itself where the two grids disagree."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.nodes, int) or not _FEWEST_NODES <= self.nodes <= _MOST_NODES:
            raise InputError(
                f"nodes is {self.nodes!r}, but must be a whole number from {_FEWEST_NODES} to {_MOST_NODES}.",
                field="nodes",
            )

    @abstractmethod
    def _vol(self, ratio: Array) -> Array:
        """Return the local volatility at a share price `ratio` times today's."""

    @abstractmethod
    def _hazard(self, ratio: Array, time: float) -> Array:
        """Return the hazard at a share price `ratio` times today's, just before `time`."""

    @abstractmethod
    def _restated(self, ratio: float) -> dict[str, Any]:
        """Return the keywords that describe the same dynamics from a share price `ratio` times today's."""

    def hazard_tenors(self) -> Sequence[float]:
        """Return the years at which each of the hazard functions ends, where there are several. The last continues."""
        return ()

    def local_vol(self, price: ArrayLike) -> Real:
        """Return the share's yearly volatility, as a decimal, if its price were `price` (a number or an array)."""
        return self._vol(SHARE_PRICE.check_all(price) / self.spot)

    def local_hazard(self, price: ArrayLike, time: float = 0.0) -> Real:
        """Return the risk-neutral yearly rate of jumping to default, as a decimal.

        Args:
            price: The share's price, as a number or an array.
            time: When the share has that price, in years from today. It matters only if the hazard has tenors.
        """
        return self._hazard(SHARE_PRICE.check_all(price) / self.spot, HORIZON.check(time))

    def dynamics(self) -> Dynamics:
        """Describe the share to the backward equation, which prices claims that can end early."""
        curve = self.zero_curve()
        return Dynamics(
            spot=self.spot,
            vol=self._vol,
            hazard=self._hazard,
            forward_rate=curve.forward,
            dividend_yield=self.dividend_yield,
            changes=self._period_ends(0.0, TENOR.at_most),
        )

    def equity(self) -> float:
        return self.spot

    def equity_vol(self) -> float:
        return float(self._vol(np.ones(1))[0])

    def recovery_rate(self) -> float:
        return self.recovery

    def at_equity(self, equity: float) -> Self:
        ratio = SHARE_PRICE.check(equity) / self.spot
        try:
            return replace(self, spot=equity, **self._restated(ratio))
        except (InputError, OverflowError):
            raise InputError(
                f"A share price of {equity:g} is too far from {self.spot:g}: the hazard or the volatility there is "
                "beyond what the model accepts.",
                field="equity",
            ) from None

    def matching(self, equity: float) -> Self:
        return self if equity == self.spot else replace(self, spot=equity)

    def rough(self) -> Self:
        return replace(self, nodes=_ROUGH_NODES)

    # The solve

    def _grid(self, first: float, last: float, nodes: int) -> Grid:
        """Lay out a grid that serves the dates from `first` to `last`."""
        drift = float(self.zero_curve().rate(last)) - self.dividend_yield
        return Grid(self._vol, lambda ratio: self._hazard(ratio, last), drift, first, last, nodes)

    def _period_ends(self, start: float, end: float) -> list[float]:
        """Cut the time from `start` to `end` wherever the forward rate or the hazard function changes."""
        changes = set(self.hazard_tenors()[:-1])
        rate_tenors = self.zero_curve().tenors
        if len(rate_tenors) > 1:
            changes.update(rate_tenors)
        between = [date for date in changes if start + _SAME_DATE < date < end - _SAME_DATE]
        return [*sorted(between), end]

    def _march(self, grid: Grid, earlier: States, dates: Array, hazard: Array | None = None) -> States:
        """Carry the chain on to each of the rising dates. `hazard`, given at each node, replaces the model's own."""
        curve = self.zero_curve()
        dates_left = dates.tolist()
        start = float(earlier.times[-1])
        runs = []
        for end in self._period_ends(start, dates_left[-1]):
            count = bisect_right(dates_left, end + _SAME_DATE)
            period_dates = dates_left[:count]
            dates_left = dates_left[count:]
            ends_on_a_date = period_dates and period_dates[-1] > end - _SAME_DATE
            stops = period_dates if ends_on_a_date else [*period_dates, end]

            period_hazard = self._hazard(grid.share, (start + end) / 2) if hazard is None else hazard
            earlier = grid.advance(earlier, stops, period_hazard, curve.forward(start, end), self.dividend_yield)
            runs.append(earlier if ends_on_a_date else earlier.at(slice(count)))
            start = stops[-1]
        return joined(runs)

    def _read_legs(self, grid: Grid, states: States) -> Legs:
        """Read the credit legs at each state's date, cleared of rounding that would take them out of bounds."""
        credit = grid.credit(states)
        discount = self.zero_curve().discount(states.times)
        survival = credit.paid_on_survival / discount
        probability = np.minimum(np.maximum(1 - survival, 0), 1)
        return Legs(np.maximum.accumulate(probability), np.maximum(credit.paid_at_default, 0), credit.annuity)

    def _solve(self, dates: Array, moneyness: Array | None = None) -> Solution:
        """Solve on ever finer grids, until the coarse and the fine one agree.

        `dates` are flat and above 0. The first of them are the expiries of puts struck at `moneyness` times the share.
        """
        times, time_index = np.unique(np.maximum(dates.round(10), 1e-10), return_inverse=True)
        puts = Puts(values=np.empty(0), gap=np.empty(0), doubt=0.0)
        nodes = self.nodes
        while nodes <= _MOST_NODES:
            with np.errstate(all="ignore"):
                grid = self._grid(times[0], times[-1], nodes)
                states = self._march(grid, grid.start, times)
                gap = grid.disagreement(states)
                if moneyness is not None:
                    puts = _surviving_puts(grid, states, time_index[: moneyness.size], moneyness)
                    put_gaps = puts.gap / np.maximum(moneyness, 1)
                    gap = np.maximum(gap, put_gaps.max(initial=0))
            coarseness = max(_NODES / nodes, 1)
            if gap <= _TRUSTED_GAP * coarseness**2:
                legs = self._read_legs(grid, states).at(time_index)
                return Solution(legs, puts.values, puts.doubt)
            nodes *= 2
        raise InputError(
            f"{self.label} cannot be priced accurately with a volatility so low beside its drift and hazard. "
            "Raise the volatility or lower the hazard.",
            field="vol",
        )

    # Credit

    def _values(self, dates: Array) -> Legs:
        """Solve for the credit legs at dates above 0, and give them in the dates' shape."""
        if not dates.size:
            return Legs(dates, dates, dates)
        flat_legs = self._solve(dates.ravel()).legs
        return Legs(*(leg.reshape(dates.shape)[()] for leg in flat_legs))

    def default_probability(self, horizon: ArrayLike) -> Real:
        times = _SOLVABLE_HORIZON.check_all(horizon)
        is_future = times > 0
        # The solve needs dates above 0. Standing the longest in for today leaves the grid as it would have been.
        stand_in = times.max(initial=0) or 1.0
        probability = self._values(np.where(is_future, times, stand_in)).probability
        return np.where(is_future, probability, 0.0)[()]

    def default_leg(self, horizon: ArrayLike) -> Real:
        return self._values(TENOR.check_all(horizon)).protection

    def risky_annuity(self, horizon: ArrayLike) -> Real:
        return self._values(TENOR.check_all(horizon)).annuity

    # Options

    def _prices(self, strike: Array, expiry: Array, solution: Solution) -> OptionPrices:
        """Add to each surviving put the strike that it pays after a default, and get the calls by parity."""
        discount = self.zero_curve().discount(expiry)
        share_value = self.spot * np.exp(-self.dividend_yield * expiry)
        strike_value = strike * discount
        default_probability = solution.legs.probability[: strike.size].reshape(strike.shape)
        surviving_put = self.spot * np.maximum(solution.surviving_puts, 0).reshape(strike.shape)
        put = surviving_put + strike_value * default_probability
        put = np.minimum(np.maximum(put, strike_value - share_value), strike_value)
        return OptionPrices(
            strike=strike,
            expiry=expiry,
            call=np.maximum(put + share_value - strike_value, 0),
            put=put,
            forward=share_value / discount,
            discount=discount,
            error=(_PRICE_ERROR + solution.doubt) * self.spot,
        )

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        solution = self._solve(expiry.ravel(), strike.ravel() / self.spot)
        return self._prices(strike, expiry, solution)

    def quotes(self, tenors: Array, strikes: Array, expiries: Array) -> tuple[Array, Array]:
        """Return the CDS spreads and the implied volatilities for a fit, both from a single solve."""
        if not (tenors.size and strikes.size):
            return super().quotes(tenors, strikes, expiries)
        quoted = self._contracts(tenors)
        dates = np.concatenate([expiries, quoted.dates])
        solution = self._solve(dates, strikes / self.spot)
        cds_legs = Legs(*(leg[strikes.size :] for leg in solution.legs))
        spreads = self._par_spreads(quoted, cds_legs)
        vols = self._prices(strikes, expiries, solution).implied_vol(clamp=True)
        return spreads, vols

    def metrics(self) -> list[Metric]:
        hazard_today, hazard_if_halved = self.local_hazard([self.spot, self.spot / 2])
        vol_if_halved = self.local_vol(self.spot / 2)
        return [
            Metric("Hazard today", hazard_today, Unit.PERCENT, "The risk-neutral rate of jumping to default, a year."),
            Metric("Hazard at half price", hazard_if_halved, Unit.PERCENT, "The hazard at half today's share price."),
            Metric("Volatility if it halves", vol_if_halved, Unit.PERCENT, "The local volatility there."),
        ]


def _surviving_puts(grid: Grid, states: States, state_index: np.ndarray, moneyness: Array) -> Puts:
    """Value puts from only those states at which one expires, since each state costs a spline."""
    expiring, index_among_expiring = np.unique(state_index, return_inverse=True)
    return grid.surviving_puts(states.at(expiring), index_among_expiring, moneyness)
