"""Corrections that the browser remembers for the next file with the same headers."""

import hashlib
import json
from typing import Any

from components.kit import file_reading
from components.kit.file_reading import Overrides

_MOST_REMEMBERED = 200
_OF_ONE_FILE = ("given name", "given date", "given expiry", "given spot", "given type", "given recovery", "sheet")

Memory = dict[str, Overrides]
"""By the signature of a file's headers, oldest first."""


def signature(received: dict[str, Any]) -> str:
    """A digest of the headers that a file has before any correction. Empty if it has no cells."""
    excerpts = file_reading.read(received, {}).excerpts
    if not excerpts:
        return ""
    titles = [excerpt.titles for excerpt in excerpts]
    return "h" + hashlib.sha256(json.dumps(titles).encode()).hexdigest()[:16]


def remembered(memory: Memory, headers: str, overrides: Overrides) -> Memory:
    """The memory with the corrections for these headers replaced. Facts about one file alone are left out."""
    lasting = {control: value for control, value in overrides.items() if control not in _OF_ONE_FILE}
    others = {key: kept for key, kept in memory.items() if key != headers}
    if not (headers and lasting):
        return others
    return dict([*others.items(), (headers, lasting)][-_MOST_REMEMBERED:])
