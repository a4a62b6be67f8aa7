"""Time series side by side, each named by the cells stacked above it, as Bloomberg and yfinance write them.

A series is read only if something says what it is: a vendor's code, its own label, a caption, or a row of tickers
over figures that behave like prices.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from pricing.readers import cells, dates, evidence, labels, topics
from pricing.readers.blocks import Block
from pricing.readers.headers import header, title_of, words_of
from pricing.readers.labels import OTHER, QUOTE, Meaning
from pricing.readers.matching import match
from pricing.readers.notes import Doubt, first_few, quoted
from pricing.readers.plans import Clue, FixedUnit, Plan, Strand
from pricing.readers.schema import KINDS

_STACK = 12
_NAMING_ROWS = ("ticker", "tickers", "symbol", "symbols", "name", "company", "issuer", "entity", "security", "country")
_QUOTE_OF = {"cds": "spread", "rates": "rate", "options": "implied_vol", "history": "close", "balance_sheets": "debt"}
_SHARED = ("name", "ticker", "recovery", "tier", "currency", "clause")
_PART_OF_THE_DEBT = re.compile(
    r"((total|short|long|term|non|current|noncurrent|st|lt|senior|secured|other|net|debt) ?)+"
)
_OWN_HEADERS = {word for name in _SHARED for word in KINDS["cds"].column(name).spellings}


@dataclass(frozen=True, kw_only=True)
class Series:
    """One column of figures, and all that its labels say."""

    place: int
    date_place: int
    kind: str | None = None
    column: str | None = None
    facts: dict[str, Any] = field(default_factory=dict)
    unit: FixedUnit | None = None
    clue: Clue = Clue(0, "")
    unread: str = ""
    """The label that shows the figures to be something that no table has a place for."""


def _date_places(block: Block) -> list[int]:
    if not block.sample or not any(map(dates.may_be_date, block.sample[0])):
        return []
    if any(dates.is_date(column_header.title) for column_header in block.headers):
        return []
    date_headers = KINDS["history"].column("date").spellings

    def holds_dates(place: int) -> bool:
        test = dates.may_be_date if block.header(place).name in date_headers else dates.is_date
        return cells.mostly(test, block.cells(place)[:5])

    return [place for place in range(block.width) if holds_dates(place)]


def _carried_right(row: list[str]) -> list[str]:
    """A label that is written once, as in a merged cell, holds for the blank cells on its right."""
    carried: list[str] = []
    for label in row:
        carried.append(label or (carried[-1] if carried else ""))
    return carried


def _label_rows(block: Block, first_date: int, several_dates: bool) -> list[list[str]]:
    """The header, and then the rows above it from the nearest, each with a label for every column."""
    header_row = [block.header(place).title for place in range(block.width)]
    rows = [header_row]
    for row in reversed(block.above[-_STACK:]):
        titles = [title_of(cell) for cell in row[: block.width]]
        titles += [""] * (block.width - len(titles))
        is_title = not any(titles[first_date + 1 :]) and not several_dates
        if is_title:
            continue
        if several_dates:
            rows.append(_carried_right(titles))
        else:
            rows.append(titles[: first_date + 1] + _carried_right(titles[first_date + 1 :]))
    return rows


def _plain_name(rows: list[list[str]], place: int, first_date: int) -> str | None:
    """A label that says nothing else: in a row that is marked as names, in the header, or a ticker above it."""
    silent = [row for row in rows if row[place] and labels.meaning(row[place]).is_silent]
    silent = [row for row in silent if not cells.is_number(row[place]) and not dates.is_date(row[place])]
    for row in silent:
        if header(row[first_date]).name in _NAMING_ROWS:
            return row[place]
    for row in silent:
        is_unmarked = row is rows[0] or not row[first_date] or row[first_date] == row[place]
        if is_unmarked and not cells.worded_tenor(row[place]):
            return row[place]
    return None


def _series(rows: list[list[str]], place: int, date_places: list[int]) -> Series:
    date_place = max((date for date in date_places if date < place), default=date_places[0])
    meanings = [labels.meaning(row[place]) for row in rows]
    series = Series(place=place, date_place=date_place)
    coded = [meaning for meaning in meanings if meaning.vendor and meaning.kind]
    fields = [meaning for meaning in coded if meaning.column]
    unread = _unread_label(meanings, coded, has_coded_field=bool(fields))
    if unread:
        return replace(series, unread=unread)

    described = [meaning for meaning in meanings if meaning.kind]
    facts: dict[str, Any] = {}
    for meaning in reversed([*coded, *described, *meanings]):  # the 10D that ends an unknown code is no tenor
        facts |= meaning.facts
    name = _plain_name(rows, place, date_places[0])
    if name and not any("name" in meaning.facts for meaning in coded):
        facts["name"] = name
    column = next((meaning.column for meaning in (*fields, *meanings) if meaning.column not in (None, OTHER)), None)
    stated = [meaning for meaning in (*fields, *coded, *meanings) if meaning.unit]
    unit = FixedUnit(str(stated[0].unit), stated[0].vendor) if stated else None
    series = replace(series, column=column, facts=facts, unit=unit)

    if coded:
        source = (fields or coded)[0]
        clue = Clue(evidence.DECISIVE, f"{quoted(source.label)} is a code of {source.vendor}")
        return replace(series, kind=source.kind, clue=clue)
    if described:
        clue = Clue(evidence.STRONG, f"a column is labelled {quoted(described[0].label)}")
        return replace(series, kind=described[0].kind, clue=clue)
    return series


def _unread_label(meanings: list[Meaning], coded: list[Meaning], *, has_coded_field: bool) -> str:
    """The label that rules a series out. Under a vendor's instrument, any field that is not known does."""
    vetoes = [meaning for meaning in meanings if meaning.column == OTHER]
    if has_coded_field:
        vetoes = [meaning for meaning in vetoes if meaning.vendor]
    if vetoes:
        return vetoes[0].label
    own = meanings[0]
    if coded and not has_coded_field and own.label and own.is_silent and not own.facts:
        return own.label
    return ""


