"""Which lines of a balance sheet are the debt, whether they run down the side or along the top."""

import re
from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from pricing.readers.headers import words_of

_BORROWING = re.compile(
    r"\b(debts?|borrowings?|commercial paper|debentures|overdrafts?|lines? of credit|credit facilit\w+|term loans?|"
    r"bank loans?|(notes?|loans?|bonds?) payable|(senior|convertible|subordinated|secured) notes|"
    r"interest bearing liabilities|financial indebtedness)\b"
)
_NOT_AN_AMOUNT_OWED = re.compile(
    r"^net\b|\b(net debt|receivables?|investments?|assets?|issuance|issued|repayments?|proceeds|payments?|accrued|"
    r"interest(?! bearing)|ratios?|to (equity|capital|ebitda)|debt (equity|ebitda)|per share|growth|change|"
    r"fair value|available for sale|held to|allowance|doubtful|bad|cost of|extinguishment|restricted|cash)\b|"
    r"^debt securities$|%"
)
_QUALIFIER = re.compile(r"\b(net of|less|excluding|including|includes)\b.*")
_TOTAL = re.compile(
    r"(total )?(gross |financial |interest bearing )?(debt|borrowings)"
    r"( total| outstanding| and \w+ lease obligations?)?|"
    r"(total )?short (term )?and long term debt( total)?|total short long term debt|short long term debt total"
)
_ALL_SHORT = re.compile(
    r"(total )?(current debt|debt current|debt in current liabilities( total)?)( and \w+ lease obligations?)?|"
    r"total (short term|current) (debt|borrowings).*|short term (debt|borrowings) (and |incl\w* )?current .*"
)
_ALL_LONG = re.compile(r"total (long term|non ?current) (debt|borrowings).*|long term debt (total|non ?current)")
_SHORT = re.compile(r"\b(short|st|current|commercial paper|within (one|1) year|overdrafts?)\b")
_LIABILITIES = re.compile(r"(total )?liabilities( total| net minority interest)?|total liab")
_SHARES = re.compile(
    r"ordinary shares number|share count|"
    r"((total|common|stock|ordinary|basic|number of|filing date) )*(shares? outstanding|outstanding shares)"
    r"( in shares| basic)?"
)
_END_OF_STATEMENT = re.compile(r"total liabilities .*equity.*|total equity and liabilities")


class _Role(Enum):
    TOTAL = auto()
    ALL_SHORT = auto()
    PART_OF_SHORT = auto()
    ALL_LONG = auto()
    PART_OF_LONG = auto()
    LIABILITIES = auto()
    SHARES = auto()


class Line(NamedTuple):
    """A line's place, its label, and whether it has figures. A heading has none."""

    place: int
    label: str
    has_figures: bool


def _role(words: str, section: str | None) -> _Role | None:
    """What a line is. `section` is "current" or "long" under such a heading."""
    if _LIABILITIES.fullmatch(words):
        return _Role.LIABILITIES
    if _SHARES.fullmatch(words):
        return _Role.SHARES
    main_words = _QUALIFIER.sub("", words).strip().removesuffix(" net")
    if not _BORROWING.search(main_words) or _NOT_AN_AMOUNT_OWED.search(main_words):
        return None
    if _TOTAL.fullmatch(words) and (section is None or "total" in words):
        return _Role.TOTAL
    if _ALL_SHORT.fullmatch(words):
        return _Role.ALL_SHORT
    if _ALL_LONG.fullmatch(words):
        return _Role.ALL_LONG
    if re.search(r"\bnon ?current\b|\b(net of|less|excluding) current\b", words):
        return _Role.PART_OF_LONG
    if _SHORT.search(main_words):
        return _Role.PART_OF_SHORT
    return _Role.PART_OF_SHORT if section == "current" else _Role.PART_OF_LONG


def _section_after(line: Line, section: str | None) -> str | None:
    words = words_of(line.label)
    if words == "current liabilities" and not line.has_figures:
        return "current"
    is_long_heading = re.fullmatch(r"(non ?current|long term) liabilities", words) and not line.has_figures
    if is_long_heading or (section == "current" and words.startswith("total current liabilities")):
        return "long"
    return None if words == "total liabilities" else section


def _by_role(lines: Sequence[Line]) -> dict[_Role, list[Line]]:
    roles: dict[_Role, list[Line]] = defaultdict(list)
    section = None
    past_the_end = False
    for line in lines:
        words = words_of(line.label)
        role = _role(words, section) if line.has_figures else None
        # Below its last total a statement repeats debt by segment or vehicle, which would count it twice.
        if role and (not past_the_end or role in (_Role.SHARES, _Role.TOTAL)):
            roles[role].append(line)
        has_debt = roles.keys() - {_Role.LIABILITIES, _Role.SHARES}
        past_the_end = past_the_end or bool(has_debt and _END_OF_STATEMENT.fullmatch(words))
        section = _section_after(line, section)
    return roles


def _without_leases(lines: list[Line]) -> list[Line]:
    """A vendor may give a line both with and without leases. Only one of them must be counted."""
    plain = [line for line in lines if "lease" not in words_of(line.label)]
    return plain or lines


def debt_lines(lines: Sequence[Line]) -> dict[str, tuple[int, ...]]:
    """For each column of a balance sheet, the places of the lines that add up to it."""
    roles = _by_role(lines)
    totals = roles[_Role.TOTAL]
    stated = [line for line in totals if "total" in words_of(line.label)]
    if len(totals) == 2 and not stated and totals[0].label == totals[1].label:  # current, and then non-current
        roles[_Role.PART_OF_SHORT].append(totals[0])
        roles[_Role.PART_OF_LONG].append(totals[1])
        totals = []
    chosen = {
        "debt": (stated or totals)[:1],
        "short_debt": _without_leases(roles[_Role.ALL_SHORT])[:1] or _without_leases(roles[_Role.PART_OF_SHORT]),
        "long_debt": _without_leases(roles[_Role.ALL_LONG])[:1] or _without_leases(roles[_Role.PART_OF_LONG]),
        "liabilities": roles[_Role.LIABILITIES][:1],
        "shares": roles[_Role.SHARES][-1:],
    }
    return {name: tuple(line.place for line in parts) for name, parts in chosen.items() if parts}
