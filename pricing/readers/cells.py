"""From one cell to a number, a tenor or a word with a fixed meaning."""

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

_BLANKS = {"", "-", "--", "–", "—", ".", "..", "na", "n/a", "n.a.", "nd", "nan", "nat", "null", "none"}
_ERROR_MARKS = ("#n/a", "$$er")
_NUMBER = re.compile(
    r"(?P<digits>[-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?)(?P<unit>%|pct|pts|bps?|k|m[mn]?|bn?|tn?)?(?P<minus>-)?"
)
_DECORATION = str.maketrans({"−": "-", "–": "-", **dict.fromkeys("$€£¥₹'’ \t\u00a0\u202f\u2009\u200b\ufeff=\"")})
_CURRENCY = re.compile(r"usd|eur|gbp|chf|jpy|cad|aud|^us")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{2}})*(?:\{mark}\d{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}
_CLEAR_MAJORITY = 20

_PERIODS = r"days?|d|weeks?|wks?|w|months?|mths?|mos?|m|years?|yrs?|y|jahre?|ans?|anos?|anni|mois|monate?"
_WHOLE_TENOR = re.compile(rf"(\d+(?:[.,]\d+)?)[\s_-]*({_PERIODS})\.?\s*")
TENOR_IN_TEXT = re.compile(rf"(?<![\d.])(\d+(?:[.,]\d+)?)[\s_-]*({_PERIODS})(?![a-z])")
"""Finds a tenor in lower-case text."""
PER_YEAR = {"d": 365, "w": 365 / 7, "m": 12, "y": 1, "j": 1, "a": 1}
"""By a period's first letter."""

SCALES = {
    "bp": 1e4,
    "percent": 100.0,
    "decimal": 1.0,
    "thousandths": 1e3,
    "units": 1.0,
    "thousands": 1e-3,
    "millions": 1e-6,
    "billions": 1e-9,
    "trillions": 1e-12,
}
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
_PAYMENTS_A_YEAR = {("s", "half"): 2, ("a", "y"): 1, ("q",): 4, ("m",): 12}


class Number(NamedTuple):
    """A number, and the unit that the cell itself states, if any."""

    value: float
    unit: str | None = None


def is_blank(cell: Any) -> bool:
    """Whether a cell is empty, or holds a mark for a missing value."""
    if not isinstance(cell, str):
        return cell is None
    text = cell.strip().lower()
    return text in _BLANKS or text.startswith(_ERROR_MARKS)


def filled(row: Iterable[Any]) -> list[Any]:
    """The cells that are not blank."""
    return [cell for cell in row if not is_blank(cell)]


def mostly(test: Callable[[Any], Any], values: Iterable[Any]) -> bool:
    """Whether more than half of the cells that are not blank pass a test."""
    verdicts = [bool(test(cell)) for cell in filled(values)]
    return sum(verdicts) > len(verdicts) / 2


def _is_stored_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _match_number(cell: Any) -> re.Match[str] | None:
    text = str(cell).lower().translate(_DECORATION)
    match = _NUMBER.fullmatch(text)
    if match:
        return match
    text = _CURRENCY.sub("", text)
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = f"-{text[1:-1]}"
    return _NUMBER.fullmatch(text)


def is_number(cell: Any) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return _is_stored_number(cell) or _match_number(cell) is not None


def _proven_mark(digits: str) -> str | None:
    """The decimal mark that a number's digits prove, if they prove one."""
    marks = [mark for mark in digits if mark in ".,"]
    if len(set(marks)) == 2:
        return marks[-1]
    if len(marks) > 1:
        return _OTHER_MARK[marks[0]]
    if marks and not _GROUPED[marks[0]].fullmatch(digits):
        return marks[0]
    return None


def decimal_mark(cells: Iterable[Any], doubt: str = ",") -> str | None:
    """The decimal mark that most numbers prove. With no proof it is ".", or None if forms such as 1,234 occur.

    `doubt` holds the marks that make such a form doubtful.
    """
    votes = {".": 0, ",": 0}
    doubtful = False
    for cell in cells:
        has_mark = isinstance(cell, str) and ("," in cell or "." in cell)
        match = _match_number(cell) if has_mark else None
        if match is None:
            continue
        proven = _proven_mark(match["digits"])
        if proven:
            votes[proven] += 1
        elif any(mark in match["digits"] for mark in doubt):
            doubtful = True
        if abs(votes["."] - votes[","]) > _CLEAR_MAJORITY:
            break
    if doubtful and not any(votes.values()):
        return None
    return "," if votes[","] > votes["."] else "."


def number(cell: Any, mark: str = ".") -> Number:
    """A cell's number, with `mark` as the decimal mark. Raises ValueError if it holds none."""
    if _is_stored_number(cell):
        return Number(float(cell))
    match = _match_number(cell)
    if match is None:
        raise ValueError("is not a number")
    whole, _, fraction = match["digits"].partition(mark)
    separator = _OTHER_MARK[mark]
    badly_grouped = separator in whole and not _GROUPED[separator].fullmatch(whole)
    if badly_grouped or "." in fraction or "," in fraction:
        raise ValueError("is not a number")
    digits = whole.replace(separator, "")
    value = float(f"{digits}.{fraction}" if fraction else digits)
    if abs(value) == float("inf"):
        raise ValueError("is not a number")
    return Number(-value if match["minus"] else value, _SUFFIXES.get(match["unit"]))


def numbers(column: list[Any]) -> list[Number]:
    """The numbers among a few cells, for judging what a column holds."""
    mark = decimal_mark(column) or "."
    parsed = []
    for cell in column:
        try:
            parsed.append(number(cell, mark))
        except ValueError:
            continue
    return parsed


def worded_tenor(cell: Any) -> float | None:
    """Years, from a cell such as "6M", "5 yr" or "1Y6M". None for any other."""
    text = str(cell).strip().lower()
    if text in ("o/n", "on", "overnight"):
        return 1 / 365
    if not text or _WHOLE_TENOR.sub("", text):
        return None
    return sum(float(count.replace(",", ".")) / PER_YEAR[period[0]] for count, period in _WHOLE_TENOR.findall(text))


def tenor_within(text: str) -> float | None:
    """Years, if a text such as "Acme 5Y CDS" mentions one tenor and no other."""
    mentioned = {worded_tenor(match[0]) for match in TENOR_IN_TEXT.finditer(text.lower())}
    return mentioned.pop() if len(mentioned) == 1 else None


def tenor(cell: Any, mark: str = ".", unit: str = "y") -> float:
    """Years, from a worded tenor, or from a bare number of `unit` ("d", "w", "m" or "y")."""
    years = worded_tenor(cell)
    if years is None and not is_number(cell):
        years = tenor_within(str(cell))
    if years is not None:
        return years
    if not is_number(cell) or number(cell, mark).unit:
        raise ValueError("is not a tenor such as 6M, 5Y or 2.5")
    return number(cell, mark).value / PER_YEAR[unit]


def option_type(cell: Any) -> str:
    """Either "call" or "put", from that word, its plural, its initial or India's CE and PE."""
    word = str(cell).strip().lower()
    for side in ("call", "put"):
        if word in (side, f"{side}s", side[0], f"{side[0]}e"):
            return side
    raise ValueError("is not call or put")


def frequency(cell: Any) -> float:
    """Payments a year, from a number or a word such as "semi-annual"."""
    word = re.sub(r"[^a-z]", "", str(cell).lower())
    for beginnings, payments in _PAYMENTS_A_YEAR.items():
        if word.startswith(beginnings):
            return payments
    return number(cell, "," if "," in str(cell) else ".").value
