"""The terms that an option's symbol spells out."""

import datetime as dt
import re
from typing import Any, NamedTuple

from pricing.readers import cells, dates

_OCC = re.compile(r"(?:O:)?(?P<root>[A-Z][A-Z0-9.]{0,5}?) *(?P<expiry>\d{6})(?P<type>[CP])(?P<strike>\d{8})")
_BLOOMBERG = re.compile(
    r"(?P<root>[A-Z0-9./]+)(?: [A-Z]{2})? (?P<expiry>\d\d?/\d\d?/\d\d) (?P<type>[CP])(?P<strike>\d+(?:\.\d+)?)"
    r"(?: EQUITY| INDEX)?"
)


class Contract(NamedTuple):
    """One listed option."""

    root: str
    expiry: dt.date
    type: str
    strike: float


def contract(cell: Any) -> Contract | None:
    """The option named by an OCC symbol such as XYZ240119C00105000, or by Bloomberg's XYZ 1/19/24 C105."""
    symbol = str(cell).strip().upper()
    match = _OCC.fullmatch(symbol) or _BLOOMBERG.fullmatch(symbol)
    if match is None:
        return None
    is_occ = match.re is _OCC
    try:
        expiry = dates.date(f"20{match['expiry']}" if is_occ else match["expiry"])
    except ValueError:
        return None
    strike = float(match["strike"]) / (1000 if is_occ else 1)
    return Contract(match["root"], expiry, cells.option_type(match["type"]), strike)
