"""Which of a header's columns are a kind's."""

from collections.abc import Callable, Iterable
from typing import Any

from pricing.readers import cells
from pricing.readers.plans import Block, Hints
from pricing.readers.schema import Kind

_DATED = {"tenor": "maturity_date", "maturity": "expiry"}


def mostly(test: Callable[[Any], Any], values: Iterable[Any]) -> bool:
    filled = [bool(test(value)) for value in values if not cells.is_blank(value)]
    return sum(filled) > len(filled) / 2


def match(kind: Kind, block: Block, hints: Hints, among: Iterable[int] | None = None) -> dict[str, int]:
    """Each column's position. A repeated header is taken where it lies nearest before the quotes."""
    headers = block.headers
    places = [at for at in (range(len(headers)) if among is None else among) if headers[at].title]
    found = {
        name: at
        for name, title in hints.columns.items()
        for at in reversed(places)
        if headers[at].title == title and any(column.name == name for column in kind.columns)
    }
    quotes_first = sorted(kind.columns, key=lambda column: column.name not in kind.needs[-1])
    for column in (column for column in quotes_first if column.name not in hints.columns):
        anchor = min((found[name] for name in kind.needs[-1] if name in found), default=-1)
        for word in column.spellings:
            if named := [at for at in places if headers[at].name == word and at not in found.values()]:
                found[column.name] = max([at for at in named if at < anchor], default=named[0])
                break
    return _by_content(kind, block, found, set(hints.columns))


def _by_content(kind: Kind, block: Block, found: dict[str, int], fixed: set[str]) -> dict[str, int]:
    """A maturity may be a date or a tenor, and a symbol the share's or the option's. The cells tell which."""
    names = {column.name for column in kind.columns} - fixed

    def move(source: str, target: str, test: Callable[[Any], Any]) -> None:
        if (
            source in found
            and {source, target} <= names
            and target not in found
            and mostly(test, block.cells(found[source]))
        ):
            found[target] = found.pop(source)

    for span, date in _DATED.items():
        move(span, date, cells.is_date)
        move(date, span, lambda cell: cells.worded_tenor(cell) or (cells.is_number(cell) and len(str(cell)) < 5))
    move("ticker", "contract", cells.contract)
    if "contract" in found and not mostly(cells.contract, block.cells(found["contract"])):
        del found["contract"]
    if "contract" in names - found.keys():
        symbols = [at for at in range(len(block.headers)) if mostly(cells.contract, block.cells(at)[:3])]
        if len(symbols) == 1:
            found["contract"] = symbols[0]
    untitled = block.headers[0].name in ("", "unnamed0", "index") and 0 not in found.values()
    if "date" in names - found.keys() and untitled and mostly(cells.is_date, block.cells(0)):
        found["date"] = 0
    return found


def doubts(kind: Kind, block: Block, found: dict[str, int], hints: Hints) -> list[str]:
    """A sentence for each column whose meaning was a choice."""
    notes = []
    for name, at in found.items():
        column, taken = kind.column(name), block.headers[at]
        if name in hints.columns or (column.holds != "number" and name != "date"):
            continue
        others = [
            h.title
            for place, h in enumerate(block.headers)
            if h.name in column.spellings and h.name != taken.name and place not in found.values()
        ]
        if others or f" {taken.name}?" in f" {column.synonyms}":
            rival = f", rather than “{others[0]}”" if others else ""
            notes.append(f"“{taken.title}” was taken as the {name.replace('_', ' ')}{rival}.")
    return notes
