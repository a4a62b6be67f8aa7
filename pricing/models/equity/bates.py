"""Bates (1996) with a jump to default: the model for a whole listed chain."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.market import Case
from pricing.market.cds import SurvivalCurve
from pricing.market.options import option_chain
from pricing.market.records import MAX_SERIES
from pricing.models.core import levels
from pricing.models.core import parameters as declare
from pricing.models.core.option_prices import OptionPrices
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.equity.bates_description import DESCRIPTION
from pricing.models.equity.bates_moments import Jumps, RandomVariance, ShareMoments, extra_exponent
from pricing.models.equity.extra_variance import ExtraVarianceModel
from pricing.numerics import fourier
from pricing.numerics.special import wrightomega
from pricing.quantities import HORIZON, SHARE_PRICE, Array, Metric, Real, Unit

_QUADRATURE_ERROR = 1e-10  # of the forward
_PRICE_ERROR = 1e-9  # of the share price or the strike, whichever is more
_RANDOM_SHARE = 0.8  # of the at-the-money volatility. Jumps and the extra volatility usually make up the rest.
_VOL_SPAN = (0.02, 3.0)


def _fitted(label: str, symbol: str, unit: Unit, **declaration: Any) -> Any:
    return parameter(label, symbol, unit, role=Role.FITTED, **declaration)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class Bates(ExtraVarianceModel, SurvivalCurve):
    """A share with random volatility, ordinary jumps and a jump to default, after Bates (1996) and Carr and Wu (2010).

    Until default, dS/S = (r - q + h) dt + sqrt(v) dW + x(t) dB + jumps, and dv = kappa (theta - v) dt + xi sqrt(v) dZ.
    The hazard is h = level(t) + c v. It matches listed chains, but says little of how default follows the share, so
    it gives no credit stress or hedge.

    Rates and volatilities are yearly decimals. Each series' last level continues, and one number is a flat series.

    Args:
        spot: The share price.
        vol: The random volatility today, sqrt(v).
        long_vol: The level to which it reverts, sqrt(theta).
        reversion: How fast it reverts, kappa.
        vol_of_vol: How much the variance moves, xi.
        correlation: The correlation of the variance with the share.
        jump_rate: The ordinary jumps in a year.
        jump_mean: A jump's mean, in the log share price.
        jump_vol: A jump's standard deviation.
        expiries: The years at which each extra volatility ends, in rising order.
        extra_vols: x(t), which takes up dated events such as earnings.
        tenors: The years at which each hazard level ends, in rising order.
        hazards: level(t), the yearly rate of jumping to default.
        hazard_loading: The extra hazard for each unit of variance, c.
        rate: The 1-year zero rate.
        dividend_yield: The share's continuous yield.
        recovery: The share of face value that creditors get at default.

    Example:
        >>> firm = Bates(spot=100, vol=0.3, vol_of_vol=0.8, correlation=-0.4, hazards=0.03)
        >>> smile = firm.implied_vol([80, 100, 120], 0.5)
    """

    key = "bates"
    label = "Bates"
    source = "Bates (1996), with a jump to default"
    summary = "Random volatility, ordinary jumps and a jump to default. It matches a whole listed chain, and the CDS."
    good_for = "A whole listed chain, and the most default that it allows"
    description = DESCRIPTION
    rate_tenor = 1.0
    vol_parameter = "vol"
    links_share_to_credit = False
    other_starts = ({"jump_rate": 0.05, "jump_vol": 0.5}, {"jump_rate": 3.0, "jump_vol": 0.08, "vol_of_vol": 2.0})
    default_drivers = ("hazards", "hazard_loading", "recovery")

    spot: float = declare.spot("It only sets the scale. Use Stress to shock it.")
    vol: float = _fitted(
        "Volatility",
        "√v₀",
        Unit.PERCENT,
        at_least=0,
        at_most=20,
        default=0.3,
        span=_VOL_SPAN,
        log=True,
        prior_width=0.3,
        help="The random part of the share's volatility today.",
    )
    long_vol: float = _fitted(
        "Long-run volatility",
        "√θ",
        Unit.PERCENT,
        above=0,
        at_most=20,
        default=0.3,
        span=_VOL_SPAN,
        log=True,
        prior_width=0.3,
        help="The level to which that volatility reverts.",
    )
    reversion: float = _fitted(
        "Reversion",
        "κ",
        Unit.NUMBER,
        at_least=1e-12,
        at_most=1000,
        default=2.0,
        span=(0.1, 20),
        log=True,
        prior_width=1.0,
        help="How fast volatility reverts: 2 means in half a year.",
    )
    vol_of_vol: float = _fitted(
        "Volatility of variance",
        "ξ",
        Unit.NUMBER,
        at_least=0,
        at_most=100,
        default=0.8,
        span=(0.05, 8),
        log=True,
        prior_width=1.0,
        help="How much the variance moves. It curves the smile.",
    )
    correlation: float = _fitted(
        "Correlation",
        "ρ",
        Unit.NUMBER,
        at_least=-1,
        at_most=1,
        default=-0.4,
        span=(-0.95, 0.95),
        prior_width=0.4,
        help="Below 0, volatility rises as the share falls.",
    )
    jump_rate: float = _fitted(
        "Jump rate",
        "λ",
        Unit.NUMBER,
        at_least=0,
        at_most=1000,
        default=0.5,
        span=(0.01, 20),
        log=True,
        prior_width=1.5,
        help="Ordinary jumps a year, which the firm survives.",
    )
    jump_mean: float = _fitted(
        "Mean jump",
        "μ",
        Unit.PERCENT,
        at_least=-5,
        at_most=2,
        default=-0.05,
        span=(-0.5, 0.3),
        prior_width=0.15,
        help="A jump's average size, as a log return.",
    )
    jump_vol: float = _fitted(
        "Jump deviation",
        "δ",
        Unit.PERCENT,
        at_least=0,
        at_most=2,
        default=0.15,
        span=(0.02, 0.6),
        log=True,
        prior_width=0.7,
        help="How much one jump differs from another.",
    )
    tenors: Sequence[float] = levels.period_ends("Tenors", "tenors", (5.0,), "The year at which each hazard rate ends.")
    hazards: Sequence[float] = parameter(
        "Hazard",
        "h",
        Unit.PERCENT,
        at_least=0,
        at_most=100,
        default=0.01,
        span=(0.0, 2.0),
        slider=(0.0, 0.5),
        over="tenors",
        role=Role.BOOTSTRAPPED,
        help="Yearly rate of jumping to default, up to each tenor.",
    )
    hazard_loading: float = parameter(
        "Hazard loading",
        "c",
        Unit.NUMBER,
        at_least=0,
        at_most=100,
        default=0.0,
        span=(0.0, 1.0),
        role=Role.GIVEN,
        help="Extra hazard for each unit of variance.",
    )
    expiries: Sequence[float] = levels.period_ends(
        "Expiries", "expiries", (1.0,), "The option expiry at which each extra volatility ends."
    )
    extra_vols: Sequence[float] = parameter(
        "Extra vol",
        "x",
        Unit.PERCENT,
        at_least=0,
        at_most=20,
        default=0.0,
        span=(0.0, 1.5),
        over="expiries",
        role=Role.BY_EXPIRY,
        help="Volatility added up to each expiry, for events such as earnings.",
    )
    rate: float = declare.rate("The 1-year zero rate. The case's curve shifts with it.")
    dividend_yield: float = declare.dividend_yield()
    recovery: float = declare.recovery()

    def __post_init__(self) -> None:
        super().__post_init__()
        levels.check_rising(self.tenors, "tenors")
        levels.check_rising(self.expiries, "expiries")

    @classmethod
    def case_values(cls, case: Case) -> dict[str, Any]:
        values = super().case_values(case) | levels.cds_tenors(case)
        usual_vol = case.equity_vol
        at_the_money = option_chain(case).at_the_money()
        if len(at_the_money):
            usual_vol = float(at_the_money["vol"].median())
            expiries = at_the_money["maturity"].to_numpy()
            kept = np.linspace(0, expiries.size - 1, min(expiries.size, MAX_SERIES)).round().astype(int)
            values["expiries"] = tuple(expiries[kept].tolist())
        if usual_vol:
            values["vol"] = values["long_vol"] = float(np.clip(_RANDOM_SHARE * usual_vol, *_VOL_SPAN))
        return values

    def matching_cds(self, tenors: Array, spreads: Array, first_date: float) -> Self:
        return levels.bootstrapped(self, "hazards", tenors, spreads)

    def _aged(self, time: float) -> Self:
        return replace(self, tenors=levels.aged(self.tenors, time), expiries=levels.aged(self.expiries, time))

    # The share

    def _random_variance(self) -> RandomVariance:
        return RandomVariance(
            today=self.vol**2,
            long_run=self.long_vol**2,
            reversion=self.reversion,
            vol_of_vol=self.vol_of_vol,
            correlation=self.correlation,
            hazard_loading=self.hazard_loading,
        )

    def _jumps(self) -> Jumps:
        return Jumps(rate=self.jump_rate, mean=self.jump_mean, vol=self.jump_vol)

    def _other_variance(self) -> float:
        """Give today's yearly variance from the extra volatility and the ordinary jumps."""
        return self.extra_vols[0] ** 2 + self._jumps().variance()

    def equity(self) -> float:
        return self.spot

    def equity_vol(self) -> float:
        """Return the share's yearly volatility at this instant, from everything but default."""
        return float(np.sqrt(self.vol**2 + self._other_variance()))

    def _variance_at(self, price: ArrayLike) -> Real:
        """Give the random variance to expect after a move to `price`, along dv / d ln S = rho xi v / (v + s)."""
        variance = self.vol**2
        other = self._other_variance()
        shifted = variance + self.correlation * self.vol_of_vol * np.log(SHARE_PRICE.check_all(price) / self.spot)
        if other == 0:
            return np.maximum(shifted, 0)
        if variance == 0:
            return np.zeros_like(shifted)
        return other * wrightomega(shifted / other + np.log(variance / other))

    def expected_vol(self, price: ArrayLike) -> Real:
        """Return the share's volatility to expect just after a move to `price`, which is a number or an array."""
        return np.sqrt(self._variance_at(price) + self._other_variance())

    def expected_hazard(self, price: ArrayLike) -> Real:
        """Return the yearly hazard to expect just after a move to `price`. With no loading it does not move."""
        return self.hazards[0] + self.hazard_loading * self._variance_at(price)

    def at_equity(self, equity: float) -> Self:
        vol = float(np.sqrt(self._variance_at(SHARE_PRICE.check(equity))))
        if not self.parameter("vol").accepts(vol):
            raise InputError(
                f"A share price of {equity:g} is too far from {self.spot:g}: the volatility there is beyond what the "
                "model accepts.",
                field="equity",
            )
        return replace(self, spot=equity, vol=vol)

    def matching(self, equity: float) -> Self:
        return self if equity == self.spot else replace(self, spot=equity)

    # Default

    def _summed_hazard(self, times: Array) -> Array:
        return levels.years_in_periods(self.tenors, times) @ self.hazards

    def _log_survival(self, times: Array) -> Array:
        from_variance = self._random_variance().exponent(0.0, times) if self.hazard_loading else 0.0
        return np.minimum(from_variance, 0) - self._summed_hazard(times)

    def default_probability(self, horizon: ArrayLike) -> Real:
        return 0.0 - np.expm1(self._log_survival(HORIZON.check_all(horizon)))  # a leading minus would give -0.0

    def recovery_rate(self) -> float:
        return self.recovery

    def _integration_dates(self, last: float) -> Array:
        if not self.hazard_loading:
            return np.array(self.tenors)
        return np.append(super()._integration_dates(last), self.tenors)

    # Options

    def forward(self, expiry: Array) -> Array:
        return self.spot * np.exp((self.zero_curve().rate(expiry) - self.dividend_yield) * expiry)

    def moments(self, expiries: Array) -> ShareMoments:
        return ShareMoments(
            variance=self._random_variance(),
            jumps=self._jumps(),
            expiries=expiries,
            summed_hazard=self._summed_hazard(expiries),
        )

    def _capped_share(self, log_strikes: Array, expiry: Array) -> Array:
        """Give E[min(S, K)] / F for flat arrays of options."""
        if not expiry.size:
            return expiry
        expiries, rows = np.unique(expiry, return_inverse=True)
        moments = self.moments(expiries)
        extra_variance = levels.years_in_periods(self.expiries, expiries) @ np.square(self.extra_vols)
        strikes = fourier.Strikes(log_strikes, rows)
        nodes = moments.quadrature(strikes, _QUADRATURE_ERROR, extra_variance, extra_variance)
        log_psi = moments.log_moment(0.5 + 1j * nodes.frequencies, nodes.rows)
        log_psi += extra_exponent(nodes.frequencies) * extra_variance[nodes.rows]
        return nodes.capped_share(np.exp(log_psi), moments.survival())

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        forward = self.forward(expiry)
        discount = self.zero_curve().discount(expiry)
        log_strikes = np.log(strike / forward)
        capped_share = forward * self._capped_share(log_strikes.ravel(), expiry.ravel()).reshape(strike.shape)
        return OptionPrices(
            strike=strike,
            expiry=expiry,
            call=discount * np.maximum(forward - capped_share, 0),
            put=discount * np.maximum(strike - capped_share, 0),
            forward=forward,
            discount=discount,
            error=_PRICE_ERROR * discount * np.maximum(forward, strike),
        )

    def metrics(self) -> list[Metric]:
        hazard = float(self.expected_hazard(self.spot))
        vol_if_halved = float(self.expected_vol(self.spot / 2))
        return [
            Metric("Hazard today", hazard, Unit.PERCENT, "The risk-neutral rate of jumping to default, a year."),
            Metric("Volatility if it halves", vol_if_halved, Unit.PERCENT, "To expect at half today's share price."),
            Metric("Volatility from jumps", self._jumps().variance() ** 0.5, Unit.PERCENT, "Ordinary jumps alone."),
        ]
