"""The quotes that a fit aims at, and how a miss is measured."""

import numpy as np
import pandas as pd

from pricing.errors import InputError
from pricing.market import Case
from pricing.market.options import option_chain
from pricing.market.records import Market
from pricing.market.settings import FitSettings
from pricing.models import Model
from pricing.quantities import Array

_TIGHTEST = 0.1  # of the default tolerance: a locked market would otherwise outweigh all the rest


def markets(case: Case) -> tuple[Market, ...]:
    """The markets in which the case has quotes."""
    quoted: dict[Market, bool] = {"cds": bool(case.cds), "options": not option_chain(case).used.empty}
    return tuple(market for market, present in quoted.items() if present)


def why_no_quotes(case: Case) -> str:
    reasons = "; ".join(option_chain(case).set_aside["reason"].unique()).lower()
    if reasons:
        return f"No option quote can be used: {reasons}."
    return "The case has no option quotes to fit." if case.cds else "The case has no CDS or option quotes."


class Targets:
    """A case's spreads and implied volatilities, each with the miss that counts as one unit.

    A spread's miss is the logarithm of model over market, as in Barone (2011), so its tolerance is relative.
    """

    def __init__(self, case: Case, settings: FitSettings) -> None:
        if not settings.targets:
            needed = "Choose CDS, options or both." if markets(case) else why_no_quotes(case)
            raise InputError(f"There is nothing to fit. {needed}", field="targets")
        cds = case.par_quotes() if "cds" in settings.targets else ()
        if "cds" in settings.targets and not cds:
            raise InputError("The case has no CDS quotes to fit.", field="targets")
        self.tenors = np.array([quote.tenor for quote in cds])
        self.spreads = np.array([quote.spread for quote in cds])
        bid, ask = (np.array([getattr(quote, side) for quote in cds], dtype=float) for side in ("bid", "ask"))
        self.spread_scale = _scale((ask - bid) / 2 / self.spreads, settings.spread_tolerance)

        self.strikes = self.aligned_strikes = self.expiries = self.vols = self.vol_scale = np.empty(0)
        if "options" in settings.targets:
            if (used := option_chain(case).used).empty:
                raise InputError(why_no_quotes(case), field="targets")
            columns = ("strike", "aligned_strike", "maturity", "vol")
            self.strikes, self.aligned_strikes, self.expiries, self.vols = (used[name].to_numpy() for name in columns)
            self.vol_scale = _scale(used["half_width"].to_numpy(), settings.vol_tolerance)

        # Each market has its share of the say however many quotes it has. The weights average 1.
        counts = np.array([self.tenors.size, self.strikes.size])
        shares = np.array([settings.cds_weight, 1 - settings.cds_weight]) if counts.all() else np.sign(counts)
        self.root_weights = np.sqrt(np.repeat(shares * len(self) / np.maximum(counts, 1), counts))
        self.per_volatility = np.sqrt(len(self)) / settings.vol_tolerance
        """The size of the misses when each is one unit of volatility."""

    def __len__(self) -> int:
        return self.tenors.size + self.strikes.size

    def _model_quotes(self, model: Model) -> tuple[Array, Array]:
        return model.quotes(self.tenors, self.aligned_strikes, self.expiries)

    def _scaled(self, spreads: Array, vols: Array) -> Array:
        log_misses = np.log(np.maximum(spreads, 1e-300) / self.spreads)
        return np.concatenate([log_misses / self.spread_scale, (vols - self.vols) / self.vol_scale])

    def misses(self, model: Model) -> Array:
        """Each quote's miss in tolerances, weighted for its market."""
        return self.root_weights * self._scaled(*self._model_quotes(model))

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
