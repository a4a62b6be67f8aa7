"""From one cell to a date, and the dates inside a title. Months may be in the main European languages."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from dateutil import parser

_MONTH_NAMES = (
    "january janvier janv januar janner enero ene gennaio gen janeiro januari",
    "february fevrier fevr fev februar febrero febbraio fevereiro februari",
    "march mars marz maerz mrz marzo marco maart mrt marts",
    "april avril avr abril abr aprile",
    "may mai mayo maggio mag maio mei maj",
    "june juin juni junio giugno giu junho",
    "july juillet juil juli julio luglio lug julho",
    "august aout agosto ago augustus augusti",
    "september sept septembre septiembre settembre set setembro",
    "october octobre oktober okt octubre ottobre ott outubro out",
    "november novembre noviembre novembro",
    "december decembre dezember dez diciembre dic dicembre dezembro",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in (names[:3], *names.split())}
_MONTH = "(?P<month>" + "|".join(sorted(_MONTHS, key=len, reverse=True)) + r")(?![a-z])\.?"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th|er|o|\.)?"
_YEAR = r"(?P<year>\d{4}|\d{2})(?![\d:])"
_GAP = r"(?:[\s,/_'-]|del? )*"
_WORDED = (
    re.compile(rf"(?<![\d.]){_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}"),
    re.compile(rf"(?<![a-z]){_MONTH}{_GAP}{_DAY}(?!\d){_GAP}{_YEAR}"),
)
_NUMERIC = re.compile(r"(\d{1,4})[-/. ] ?(\d{1,2})[-/. ] ?(\d{1,4})\.?(?:[ T,].*)?")
_NUMERIC_IN_TEXT = re.compile(r"(?<![\d./])(?:\d{1,4}([-/.])\d{1,2}\1\d{1,4}|(?:19|20)\d{6})(?![\d/])")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0|[ T].*)?")
_DAY_COUNT = re.compile(r"\d{5}(\.\d*)?")
_SPREADSHEET_DAY_ZERO = dt.date(1899, 12, 30)
_LAST_SHORT_YEAR = 68  # as in POSIX: 68 is 2068, and 69 is 1969
_LONGEST = 60
_FILLERS = (dt.datetime(2000, 1, 1), dt.datetime(2004, 3, 3))
_NOT_A_DATE = "is not a date such as 2024-06-21"


def folded(text: str) -> str:
    """Text in lower case, with no accents and nothing outside ASCII."""
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


def day_first(cells: Iterable[Any]) -> bool | None:
    """Whether most dates such as 03/04/2024 put the day first. None where the column could be read either way."""
    lead = 0
    doubtful = False
    dotted = False
    for cell in cells:
        match = _NUMERIC.fullmatch(cell.strip()) if isinstance(cell, str) else None
        if match is None or len(match[1]) > 2:
            continue
        first = int(match[1])
        second = int(match[2])
        lead += (first > 12) - (second > 12)
        doubtful = doubtful or first != second
        dotted = dotted or "." in cell.strip()[:3]
    if lead:
        return lead > 0
    if dotted:
        return True
    return None if doubtful else False


def _full_year(digits: str) -> int:
    if len(digits) == 4:
        return int(digits)
    if len(digits) != 2:
        raise ValueError(_NOT_A_DATE)
    return int(digits) + (2000 if int(digits) <= _LAST_SHORT_YEAR else 1900)


def _from_numbers(first: str, second: str, third: str, day_is_first: bool) -> dt.date:
    if len(first) == 4:
        return dt.date(int(first), int(second), int(third))
    if day_is_first:
        return dt.date(_full_year(third), int(second), int(first))
    return dt.date(_full_year(third), int(first), int(second))


def _from_words(match: re.Match[str]) -> dt.date:
    return dt.date(_full_year(match["year"]), _MONTHS[match["month"]], int(match["day"]))


def _from_english(text: str) -> dt.date:
    """Parse twice with different fillers. The two differ if a part of the date is missing."""
    spaced = re.sub(r"(?<=\d)(?=[A-Za-z]{3})|(?<=[A-Za-z]{3})(?=\d)", " ", text)
    first, second = (parser.parse(spaced, default=filler, dayfirst=True, ignoretz=True).date() for filler in _FILLERS)
    if first != second:
        raise ValueError(_NOT_A_DATE)
    return first


def _from_text(text: str, day_is_first: bool) -> dt.date:
    if _DAY_COUNT.fullmatch(text):
        return _SPREADSHEET_DAY_ZERO + dt.timedelta(int(text[:5]))
    numeric = _NUMERIC.fullmatch(text) or _COMPACT.fullmatch(text)
    if numeric:
        return _from_numbers(numeric[1], numeric[2], numeric[3], day_is_first)
    if len(text) >= _LONGEST or not re.search(r"\d", text):
        raise ValueError(_NOT_A_DATE)
    plain = re.sub(r"^[a-z-]+\.?,? (?=\d{1,2}\.? (de )?[a-z])", "", folded(text))  # a weekday
    for pattern in _WORDED:
        worded = pattern.match(plain)
        if worded:
            return _from_words(worded)
    if not re.search(r"[A-Za-z]{3}", text):
        raise ValueError(_NOT_A_DATE)
    return _from_english(text)


def date(cell: Any, day_is_first: bool = False) -> dt.date:
    """A cell's date. Five digits are a spreadsheet's count of days. Raises ValueError if it holds none."""
    if isinstance(cell, dt.datetime):
        return cell.date()
    if isinstance(cell, dt.date):
        return cell
    try:
        return _from_text(str(cell).strip(" \t'\"=\u200b"), day_is_first)
    except (ValueError, OverflowError):
        raise ValueError(_NOT_A_DATE) from None


def may_be_date(cell: Any) -> bool:
    """Whether a cell gives a likely date in a column that is known to hold dates."""
    try:
        return 1900 < date(cell, bool(day_first([cell]))).year < 2200
    except ValueError:
        return False


@lru_cache(maxsize=4096, typed=True)
def is_date(cell: Any) -> bool:
    """Whether a cell can only be a date. A count of days is not enough."""
    return not _DAY_COUNT.fullmatch(str(cell).strip()) and may_be_date(cell)


def has_short_year(cell: Any) -> bool:
    """Whether a date is written with two digits for its year, which leaves its century open."""
    return isinstance(cell, str) and bool(re.search(r"\d", cell)) and not re.search(r"\d{4}", cell)


def dates_within(text: str) -> list[str]:
    """The distinct dates that a title or a file's name mentions, each in a form that `date` reads."""
    plain = folded(text)[:300]
    mentioned = []
    for pattern in (*_WORDED, _NUMERIC_IN_TEXT):
        mentioned += [match[0] for match in pattern.finditer(plain) if is_date(match[0])]
        plain = pattern.sub(" ", plain)
    return list(dict.fromkeys(mentioned))