def all_series(block: Block) -> list[Series]:
    """Every column of figures that has a date on its left, or else the dates in the last columns."""
    date_places = _date_places(block)
    if not date_places:
        return []
    rows = _label_rows(block, date_places[0], several_dates=len(date_places) > 1)
    every = []
    are_dates_last = date_places == list(range(date_places[0], block.width))
    for place in range(0 if are_dates_last else date_places[0] + 1, block.width):
        sample = cells.filled(block.cells(place))
        is_figures = cells.mostly(cells.is_number, sample) if sample else any(row[place] for row in rows[:1])
        if place not in date_places and is_figures and block.header(place).name not in _OWN_HEADERS:
            every.append(_series(rows, place, date_places))
    return every


def _with_caption(series: Series, block: Block) -> Series:
    """Give a series whose labels name no kind the user's, or that of the most telling caption."""
    captioned = evidence.caption_topic(block)
    chosen = block.hints.kind
    overrules = block.is_alone or captioned is None or captioned[1].kind == chosen
    if chosen in _QUOTE_OF and overrules:
        agrees = captioned is not None and captioned[1].kind == chosen
        column = captioned[1].column if captioned and agrees else None
        return replace(series, kind=chosen, column=column or series.column)
    if captioned is None:
        return series
    caption, topic = captioned
    if topic.kind not in _QUOTE_OF:
        return replace(series, unread=caption.text)
    points = evidence.SOME if topics.is_vague(topic) else evidence.STRONG
    clue = evidence.caption_clue(caption, topic, points)
    if topic.kind in ("options", "balance_sheets") and (topics.is_vague(topic) or series.column):
        return replace(series, unread=caption.text)
    column = series.column if series.column not in (None, QUOTE) else topic.column or series.column
    return replace(series, kind=topic.kind, column=column, clue=clue)


def _as_shares(unknown: list[Series], block: Block) -> list[Series]:
    """Series with no kind are shares' if most are headed by tickers, or if each has a name and a closing price."""
    named = [series for series in unknown if "name" in series.facts and "tenor" not in series.facts]
    tickers = [series for series in named if labels.is_ticker(series.facts["name"])]
    priced = [series for series in named if series.column == QUOTE]
    is_of_fred = block.header(0).name == "observationdate"
    if priced:
        clue = Clue(evidence.PLAIN, "each column has a name and a price field")
        return [replace(series, kind="history", clue=clue) for series in priced]
    if len(tickers) <= len(unknown) / 2 or is_of_fred:
        return []
    clue = Clue(evidence.SOME, f"the columns are headed by tickers such as {quoted(tickers[0].facts['name'])}")
    return [replace(series, kind="history", clue=clue) for series in tickers]


def identified(block: Block) -> list[Series]:
    """Every series, with its kind where anything says what it is."""
    every = all_series(block)
    has_labelled = any(series.kind for series in every)
    has_fields = any(series.column for series in every)
    for index, series in enumerate(every):
        # Beside columns that say what they are, one that does not is something else.
        is_odd_one = (has_labelled or has_fields) and series.column is None
        if series.kind is None and not series.unread and not is_odd_one:
            every[index] = _with_caption(series, block)
    unknown = [series for series in every if series.kind is None and not series.unread]
    has_other_kind = any(series.kind not in (None, "history") for series in every)
    mostly_unread = sum(bool(series.unread) and "name" not in series.facts for series in every) >= len(unknown)
    if has_other_kind or (mostly_unread and not has_fields):
        return every
    shares = {series.place: series for series in _as_shares(unknown, block)}
    return [shares.get(series.place, series) for series in every]


