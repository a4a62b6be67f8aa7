"""The quotes that a fit aims at, and how a miss is measured."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from pricing.errors import InputError
from pricing.market import Case
from pricing.market.bonds import bond_curve, bond_spreads, with_bond_spreads
from pricing.market.options import option_chain
from pricing.market.records import Market
from pricing.market.settings import FitSettings
from pricing.models import Model
from pricing.models.core.surface_model import OptionTargets
from pricing.quantities import Array

MARKET_OF_KIND: dict[str, Market] = {"cds": "cds", "bond": "bonds", "option": "options"}
"""The market of each kind of row in a table of quotes."""

_TIGHTEST = 0.1  # of the default tolerance: a locked market would otherwise outweigh all the rest
_LEAST_SPREAD = 1e-300  # keeps the logarithm finite where a model gives no spread


def markets(case: Case) -> tuple[Market, ...]:
    """List the markets that a fit aims at unless told otherwise. Bonds stand in where there are no CDS."""
    quoted: list[Market] = []
    if case.cds:
        quoted.append("cds")
    elif bond_spreads(case):
        quoted.append("bonds")
    if not option_chain(case).used.empty:
        quoted.append("options")
    return tuple(quoted)


def has_spreads(case: Case) -> bool:
    """Say whether the case has credit spreads to fit, from CDS or from bonds."""
    return bool(case.cds or bond_spreads(case))


def possible_markets(case: Case) -> tuple[Market, ...]:
    """List every market that a fit could aim at."""
    if case.cds and bond_spreads(case):
        return ("cds", "bonds", *markets(case)[1:])
    return markets(case)


def spread_market(case: Case, targets: Collection[str]) -> Market:
    """Say whose spreads a fit to these markets is shown against."""
    return "bonds" if "bonds" in (*targets, *markets(case)) else "cds"


def fitted_inputs(case: Case, targets: Collection[str]) -> str:
    """Give the fingerprint of what a fit to these markets depends on."""
    return case.fingerprint(bonds="bonds" in targets)


def comparison_inputs(case: Case) -> str:
    """Give the fingerprint of what the comparison depends on. It fits each model as the user last did."""
    chosen = [market for fit in case.fits.values() for market in fit.settings.targets]
    return fitted_inputs(case, [*markets(case), *chosen])


def seen_by(case: Case, targets: Collection[str]) -> Case:
    """Give the case as a fit to these markets sees it: a fit to bonds takes their curve's spreads as its CDS."""
    return with_bond_spreads(case) if "bonds" in targets else case


def why_no_quotes(case: Case) -> str:
    """Say in a sentence why the case has no option quote to fit."""
    reasons = "; ".join(option_chain(case).set_aside["reason"].unique()).lower()
    if reasons:
        return f"No option quote can be used: {reasons}."
    return "The case has no option quotes to fit." if markets(case) else "The case has no CDS or option quotes."


