"""The result of a calibration."""

from dataclasses import dataclass, field

import pandas as pd

from pricing.analysis.calibration.ambiguity import HORIZON
from pricing.analysis.calibration.fit_warnings import root_mean_square
from pricing.analysis.calibration.targets import Targets, markets
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.settings import FitSettings, SavedFit
from pricing.models import Model, model_class
from pricing.models.core.parameters import Role


def predictions(model: Model, case: Case, settings: FitSettings) -> pd.DataFrame:
    """The model against the market that it was not fitted to, if it can price that market."""
    others = [market for market in markets(case) if market not in settings.targets]
    try:
        return Targets(case, settings.replace(targets=others)).table(model)
    except InputError:
        return pd.DataFrame(columns=["kind", "maturity", "strike", "market", "model", "tolerance", "miss"])


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit:
    """A fitted model, with its misses and what the quotes leave open."""

    model: Model
    settings: FitSettings
    quotes: pd.DataFrame = field(repr=False)
    """A row a quote: kind, maturity, strike, market, model, tolerance, and the miss in tolerances."""
    predicted: pd.DataFrame = field(repr=False)
    """The same for the case's quotes in a market that was not fitted. Empty if there are none."""
    converged: bool
    """Whether the search ended at a minimum. A converged fit can still be a poor one: see `warnings`."""
    warnings: list[str]
    on_bound: list[str]
    """Parameters that stopped at the edge of the range searched."""
    unpinned: list[str]
    """Parameters that the quotes do not pin down."""
    intervals: dict[str, tuple[float, float]]
    """Each searched parameter's reach among fits nearly as good."""
    probability_range: tuple[float, float]
    """The least and greatest 5-year risk-neutral default probability among fits nearly as good."""

    @property
    def probability(self) -> float:
        """The 5-year risk-neutral default probability."""
        return float(self.model.default_probability(HORIZON))

    @property
    def cds_by_construction(self) -> bool:
        """Whether the CDS curve was matched by a level for each quote, which is no evidence for the model."""
        exact = (self.error("cds") or 0) < 1e-5
        held = any(p.role is Role.BOOTSTRAPPED and p.name in self.settings.fixed for p in self.model.parameters())
        return self.model.matches_cds() and "cds" in self.settings.targets and not held and exact

    def error(self, kind: str) -> float | None:
        """The root-mean-square miss of the "cds" spreads or the "option" volatilities, fitted or else predicted."""
        rows = self.quotes if kind in self.quotes["kind"].array else self.predicted
        rows = rows[rows["kind"] == kind]
        return None if rows.empty else root_mean_square(rows["model"] - rows["market"])

    def saved(self, case: Case) -> SavedFit:
        """The record that a case keeps under the model's key."""
        findings = {
            name: getattr(self, name) for name in SavedFit.model_fields.keys() - {"inputs", "markets", "parameters"}
        }
        return SavedFit.from_dict(
            {"inputs": case.fingerprint(), "markets": markets(case), "parameters": self.model.values(), **findings}
        )

    @classmethod
    def restored(cls, model: str, saved: SavedFit, case: Case) -> "Fit | None":
        """The fit that `saved` records, or None if the case's market data has changed since."""
        if saved.inputs != case.fingerprint():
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