def plans(block: Block) -> Iterator[Plan]:
    """A plan for each kind that some of the series are."""
    by_kind: dict[str, list[Series]] = defaultdict(list)
    for series in identified(block):
        if series.kind and not series.unread and block.hints.allows(series.kind):
            by_kind[series.kind].append(series)
    for kind, members in by_kind.items():
        plan = _plan(kind, members, block)
        if plan:
            yield plan


def _column(kind: str, series: Series) -> str | None:
    if series.column in (None, QUOTE):
        return _QUOTE_OF[kind]
    return series.column if series.column in KINDS[kind].by_name else None


def _constants(kind: str, series: Series) -> dict[str, Any]:
    facts = dict(series.facts)
    if kind == "options":
        facts.setdefault("moneyness", 1.0)
        if "tenor" in facts:
            facts["maturity"] = facts["tenor"]
    return {name: value for name, value in facts.items() if name in KINDS[kind].by_name and value is not None}


def _plan(kind_name: str, members: list[Series], block: Block) -> Plan | None:
    kind = KINDS[kind_name]
    if any(name in block.hints.columns for name in kind.quote_columns):
        return None
    names = [words_of(series.facts.get("name", "")) for series in members]
    if kind_name == "balance_sheets" and any(map(_PART_OF_THE_DEBT.fullmatch, names)):
        return None  # "Short-term debt" is a line of one balance sheet, and not the debt of a firm called Short-term
    if any("tenor" in series.facts for series in members):
        members = [series for series in members if "tenor" in series.facts or kind_name == "history"]
    if kind_name == "rates":
        members = [series for series in members if series.facts.get("basis") == members[0].facts.get("basis")]

    date_places = {series.date_place for series in members}
    beside = match(kind, block, [place for place in range(block.width) if place not in date_places])
    shared = {name: place for name, place in beside.places.items() if name in _SHARED}
    strands: dict[tuple[int, str], dict[str, int]] = {}
    constants = {}
    repeats = []
    for series in members:
        column = _column(kind_name, series)
        key = (series.date_place, repr(sorted(_constants(kind_name, series).items())))
        if column is None:
            continue
        places = strands.setdefault(key, shared | {"date": series.date_place})
        constants[key] = _constants(kind_name, series)
        if column in places and cells.filled(block.cells(series.place)):
            repeats.append(quoted(block.title(series.place)))
        places.setdefault(column, series.place)
    quoting = [key for key, places in strands.items() if not places.keys().isdisjoint(kind.quote_columns)]
    if not quoting:
        return None

    notes = []
    if repeats:
        notes.append(Doubt(f"Nothing tells {first_few(repeats, 3)} from an earlier column, which was read instead."))
    clue = max((series.clue for series in members), key=lambda clue: clue.points)
    if kind_name == "history" and clue.points <= evidence.SOME and block.hints.kind is None:
        notes.append(Doubt("Each column beside the dates was taken as a share's closing prices."))
    return Plan(
        kind=kind,
        block=block,
        is_series=True,
        strands=tuple(Strand(strands[key], constants[key]) for key in quoting),
        clues=(Clue(evidence.PLAIN, ""), clue, *_further_clues(kind_name, members, block, clue)),
        notes=tuple(notes),
        units=_units(members, block),
    )


def _units(members: list[Series], block: Block) -> dict[int, FixedUnit]:
    """Each series' stated unit. A header that is only a name states none, even if the name is M or BN."""
    units = {}
    for series in members:
        is_named_by_header = series.facts.get("name") == block.header(series.place).title
        if series.unit:
            units[series.place] = series.unit
        elif is_named_by_header:
            units[series.place] = FixedUnit("")
    return units


def _further_clues(kind: str, members: list[Series], block: Block, main_clue: Clue) -> list[Clue]:
    clues = []
    if any(series.column == QUOTE for series in members):
        clues.append(Clue(evidence.SOME, ""))
    if len(members) > 1 and main_clue.points >= evidence.PLAIN:
        clues.append(Clue(evidence.PLAIN, ""))  # a plan for one of the columns would leave the rest unexplained
    is_labelled = main_clue.points >= evidence.DECISIVE or "labelled" in main_clue.reason
    if kind != "history" and not is_labelled and block.hints.kind is None:
        volumes = [
            place for place, title in enumerate(block.headers) if title.name in KINDS["history"].companions.split()
        ]
        if any(any(number.value for number in cells.numbers(block.cells(place))) for place in volumes):
            clues.append(Clue(-evidence.DECISIVE, "it has a volume traded"))
    closes = [series for series in members if _column(kind, series) == "close"]
    if closes and main_clue.points <= evidence.PLAIN and block.hints.kind is None:
        samples = {series.place: cells.numbers(block.first_values(series.place)) for series in closes[:50]}
        clues += evidence.price_clues(samples)
    strangers = block.names & {"strike", "strikeprice", "tenor", "maturity", "coupon", "expiry", "expiration"}
    if strangers:
        clues.append(Clue(evidence.RULED_OUT, "each row is a contract"))
    return clues
