"""A received file, read as the user has asked."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from components.kit import uploads
from pricing import InputError, read_quotes
from pricing.readers import Quotes, Unreadable
from pricing.readers.limits import BROWSER_LIMITS
from pricing.readers.reading import Excerpt, Reading

AUTO = "(auto)"
NONE = "(none)"

Overrides = dict[str, str]
"""By control: "kind", "sheet", "header", "order", "encoding", and "column NAME", "unit NAME" or "given NAME"."""


@dataclass(frozen=True)
class File:
    """A file with either its quotes, or the reason why it has none."""

    name: str
    overrides: Overrides
    quotes: Quotes | None = None
    refusal: InputError | None = None

    @property
    def outcome(self) -> Quotes | Unreadable | None:
        """What the reader made of the file, unless it never reached the cells."""
        return self.quotes or (self.refusal if isinstance(self.refusal, Unreadable) else None)

    @property
    def readings(self) -> list[Reading]:
        """How each table was read, or for a refused file the reading that came nearest."""
        return self.outcome.readings if self.outcome else []

    @property
    def excerpts(self) -> list[Excerpt]:
        """The first rows of each table, once for tables that share them."""
        excerpts = [reading.excerpt for reading in self.readings]
        if isinstance(self.refusal, Unreadable):
            excerpts.append(self.refusal.excerpt)
        by_place: dict[tuple[str, int], Excerpt] = {}
        for excerpt in excerpts:
            by_place.setdefault((excerpt.sheet, excerpt.header_row), excerpt)
        return list(by_place.values())

    @property
    def can_be_corrected(self) -> bool:
        """Whether a correction could change anything."""
        return bool(self.outcome or self.overrides)


def _with_prefix(overrides: Mapping[str, str], prefix: str) -> dict[str, str]:
    chosen = {control: value for control, value in overrides.items() if control.startswith(f"{prefix} ")}
    return {control.removeprefix(f"{prefix} "): "" if value == NONE else value for control, value in chosen.items()}


@lru_cache(maxsize=8)
def _read(content: bytes, name: str, pairs: tuple[tuple[str, str], ...]) -> Quotes:
    """Readings are remembered, as stepping through dates sends the same files again."""
    overrides = dict(pairs)
    header = overrides.get("header", "")
    return read_quotes(
        content,
        overrides.get("kind"),
        columns=_with_prefix(overrides, "column"),
        units=_with_prefix(overrides, "unit"),
        given=_with_prefix(overrides, "given"),
        day_first=overrides["order"] == "day" if "order" in overrides else None,
        header_row=int(header) if header.isdecimal() else None,
        sheet=overrides.get("sheet"),
        encoding=overrides.get("encoding"),
        file_name=name,
        limits=BROWSER_LIMITS,
    )


def read(received: dict[str, Any], overrides: Overrides) -> File:
    """Read a file as the browser sent it. A refusal is kept, and not raised."""
    name = received["name"]
    try:
        return File(name, overrides, quotes=_read(uploads.content(received), name, tuple(sorted(overrides.items()))))
    except InputError as error:
        return File(name, overrides, refusal=error)


def overridden(overrides: Overrides, control: str, value: str | None) -> Overrides:
    """The overrides after one control has been set. A control "role OLD TITLE" gives a column a new meaning."""
    value = (value or "").strip() or AUTO
    if control.startswith("role "):
        _, old_role, title = control.split(" ", 2)
        return _with_role(overrides, title, old_role, value)
    kept = {other: old for other, old in overrides.items() if other != control}
    if control == "kind":  # another kind has other columns
        kept = {other: old for other, old in kept.items() if not other.startswith(("column ", "unit "))}
    return kept if value == AUTO else kept | {control: value}


def _with_role(overrides: Overrides, title: str, old_role: str, new_role: str) -> Overrides:
    kept = {control: old for control, old in overrides.items() if not (control.startswith("column ") and old == title)}
    if old_role not in (NONE, new_role):
        kept[f"column {old_role}"] = NONE
    if new_role != NONE:
        kept[f"column {new_role}"] = title
    return kept
