"""The public interface as lines of text, and whether today's code still honours a line.

    python -m tests.interface pricing.assess pricing.Case.from_files

prints the lines to add to `public_interface.txt` when a name becomes public.
"""

import dataclasses
import inspect
import sys
from pkgutil import resolve_name

from pydantic import BaseModel

_Parameter = inspect.Parameter
_BY_POSITION = (_Parameter.POSITIONAL_ONLY, _Parameter.POSITIONAL_OR_KEYWORD)
_STARS = {_Parameter.VAR_POSITIONAL: "*", _Parameter.VAR_KEYWORD: "**"}


def _field_names(owner):
    if isinstance(owner, type) and issubclass(owner, BaseModel):
        return set(owner.model_fields)
    if dataclasses.is_dataclass(owner):
        return {field.name for field in dataclasses.fields(owner)}
    return set()


def resolve(name):
    """The object with this dotted name, or None for a field, which only an instance has."""
    owner, _, last = name.rpartition(".")
    if last in _field_names(resolve_name(owner)):
        return None
    return resolve_name(name)


def _written(parameter):
    """Such as "rate", "face=100", or "free=..." for a default that is no plain value."""
    if parameter.kind in _STARS:
        return _STARS[parameter.kind] + parameter.name
    if parameter.default is _Parameter.empty:
        return parameter.name
    is_plain = type(parameter.default) in (bool, int, float, str, type(None))
    return f"{parameter.name}={parameter.default!r}" if is_plain else f"{parameter.name}=..."


def arguments(target):
    """A callable's arguments: those that may be given by position, and those that must be named."""
    parameters = [p for p in inspect.signature(target).parameters.values() if p.name != "self"]
    by_position = [_written(p) for p in parameters if p.kind in _BY_POSITION]
    named = [_written(p) for p in parameters if p.kind not in _BY_POSITION]
    return by_position, named


def line(name):
    """Such as "pricing.calibrate(model, case; free=...)". A semicolon ends the positional arguments."""
    target = resolve(name)
    if not callable(target):
        return name
    by_position, named = arguments(target)
    return f"{name}({', '.join(by_position)}; {', '.join(named)})".replace("; )", ")")


def breaks(pinned):
    """What a program written against this line would trip on today. New optional arguments are no break."""
    name, is_call, signature = pinned.partition("(")
    target = resolve(name)
    if not is_call:
        return []
    old_by_position, _, old_named = signature.removesuffix(")").partition("; ")
    old_by_position = [text for text in old_by_position.split(", ") if text]
    old_named = [text for text in old_named.split(", ") if text]
    by_position, named = arguments(target)

    def still_holds(old, new):
        return new == old or new.startswith(f"{old}=")

    faults = []
    for place, old in enumerate(old_by_position):
        if place >= len(by_position) or not still_holds(old, by_position[place]):
            faults.append(f"argument {place + 1} was {old}")
    for old in old_named:
        if not any(still_holds(old, new) for new in by_position + named):
            faults.append(f"{old} has changed or gone")
    for new in by_position + named:
        is_required = "=" not in new and not new.startswith("*")
        if is_required and new not in old_by_position + old_named:
            faults.append(f"{new} is now required")
    return faults


if __name__ == "__main__":
    print(*map(line, sys.argv[1:]), sep="\n")
