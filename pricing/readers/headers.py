"""What a column's title says: its name, its unit, and any tenor or instrument in it."""

import re
import unicodedata
from functools import lru_cache
from typing import Any, NamedTuple

from pricing.readers import cells

_UNIT_WORDS = {
    **dict.fromkeys(("bp", "bps"), "bp"),
    **dict.fromkeys(("%", "pct", "percent"), "percent"),
    **dict.fromkeys(("decimal", "dec"), "decimal"),
    **dict.fromkeys(("years", "year", "yrs", "y"), "y"),
    **dict.fromkeys(("months", "month"), "m"),
    **dict.fromkeys(("days", "day"), "d"),
    **dict.fromkeys(("thousands", "000", "000s"), "thousands"),
    **dict.fromkeys(("m", "mm", "mn", "mil", "million", "millions", "usdm"), "millions"),
    **dict.fromkeys(("bn", "billion", "billions"), "billions"),
}
_FILLER = {"in", "usd", "eur", "gbp", "chf", "jpy"}
_TENOR = re.compile(rf"(?<![\d.])(\d+(?:[.,]\d+)?)[\s_-]*({cells.PERIODS})(?![a-z])")
_CDS_TICKER = re.compile(r"(?i)(.+?) CDS (?:([A-Z]{3}) )?(?:(SR|SUB|SLA) )?(\d+[MY])\b")


class Header(NamedTuple):
    """`name` has no case, punctuation or unit. Where the title holds a tenor, `stem` is its name without that."""

    title: str
    name: str
    unit: str | None = None
    stem: str | None = None
    tenor: float | None = None
    """In years, or for a bare number the negative of that number, as its unit depends on the kind of table."""


def _name_and_unit(text: str) -> tuple[str, str | None]:
    words = re.findall(r"[a-z0-9]+|%", re.sub("basis points?", "bp", text))
    units = [_UNIT_WORDS[word] for word in words if word in _UNIT_WORDS]
    return "".join(word for word in words if word not in _UNIT_WORDS and word not in _FILLER), units[
        0
    ] if units else None


@lru_cache(maxsize=4096)
def header(cell: Any) -> Header:
    title = " ".join(f"{cell:g}".split() if isinstance(cell, float) else str("" if cell is None else cell).split())[
        :200
    ]
    text = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    name, unit = _name_and_unit(text)
    if re.fullmatch(r"[\d., ]+%?", text):  # a strike, whose unit is not its column's
        return Header(title, name)
    if match := _TENOR.search(text):
        stem, unit = _name_and_unit(f"{text[: match.start()]} {text[match.end() :]}")
        return Header(title, name, unit, stem, cells.worded_tenor(match[0]))
    if (match := re.fullmatch(r"([a-z]+)(\d{1,4})", name)) and not re.search(r"[:.]", text):
        return Header(title, name, unit, match[1], -float(match[2]))
    if not name and unit in ("y", "m", "d"):
        name = "day" if text == "day" else "tenor"
    return Header(title, name, unit)


def cds_ticker(title: str) -> dict[str, Any] | None:
    """What a Bloomberg name such as "ACME CDS USD SR 5Y D14 Corp" says."""
    if not (match := _CDS_TICKER.match(title)):
        return None
    facts = {"name": match[1], "currency": match[2], "tier": match[3], "tenor": cells.worded_tenor(match[4])}
    return {name: value for name, value in facts.items() if value}
