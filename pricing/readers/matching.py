"""Which of a block's columns are a kind's, by their headers, their neighbours and their cells."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from pricing.readers import cells, columns, dates, labels
from pricing.readers.blocks import Block
from pricing.readers.contracts import contract
from pricing.readers.notes import Doubt, quoted, spoken
from pricing.readers.plans import FixedUnit
from pricing.readers.schema import Column, Kind
from pricing.readers.vendors import Vendor, vendor_of

_TWINS = {"tenor": "maturity_date", "maturity": "expiry"}
"""A header such as "Maturity" may hold a tenor or a date."""
_UNTITLED = ("", "unnamed0", "index")
_STEADY = 0.05
"""A share count usually changes by less than this from one row to the next, and a volume by more."""


@dataclass(frozen=True)
class Match:
    """The place of each of a kind's columns that a block has."""

    places: dict[str, int]
    vendor: Vendor | None = None
    notes: tuple[str, ...] = ()
    units: Mapping[int, FixedUnit] = field(default_factory=dict)


def match(kind: Kind, block: Block, among: Iterable[int] | None = None) -> Match:
    """Match headers to columns: the user's choice first, then the vendor's meanings, then the usual spellings."""
    free = list(range(block.width) if among is None else among)
    vendor = vendor_of(block.names, kind.name)
    places = _chosen_by_user(kind, block, free)
    open_columns = [column for column in kind.columns if column.name not in block.hints.columns]
    free = [place for place in free if place not in places.values()]

    meanings = vendor.meanings if vendor else {}
    for place in list(free):
        name = meanings.get(block.header(place).name)
        if name is not None:
            free.remove(place)
        if name and name not in block.hints.columns:
            places.setdefault(name, place)

    places = _with_spellings(kind, block, places, open_columns, free)
    places = _with_untitled(kind, block, places, {column.name for column in open_columns}, free)
    places, notes = _checked_against_neighbours(kind, block, places)
    notes += _choices(kind, block, places)
    if vendor is None:
        return Match(places, notes=tuple(notes))
    if vendor.note and any(name in block.names for name, meaning in meanings.items() if not meaning):
        notes.append(vendor.note)
    return Match(places, vendor, tuple(notes), _vendor_units(vendor, block, places))


def _vendor_units(vendor: Vendor, block: Block, places: Mapping[str, int]) -> dict[int, FixedUnit]:
    units = {}
    for place in places.values():
        unit = vendor.units.get(block.header(place).name)
        if unit:
            units[place] = FixedUnit(unit, vendor.name)
    return units


def _chosen_by_user(kind: Kind, block: Block, free: list[int]) -> dict[str, int]:
    places = {}
    for name, title in block.hints.columns.items():
        titled = [place for place in free if title and block.header(place).title == title]
        place = titled[0] if titled else block.place_of(title)
        if name in kind.by_name and place in free:
            places[name] = place
    return places


def _spellings(kind: Kind, column: Column) -> tuple[str, ...]:
    """A column's own spellings, and then those of its twin."""
    twins = _TWINS | {date: tenor for tenor, date in _TWINS.items()}
    twin = kind.by_name.get(twins.get(column.name, ""))
    if twin is None:
        return column.spellings
    return (*column.spellings, *(word for word in twin.spellings if word != "time"))


def _fits(column: Column, block: Block, place: int) -> bool:
    sample = block.cells(place)
    if column.name == "contract":
        return cells.mostly(contract, sample)
    if column.name == "ticker" and cells.mostly(contract, sample):
        return False
    return columns.fits(column, sample)


def _nearest_before(candidates: list[int], anchor: int) -> int:
    """A repeated header is taken where it lies nearest before the quotes."""
    return max((place for place in candidates if place < anchor), default=candidates[0])


def _with_spellings(
    kind: Kind, block: Block, known: Mapping[str, int], open_columns: list[Column], free: list[int]
) -> dict[str, int]:
    by_name: dict[str, list[int]] = {}
    for free_place in free:
        by_name.setdefault(block.header(free_place).name, []).append(free_place)
    places = dict(known)

    def place_for(column: Column, *, must_fit: bool) -> int | None:
        anchor = min((places[name] for name in kind.quote_columns if name in places), default=-1)
        for word in _spellings(kind, column) if must_fit else column.spellings:
            unused = [place for place in by_name.get(word, ()) if place not in places.values()]
            is_borrowed = word not in column.spellings
            if is_borrowed:
                unused = [place for place in unused if cells.filled(block.cells(place))]
            candidates = [place for place in unused if not must_fit or _fits(column, block, place)]
            if candidates:
                return _nearest_before(candidates, anchor)
        return None

    for column in sorted(open_columns, key=lambda column: column.name not in kind.quote_columns):
        place = None if column.name in places else place_for(column, must_fit=True)
        if place is not None:
            places[column.name] = place
    # Where nothing fits, the header is taken at its word, so that each row can say what is wrong with it.
    for group in kind.needs:
        column = kind.column(group[0])
        place = place_for(column, must_fit=False) if places.keys().isdisjoint(group) else None
        if place is not None and column in open_columns:
            places[column.name] = place
    return places


