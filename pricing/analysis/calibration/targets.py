"""The quotes that a fit aims at, and how a miss is measured."""

import numpy as np
import pandas as pd

from pricing.errors import InputError
from pricing.market import Case
from pricing.market.options import option_chain
from pricing.market.records import FitSettings, Market
from pricing.models import Model
from pricing.quantities import Array

_TIGHTEST = 0.1  # of the default tolerance: a locked market would otherwise outweigh all the rest


def markets(case: Case) -> tuple[Market, ...]:
    """The markets in which the case has quotes."""
    quoted: dict[Market, bool] = {"cds": bool(case.cds), "options": bool(case.options)}
    return tuple(market for market, present in quoted.items() if present)


class Targets:
    """A case's spreads and implied volatilities, each with the miss that counts as one unit.

    A spread's miss is the logarithm of model over market, as in Barone (2011), so its tolerance is relative.
    """

    def __init__(self, case: Case, settings: FitSettings) -> None:
        if not settings.targets:
            needed = "Choose CDS, options or both." if markets(case) else "The case has no CDS or option quotes."
            raise InputError(f"There is nothing to fit. {needed}", field="targets")
        cds = case.cds if "cds" in settings.targets else ()
        if "cds" in settings.targets and not cds:
            raise InputError("The case has no CDS quotes to fit.", field="targets")
        self.tenors = np.array([quote.tenor for quote in cds])
        self.spreads = np.array([quote.spread for quote in cds])
        bid, ask = (np.array([getattr(quote, side) for quote in cds], dtype=float) for side in ("bid", "ask"))
        self.spread_scale = _scale((ask - bid) / 2 / self.spreads, settings.spread_tolerance)

        self.set_aside = 0
        self.strikes = self.expiries = self.vols = self.vol_scale = np.empty(0)
        if "options" in settings.targets:
            used, set_aside = option_chain(case)
            if used.empty:
                reasons = "; ".join(set_aside["reason"].unique()).lower()
                raise InputError(
                    f"No option quote can be used: {reasons}." if reasons else "The case has no option quotes to fit.",
                    field="targets",
                )
            self.set_aside = len(set_aside)
            self.strikes, self.expiries, self.vols = (used[name].to_numpy() for name in ("strike", "maturity", "vol"))
            self.vol_scale = _scale(used["half_width"].to_numpy(), settings.vol_tolerance)

    def __len__(self) -> int:
        return self.tenors.size + self.strikes.size

    def _model_quotes(self, model: Model) -> tuple[Array, Array]:
        spreads = model.cds_spread(self.tenors) if self.tenors.size else self.spreads
        vols = (
            model.option_prices(self.strikes, self.expiries).implied_vol(clamp=True) if self.strikes.size else self.vols
        )
        return spreads, vols

    def _scaled(self, spreads: Array, vols: Array) -> Array:
        log_misses = np.log(np.maximum(spreads, 1e-300) / self.spreads)
        return np.concatenate([log_misses / self.spread_scale, (vols - self.vols) / self.vol_scale])

    def misses(self, model: Model) -> Array:
        """Each quote's miss, in tolerances."""
        return self._scaled(*self._model_quotes(model))

    def table(self, model: Model) -> pd.DataFrame:
        """A row a quote. `tolerance` is in the quote's own unit, and `miss` is in tolerances."""
        spreads, vols = self._model_quotes(model)
        return pd.DataFrame(
            {
                "kind": ["cds"] * self.tenors.size + ["option"] * self.strikes.size,
                "maturity": np.concatenate([self.tenors, self.expiries]),
                "strike": np.concatenate([np.full(self.tenors.size, np.nan), self.strikes]),
                "market": np.concatenate([self.spreads, self.vols]),
                "model": np.concatenate([spreads, vols]),
                "tolerance": np.concatenate([self.spread_scale * self.spreads, self.vol_scale]),
                "miss": self._scaled(spreads, vols),
            }
        )


def _scale(half_width: Array, default: float) -> Array:
    return np.where(np.isfinite(half_width), np.maximum(half_width, _TIGHTEST * default), default)
