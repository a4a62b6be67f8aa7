"""The set of firms that a fit may choose from, laid out as a unit cube."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from pricing.analysis.calibration.targets import Targets, seen_by
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.recoveries import believable_recoveries
from pricing.market.settings import FitSettings
from pricing.models import Model, StructuralModel
from pricing.models.core.parameters import Parameter, Role
from pricing.models.core.series_model import SeriesModel
from pricing.models.core.surface_model import SurfaceModel
from pricing.quantities import Array, Unit

_HELD_BY_DEFAULT = (Role.ASSUMED, Role.GIVEN)
_PRICE_MATCHED = 1e-9  # of the share price


def free_names(model: type[Model], settings: FitSettings) -> list[str]:
    """Name the parameters that a fit may move, the state among them."""
    _check_held_and_free(model, settings)
    names = []
    for parameter in model.parameters():
        is_held = parameter.role in _HELD_BY_DEFAULT or parameter.name in settings.fixed
        if parameter.name in settings.free or not is_held:
            names.append(parameter.name)
    return names


def assumed_names(model: type[Model], settings: FitSettings) -> list[str]:
    """Name the parameters that are held only because quotes cannot identify them."""
    chosen = {*settings.fixed, *settings.free}
    assumed = [parameter.name for parameter in model.parameters() if parameter.role is Role.ASSUMED]
    return [name for name in assumed if name not in chosen]


def searched_span(parameter: Parameter, case: Case) -> tuple[float, float]:
    """Give the span over which a fit may move a parameter. The recovery's is the same as for the headline's range."""
    return believable_recoveries(case) if parameter.name == "recovery" else parameter.span


def _check_held_and_free(model: type[Model], settings: FitSettings) -> None:
    """Refuse a name that the model lacks, that cannot be fitted, or that is both held and free."""
    for name in (*settings.fixed, *settings.free):
        parameter = model.parameter(name)
        if parameter.over == name and name in settings.free:
            raise InputError(f"{name} cannot be fitted: they say where the other values apply.", field=name)
    both = set(settings.fixed) & set(settings.free)
    if both:
        name = min(both)
        raise InputError(f"{name} is both fixed and free. Choose one.", field=name)


def _start_values(model: type[Model], case: Case, settings: FitSettings) -> dict[str, Any]:
    """Take the case's values for the model's parameters, with the held ones in place.

    A held amount may pass its span at the start of a free parameter that it is relative to, as a barrier may pass the
    debt. That parameter then starts higher, in proportion.
    """
    case_values = model.case_values(case)
    values = model.overridden(case_values, settings.fixed)
    free = free_names(model, settings)
    for name, held in settings.fixed.items():
        parameter = model.parameter(name)
        reference = parameter.relative_to
        if reference is None or reference not in free:
            continue
        if isinstance(held, str) or isinstance(case_values[name], str):
            continue
        if held > parameter.span[1] * values[reference]:
            values[reference] = case_values[reference] * held / case_values[name]
    return values


def _first_with_role(parameters: Iterable[Parameter], role: Role) -> Parameter | None:
    for parameter in parameters:
        if parameter.role is role:
            return parameter
    return None


class Space:
    """A unit cube in which every point is a firm whose share price is the case's.

    One parameter is solved for to make that so: the state, or if that is held, the first free one. The other
    free parameters are the axes, except levels that are solved from the quotes in `aim`. A free series gives way to
    its model's coordinates.

    `release` names held parameters that become axes too. Some of a series' coordinates are not fitted: `assumed`
    gives their values, and they are let go whenever `release` is given, even if it is empty.

    Attributes:
        base: The firm that the search starts from.
        axes: The parameters along the cube's axes, and then any coordinates.
        solved: The parameter that is solved for to match the share price.
        levels: The parameter that is bootstrapped from the CDS quotes, if there is one.
        expiry_levels: The parameter that is solved for each option expiry, if there is one.
        series: The parameter that is fitted through coordinates, if there is one.
        start_coordinates: Where the series' coordinates start, by name. Empty without a series.
    """

    def __init__(
        self,
        model: type[Model],
        case: Case,
        settings: FitSettings,
        aim: Targets | None,
        release: Iterable[str] | None = None,
        assumed: Mapping[str, float] | None = None,
    ) -> None:
        self.spot = case.spot
        self._case = case
        self.base = model.in_case(case, _start_values(model, seen_by(case, settings.targets), settings))
        self._aim = aim
        self._fixed: dict[str, Any] = dict(settings.fixed)
        self._last_levels: dict[str, Any] = {}

        names = [*free_names(model, settings), *(release or ())]
        free = [model.parameter(name) for name in names]
        has_cds = aim is not None and aim.tenors.size > 0
        self.levels = _first_with_role(free, Role.BOOTSTRAPPED) if has_cds else None
        self.series = _first_with_role(free, Role.SERIES)
        by_expiry = _first_with_role(free, Role.BY_EXPIRY) if aim else None
        self.expiry_levels = by_expiry if aim and aim.strikes.size else None
        scalars = [parameter for parameter in free if parameter not in (self.levels, self.series, by_expiry)]

        # With the state held, only a firm with assets has another parameter that moves its share price.
        state = model.state()
        self._can_solve = state in scalars or (bool(scalars) and isinstance(self.base, StructuralModel))
        self.solved = scalars[0] if self._can_solve and state not in scalars else state
        self.axes = [parameter for parameter in scalars if parameter is not self.solved]

        self.start_coordinates: dict[str, float] = {}
        if self.series and aim and isinstance(self.base, SeriesModel):
            self.start_coordinates = self.base.starting_coordinates(aim.vols, aim.spreads) | dict(assumed or {})
            self.base = self.base.at_coordinates(self.start_coordinates)
            for coordinate in self.base.coordinates:
                if coordinate.role is Role.FITTED or release is not None:
                    self.axes.append(coordinate)

        self._start = self.base.values() | self.start_coordinates
        self._rough = self.base.rough()
        self.has_rough_copy = self._rough is not self.base

    def _ends(self, parameter: Parameter, values: Mapping[str, Any]) -> tuple[float, float]:
        """Give a parameter's values at the two ends of its axis."""
        if parameter.relative_to:
            scale = values[parameter.relative_to]
        elif parameter.unit is Unit.MONEY:
            scale = self.spot
        else:
            scale = 1.0
        span = searched_span(parameter, self._case)
        low = span[0] * scale
        high = span[1] * scale
        if parameter.role in _HELD_BY_DEFAULT and not parameter.relative_to:
            # The case's own value must be in reach.
            start = self._start[parameter.name]
            return min(low, start), max(high, start)
        return low, high

    def value(self, declared: Parameter, position: float, values: Mapping[str, Any]) -> float:
        """Give a parameter's value at a position from 0 to 1 on its axis, in a firm that has these other `values`."""
        low, high = self._ends(declared, values)
        position = min(max(float(position), 0.0), 1.0)
        if declared.log:
            return low * (high / low) ** position
        return low + (high - low) * position

    def _position(self, parameter: Parameter, values: Mapping[str, Any]) -> float:
        """Invert `value`. A word such as "endogenous" has no position, so it takes the middle."""
        if isinstance(values[parameter.name], str):
            return 0.5
        low, high = self._ends(parameter, values)
        value = float(np.mean(values[parameter.name]))
        value = min(max(value, low), high)
        if parameter.log:
            return np.log(value / low) / np.log(high / low)
        return (value - low) / (high - low)

    def point(self, model: Model) -> Array:
        """Find where in the cube a firm lies, or the nearest point to it."""
        values = model.values()
        if self.series and isinstance(model, SeriesModel):
            values = values | model.coordinate_values()
        return np.array([self._position(axis, values) for axis in self.axes])

    def _values(self, point: Array) -> dict[str, Any]:
        """Give every parameter and coordinate at a point, before the share price is matched."""
        values = self._start | self._last_levels
        for axis, position in zip(self.axes, point, strict=True):
            change = {axis.name: self.value(axis, position, values)}
            values = self.base.overridden(values, change) | self._fixed
        return values

    def penalties(self, point: Array) -> Array:
        """Give what a series' straying from its start adds to the misses, in volatility."""
        if self.start_coordinates and isinstance(self.base, SeriesModel):
            return self.base.penalties(self._values(point), self.start_coordinates)
        return np.empty(0)

    def prior_misses(self, point: Array) -> Array:
        """Give how far each parameter with a prior has strayed from its starting value, in widths of that prior."""
        misses = []
        for axis, position in zip(self.axes, point, strict=True):
            if axis.prior_width:
                value = self.value(axis, position, self._start)
                start = self._start[axis.name]
                distance = np.log(value / start) if axis.log else value - start
                misses.append(distance / axis.prior_width)
        return np.array(misses)

    def parameter_of(self, axis: Parameter) -> str:
        """Name the model's parameter that an axis moves."""
        if self.series and axis.name in self.start_coordinates:
            return self.series.name
        return axis.name

    def model(self, point: Array, *, rough: bool = False) -> Model:
        """Build the firm at a point, or its rough copy. Raises InputError where there is none."""
        firm = self.model_before_expiry_levels(point, rough=rough)
        if self.expiry_levels and self._aim and isinstance(firm, SurfaceModel):
            return firm.matching_options(self._aim.options()).firm
        return firm

    def model_before_expiry_levels(self, point: Array, *, rough: bool = False) -> Model:
        """Build the firm at a point, with any level for each option expiry still to be solved for."""
        values = self._values(point)
        coordinates = {name: values.pop(name) for name in self.start_coordinates}
        template = self._rough if rough else self.base
        firm = self._at_share_price(replace(template, **values))
        if coordinates and isinstance(firm, SeriesModel):
            firm = firm.at_coordinates(coordinates)
        if self.levels and self._aim:
            first_expiry = self._aim.expiries.min(initial=np.inf)
            firm = firm.matching_cds(self._aim.tenors, self._aim.spreads, first_expiry)
            self._last_levels = {self.levels.name: getattr(firm, self.levels.name)}  # the next point's first guess
        return firm

    def _at_share_price(self, trial: Model) -> Model:
        """Move the solved parameter until the firm has the case's share price."""
        if self._can_solve and self.solved.role is Role.STATE:
            return trial.matching(self.spot)

        def moved(position: float) -> Model:
            values = trial.values()
            change = {}
            if self._can_solve:
                change[self.solved.name] = self.value(self.solved, position, values)
            return replace(trial, **(trial.overridden(values, change) | self._fixed))

        def miss(position: float) -> float:
            return float(moved(position).equity() / self.spot - 1)

        if abs(miss(0.5)) < _PRICE_MATCHED:
            return moved(0.5)
        if miss(0) * miss(1) > 0:
            raise InputError(
                f"No firm with the held parameters has a share price of {Unit.MONEY.show(self.spot)}. "
                f"Let the fit solve for the {trial.state().label.lower()}, or change what is held.",
                field=trial.state().name,
            )
        return moved(scipy.optimize.brentq(miss, 0, 1, xtol=1e-15))
