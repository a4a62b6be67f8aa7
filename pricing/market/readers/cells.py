"""From one cell to a number, a tenor or a date."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

_BLANKS = {"", "-", "–", "na", "n/a", "#n/a", "#n/a n/a", "nan", "null", "none"}
_NUMBER = re.compile(r"(?P<digits>[-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?)(?P<unit>%|bps?)?")
_DECORATION = str.maketrans({"−": "-", **dict.fromkeys("$€£¥' \u00a0\u202f")})
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_TENOR = re.compile(r"(\d+(?:[.,]\d+)?)[\s-]*(d|days?|w|wks?|weeks?|m|mos?|mths?|months?|y|yrs?|years?)")
_PER_YEAR = {"d": 365, "w": 365 / 7, "m": 12, "y": 1}
_NUMERIC_DATE = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})(?:[ T].*)?")
_WORDED_DATES = ("%Y%m%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%a %b %d %Y", "%d %b %y")

SCALES = {"bp": 10_000, "percent": 100, "decimal": 1}


class Number(NamedTuple):
    """A number, and the unit that the cell itself states, if any."""

    value: float
    unit: str | None = None


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and cell.strip().lower() in _BLANKS)


def decimal_mark(cells: Iterable[Any]) -> str | None:
    """The decimal mark that the numbers prove, "." where none has a mark, or None where only "1,234" forms occur."""
    doubtful = False
    for cell in cells:
        if isinstance(cell, str) and (match := _NUMBER.fullmatch(cell.lower().translate(_DECORATION))):
            digits = match["digits"]
            marks = [mark for mark in digits if mark in ".,"]
            if len(set(marks)) == 2 or (len(marks) == 1 and not _GROUPED[marks[0]].fullmatch(digits)):
                return marks[-1]
            doubtful = doubtful or marks == [","]
    return None if doubtful else "."


def number(cell: Any, mark: str = ".") -> Number:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Number(float(cell))
    match = _NUMBER.fullmatch(str(cell).strip().lower().translate(_DECORATION))
    if match:
        whole, _, fraction = match["digits"].partition(mark)
        group = "," if mark == "." else "."
        if (group not in whole or _GROUPED[group].fullmatch(whole)) and not {".", ","} & set(fraction):
            unit = match["unit"] and ("percent" if match["unit"] == "%" else "bp")
            return Number(float(whole.replace(group, "") + ("." + fraction if fraction else "")), unit)
    raise ValueError("is not a number")


def tenor(cell: Any, mark: str = ".", unit: str = "y") -> float:
    """Years, from "6M" or "5 yr", or from a bare number of `unit` ("d", "w", "m" or "y")."""
    if match := _TENOR.fullmatch(str(cell).strip().lower()):
        return float(match[1].replace(",", ".")) / _PER_YEAR[match[2][0]]
    try:
        value, stated = number(cell, mark)
    except ValueError:
        stated = "text"
    if stated:
        raise ValueError("is not a tenor such as 6M, 5Y or 2.5")
    return value / _PER_YEAR[unit]


def day_first(cells: Iterable[Any]) -> bool | None:
    """Whether dates such as 03/04/2024 put the day first; None where the column could be read either way."""
    doubtful = False
    for cell in cells:
        if isinstance(cell, str) and (match := _NUMERIC_DATE.fullmatch(cell.strip())) and len(match[1]) < 3:
            first, second = int(match[1]), int(match[2])
            if first > 12 or second > 12 or "." in cell[:3]:
                return second <= 12
            doubtful = doubtful or first != second
    return None if doubtful else False


def date(cell: Any, day_is_first: bool = False) -> dt.date:
    if isinstance(cell, dt.date):
        return cell.date() if isinstance(cell, dt.datetime) else cell
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()
    if len(text) == 5 and text.isdecimal():  # a spreadsheet's count of days
        return dt.date(1899, 12, 30) + dt.timedelta(int(text))
    if match := _NUMERIC_DATE.fullmatch(text):
        a, b, c = match.groups()
        year, month, day = (a, b, c) if len(a) == 4 else (c, b, a) if day_is_first else (c, a, b)
        text, patterns = f"{year} {month} {day}", ("%Y %m %d", "%y %m %d")
    else:
        text, patterns = " ".join(re.split(r"[\s,/-]+", text)), _WORDED_DATES  # type: ignore[assignment]
    for pattern in patterns:
        try:
            return dt.datetime.strptime(text, pattern).date()
        except ValueError:
            continue
    raise ValueError("is not a date such as 2024-06-21")


def option_type(cell: Any) -> str:
    word = str(cell).strip().lower()
    for kind in ("call", "put"):
        if word in (kind, kind + "s", kind[0]):
            return kind
    raise ValueError("is not call or put")
