"""What a model must offer to be fitted to a whole listed chain."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from pricing.models.core.model import Model
from pricing.quantities import Array


class OptionTargets(NamedTuple):
    """The implied volatilities to match, each with its strike, its expiry in years and its tolerance."""

    strikes: Array
    expiries: Array
    vols: Array
    tolerances: Array


class SurfaceMatch(ABC):
    """A firm whose level for each expiry has been solved for, with the implied volatilities that it then gives."""

    firm: Model
    vols: Array

    @abstractmethod
    def vols_near(self, neighbour: Model) -> Array:
        """Give the volatilities of a firm very near this one, were its own levels solved for. It need only be quick."""


@dataclass(frozen=True, kw_only=True)
class SurfaceModel(Model):
    """A model with a level for each option expiry, and more parameters than most chains can pin down.

    Its parameters lean towards their starting values, by their `prior_width`. The range of its default probability is
    found by holding each of `default_drivers` in turn and refitting the rest.
    """

    other_starts: ClassVar[tuple[dict[str, Any], ...]]
    """Where a search starts besides the usual values, each as the parameters that differ."""
    default_drivers: ClassVar[tuple[str, ...]]
    """The parameters that decide the default probability."""

    @abstractmethod
    def matching_options(self, targets: OptionTargets) -> SurfaceMatch:
        """Solve for the level at each expiry that brings the implied volatilities nearest to these."""
