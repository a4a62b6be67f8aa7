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
    """A model with a series among its parameters, which a fit shapes through a few `coordinates`.

    Quotes cannot pin each value of a series, so the fit also pays a penalty for straying from where it started.
    A "place" is a value for each coordinate, by name.
    """

    coordinates: ClassVar[tuple[Parameter, ...]]

    @abstractmethod
    def at_coordinates(self, place: Mapping[str, float]) -> Self:
        """Return the firm at these coordinates, with the same share price."""

    @abstractmethod
    def coordinate_values(self) -> dict[str, float]:
        """Return the coordinates of a firm that `at_coordinates` gave."""

    @abstractmethod
    def starting_coordinates(self, vols: Array, spreads: Array) -> dict[str, float]:
        """Return the coordinates from which a fit to these implied volatilities and CDS spreads starts."""

    @abstractmethod
    def penalties(self, place: Mapping[str, float], first: Mapping[str, float]) -> Array:
        """Return the costs of straying from `first` to `place`.

        Each counts like a root-mean-square miss in volatility.
        """
