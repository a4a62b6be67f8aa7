"""The result of a calibration."""

from dataclasses import dataclass, field

import pandas as pd

from pricing.analysis.calibration.ambiguity import HORIZON
from pricing.analysis.calibration.findings import root_mean_square
from pricing.analysis.calibration.targets import Targets
from pricing.market import Case
from pricing.market.records import FitSettings, SavedFit
from pricing.models import Model, model_class


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit:
    """A fitted model, with its misses and what the quotes leave open."""

    model: Model
    settings: FitSettings
    quotes: pd.DataFrame = field(repr=False)
    """A row a quote: kind, maturity, strike, market, model, tolerance, and the miss in tolerances."""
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

    def error(self, kind: str) -> float | None:
        """The root-mean-square miss of the "cds" spreads or the "option" volatilities; None if they were not fitted."""
        rows = self.quotes[self.quotes["kind"] == kind]
        return None if rows.empty else root_mean_square(rows["model"] - rows["market"])

    def saved(self, case: Case) -> SavedFit:
        """The record that a case keeps under the model's key."""
        findings = {name: getattr(self, name) for name in SavedFit.model_fields.keys() - {"inputs", "parameters"}}
        return SavedFit.from_dict({"inputs": case.fingerprint(), "parameters": self.model.values(), **findings})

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
            converged=saved.converged,
            warnings=list(saved.warnings),
            on_bound=list(saved.on_bound),
            unpinned=list(saved.unpinned),
            intervals=saved.intervals,
            probability_range=saved.probability_range,
        )
