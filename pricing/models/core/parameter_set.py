"""The part of a model that reads its parameter declarations, and knows nothing of prices."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any, ClassVar, Self

from pricing.errors import InputError
from pricing.models.core.parameters import Parameter, Role


@dataclass(frozen=True, kw_only=True)
class ParameterSet:
    """An immutable value whose fields are declared with `parameter`, so that they can be listed, checked and scaled."""

    label: ClassVar[str]
    """The model's name on the screen and in messages."""

    def _check_parameters(self) -> None:
        """Put each parameter into the form in which it is stored, or raise InputError for the first that is refused."""
        for declared in self.parameters():
            value = self._checked(declared, getattr(self, declared.name))
            object.__setattr__(self, declared.name, value)

    def _checked(self, declared: Parameter, value: Any) -> Any:
        """Check one parameter. A series must be as long as the parameter that it runs over."""
        if declared.over is None or declared.over == declared.name:
            return declared.checked(value)
        return declared.checked(value, length=len(getattr(self, declared.over)))

    @classmethod
    @cache
    def parameters(cls) -> tuple[Parameter, ...]:
        """Return the declaration of each parameter: its name, label, unit, range, default and role in a fit.

        They come in the order in which the model's own class declares them, followed by those that it inherits.
        """
        declarations = {field.name: field.metadata["parameter"] for field in fields(cls) if field.metadata}

        # `fields` lists the bases' fields first, so the order is read from the classes' annotations instead.
        ordered: dict[str, Parameter] = {}
        for ancestor in cls.__mro__:
            for name in vars(ancestor).get("__annotations__", ()):
                if name in declarations and name not in ordered:
                    ordered[name] = replace(declarations[name], name=name)
        return tuple(ordered.values())

    @classmethod
    def parameter(cls, name: str) -> Parameter:
        """Return the declaration of the parameter called `name`, or raise InputError if the model has none."""
        for declared in cls.parameters():
            if declared.name == name:
                return declared
        names = ", ".join(declared.name for declared in cls.parameters())
        raise InputError(f"{cls.label} has no parameter {name!r}. It has {names}.", field=name)

    @classmethod
    def state(cls) -> Parameter:
        """Return the declaration of the parameter that moves with the share price."""
        return next(declared for declared in cls.parameters() if declared.role is Role.STATE)

    def values(self) -> dict[str, Any]:
        """Return the parameters' values by name, in a form that the model's class accepts as keywords."""
        return {declared.name: getattr(self, declared.name) for declared in self.parameters()}

    @classmethod
    def overridden(cls, values: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
        """Return `values` with `changes` made.

        An amount that is declared relative to a changed one keeps its proportion, unless it is changed too.
        """
        in_proportion = {}
        for declared in cls.parameters():
            anchor = declared.relative_to
            if anchor is None or anchor not in changes:
                continue
            amount = values[declared.name]
            if not isinstance(amount, str):  # a rule follows by itself
                in_proportion[declared.name] = amount * changes[anchor] / values[anchor]
        return values | in_proportion | dict(changes)

    def in_units(self, factor: float) -> Self:
        """Return the same firm with every amount of money multiplied by `factor`."""
        scaled = {
            declared.name: declared.scaled(getattr(self, declared.name), factor) for declared in self.parameters()
        }
        return replace(self, **scaled)
