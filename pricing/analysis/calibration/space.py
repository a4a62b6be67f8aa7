"""The set of firms that a fit may choose from, laid out as a unit cube."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq

from pricing.errors import InputError
from pricing.market import Case
from pricing.market.records import FitSettings
from pricing.models import Model
from pricing.models.parameters import Parameter, Role
from pricing.quantities import Array, Unit


def free_names(model: type[Model], settings: FitSettings) -> list[str]:
    """The parameters that a fit may move, the state among them."""
    for name in (*settings.fixed, *settings.free):
        model.parameter(name)
    if both := set(settings.fixed) & set(settings.free):
        raise InputError(f"{min(both)} is both fixed and free. Choose one.", field=min(both))
    return [
        p.name
        for p in model.parameters()
        if p.name in settings.free or (p.role in (Role.STATE, Role.FITTED) and p.name not in settings.fixed)
    ]


def assumed_names(model: type[Model], settings: FitSettings) -> list[str]:
    """The parameters that are held only because quotes cannot identify them."""
    chosen = {*settings.fixed, *settings.free}
    return [p.name for p in model.parameters() if p.role is Role.ASSUMED and p.name not in chosen]


class Space:
    """Every point is a firm whose share price is the case's.

    One parameter is solved for to make that so: the state, or if that is held, the first free one. The other
    free parameters are the axes.
    """

    def __init__(self, model: type[Model], case: Case, settings: FitSettings, release: Iterable[str] = ()) -> None:
        self.spot = case.spot
        self.base = model.in_case(case, model.case_values(case) | dict(settings.fixed))
        free = [model.parameter(name) for name in (*free_names(model, settings), *release)]
        state = model.state()
        self.solved = state if state in free or not free else free[0]
        self._frozen = not free
        self.axes = [declared for declared in free if declared is not self.solved]

    def _ends(self, declared: Parameter) -> tuple[float, float]:
        scale = self.spot if declared.unit is Unit.MONEY else 1.0
        return declared.span[0] * scale, declared.span[1] * scale

    def value(self, declared: Parameter, position: float) -> float:
        low, high = self._ends(declared)
        position = min(max(float(position), 0.0), 1.0)
        return low * (high / low) ** position if declared.log else low + (high - low) * position

    def point(self, model: Model) -> Array:
        """Where in the cube a firm lies, or the nearest point to it."""

        def position(declared: Parameter) -> float:
            low, high = self._ends(declared)
            value = min(max(getattr(model, declared.name), low), high)
            return np.log(value / low) / np.log(high / low) if declared.log else (value - low) / (high - low)

        return np.array([position(declared) for declared in self.axes])

    def model(self, point: Array) -> Model:
        """The firm at a point. Raises InputError where there is none."""
        values: dict[str, Any] = {p.name: self.value(p, x) for p, x in zip(self.axes, point, strict=True)}
        trial = replace(self.base, **values)
        if self.solved.role is Role.STATE and not self._frozen:
            return trial.matching(self.spot)

        def moved(position: float) -> Model:
            change: dict[str, Any] = {} if self._frozen else {self.solved.name: self.value(self.solved, position)}
            return replace(trial, **change)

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