class Targets:
    """A case's spreads and implied volatilities, each with its tolerance: the miss that counts as one unit.

    A spread's miss is the logarithm of model over market, as in Barone (2011), so its tolerance is relative.
    Wherever the quotes share one array, the spreads come first.
    """

    def __init__(self, case: Case, settings: FitSettings) -> None:
        if not settings.targets:
            needed = "Choose CDS, options or both." if markets(case) else why_no_quotes(case)
            raise InputError(f"There is nothing to fit. {needed}", field="targets")
        self._take_spreads(case, settings)
        self._take_options(case, settings)
        self.root_weights = np.sqrt(self._weights(settings.cds_weight))
        self.per_volatility = np.sqrt(len(self)) / settings.vol_tolerance
        """The size of the misses when each is one unit of volatility."""

    def __len__(self) -> int:
        return self.tenors.size + self.strikes.size

    def _take_spreads(self, case: Case, settings: FitSettings) -> None:
        cds = case.par_quotes() if "cds" in settings.targets else ()
        if "cds" in settings.targets and not cds:
            raise InputError("The case has no CDS quotes to fit.", field="targets")
        self._spread_kind = "cds"
        if "bonds" in settings.targets:
            if cds:
                raise InputError("Fit to the CDS or to the bonds: one curve cannot match both.", field="targets")
            bond_curve(case)  # raises with the reason, if no bond can be used
            cds = bond_spreads(case)
            self._spread_kind = "bond"
            if not cds:
                raise InputError("The bonds yield no more than the riskless rates. Check the rates.", field="targets")
        self.tenors = np.array([quote.tenor for quote in cds])
        self.spreads = np.array([quote.spread for quote in cds])
        bids = np.array([quote.bid for quote in cds], dtype=float)
        asks = np.array([quote.ask for quote in cds], dtype=float)
        self.spread_tolerances = _tolerances((asks - bids) / 2 / self.spreads, settings.spread_tolerance)

    def _take_options(self, case: Case, settings: FitSettings) -> None:
        if "options" not in settings.targets:
            self.strikes = self.aligned_strikes = self.expiries = self.vols = self.vol_tolerances = np.empty(0)
            return
        options = option_chain(case).used
        if options.empty:
            raise InputError(why_no_quotes(case), field="targets")
        self.strikes = options["strike"].to_numpy()
        self.aligned_strikes = options["aligned_strike"].to_numpy()
        self.expiries = options["maturity"].to_numpy()
        self.vols = options["vol"].to_numpy()
        self.vol_tolerances = _tolerances(options["half_width"].to_numpy(), settings.vol_tolerance)

    def _weights(self, cds_weight: float) -> Array:
        """Weigh each quote so that a market has its share of the say however many it has. The weights average 1."""
        counts = np.array([self.tenors.size, self.strikes.size])
        shares = np.array([cds_weight, 1 - cds_weight]) if counts.all() else np.sign(counts)
        weight_by_market = shares * len(self) / np.maximum(counts, 1)
        return np.repeat(weight_by_market, counts)

    def options(self) -> OptionTargets:
        """Give the options alone, with strikes that stand to the case's forward as they do to the market's."""
        return OptionTargets(self.aligned_strikes, self.expiries, self.vols, self.vol_tolerances)

    def _model_quotes(self, model: Model) -> tuple[Array, Array]:
        return model.quotes(self.tenors, self.aligned_strikes, self.expiries)

    def _in_tolerances(self, spreads: Array, vols: Array) -> Array:
        spread_misses = np.log(np.maximum(spreads, _LEAST_SPREAD) / self.spreads)
        vol_misses = vols - self.vols
        return np.concatenate([spread_misses / self.spread_tolerances, vol_misses / self.vol_tolerances])

    def misses(self, model: Model) -> Array:
        """Measure the model's miss on each quote, in tolerances and weighted for its market."""
        return self.misses_of(*self._model_quotes(model))

    def misses_of(self, spreads: Array, vols: Array) -> Array:
        """Measure the misses of these spreads and volatilities, as `misses` does a model's."""
        return self.root_weights * self._in_tolerances(spreads, vols)

    def table(self, model: Model) -> pd.DataFrame:
        """Set the model beside the market, a row a quote.

        `tolerance` is in the quote's own unit, and `miss` is in tolerances.
        """
        spreads, vols = self._model_quotes(model)
        return pd.DataFrame(
            {
                "kind": [self._spread_kind] * self.tenors.size + ["option"] * self.strikes.size,
                "maturity": np.concatenate([self.tenors, self.expiries]),
                "strike": np.concatenate([np.full(self.tenors.size, np.nan), self.strikes]),
                "market": np.concatenate([self.spreads, self.vols]),
                "model": np.concatenate([spreads, vols]),
                "tolerance": np.concatenate([self.spread_tolerances * self.spreads, self.vol_tolerances]),
                "miss": self._in_tolerances(spreads, vols),
            }
        )


def _tolerances(half_widths: Array, default: float) -> Array:
    """Take half the bid-ask as each quote's tolerance, or `default` where it has none."""
    return np.where(np.isfinite(half_widths), np.maximum(half_widths, _TIGHTEST * default), default)
