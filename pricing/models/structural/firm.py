"""What models add to the interface when they describe the firm's assets."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from pricing.errors import InputError
from pricing.models.core.model import Model
from pricing.quantities import EQUITY_VOL, RATE, SHARE_PRICE, Array, Metric, Quantity, Real, Unit

ASSET_RETURN = replace(RATE, name="asset_return", label="Expected asset return", at_least=-1)
RISK_PRICE = 0.15
"""The excess return on assets per unit of their volatility, in Reneby's (1998) base case."""
LEVERAGE = Quantity(
    name="leverage",
    label="Leverage",
    unit=Unit.MULTIPLE,
    at_least=1,
    at_most=1e6,
    help="Assets, after any tax, over equity.",
)


@dataclass(frozen=True, kw_only=True)
class StructuralModel(Model):
    """A model in which the share and the debt are claims on the firm's assets."""

    vol_parameter = "asset_vol"
    first_market = "cds"
    share_side: ClassVar[tuple[Quantity, ...]] = (SHARE_PRICE, EQUITY_VOL, LEVERAGE)
    """What can be said about the share in place of the firm. Each is a method, and a keyword of `with_share`."""
    barrier_label: ClassVar[str] = "Default barrier"

    assets: float

    def _asset_vol(self) -> Real:
        return getattr(self, self.vol_parameter)

    @abstractmethod
    def default_barrier(self) -> Real:
        """The asset value below which the firm defaults."""

    @abstractmethod
    def delta(self) -> Real:
        """The slope of equity in assets."""

    def leverage(self) -> Real:
        """Assets, after any tax on them, over equity."""
        return self.assets / self._solvent_equity()

    def least_equity(self) -> float:
        """What the share is worth at default."""
        return 0.0

    def _defaulted(self) -> bool:
        return False

    @abstractmethod
    def debt_value(self) -> Real:
        """What the debt is worth today."""

    def tax_shield(self) -> float:
        """What deducting interest adds to the assets."""
        return 0.0

    @abstractmethod
    def claims(self) -> dict[str, float]:
        """Who owns the firm: the value of each party's claim. They add up to the assets and any tax shield."""

    def asset_return(self) -> float:
        """The assets' expected return in the real world, unless a caller gives another."""
        return min(self.rate + RISK_PRICE * self._asset_vol(), 1)

    @abstractmethod
    def real_world_default_probability(self, horizon: ArrayLike, asset_return: ArrayLike) -> Real:
        """The chance of default by `horizon` when assets are expected to return `asset_return`, payout included."""

    def with_share(self, **share: float) -> Self:
        """The firm that gives the share these features, named as in `share_side`. Its given parameters stay.

        The debt, with any other amounts in proportion, and the asset volatility are searched for.
        """
        equity, vol, leverage = (quantity.check(share.get(quantity.name)) for quantity in self.share_side)
        amounts = {
            p.name: value
            for p in self.parameters()
            if p.unit is Unit.MONEY and not isinstance(value := getattr(self, p.name), str)
        }

        def firm(logs: Array) -> Any:
            scale = np.exp(logs[0]) * equity / self.debt_value()
            changes = {name: scale * value for name, value in amounts.items()} | {self.vol_parameter: np.exp(logs[1])}
            return replace(self, **changes).matching(equity)

        def misses(logs: Array) -> Array:
            try:
                trial = firm(logs)
                return np.log([trial.leverage() / leverage, trial.equity_vol() / vol])
            except InputError:
                return np.full(2, 10.0)

        for stretch in (1.0, 2.0, 0.5):
            start = np.log([max(leverage - 1, 0.05), min(stretch * vol / leverage, 5)])
            with np.errstate(all="ignore"):
                found = least_squares(
                    misses, start, bounds=([-20, -12], [20, 2.5]), xtol=1e-14, ftol=1e-14, gtol=1e-14, diff_step=1e-6
                )
            if found.cost < 1e-16:
                return firm(found.x)
        raise self._no_firm(leverage, vol)

    @staticmethod
    def _no_firm(leverage: float, vol: float) -> InputError:
        return InputError(
            f"No firm was found with a leverage of {LEVERAGE.unit.exact(leverage)} and an equity volatility of "
            f"{EQUITY_VOL.unit.exact(vol)}, given its other parameters. Try less extreme values.",
            field="equity_vol",
        )

    @abstractmethod
    def along_equity(self, equity: Array) -> tuple[Array, Array]:
        """The assets and the equity volatility that `at_equity` gives, for many share prices at once."""

    def sketch_along_equity(self, equity: Array) -> tuple[Array, Array]:
        """The same, as exactly as a chart needs."""
        return self.along_equity(equity)

    def equity_vol(self) -> Real:
        return self._asset_vol() * self.delta() * self.assets / self._solvent_equity()

    def _solvent_equity(self) -> Real:
        """The share price, for figures that mean nothing once it is zero."""
        equity = self.equity()
        if np.all(equity > 0) and not self._defaulted():
            return equity
        assets, barrier = (
            float(np.broadcast_to(v, np.shape(equity)).flat[np.argmin(equity)])
            for v in (self.assets, self.default_barrier())
        )
        state = "the share is worthless" if self.defaults_at_maturity() else "the firm has already defaulted"
        place = f"the {self.barrier_label.lower()} of {Unit.MONEY.show(barrier)}, so {state}"
        raise InputError(
            f"assets is {assets:.8g}, not above {place}. Raise assets or lower debt.",
            field="assets",
            plain=f"Assets of {Unit.MONEY.show(assets)} are not above {place}. Raise the assets or lower the debt.",
        )

    def metrics(self) -> list[Metric]:
        return [
            Metric(LEVERAGE.label, self.leverage(), LEVERAGE.unit, LEVERAGE.help),
            Metric(
                "Recovery", self.recovery_rate(), Unit.PERCENT, "What creditors get at default, as a share of face."
            ),
            Metric(self.barrier_label, self.default_barrier(), Unit.MONEY, "The firm defaults with assets below this."),
            Metric("Equity delta", self.delta(), Unit.NUMBER, "The change in the share for one more unit of assets."),
        ]