def _with_untitled(
    kind: Kind, block: Block, known: Mapping[str, int], open_names: set[str], free: list[int]
) -> dict[str, int]:
    """Add the columns that only their cells reveal: option symbols, an index of dates, and instruments' tenors."""
    places = dict(known)
    unused = [place for place in free if place not in places.values()]
    wanted = open_names - places.keys()
    if "contract" in wanted:
        symbols = [place for place in unused if cells.mostly(contract, block.cells(place)[:3])]
        if len(symbols) == 1:
            places["contract"] = symbols[0]
    if "date" in wanted:
        dated = [place for place in unused[:2] if cells.mostly(dates.is_date, block.cells(place))]
        if dated and _may_be_quote_date(block, dated[0]):
            places["date"] = dated[0]
    if "tenor" in wanted and "maturity_date" not in places:
        named = [place for place in free[:10] if instrument_kind(block, place) == kind.name]
        if named:
            places["tenor"] = named[0]
    return places


def _may_be_quote_date(block: Block, place: int) -> bool:
    name = block.header(place).name
    return name in _UNTITLED or (place == 0 and name.endswith(("date", "datetime")))


def instrument_kind(block: Block, place: int) -> str | None:
    """The kind of instrument that a column of names such as "ACME CDS 5Y" lists, if they have tenors."""
    names = [cell for cell in cells.filled(block.cells(place))[:5] if isinstance(cell, str)]
    meanings = [labels.meaning(name) for name in names if not cells.is_number(name)]
    kinds = {meaning.kind if "tenor" in meaning.facts else None for meaning in meanings}
    return kinds.pop() if len(kinds) == 1 else None


def _values(block: Block, place: int) -> list[float]:
    return [number.value for number in cells.numbers(block.cells(place))]


def _is_steady(counts: list[float]) -> bool:
    changes = [abs(later / earlier - 1) for earlier, later in pairwise(counts) if earlier > 0]
    return not changes or median(changes) < _STEADY


def _checked_against_neighbours(kind: Kind, block: Block, known: Mapping[str, int]) -> tuple[dict[str, int], list[str]]:
    """Drop or move the columns whose usual meaning their neighbours rule out."""
    places = dict(known)
    notes: list[str] = []
    guessed = places.keys() - block.hints.columns.keys()
    if "moneyness" in guessed and "strike" in places and cells.filled(block.cells(places["strike"])):
        strikes = block.cells(places["strike"])
        if len(cells.filled(strikes)) == len(strikes):  # beside a strike it may be signed, or upside down
            del places["moneyness"]

    if kind.name == "options" and "price" in guessed and "strike" in places:
        prices = _values(block, places["price"])
        asks = _values(block, places["ask"]) if "ask" in places else []
        is_constant = len(set(prices)) == 1 and len(set(_values(block, places["strike"]))) > 1
        if is_constant and asks and prices[0] > 2 * min(asks) and prices[0] > max(asks):
            title = quoted(block.header(places["price"]).title)
            notes.append(f"{title} is the same at every strike, so it was taken as the share's price.")
            places.setdefault("spot", places["price"])
            del places["price"]

    if kind.name == "history" and "shares" in guessed and "out" not in block.header(places["shares"]).name:
        one_issuer = all(len(set(block.cells(places[name]))) == 1 for name in ("name", "ticker") if name in places)
        if one_issuer and not _is_steady(_values(block, places["shares"])):
            title = quoted(block.header(places.pop("shares")).title)
            notes.append(f"{title} swings like a volume traded, so it was not read as the share count.")
    return places, notes


def _choices(kind: Kind, block: Block, places: Mapping[str, int]) -> list[str]:
    """A sentence for each column whose meaning was a choice."""
    notes: list[str] = []
    unused = [block.header(place) for place in range(block.width) if place not in places.values()]
    for name, place in places.items():
        column = kind.column(name)
        taken = block.header(place)
        if name in block.hints.columns or (column.holds != "number" and name != "date"):
            continue
        rivals = [other.title for other in unused if other.name in column.spellings and other.name != taken.name]
        opening = f"“{taken.title}” was taken as the {spoken(name)}"
        if rivals:
            notes.append(f"{opening}, rather than “{rivals[0]}”.")
        elif column.is_doubtful(taken.name):
            notes.append(Doubt(f"{opening}."))
    return notes
