"""What the jump-to-default models share: a share with local volatility and hazard, priced by one forward solve."""

from abc import abstractmethod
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
from pricing.numerics.forward_pde import Grid, State
from pricing.quantities import HORIZON, SHARE_PRICE, TENOR, Array, Metric, Real, Unit

_NODES, _ROUGH_NODES, _MOST_NODES = 160, 48, 2560
_TRUSTED_GAP = 2e-4  # between the two grids; extrapolation then leaves an error far smaller
_PRICE_ERROR = 3e-7  # of the share price
_LONGEST = replace(HORIZON, at_most=TENOR.at_most)


def vol() -> Any:
    return parameter(
        "Volatility", "σ₀", Unit.PERCENT, at_least=0.01, at_most=20, default=0.3, span=(0.05, 2.0), log=True,
        role=Role.FITTED, help="The share's volatility today, before any jump.",
    )  # fmt: skip


class Solution(NamedTuple):
    """One solve, in the order of the dates and strikes asked for. Puts are in units of the share price."""

    legs: Legs
    surviving_puts: Array
    doubt: float


@dataclass(frozen=True, kw_only=True)
class JumpModel(Model, SurvivalCurve):
    """A model of the share itself, which has no assets. Its parameters are stated at today's share price."""

    rate_tenor = 1.0
    vol_parameter = "vol"

    spot: float = declare.spot("The other parameters are stated at this price.")
    rate: float = declare.rate("The 1-year zero rate. The case's curve shifts with it.")
    dividend_yield: float = declare.dividend_yield()
    recovery: float = declare.recovery()
    nodes: int = _NODES
    """The coarser grid's size. It grows by itself where the two grids disagree."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.nodes, int) or not 16 <= self.nodes <= _MOST_NODES:
            raise InputError(
                f"nodes is {self.nodes!r}, but must be a whole number from 16 to {_MOST_NODES}.", field="nodes"
            )

    @abstractmethod
    def _vol(self, ratio: Array) -> Array:
        """Local volatility, at the share price over today's."""

    @abstractmethod
    def _hazard(self, ratio: Array, time: float) -> Array:
        """The hazard, at the share price over today's, just before `time`."""

    @abstractmethod
    def _restated(self, ratio: float) -> dict[str, Any]:
        """The parameters that describe the same dynamics from a share price `ratio` times today's."""

    def hazard_tenors(self) -> Sequence[float]:
        """The dates at which each of its hazard functions ends, where it has several. The last continues."""
        return ()

    def local_vol(self, price: ArrayLike) -> Real:
        """The share's volatility if its price were `price`."""
        return self._vol(SHARE_PRICE.check_all(price) / self.spot)

    def local_hazard(self, price: ArrayLike, time: float = 0.0) -> Real:
        """The risk-neutral rate of jumping to default if the share's price at `time` were `price`."""
        return self._hazard(SHARE_PRICE.check_all(price) / self.spot, HORIZON.check(time))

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
        drift = float(self.zero_curve().rate(last)) - self.dividend_yield
        return Grid(self._vol, lambda ratio: self._hazard(ratio, last), drift, first, last, nodes)

    def _march(self, grid: Grid, state: State, dates: Array, hazard: Array | None = None) -> list[State]:
        """The chain at each of the rising dates. The rate and hazard are rebuilt wherever either changes."""
        curve, wanted = self.zero_curve(), dates.tolist()
        states: list[State] = []
        changes = {*(curve.tenors if len(curve.tenors) > 1 else ()), *self.hazard_tenors()[:-1]}
        for end in [*sorted(date for date in changes if state.time + 1e-9 < date < wanted[-1] - 1e-9), wanted[-1]]:
            inside = [date for date in wanted[len(states) :] if date <= end + 1e-9]
            stops = inside if inside and inside[-1] > end - 1e-9 else [*inside, end]
            local = self._hazard(grid.share, (state.time + end) / 2) if hazard is None else hazard
            reached = grid.advance(state, stops, local, curve.forward(state.time, end), self.dividend_yield)
            state = reached[-1]
            states += reached[: len(inside)]
        return states

    def _read_legs(self, grid: Grid, states: list[State]) -> Legs:
        alive, protection, annuity = grid.credit(states)
        survival = alive / self.zero_curve().discount([state.time for state in states])
        probability = np.maximum.accumulate(np.minimum(np.maximum(1 - survival, 0), 1))
        return Legs(probability, np.maximum(protection, 0), annuity)

    def _solve(self, dates: Array, ratios: Array | None = None) -> Solution:
        """`dates` are flat and above 0. The first are the expiries of puts struck at `ratios` times the share."""
        times, which = np.unique(np.maximum(dates.round(10), 1e-10), return_inverse=True)
        nodes, puts, doubt = self.nodes, np.empty(0), 0.0
        while nodes <= _MOST_NODES:
            with np.errstate(all="ignore"):
                grid = self._grid(times[0], times[-1], nodes)
                states = self._march(grid, grid.start, times)
                gap = grid.disagreement(states)
                if ratios is not None:
                    used, column = np.unique(which[: ratios.size], return_inverse=True)
                    puts, gaps, doubt = grid.surviving_puts([states[at] for at in used], column, ratios)
                    gap = np.maximum(gap, (gaps / np.maximum(ratios, 1)).max(initial=0))
            if gap <= _TRUSTED_GAP * max(_NODES / nodes, 1) ** 2:
                return Solution(Legs(*(values[which] for values in self._read_legs(grid, states))), puts, doubt)
            nodes *= 2
        raise InputError(
            f"{self.label} cannot be priced accurately with a volatility so low beside its drift and hazard. "
            "Raise the volatility or lower the hazard.",
            field="vol",
        )

    def _values(self, dates: Array) -> Legs:
        if not dates.size:
            return Legs(dates, dates, dates)
        return Legs(*(values.reshape(dates.shape)[()] for values in self._solve(dates.ravel()).legs))

    def default_probability(self, horizon: ArrayLike) -> Real:
        times = _LONGEST.check_all(horizon)
        return self._values(np.where(times > 0, times, times.max(initial=0) or 1.0)).probability * (times > 0)

    def default_leg(self, horizon: ArrayLike) -> Real:
        return self._values(TENOR.check_all(horizon)).protection

    def risky_annuity(self, horizon: ArrayLike) -> Real:
        return self._values(TENOR.check_all(horizon)).annuity

    def _prices(self, strike: Array, expiry: Array, solution: Solution) -> OptionPrices:
        discount = self.zero_curve().discount(expiry)
        share, cash = self.spot * np.exp(-self.dividend_yield * expiry), strike * discount
        defaulted = cash * solution.legs.probability[: strike.size].reshape(strike.shape)
        put = self.spot * np.maximum(solution.surviving_puts, 0).reshape(strike.shape) + defaulted
        put = np.minimum(np.maximum(put, cash - share), cash)
        call = np.maximum(put + share - cash, 0)
        return OptionPrices(
            strike, expiry, call, put, share / discount, discount, (_PRICE_ERROR + solution.doubt) * self.spot
        )

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        return self._prices(strike, expiry, self._solve(expiry.ravel(), strike.ravel() / self.spot))

    def quotes(self, tenors: Array, strikes: Array, expiries: Array) -> tuple[Array, Array]:
        """Both markets from a single solve."""
        if not (tenors.size and strikes.size):
            return super().quotes(tenors, strikes, expiries)
        solution = self._solve(np.concatenate([expiries, self.convention.dates(tenors)]), strikes / self.spot)
        legs = Legs(*(values[strikes.size :] for values in solution.legs))
        return self._par_spreads(tenors, legs), self._prices(strikes, expiries, solution).implied_vol(clamp=True)

    def metrics(self) -> list[Metric]:
        today, halved = self.local_hazard([self.spot, self.spot / 2])
        return [
            Metric("Hazard today", today, Unit.PERCENT, "The risk-neutral rate of jumping to default, a year."),
            Metric("If the share halves", halved, Unit.PERCENT, "The hazard at half today's share price."),
            Metric(
                "Volatility if it halves", self.local_vol(self.spot / 2), Unit.PERCENT, "The local volatility there."
            ),
        ]
