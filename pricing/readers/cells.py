"""From one cell to a number, a tenor or a date."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from dateutil import parser

_BLANKS = {"", "-", "--", "–", "—", ".", "na", "n/a", "n.a.", "nd", "nan", "nat", "null", "none"}
_NUMBER = re.compile(
    r"(?P<digits>[-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?)(?P<unit>%|pct|pts|bps?|k|m[mn]?|bn?|tn?)?(?P<minus>-)?"
)
_DECORATION = str.maketrans({"−": "-", "–": "-", **dict.fromkeys("$€£¥₹'’ \t\u00a0\u202f\u2009\u200b\ufeff=\"")})
_CURRENCY = re.compile(r"usd|eur|gbp|chf|jpy|cad|aud|^us")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{2}})*(?:\{mark}\d{{3}})+") for mark in ".,"}
PERIODS = r"days?|d|weeks?|wks?|w|months?|mths?|mos?|m|years?|yrs?|y"
_TENOR = re.compile(rf"(\d+(?:[.,]\d+)?)[\s_-]*({PERIODS})\.?\s*")
PER_YEAR = {"d": 365, "w": 365 / 7, "m": 12, "y": 1}
_NUMERIC_DATE = re.compile(r"(\d{1,4})[-/. ] ?(\d{1,2})[-/. ] ?(\d{1,4})\.?(?:[ T,].*)?")
_OPTION_SYMBOL = re.compile(r"(?:O:)?([A-Z][A-Z0-9.]{0,5}?) *(\d{6})([CP])(\d{8})")

SCALES = {
    "bp": 1e4, "percent": 100.0, "decimal": 1.0,
    "thousandths": 1e3, "units": 1.0, "thousands": 1e-3, "millions": 1e-6, "billions": 1e-9, "trillions": 1e-12,
}  # fmt: skip
"""What a number in each unit is divided by."""
RATIOS = ("bp", "percent", "decimal")
_SUFFIXES = {
    **dict.fromkeys(("%", "pct", "pts"), "percent"),
    **dict.fromkeys(("bp", "bps"), "bp"),
    **dict.fromkeys(("m", "mm", "mn"), "millions"),
    **dict.fromkeys(("b", "bn"), "billions"),
    **dict.fromkeys(("t", "tn"), "trillions"),
    "k": "thousands",
}


class Number(NamedTuple):
    """A number, and the unit that the cell itself states, if any."""

    value: float
    unit: str | None = None


def is_blank(cell: Any) -> bool:
    """Empty, or a mark for a missing value."""
    return cell is None or (
        isinstance(cell, str) and ((text := cell.strip().lower()) in _BLANKS or text.startswith("#n/a"))
    )


def _match(cell: Any) -> re.Match[str] | None:
    text = str(cell).lower().translate(_DECORATION)
    if match := _NUMBER.fullmatch(text):
        return match
    text = _CURRENCY.sub("", text)
    return _NUMBER.fullmatch(f"-{text[1:-1]}" if text[:1] + text[-1:] == "()" else text)


def decimal_mark(cells: Iterable[Any], doubt: str = ",") -> str | None:
    """The decimal mark that most numbers prove. With no proof it is ".", or None if forms such as 1,234 occur.

    `doubt` holds the marks that make such a form doubtful.
    """
    votes, doubtful = {".": 0, ",": 0}, False
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell) and (match := _match(cell)):
            marks = [mark for mark in match["digits"] if mark in ".,"]
            if len(set(marks)) == 2 or (len(marks) == 1 and not _GROUPED[marks[0]].fullmatch(match["digits"])):
                votes[marks[-1]] += 1
            elif len(marks) > 1:
                votes[".,"[marks[0] == "."]] += 1
            doubtful = doubtful or (len(marks) == 1 and marks[0] in doubt)
            if abs(votes["."] - votes[","]) > 20:
                break
    return max(votes, key=votes.__getitem__) if any(votes.values()) or not doubtful else None


def number(cell: Any, mark: str = ".") -> Number:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Number(float(cell))
    if match := _match(cell):
        whole, _, fraction = match["digits"].partition(mark)
        group = "," if mark == "." else "."
        if (group not in whole or _GROUPED[group].fullmatch(whole)) and not {".", ","} & set(fraction):
            value = float(whole.replace(group, "") + ("." + fraction if fraction else ""))
            if abs(value) < float("inf"):
                return Number(-value if match["minus"] else value, _SUFFIXES.get(match["unit"]))
    raise ValueError("is not a number")


def worded_tenor(cell: Any) -> float | None:
    """Years, from such as "6M", "5 yr" or "1Y6M"."""
    text = str(cell).strip().lower()
    if text in ("o/n", "on", "overnight"):
        return 1 / 365
    if text and not _TENOR.sub("", text):
        return sum(float(count.replace(",", ".")) / PER_YEAR[period[0]] for count, period in _TENOR.findall(text))
    return None


def tenor(cell: Any, mark: str = ".", unit: str = "y") -> float:
    """Years, from a worded tenor, or from a bare number of `unit` ("d", "w", "m" or "y")."""
    if (years := worded_tenor(cell)) is not None:
        return years
    try:
        value, stated = number(cell, mark)
    except ValueError:
        stated = "text"
    if stated:
        raise ValueError("is not a tenor such as 6M, 5Y or 2.5")
    return value / PER_YEAR[unit]


def day_first(cells: Iterable[Any]) -> bool | None:
    """Whether most dates such as 03/04/2024 put the day first; None where the column could be read either way."""
    lead, doubtful, dotted = 0, False, False
    for cell in cells:
        if isinstance(cell, str) and (match := _NUMERIC_DATE.fullmatch(cell.strip())) and len(match[1]) < 3:
            first, second = int(match[1]), int(match[2])
            lead += (first > 12) - (second > 12)
            doubtful, dotted = doubtful or first != second, dotted or "." in cell.strip()[:3]
    return lead > 0 if lead else True if dotted else None if doubtful else False


def date(cell: Any, day_is_first: bool = False) -> dt.date:
    if isinstance(cell, dt.date):
        return cell.date() if isinstance(cell, dt.datetime) else cell
    text = str(cell).strip(" \t'\"=\u200b")
    try:
        if re.fullmatch(r"\d{5}(\.\d*)?", text):  # a spreadsheet's count of days
            return dt.date(1899, 12, 30) + dt.timedelta(int(text[:5]))
        if match := _NUMERIC_DATE.fullmatch(text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0|[ T].*)?", text):
            a, b, c = match.groups()
            year, month, day = (a, b, c) if len(a) == 4 else (c, b, a) if day_is_first else (c, a, b)
            if len(year) in (2, 4):
                return dt.date(int(year) + (len(year) == 2) * (1900 if int(year) > 68 else 2000), int(month), int(day))
        elif len(text) < 60 and re.search(r"[A-Za-z]{3}", text) and re.search(r"\d", text):
            text = re.sub(r"(?<=\d)(?=[A-Za-z]{3})|(?<=[A-Za-z]{3})(?=\d)", " ", text)
            readings = {parser.parse(text, default=start, dayfirst=True, ignoretz=True).date() for start in _DEFAULTS}
            if len(readings) == 1:  # else a part of the date was missing
                return readings.pop()
    except (ValueError, OverflowError):
        pass
    raise ValueError("is not a date such as 2024-06-21")


_DEFAULTS = (dt.datetime(2000, 1, 1), dt.datetime(2004, 3, 3))


def is_date(cell: Any) -> bool:
    """Whether a cell can only be a date. A count of days is not enough."""
    if not isinstance(cell, dt.date) and re.fullmatch(r"\d{5}(\.\d*)?", str(cell).strip()):
        return False
    try:
        return 1900 < date(cell, bool(day_first([cell]))).year < 2200
    except ValueError:
        return False


def is_number(cell: Any) -> bool:
    return (isinstance(cell, int | float) and not isinstance(cell, bool)) or _match(cell) is not None


def option_type(cell: Any) -> str:
    word = str(cell).strip().lower()
    for kind in ("call", "put"):
        if word in (kind, kind + "s", kind[0], kind[0] + "e"):
            return kind
    raise ValueError("is not call or put")


def frequency(cell: Any) -> float:
    word = re.sub(r"[^a-z]", "", str(cell).lower())
    for count, starts in ((2, ("s", "half")), (1, ("a", "y")), (4, ("q",)), (12, ("m",))):
        if word.startswith(starts):
            return count
    return number(cell, "," if "," in str(cell) else ".").value


class Contract(NamedTuple):
    root: str
    expiry: dt.date
    type: str
    strike: float


def contract(cell: Any) -> Contract | None:
    """An option's OCC symbol, such as XYZ240119C00105000."""
    if not (match := _OPTION_SYMBOL.fullmatch(str(cell).strip().upper())):
        return None
    try:
        return Contract(match[1], date("20" + match[2]), option_type(match[3]), int(match[4]) / 1000)
    except ValueError:
        return None
