"""The set of firms that a fit may choose from, laid out as a unit cube."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq

from pricing.analysis.calibration.targets import Targets
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.settings import FitSettings
from pricing.models import Model, StructuralModel
from pricing.models.core.parameters import Parameter, Role
from pricing.models.core.series_model import SeriesModel
from pricing.quantities import Array, Unit


def free_names(model: type[Model], settings: FitSettings) -> list[str]:
    """The parameters that a fit may move, the state among them."""
    for name in (*settings.fixed, *settings.free):
        if model.parameter(name).over == name and name in settings.free:
            raise InputError(f"{name} cannot be fitted: they say where the other values apply.", field=name)
    if both := set(settings.fixed) & set(settings.free):
        raise InputError(f"{min(both)} is both fixed and free. Choose one.", field=min(both))
    return [
        p.name
        for p in model.parameters()
        if p.name in settings.free or (p.role not in (Role.ASSUMED, Role.GIVEN) and p.name not in settings.fixed)
    ]


def assumed_names(model: type[Model], settings: FitSettings) -> list[str]:
    """The parameters that are held only because quotes cannot identify them."""
    chosen = {*settings.fixed, *settings.free}
    return [p.name for p in model.parameters() if p.role is Role.ASSUMED and p.name not in chosen]


def _start_values(model: type[Model], case: Case, settings: FitSettings) -> dict[str, Any]:
    """The case's values with the held ones in place.

    A held amount may pass its span at the start of a free parameter that it is relative to, as a barrier may pass the
    debt. That parameter then starts higher, in proportion.
    """
    usual = model.case_values(case)
    values = model.overridden(usual, settings.fixed)
    free = free_names(model, settings)
    for name, held in settings.fixed.items():
        declared = model.parameter(name)
        reference = declared.relative_to
        if reference is None or reference not in free or isinstance(held, str) or isinstance(usual[name], str):
            continue
        if held > declared.span[1] * values[reference]:
            values[reference] = usual[reference] * held / usual[name]
    return values


class Space:
    """Every point is a firm whose share price is the case's.

    One parameter is solved for to make that so: the state, or if that is held, the first free one. The other
    free parameters are the axes, except levels that are bootstrapped from the CDS quotes in `aim`. A shaped series
    gives way to its model's coordinates, of which some are `assumed`, and let go whenever `release` is given.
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
        self.base = model.in_case(case, _start_values(model, case, settings))
        free = [model.parameter(name) for name in (*free_names(model, settings), *(release or ()))]
        self.levels = next((p for p in free if p.role is Role.BOOTSTRAPPED and aim and aim.tenors.size), None)
        self._aim = aim
        self._fixed: dict[str, Any] = dict(settings.fixed)
        self._last_levels: dict[str, Any] = {}
        self.series = next((p for p in free if p.role is Role.SERIES), None)
        free = [declared for declared in free if declared not in (self.levels, self.series)]
        state = model.state()
        self._frozen = not free or (state not in free and not isinstance(self.base, StructuralModel))
        self.solved = state if state in free or self._frozen else free[0]
        self.axes = [declared for declared in free if declared is not self.solved]
        self.first_place: dict[str, float] = {}
        if self.series and aim and isinstance(self.base, SeriesModel):
            self.first_place = self.base.first_place(aim.vols, aim.spreads) | dict(assumed or {})
            self.base = self.base.at_coordinates(self.first_place)
            self.axes += [p for p in self.base.coordinates if p.role is Role.FITTED or release is not None]
        self._rough, self._start = self.base.rough(), self.base.values() | self.first_place
        self.has_rough_copy = self._rough is not self.base

    def _ends(self, declared: Parameter, values: Mapping[str, Any]) -> tuple[float, float]:
        scale = (
            values[declared.relative_to] if declared.relative_to else self.spot if declared.unit is Unit.MONEY else 1.0
        )
        low, high = declared.span[0] * scale, declared.span[1] * scale
        if declared.role in (Role.ASSUMED, Role.GIVEN) and not declared.relative_to:  # the case's own value is in reach
            return min(low, self._start[declared.name]), max(high, self._start[declared.name])
        return low, high

    def value(self, declared: Parameter, position: float, values: Mapping[str, Any]) -> float:
        """A parameter's value along its axis, in a firm whose other parameters are `values`."""
        low, high = self._ends(declared, values)
        position = min(max(float(position), 0.0), 1.0)
        return low * (high / low) ** position if declared.log else low + (high - low) * position

    def point(self, model: Model) -> Array:
        """Where in the cube a firm lies, or the nearest point to it."""
        values = model.values() | (model.place() if self.series and isinstance(model, SeriesModel) else {})

        def position(declared: Parameter) -> float:
            if isinstance(values[declared.name], str):
                return 0.5
            low, high = self._ends(declared, values)
            value = min(max(float(np.mean(values[declared.name])), low), high)
            return np.log(value / low) / np.log(high / low) if declared.log else (value - low) / (high - low)

        return np.array([position(declared) for declared in self.axes])

    def _values(self, point: Array) -> dict[str, Any]:
        values = self._start | self._last_levels
        for declared, position in zip(self.axes, point, strict=True):
            values = self.base.overridden(values, {declared.name: self.value(declared, position, values)}) | self._fixed
        return values

    def penalties(self, point: Array) -> Array:
        """What a shape's straying adds to the misses, in volatility."""
        if self.first_place and isinstance(self.base, SeriesModel):
            return self.base.penalties(self._values(point), self.first_place)
        return np.empty(0)

    def parameter_of(self, axis: Parameter) -> str:
        """The name of the model's parameter that an axis moves."""
        return self.series.name if self.series and axis.name in self.first_place else axis.name

    def model(self, point: Array, *, rough: bool = False) -> Model:
        """The firm at a point. Raises InputError where there is none."""
        values = self._values(point)
        place = {name: values.pop(name) for name in self.first_place}
        firm = self._at_share_price(replace(self._rough if rough else self.base, **values))
        if place and isinstance(firm, SeriesModel):
            firm = firm.at_coordinates(place)
        if self.levels and self._aim:
            firm = firm.matching_cds(self._aim.tenors, self._aim.spreads, self._aim.expiries.min(initial=np.inf))
            self._last_levels = {self.levels.name: getattr(firm, self.levels.name)}  # the next point's first guess
        return firm

    def _at_share_price(self, trial: Model) -> Model:
        if self.solved.role is Role.STATE and not self._frozen:
            return trial.matching(self.spot)

        def moved(position: float) -> Model:
            values = trial.values()
            change = {} if self._frozen else {self.solved.name: self.value(self.solved, position, values)}
            return replace(trial, **trial.overridden(values, change) | self._fixed)

        def miss(position: float) -> float:
            return float(moved(position).equity() / self.spot - 1)

        if abs(miss(0.5)) < 1e-9:
            return moved(0.5)
        if miss(0) * miss(1) > 0:
            raise InputError(
                f"No firm with the held parameters has a share price of {Unit.MONEY.show(self.spot)}. "
                f"Let the fit solve for the {trial.state().label.lower()}, or change what is held.",
                field=trial.state().name,
            )
        return moved(brentq(miss, 0, 1, xtol=1e-15))
