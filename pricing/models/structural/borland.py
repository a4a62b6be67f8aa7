"""Borland, Evnine and Pochart (2004): Merton's firm with fat tails and skew.

Everything is priced from the creditors' put. L is their expected loss as a share of the debt, and k the debt's riskless
value over the assets.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.special import chndtr, exprel, ndtr

from pricing.errors import InputError
from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.option_prices import OptionPrices
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.firm import ASSET_RETURN, StructuralModel
from pricing.numerics import student_paths
from pricing.quantities import EQUITY_VOL, HORIZON, SHARE_PRICE, TENOR, Array, Metric, Real, Unit, broadcast

_PATHS, _ROUGH_PATHS = 8192, 2048
_HORIZON = replace(HORIZON, at_most=TENOR.at_most)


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
    """With `tail` above 1, `noise_scale` is not a volatility. Volatilities here are those of one-year returns."""

    key = "borland"
    label = "Borland"
    source = "Borland, Evnine and Pochart (2004)"
    summary = "Merton's firm with fat-tailed, skewed returns. It defaults only when its debt is due."
    description = _DESCRIPTION
    rate_tenor = 5.0
    vol_parameter = "noise_scale"
    barrier_label = "Debt due"
    share_side = (SHARE_PRICE, replace(EQUITY_VOL, help="Of one-year returns. The debt stays as it is."))
    simulated = True
    smile_note = "a separate model of the share, not options on the firm's equity"
    presets = {"Merton": {"tail": 1.0, "elasticity": 1.0}}

    assets: float = declare.assets("A₀")
    debt: float = declare.debt("D", "Face value due at maturity, per share.", above=0)
    maturity: float = declare.maturity(5.0)
    rate: float = declare.rate("Riskless rate: the case's 5-year zero rate.")
    noise_scale: float = parameter(
        "Noise scale", "σ", Unit.PERCENT, at_least=1e-5, at_most=20, default=0.2, span=(0.01, 1.0), log=True,
        role=Role.FITTED, help="The assets' volatility only when the tail is 1.",
    )  # fmt: skip
    tail: float = parameter(
        "Tail", "q", Unit.NUMBER, at_least=1, at_most=1.6, default=1.3, span=(1.0, 1.5), role=Role.FITTED,
        help="1 is Gaussian, and more is fatter.", why="The variance is infinite from 5/3.",
    )  # fmt: skip
    elasticity: float = parameter(
        "Elasticity", "α", Unit.NUMBER, at_least=0, at_most=1, default=0.3, span=(0.0, 1.0), role=Role.FITTED,
        help="Below 1, volatility rises as assets fall.",
    )  # fmt: skip
    paths: int = _PATHS
    """Each has a mirror. With the default, exact formulas take over where the tail is 1."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.paths not in [2**power for power in range(8, 18)]:
            raise InputError(f"paths is {self.paths!r}, but must be a power of 2 from 256 to 131,072.", field="paths")

    def rough(self) -> Self:
        return replace(self, paths=_ROUGH_PATHS)

    @classmethod
    def from_equity(cls, *, equity: float, equity_vol: float, **given: Any) -> Self:
        """The firm whose share has this price and one-year volatility. `given` holds the other parameters."""
        return cls(**given).with_share(equity=equity, equity_vol=equity_vol)

    def with_share(self, **share: float) -> Self:
        equity, vol = (quantity.check(share.get(quantity.name)) for quantity in self.share_side)

        def firm(log_scale: float) -> Any:
            return replace(self, noise_scale=np.exp(log_scale)).matching(equity)

        def miss(log_scale: float) -> float:
            return float(firm(log_scale).equity_vol() / vol - 1)

        high = np.log(vol / self.vol_factor() * equity / (equity + self._riskless_debt()))
        low = high - 0.5
        try:
            while miss(high) < 0:
                low, high = high, high + 0.4
            return firm(brentq(miss, low, high, xtol=1e-9))
        except ValueError:
            raise InputError(
                f"No firm with this debt has a share of {Unit.MONEY.show(equity)} and a volatility of "
                f"{Unit.PERCENT.exact(vol)}. Try less extreme values.",
                field="equity_vol",
            ) from None

    # The engine

    def outcomes(self, time: float, scale: float | None = None, growth: float | None = None) -> student_paths.Outcomes:
        """The simulated assets at `time`, discounted, over today's."""
        rate = self.rate if growth is None else growth
        return student_paths.outcomes(scale or self.noise_scale, self.tail, self.elasticity, rate, time, self.paths)

    def loss(self, k: Real, time: float, scale: float | None = None, growth: float | None = None) -> tuple[Real, Real]:
        """L, and the default probability."""
        sigma, rate, b = scale or self.noise_scale, self.rate if growth is None else growth, 1 - self.elasticity
        variance = sigma**2 * time * exprel(-2 * b * rate * time)
        if self.tail > 1 or self.paths != _PATHS or 0 < b * b * variance < 1e-7 or 0 < b < 0.01:
            ends = self.outcomes(time, scale, growth)
            return np.clip(ends.put(k) / k, 0, 1), ends.below(k)
        if b == 0:
            d2 = -np.log(k) / np.sqrt(variance) - np.sqrt(variance) / 2
            chance, recovered = ndtr(-d2), ndtr(-d2 - np.sqrt(variance))
        else:
            x = 1 / (b * b * variance)
            y = np.minimum(x * k ** (2 * b), 1e9)
            chance, recovered = 1 - chndtr(x, 1 / b, y), chndtr(y, 1 / b + 2, x)
        return np.clip(chance - recovered / k, 0, 1), chance

    def _by_due_date(self, due: Array, growth: Real) -> Array:
        """L and the probability, for the same firm with its debt due at each date."""
        due, growth = broadcast(horizon=due, asset_return=growth)
        pairs = zip(np.maximum(due, 1e-12).ravel().tolist(), growth.ravel().tolist(), strict=True)
        found = [self.loss(self.debt * np.exp(-g * time) / self.assets, time, growth=g) for time, g in pairs]
        return np.reshape(np.transpose(found), (2, *due.shape))

    # The capital structure

    def _riskless_debt(self) -> float:
        return float(self.debt * np.exp(-self.rate * self.maturity))

    def _equity_for(self, assets: float, scale: float | None = None) -> float:
        owed = self._riskless_debt()
        return max(assets - owed + owed * float(self.loss(owed / assets, self.maturity, scale)[0]), 0.0)

    def _moved(self, factor: float) -> tuple[float, float]:
        """The assets times `factor`, and the noise scale that keeps the dynamics."""
        return self.assets * factor, self.noise_scale * factor ** (self.elasticity - 1)

    def equity(self) -> float:
        return self._equity_for(self.assets)

    @cached_property
    def _delta(self) -> float:
        step = min(0.1 * self.noise_scale * student_paths.deviation(self.tail, self.maturity), 0.05)
        step = 1e-5 if self.tail == 1 and self.paths == _PATHS else step
        return (self._equity_for(*self._moved(1 + step)) - self._equity_for(*self._moved(1 - step))) / (
            2 * step * self.assets
        )

    def delta(self) -> float:
        """With fat tails this is the paper's convention, and not a hedge ratio."""
        return self._delta

    def vol_factor(self, horizon: float = 1.0) -> float:
        """The yearly standard deviation of returns over `horizon`, per unit of noise scale."""
        return float(student_paths.deviation(self.tail, TENOR.check(horizon)) / np.sqrt(horizon))

    def _asset_vol(self) -> float:
        return self.noise_scale * self.vol_factor()

    def default_barrier(self) -> float:
        return self.debt

    def debt_value(self) -> float:
        return self.assets - self.equity()

    def claims(self) -> dict[str, float]:
        return {"Shareholders": self.equity(), "Creditors": self.debt_value()}

    def matching(self, equity: float) -> Self:
        most = SHARE_PRICE.check(equity) + self._riskless_debt()
        assets = brentq(
            lambda assets: self._equity_for(assets) - equity, equity * 0.999, most * 1.001, xtol=1e-14 * most
        )
        return replace(self, assets=assets)

    def at_equity(self, equity: float) -> Self:
        low, high = np.log(np.array([SHARE_PRICE.check(equity), equity + self._riskless_debt()]) / self.assets)
        move = brentq(lambda x: self._equity_for(*self._moved(np.exp(x))) - equity, low - 1e-3, high + 1e-3, xtol=1e-11)
        assets, scale = self._moved(np.exp(move))
        return replace(self, assets=assets, noise_scale=scale)

    def along_equity(self, equity: Array) -> tuple[Array, Array]:
        firms = [self.at_equity(price) for price in np.ravel(equity).tolist()]
        assets, vols = np.reshape(
            np.transpose([(firm.assets, firm.equity_vol()) for firm in firms]), (2, *np.shape(equity))
        )
        return assets, vols

    def sketch_along_equity(self, equity: Array) -> tuple[Array, Array]:
        """A spline through a few firms, made to pass through today's."""
        rough, owed = self.rough(), self._riskless_debt()
        reach = 2.5 * self.noise_scale * student_paths.deviation(self.tail, self.maturity)
        low, high = max(min(owed / self.assets, 1) * (1 - reach), 0.03), (equity.max() + owed) / self.assets
        moves = np.append(np.log(low) * np.array([1, 0.6, 0.35, 0.15]), np.log(high) * np.array([0, 0.4, 1]))
        values = np.array([rough._equity_for(*self._moved(factor)) for factor in np.exp(moves)])
        known = (values > 1e-4 * values[4]) | (moves >= 0)
        logs = np.log(np.maximum(values[known], 1e-300) / max(values[4], 1e-300) * self.equity())
        spline, fine = CubicSpline(moves[known], logs), np.linspace(moves[known][0], moves[-1], 400)
        at = np.interp(np.log(equity), np.maximum.accumulate(spline(fine)), fine, left=np.nan)
        return np.exp(at) * self.assets, self._asset_vol() * np.exp((self.elasticity - 1) * at) * spline(at, 1)

    # Default

    def default_probability(self, horizon: ArrayLike) -> Real:
        """The risk-neutral probability of default if the debt were due at `horizon`."""
        return self.real_world_default_probability(horizon, self.rate)

    def real_world_default_probability(self, horizon: ArrayLike, asset_return: ArrayLike) -> Real:
        due = _HORIZON.check_all(horizon)
        return np.where(
            (due == 0) & (self.assets > self.debt), 0.0, self._by_due_date(due, ASSET_RETURN.check_all(asset_return))[1]
        )[()]

    def cds_spread(self, tenor: ArrayLike) -> Real:
        """The yield spread of the debt if it were due at `tenor`, as in Merton's model."""
        due = TENOR.check_all(tenor)
        return -np.log1p(-np.minimum(self._by_due_date(due, self.rate)[0], 1 - 1e-16)) / due

    def spread(self) -> float:
        return float(self.cds_spread(self.maturity))

    def recovery_rate(self) -> float:
        loss, chance = self.loss(self._riskless_debt() / self.assets, self.maturity)
        return float(np.clip(1 - loss / chance, 0, 1)) if chance > 0 else 1.0

    # Options

    def _aged(self, time: float) -> Self:
        return replace(self, maturity=self.maturity - time)

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        """The share itself follows the process, with the noise scale that the firm gives it."""
        spot, scale, discount = self.equity(), self.equity_vol() / self.vol_factor(), np.exp(-self.rate * expiry)
        owed, put = np.asarray(strike * discount), np.empty(strike.shape)
        for life in np.unique(expiry).tolist():
            put[expiry == life] = (due := owed[expiry == life]) * self.loss(due / spot, life, scale)[0]
        put = np.maximum(put, owed - spot)[()]
        error = (1e-12 if self.tail == 1 and self.paths == _PATHS else 1e-4 * scale * np.sqrt(expiry)) * spot
        return OptionPrices(strike, expiry, np.maximum(put + spot - owed, 0), put, spot / discount, discount, error)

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
