"""What a column's title says: its name, its unit, and any tenor in it."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from pricing.readers import cells, dates

_UNIT_WORDS = {
    **dict.fromkeys(("bp", "bps"), "bp"),
    **dict.fromkeys(("%", "pct", "percent"), "percent"),
    **dict.fromkeys(("decimal", "dec"), "decimal"),
    **dict.fromkeys(("years", "year", "yrs", "y"), "y"),
    **dict.fromkeys(("months", "month"), "m"),
    **dict.fromkeys(("days", "day"), "d"),
    **dict.fromkeys(("thousands", "000", "000s"), "thousands"),
    **dict.fromkeys(("m", "mm", "mn", "mil", "mio", "million", "millions", "usdm"), "millions"),
    **dict.fromkeys(("bn", "billion", "billions"), "billions"),
}
_FILLER = {"in", "usd", "eur", "gbp", "chf", "jpy"}
_LONGEST_TITLE = 200


class Header(NamedTuple):
    """A column's title. `name` has no case, punctuation or unit, and `stem` is the name without its tenor."""

    title: str
    name: str
    unit: str | None = None
    stem: str | None = None
    tenor: float | None = None
    """Years, where the title has a worded tenor such as 5Y."""
    number: float | None = None
    """The bare number that ends a title such as DGS10. Its period depends on the kind of table."""


def _name_and_unit(text: str) -> tuple[str, str | None]:
    words = re.findall(r"[a-z0-9]+|%", re.sub("basis points?", "bp", text))
    units = [_UNIT_WORDS[word] for word in words if word in _UNIT_WORDS]
    name = "".join(word for word in words if word not in _UNIT_WORDS and word not in _FILLER)
    return name, units[0] if units else None


def title_of(cell: Any) -> str:
    """A cell as one line of text."""
    if cell is None:
        return ""
    text = f"{cell:.12g}" if isinstance(cell, float) else str(cell)
    return " ".join(text.split())[:_LONGEST_TITLE]


@lru_cache(maxsize=8192, typed=True)
def header(cell: Any) -> Header:
    """Read a cell as a column's title."""
    title = title_of(cell)
    text = dates.folded(title)
    name, unit = _name_and_unit(text)
    if re.fullmatch(r"[\d., ]+%?", text):  # a strike, whose unit is not its column's
        return Header(title, name)
    worded = cells.TENOR_IN_TEXT.search(text)
    if worded:
        stem, unit = _name_and_unit(f"{text[: worded.start()]} {text[worded.end() :]}")
        return Header(title, name, unit, stem, tenor=cells.worded_tenor(worded[0]))
    numbered = re.fullmatch(r"([a-z]+)(\d{1,4})", name)
    if numbered and not re.search(r"[:.]", text):
        return Header(title, name, unit, numbered[1], number=float(numbered[2]))
    if not name and unit in ("y", "m", "d"):
        name = "day" if text == "day" else "tenor"
    return Header(title, name, unit)


def words_of(text: object) -> str:
    """A title, a label or a file's name as lower-case words with single spaces. camelCase is split."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", title_of(text))
    return " ".join(re.findall(r"[a-z]+|\d+(?:\.\d+)?|%", dates.folded(spaced)))
