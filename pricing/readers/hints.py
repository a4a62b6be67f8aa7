"""What the user may say about a file: corrections to the reading, and facts that the file lacks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pricing.errors import InputError
from pricing.readers import columns
from pricing.readers.schema import KINDS

GIVEN = {
    "name": "Acme Inc",
    "date": "2024-04-08",
    "tenor": "5Y",
    "expiry": "2024-06-21",
    "spot": "52.31",
    "type": "put",
    "recovery": "40%",
}
"""The facts that the user may supply, each with an example."""


@dataclass(frozen=True, kw_only=True)
class Hints:
    """Overrides of what the reader would work out. `read_quotes` explains each."""

    kind: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    given: Mapping[str, Any] = field(default_factory=dict)
    day_first: bool | None = None
    header_row: int | None = None
    sheet: str | None = None
    file_name: str = ""

    def __post_init__(self) -> None:
        if self.kind is not None and self.kind not in KINDS:
            raise InputError(f"kind is {self.kind!r}, but must be one of {', '.join(KINDS)}.", field="kind")
        if self.header_row is not None and (type(self.header_row) is not int or self.header_row < 0):
            raise InputError(
                f"header_row is {self.header_row!r:.40}, but must be a row's number from 1, or 0 for no header.",
                field="header_row",
            )
        for name in (*self.columns, *self.units):
            self._check_column(name)
        for name, value in self.given.items():
            self._check_given(name, value)

    def allows(self, kind: str) -> bool:
        """Whether the file may be read as this kind."""
        return self.kind in (None, kind)

    def _check_column(self, name: str) -> None:
        every = [column for kind in KINDS.values() if self.allows(kind.name) for column in kind.columns]
        named = [column for column in every if column.name == name]
        if not named:
            names = dict.fromkeys(column.name for column in every)
            raise InputError(f"There is no column {name!r:.40}. Choose from {', '.join(names)}.")
        units = dict.fromkeys(unit for column in named for unit in column.units)
        if name in self.units and self.units[name] not in units:
            raise InputError(
                f"The unit of {name} is {self.units[name]!r:.40}, but must be one of {', '.join(units) or 'none'}."
            )

    def _check_given(self, name: str, value: Any) -> None:
        if name not in GIVEN:
            raise InputError(f"{name!r:.40} cannot be given. Choose from {', '.join(GIVEN)}.", field="given")
        column = next(kind.column(name) for kind in KINDS.values() if name in kind.by_name)
        if columns.one_value(value, column, self.day_first) is None:
            raise InputError(f"The {name} given is {value!r:.40}, but must be such as {GIVEN[name]}.", field=name)
