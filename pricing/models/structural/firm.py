"""What models add to the interface when they describe the firm's assets."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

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

# The search in `with_share` runs over ln(debt / equity) and ln(asset volatility).
_LOWER_BOUNDS = (-20, -12)
_UPPER_BOUNDS = (20, 2.5)
_LEAST_STARTING_DEBT = 0.05  # over equity
_MOST_STARTING_VOL = 5
_STARTING_VOL_MULTIPLES = (1.0, 2.0, 0.5)  # of equity volatility over leverage, tried in turn
_REFUSED_FIRM_MISS = 10.0  # large enough to turn the search back
_SOLVED_COST = 1e-16


def no_firm_error(leverage: float, equity_vol: float) -> InputError:
    """Build the refusal for a leverage and an equity volatility that no firm was found to match."""
    return InputError(
        f"No firm was found with a leverage of {LEVERAGE.unit.exact(leverage)} and an equity volatility of "
        f"{EQUITY_VOL.unit.exact(equity_vol)}, given its other parameters. Try less extreme values.",
        field="equity_vol",
    )


@dataclass(frozen=True, kw_only=True)
class StructuralModel(Model):
    """A model in which the share and the debt are claims on the firm's assets. Amounts of money are per share."""

    vol_parameter = "asset_vol"
    first_market = "cds"
    share_side: ClassVar[tuple[Quantity, ...]] = (SHARE_PRICE, EQUITY_VOL, LEVERAGE)
    """What can be said about the share in place of the firm. Each is a method, and a keyword of `with_share`."""
    barrier_label: ClassVar[str] = "Default barrier"

    assets: float

    # The capital structure

    def _asset_vol(self) -> Real:
        return getattr(self, self.vol_parameter)

    @abstractmethod
    def default_barrier(self) -> Real:
        """Return the asset value below which the firm defaults."""

    @abstractmethod
    def delta(self) -> Real:
        """Return the change in the share price for one more unit of assets."""

    def equity_vol(self) -> Real:
        """Return the share's yearly volatility at this instant: asset volatility × delta × assets / equity."""
        return self._asset_vol() * self.delta() * self.assets / self._solvent_equity()

    def leverage(self) -> Real:
        """Return the assets, after any tax on them, over the equity. Raises InputError if the firm has defaulted."""
        return self.assets / self._solvent_equity()

    def least_equity(self) -> float:
        """Return what the share is worth at default."""
        return 0.0

    @abstractmethod
    def debt_value(self) -> Real:
        """Return what the debt is worth today, per share."""

    def tax_shield(self) -> float:
        """Return the value today, per share, of the tax that is saved by deducting interest."""
        return 0.0

    @abstractmethod
    def claims(self) -> dict[str, float]:
        """Return the value of each party's claim on the firm, by the party's name.

        The claims add up to the assets and any tax shield.
        """

    # Default

    def asset_return(self) -> float:
        """Return the assets' expected yearly return in the real world, for use where a caller gives no other."""
        return min(self.rate + RISK_PRICE * self._asset_vol(), 1)

    @abstractmethod
    def real_world_default_probability(self, horizon: ArrayLike, asset_return: ArrayLike) -> Real:
        """Return the real-world probability of default within `horizon` years.

        `asset_return` is the assets' expected yearly return as a decimal, payout included. The arguments broadcast.
        """

    def _defaulted(self) -> bool:
        return False

    def _solvent_equity(self) -> Real:
        """Return the share price, or raise InputError if the firm has defaulted or its share is worthless."""
        equity = self.equity()
        if np.all(equity > 0) and not self._defaulted():
            return equity
        raise self._insolvency_error(equity)

    def _require_solvent(self) -> None:
        """Raise InputError if the firm has defaulted, ahead of a figure that would then mean nothing."""
        self._solvent_equity()

    def _insolvency_error(self, equity: Real) -> InputError:
        """Build the refusal for an insolvent firm. Of an array of firms, it describes the one with the least equity."""
        worst = np.argmin(equity)
        assets = float(np.broadcast_to(self.assets, np.shape(equity)).flat[worst])
        barrier = float(np.broadcast_to(self.default_barrier(), np.shape(equity)).flat[worst])
        outcome = "the share is worthless" if self.defaults_at_maturity() else "the firm has already defaulted"
        reason = f"not above the {self.barrier_label.lower()} of {Unit.MONEY.show(barrier)}, so {outcome}"
        return InputError(
            f"assets is {assets:.8g}, {reason}. Raise assets or lower debt.",
            field="assets",
            plain=f"Assets of {Unit.MONEY.show(assets)} are {reason}. Raise the assets or lower the debt.",
        )

    # From the share to the firm

    def with_share(self, **share: float) -> Self:
        """Return the firm that gives the share these features, named as in `share_side`. Its given parameters stay.

        The debt, with any other amounts in proportion, and the asset volatility are searched for. Raises InputError
        if no such firm is found.
        """
        equity, equity_vol, leverage = self._checked_share(share)

        def misses(point: Array) -> Array:
            try:
                trial = self._trial_firm(point, equity)
                return np.log([trial.leverage() / leverage, trial.equity_vol() / equity_vol])
            except InputError:
                return np.full(2, _REFUSED_FIRM_MISS)

        starting_debt = max(leverage - 1, _LEAST_STARTING_DEBT)
        for multiple in _STARTING_VOL_MULTIPLES:
            starting_vol = min(multiple * equity_vol / leverage, _MOST_STARTING_VOL)
            with np.errstate(all="ignore"):
                solution = scipy.optimize.least_squares(
                    misses,
                    np.log([starting_debt, starting_vol]),
                    bounds=(_LOWER_BOUNDS, _UPPER_BOUNDS),
                    xtol=1e-14,
                    ftol=1e-14,
                    gtol=1e-14,
                    diff_step=1e-6,
                )
            if solution.cost < _SOLVED_COST:
                return self._trial_firm(solution.x, equity)
        raise no_firm_error(leverage, equity_vol)

    def _checked_share(self, share: dict[str, float]) -> list[float]:
        """Check the keywords of `with_share`, and return their values in the order of `share_side`."""
        return [quantity.check(share.get(quantity.name)) for quantity in self.share_side]

    def _trial_firm(self, point: Array, equity: float) -> Self:
        """Build the firm with this share price, at a point (ln(debt / equity), ln(asset volatility)) of the search."""
        log_debt, log_vol = point
        scale = np.exp(log_debt) * equity / self.debt_value()
        changes: dict[str, Any] = {self.vol_parameter: np.exp(log_vol)}
        for declared in self.parameters():
            value = getattr(self, declared.name)
            if declared.unit is Unit.MONEY and not isinstance(value, str):
                changes[declared.name] = scale * value
        return replace(self, **changes).matching(equity)

    @abstractmethod
    def along_equity(self, equity: Array) -> tuple[Array, Array]:
        """Return the assets and the equity volatility that `at_equity` gives, for many share prices at once."""

    def sketch_along_equity(self, equity: Array) -> tuple[Array, Array]:
        """Return what `along_equity` does, but only as exactly as a chart needs."""
        return self.along_equity(equity)

    # Description

    def metrics(self) -> list[Metric]:
        return [
            Metric(LEVERAGE.label, self.leverage(), LEVERAGE.unit, LEVERAGE.help),
            Metric(
                "Recovery", self.recovery_rate(), Unit.PERCENT, "What creditors get at default, as a share of face."
            ),
            Metric(self.barrier_label, self.default_barrier(), Unit.MONEY, "The firm defaults with assets below this."),
            Metric("Equity delta", self.delta(), Unit.NUMBER, "The change in the share for one more unit of assets."),
        ]
