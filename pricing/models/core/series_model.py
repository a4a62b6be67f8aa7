"""What a model must offer for a whole series of its values to be fitted."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

from pricing.models.core.model import Model
from pricing.models.core.parameters import Parameter
from pricing.quantities import Array


@dataclass(frozen=True, kw_only=True)
class SeriesModel(Model):
    """Quotes cannot pin each value of a series, so a fit moves a few `coordinates`, and pays for straying."""

    coordinates: ClassVar[tuple[Parameter, ...]]

    @abstractmethod
    def at_coordinates(self, place: Mapping[str, float]) -> Self:
        """The firm at these coordinates, with the same share price."""

    @abstractmethod
    def place(self) -> dict[str, float]:
        """The coordinates of a firm that `at_coordinates` gave."""

    @abstractmethod
    def first_place(self, vols: Array, spreads: Array) -> dict[str, float]:
        """Where a fit to these quotes starts."""

    @abstractmethod
    def penalties(self, place: Mapping[str, float], first: Mapping[str, float]) -> Array:
        """What straying costs. Each counts like a root-mean-square miss in volatility."""
