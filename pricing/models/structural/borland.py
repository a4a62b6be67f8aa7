"""Borland, Evnine and Pochart (2004): Merton's firm with fat tails and skew.

Everything is priced from the creditors' put. L is their expected loss as a share of the debt, and k the debt's riskless
value over the assets.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.option_prices import OptionPrices
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.borland_exact import exact_loss, has_exact_loss
from pricing.models.structural.borland_sketch import interpolate_moves, sketch_moves
from pricing.models.structural.firm import ASSET_RETURN, StructuralModel
from pricing.numerics import student_paths
from pricing.numerics.special import exprel
from pricing.quantities import EQUITY_VOL, HORIZON, SHARE_PRICE, TENOR, Array, Metric, Real, Unit, broadcast

_PATHS = 8192
_ROUGH_PATHS = 2048
_ALLOWED_PATHS = tuple(2**power for power in range(8, 18))
_HORIZON = replace(HORIZON, at_most=TENOR.at_most)
_LEAST_HORIZON = 1e-12  # stands in for 0, where the noise has no width
_MOST_LOSS = 1 - 1e-16  # keeps the spread finite

# The relative moves of the assets behind delta. Simulated prices are slightly rough, and need a wide one.
_EXACT_DELTA_STEP = 1e-5
_SIMULATED_DELTA_STEP = 0.1  # of the assets' standard deviation at maturity
_MOST_DELTA_STEP = 0.05

_EXACT_OPTION_ERROR = 1e-12  # of the share price
_SIMULATED_OPTION_ERROR = 1e-4  # of the share price, per unit of noise scale times root time

_DESCRIPTION = ModelDescription(
    equations=(
        r"dA = rA\,dt + \sigma A_0^{1-\alpha} A^{\alpha}\,d\Omega, \qquad d\Omega = P(\Omega,t)^{(1-q)/2}\,dW",
        r"P(\Omega,t) \propto \left(1 + (q-1)\,\beta(t)\,\Omega^2\right)^{-1/(q-1)}, \qquad S = A_0 - "
        r"e^{-rM}\,\mathbb{E}\left[\min(A_M, D)\right]",
    ),
    assumes=(
        "Merton's firm, with Student-t noise and CEV skew.",
        "Assets that reach zero stay there.",
    ),
    avoid=(
        "For hedge ratios, or for options on the firm's equity.",
        "Where spreads must be exact: the engine's error is up to about 3%.",
    ),
    departures=(
        "Prices come from a simulation of the creditors' put. The closed form admits arbitrage, and can give "
        "negative spreads.",
        "Equations 3 to 5, 10 to 17 and 19 to 23 are garbled in the print, and were derived again.",
    ),
)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class Borland(StructuralModel):
    """Merton's firm with fat-tailed, skewed returns (Borland, Evnine and Pochart 2004).

    Its curves at t describe the same firm with all its debt due at t. Volatilities are those of one-year returns.
    Rates are yearly decimals, and money is per share. A parameter left out takes its default.

    Args:
        assets: The market value of all that the firm owns.
        debt: The face value that is due at maturity.
        maturity: The years until the debt is due.
        rate: The riskless rate.
        noise_scale: The size of the noise. With `tail` above 1 it is not a volatility: see `vol_factor`.
        tail: The paper's q. At 1 the noise is Gaussian, and above that it is Student-t.
        elasticity: The paper's alpha. Below 1, volatility rises as the assets fall.
        paths: The number of simulated paths, which is a power of 2.

    Example:
        Borland(assets=100, debt=70, maturity=5, rate=0.04, noise_scale=0.2, tail=1.3, elasticity=0.3).equity()  # 48.3
    """

    key = "borland"
    label = "Borland"
    source = "Borland, Evnine and Pochart (2004)"
    summary = "Merton's firm with fat-tailed, skewed returns. It defaults only when its debt is due."
    good_for = "Fat tails in the assets"
    description = _DESCRIPTION
    rate_tenor = 5.0
    vol_parameter = "noise_scale"
    barrier_label = "Debt due"
    share_side = (
        SHARE_PRICE,
        replace(EQUITY_VOL, help="The volatility of the share's one-year returns. The debt is unchanged."),
    )
    simulated = True
    smile_note = "a separate model of the share, not options on the firm's equity"
    presets = {"Merton": {"tail": 1.0, "elasticity": 1.0}}

    assets: float = declare.assets("A₀")
    debt: float = declare.debt("D", "Face value due at maturity, per share.", above=0)
    maturity: float = declare.maturity(5.0)
    rate: float = declare.rate("Riskless rate: the case's 5-year zero rate.")
    noise_scale: float = parameter(
        "Noise scale",
        "σ",
        Unit.PERCENT,
        at_least=1e-5,
        at_most=20,
        default=0.2,
        span=(0.01, 1.0),
        log=True,
        role=Role.FITTED,
        help="The size of the noise. With a tail of 1 it is the volatility.",
    )
    tail: float = parameter(
        "Tail",
        "q",
        Unit.NUMBER,
        at_least=1,
        at_most=1.6,
        default=1.3,
        span=(1.0, 1.5),
        role=Role.FITTED,
        help="At 1 returns are normal. Above it their tails are fatter.",
        why="The variance is infinite from 5/3.",
    )
    elasticity: float = parameter(
        "Elasticity",
        "α",
        Unit.NUMBER,
        at_least=0,
        at_most=1,
        default=0.3,
        span=(0.0, 1.0),
        role=Role.FITTED,
        help="Below 1, volatility rises as assets fall.",
    )
    paths: int = _PATHS
    """Each has a mirror. With the default, exact formulas take over where the tail is 1."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.paths not in _ALLOWED_PATHS:
            raise InputError(f"paths is {self.paths!r}, but must be a power of 2 from 256 to 131,072.", field="paths")

    def rough(self) -> Self:
        return replace(self, paths=_ROUGH_PATHS)

    @classmethod
    def from_equity(cls, *, equity: float, equity_vol: float, **given: Any) -> Self:
        """Build the firm whose share has the price `equity`, and whose one-year returns have `equity_vol`.

        The assets and the noise scale are solved for, and `given` holds any other parameters. Raises InputError if no
        firm has such a share.

            Borland.from_equity(equity=48.25, equity_vol=0.419, debt=70, maturity=5, rate=0.04).noise_scale  # 0.20
        """
        return cls(**given).with_share(equity=equity, equity_vol=equity_vol)

    def with_share(self, **share: float) -> Self:
        """Return the firm with the same debt whose share has this `equity` and one-year `equity_vol`."""
        equity, equity_vol = self._checked_share(share)

        def firm_at(log_scale: float) -> Any:
            return replace(self, noise_scale=np.exp(log_scale)).matching(equity)

        def vol_miss(log_scale: float) -> float:
            return float(firm_at(log_scale).equity_vol() / equity_vol - 1)

        # The bracket starts at the noise scale that riskless debt would give, and climbs from there.
        high = np.log(equity_vol / self.vol_factor() * equity / (equity + self._riskless_debt()))
        low = high - 0.5
        try:
            while vol_miss(high) < 0:
                low = high
                high = high + 0.4
            return firm_at(scipy.optimize.brentq(vol_miss, low, high, xtol=1e-9))
        except ValueError:
            raise InputError(
                f"No firm with this debt has a share of {Unit.MONEY.show(equity)} and a volatility of "
                f"{Unit.PERCENT.exact(equity_vol)}. Try less extreme values.",
                field="equity_vol",
            ) from None

    # The engine

    def _uses_formulas(self) -> bool:
        """Say whether exact formulas may take the place of the simulation."""
        return self.tail == 1 and self.paths == _PATHS

    def outcomes(self, time: float, scale: float | None = None, growth: float | None = None) -> student_paths.Outcomes:
        """Simulate the assets after `time` years, discounted and over today's.

        `scale` replaces the noise scale, and `growth` the riskless rate as the assets' expected return.
        """
        noise_scale = scale or self.noise_scale
        rate = self.rate if growth is None else growth
        return student_paths.outcomes(noise_scale, self.tail, self.elasticity, rate, time, self.paths)

    def loss(self, k: Real, time: float, scale: float | None = None, growth: float | None = None) -> tuple[Real, Real]:
        """Return the creditors' expected loss as a share of the debt, and the default probability.

        The debt is due in `time` years, and `k` is its riskless value over the assets. `scale` and `growth` are as
        in `outcomes`.
        """
        if self._uses_formulas():
            noise_scale = scale or self.noise_scale
            rate = self.rate if growth is None else growth
            skew = 1 - self.elasticity
            variance = noise_scale**2 * time * exprel(-2 * skew * rate * time)
            if has_exact_loss(skew, variance):
                return exact_loss(k, skew, variance)
        outcomes = self.outcomes(time, scale, growth)
        return np.clip(outcomes.put(k) / k, 0, 1), outcomes.below(k)

    def _loss_if_due(self, due: Array, asset_return: Real) -> tuple[Array, Array]:
        """Return the loss and the default probability of the same firm with its debt due at each date."""
        due, asset_return = broadcast(horizon=due, asset_return=asset_return)
        losses = np.empty(due.shape)
        probabilities = np.empty(due.shape)
        for index in np.ndindex(due.shape):
            time = max(float(due[index]), _LEAST_HORIZON)
            growth = float(asset_return[index])
            k = self.debt * np.exp(-growth * time) / self.assets
            losses[index], probabilities[index] = self.loss(k, time, growth=growth)
        return losses, probabilities

    # The capital structure

    def _riskless_debt(self) -> float:
        return float(self.debt * np.exp(-self.rate * self.maturity))

    def _equity_for(self, assets: float, noise_scale: float | None = None) -> float:
        """Price the share as the assets, less riskless debt, plus the put that the creditors have written."""
        riskless_debt = self._riskless_debt()
        loss, _ = self.loss(riskless_debt / assets, self.maturity, noise_scale)
        return max(assets - riskless_debt + riskless_debt * float(loss), 0.0)

    def _noise_scale_after(self, factor: float) -> float:
        """Return the noise scale that keeps the dynamics once the assets have been multiplied by `factor`."""
        return self.noise_scale * factor ** (self.elasticity - 1)

    def _equity_after(self, factor: float) -> float:
        """Price the share once the assets have been multiplied by `factor`, with the same dynamics."""
        return self._equity_for(self.assets * factor, self._noise_scale_after(factor))

    def equity(self) -> float:
        return self._equity_for(self.assets)

    @cached_property
    def _delta(self) -> float:
        if self._uses_formulas():
            step = _EXACT_DELTA_STEP
        else:
            noise_deviation = student_paths.deviation(self.tail, self.maturity)
            step = min(_SIMULATED_DELTA_STEP * self.noise_scale * noise_deviation, _MOST_DELTA_STEP)
        rise = self._equity_after(1 + step) - self._equity_after(1 - step)
        return rise / (2 * step * self.assets)

    def delta(self) -> float:
        """Return the change in the share price for one more unit of assets.

        With fat tails this is the convention of the paper's eq. 6, and not a hedge ratio.
        """
        return self._delta

    def vol_factor(self, horizon: float = 1.0) -> float:
        """Return the annualised standard deviation of returns over `horizon` years, per unit of noise scale."""
        return float(student_paths.deviation(self.tail, TENOR.check(horizon)) / np.sqrt(horizon))

    def _asset_vol(self) -> float:
        return self.noise_scale * self.vol_factor()

    def default_barrier(self) -> float:
        """Return the debt's face value, which the assets must cover at maturity."""
        return self.debt

    def debt_value(self) -> float:
        return self.assets - self.equity()

    def claims(self) -> dict[str, float]:
        return {"Shareholders": self.equity(), "Creditors": self.debt_value()}

    def matching(self, equity: float) -> Self:
        # The assets lie between the equity, and the equity and riskless debt together. The bracket is a little wider.
        most = SHARE_PRICE.check(equity) + self._riskless_debt()
        assets = scipy.optimize.brentq(
            lambda trial: self._equity_for(trial) - equity, equity * 0.999, most * 1.001, xtol=1e-14 * most
        )
        return replace(self, assets=assets)

    def at_equity(self, equity: float) -> Self:
        def miss(log_move: float) -> float:
            return self._equity_after(np.exp(log_move)) - equity

        asset_bounds = np.array([SHARE_PRICE.check(equity), equity + self._riskless_debt()])
        low, high = np.log(asset_bounds / self.assets)
        factor = np.exp(scipy.optimize.brentq(miss, low - 1e-3, high + 1e-3, xtol=1e-11))
        return replace(self, assets=self.assets * factor, noise_scale=self._noise_scale_after(factor))

    def along_equity(self, equity: Array) -> tuple[Array, Array]:
        firms = [self.at_equity(price) for price in np.ravel(equity).tolist()]
        assets = np.reshape([firm.assets for firm in firms], np.shape(equity))
        vols = np.reshape([firm.equity_vol() for firm in firms], np.shape(equity))
        return assets[()], vols[()]

    def sketch_along_equity(self, equity: Array) -> tuple[Array, Array]:
        """Approximate `along_equity` by a spline through a few roughly priced firms, made to pass through today's."""
        riskless_debt = self._riskless_debt()
        log_moves = sketch_moves(
            debt_ratio=riskless_debt / self.assets,
            noise_scale=self.noise_scale,
            noise_deviation=student_paths.deviation(self.tail, self.maturity),
            highest=(equity.max() + riskless_debt) / self.assets,
        )
        rough = self.rough()
        rough_prices = np.array([rough._equity_after(factor) for factor in np.exp(log_moves)])
        log_move, equity_elasticity = interpolate_moves(log_moves, rough_prices, self.equity(), equity)
        asset_vols = self._asset_vol() * np.exp((self.elasticity - 1) * log_move)
        return np.exp(log_move) * self.assets, asset_vols * equity_elasticity

    # Default

    def default_probability(self, horizon: ArrayLike) -> Real:
        """Return the risk-neutral probability of default if the debt were due in `horizon` years."""
        return self.real_world_default_probability(horizon, self.rate)

    def real_world_default_probability(self, horizon: ArrayLike, asset_return: ArrayLike) -> Real:
        due = _HORIZON.check_all(horizon)
        _, probabilities = self._loss_if_due(due, ASSET_RETURN.check_all(asset_return))
        covered_today = (due == 0) & (self.assets > self.debt)
        return np.where(covered_today, 0.0, probabilities)[()]

    def cds_spread(self, tenor: ArrayLike) -> Real:
        """Return the debt's yield spread as a decimal, -ln(1 - L) / tenor, if it were due in `tenor` years."""
        due = TENOR.check_all(tenor)
        losses, _ = self._loss_if_due(due, self.rate)
        return -np.log1p(-np.minimum(losses, _MOST_LOSS)) / due

    def spread(self) -> float:
        """Return the debt's yield over the riskless rate at its own maturity, as a decimal."""
        return float(self.cds_spread(self.maturity))

    def recovery_rate(self) -> float:
        loss, probability = self.loss(self._riskless_debt() / self.assets, self.maturity)
        if probability > 0:
            return float(np.clip(1 - loss / probability, 0, 1))
        return 1.0

    # Options

    def _aged(self, time: float) -> Self:
        return replace(self, maturity=self.maturity - time)

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        """Price options as if the share itself followed the process, with the noise scale that the firm gives it."""
        spot = self.equity()
        noise_scale = self.equity_vol() / self.vol_factor()
        discount = np.exp(-self.rate * expiry)
        discounted_strike = np.asarray(strike * discount)

        put = np.empty(strike.shape)
        for years in np.unique(expiry).tolist():  # one simulation serves every strike of an expiry
            expiring = expiry == years
            loss, _ = self.loss(discounted_strike[expiring] / spot, years, noise_scale)
            put[expiring] = discounted_strike[expiring] * loss
        put = np.maximum(put, discounted_strike - spot)[()]
        call = np.maximum(put + spot - discounted_strike, 0)

        if self._uses_formulas():
            error = _EXACT_OPTION_ERROR * spot
        else:
            error = _SIMULATED_OPTION_ERROR * noise_scale * np.sqrt(expiry) * spot
        return OptionPrices(strike, expiry, call, put, forward=spot / discount, discount=discount, error=error)

    def metrics(self) -> list[Metric]:
        *usual, delta = super().metrics()
        return [
            *usual,
            delta._replace(help="The slope in assets. With fat tails it is no hedge ratio."),
            Metric("Asset volatility", self._asset_vol(), Unit.PERCENT, "Of one-year returns, as is the equity's."),
            Metric("Debt value", self.debt_value(), Unit.MONEY, "What the bond is worth today."),
            Metric("Debt spread", self.spread(), Unit.BP, "The bond's yield over the riskless rate."),
        ]

    def cautions(self) -> list[str]:
        return [f"Borland's smile is {self.smile_note}."]
