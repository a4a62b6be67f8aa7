"""The result of a calibration."""

import math
from dataclasses import dataclass, field

import pandas as pd

from pricing.analysis.calibration.ambiguity import HORIZON
from pricing.analysis.calibration.fit_warnings import root_mean_square
from pricing.analysis.calibration.targets import MARKET_OF_KIND, Targets, fitted_inputs, markets
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.records import Market
from pricing.market.settings import FitSettings, SavedFit
from pricing.models import Model, model_class
from pricing.models.core.parameters import Role
from pricing.models.core.surface_model import SurfaceModel

_EXACT_SPREAD = 1e-5  # a tenth of a basis point


def predictions(model: Model, case: Case, settings: FitSettings) -> pd.DataFrame:
    """Set the model beside the market that it was not fitted to. The table is empty if it cannot price one."""
    others = [market for market in markets(case) if market not in settings.targets]
    try:
        return Targets(case, settings.replace(targets=others)).table(model)
    except InputError:
        return pd.DataFrame(columns=["kind", "maturity", "strike", "market", "model", "tolerance", "miss"])


def quote_tables(model: Model, case: Case, settings: FitSettings) -> dict[Market, pd.DataFrame]:
    """Set the model beside each market's quotes, whether it was fitted to them or predicts them."""
    tables: dict[Market, pd.DataFrame] = {}
    for table in (Targets(case, settings).table(model), predictions(model, case, settings)):
        for quote_kind, rows in table.groupby("kind"):
            tables[MARKET_OF_KIND[str(quote_kind)]] = rows
    return tables


def typical_misses(model: Model, case: Case, settings: FitSettings) -> dict[Market, float]:
    """Give the root-mean-square miss in each market, in the usual tolerances whatever the fit's own were."""
    tables = quote_tables(model, case, FitSettings(targets=settings.targets))
    misses = {market: root_mean_square(rows["miss"]) for market, rows in tables.items()}
    return {market: miss for market, miss in misses.items() if math.isfinite(miss)}


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit:
    """A fitted model, with its misses and what the quotes leave open. `calibrate` returns one.

    Attributes:
        model: The fitted firm, whose share price is the case's.
        settings: The markets, held parameters, tolerances and weight that the fit used.
        quotes: A row a quote: kind ("cds", "bond" or "option"), maturity in years, strike, market, model, tolerance,
            and the miss in tolerances. Spreads and implied volatilities are decimals.
        predicted: The same for the case's quotes in a market that was not fitted. Empty if there are none.
        converged: Whether the search ended at a minimum. A converged fit can still be a poor one: see `warnings`.
        warnings: Sentences on the misses, the assumptions, and what the quotes do not settle.
        on_bound: The parameters that stopped at the edge of the range searched.
        unpinned: The parameters that the quotes do not pin down.
        intervals: Each searched parameter's least and greatest value among fits nearly as good.
        probability_range: The least and greatest 5-year risk-neutral default probability among those fits.
    """

    model: Model
    settings: FitSettings
    quotes: pd.DataFrame = field(repr=False)
    predicted: pd.DataFrame = field(repr=False)
    converged: bool
    warnings: list[str]
    on_bound: list[str]
    unpinned: list[str]
    intervals: dict[str, tuple[float, float]]
    probability_range: tuple[float, float]

    @property
    def probability(self) -> float:
        """The 5-year risk-neutral default probability."""
        return float(self.model.default_probability(HORIZON))

    @property
    def cds_by_construction(self) -> bool:
        """Whether the spreads were matched by a level for each quote, which is no evidence for the model."""
        if not self.model.matches_cds() or self.settings.targets == ("options",):
            return False
        for parameter in self.model.parameters():
            if parameter.role is Role.BOOTSTRAPPED and parameter.name in self.settings.fixed:
                return False
        return (self.error("bond" if "bonds" in self.settings.targets else "cds") or 0) < _EXACT_SPREAD

    @property
    def only_caps_default(self) -> bool:
        """Whether default was read from options alone by a model that can match them with none, so has no floor."""
        from_options = self.settings.targets == ("options",)
        return from_options and isinstance(self.model, SurfaceModel) and self.probability_range[1] > self.probability

    def error(self, kind: str) -> float | None:
        """Give the root-mean-square miss of the "cds" or "bond" spreads or the "option" volatilities, as a decimal.

        For a market that was not fitted, it is the miss of the model's predictions, or None if there are none.
        """
        table = self.quotes if kind in self.quotes["kind"].array else self.predicted
        rows = table[table["kind"] == kind]
        return None if rows.empty else root_mean_square(rows["model"] - rows["market"])

    def saved(self, case: Case) -> SavedFit:
        """Make the record that a case keeps under the model's key."""
        return SavedFit.from_dict(
            {
                "inputs": fitted_inputs(case, self.settings.targets),
                "markets": markets(case),
                "settings": self.settings,
                "parameters": self.model.values(),
                "converged": self.converged,
                "warnings": self.warnings,
                "on_bound": self.on_bound,
                "unpinned": self.unpinned,
                "intervals": self.intervals,
                "probability_range": self.probability_range,
            }
        )

    @classmethod
    def restored(cls, model: str, saved: SavedFit, case: Case) -> "Fit | None":
        """Rebuild the fit that `saved` records, or give None if the case's market data has changed since."""
        if saved.inputs != fitted_inputs(case, saved.settings.targets):
            return None
        fitted = model_class(model).in_case(case, saved.parameters)
        return cls(
            model=fitted,
            settings=saved.settings,
            quotes=Targets(case, saved.settings).table(fitted),
            predicted=predictions(fitted, case, saved.settings),
            converged=saved.converged,
            warnings=list(saved.warnings),
            on_bound=list(saved.on_bound),
            unpinned=list(saved.unpinned),
            intervals=saved.intervals,
            probability_range=saved.probability_range,
        )
