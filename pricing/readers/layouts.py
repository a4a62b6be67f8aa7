"""The shapes that a table can have. Each turns a header into plans, or gives none."""

import re
from collections import defaultdict
from collections.abc import Iterator
from statistics import median
from typing import Any

from pricing.readers import cells
from pricing.readers.headers import Header
from pricing.readers.matching import doubts, match, mostly
from pricing.readers.plans import Block, Hints, Plan, Strand
from pricing.readers.schema import KINDS, Kind

_SIDED = ("bid", "ask", "price", "implied_vol", "contract")
_CLUES = {
    "cds": r"\bcds\b|spread|recovery|\btier\b|seniority|\bbps?\b",
    "rates": r"yield|treasury|\brates?\b|\bzero\b|swap|\d mo\b",
    "options": r"\bvols?\b|volatilit|\biv\b|\batm\b",
}
_QUOTED = {"cds": "spread", "rates": "rate", "options": "implied_vol"}


def _allowed(kind: Kind, block: Block, hints: Hints) -> bool:
    return hints.kind == kind.name or (
        hints.kind is None and not {h.name for h in block.headers} & set(kind.unless.split())
    )


def long(block: Block, hints: Hints) -> Iterator[Plan]:
    """One quote a row. Two kinds may share the rows, or lie on either side of an empty column."""
    gaps = [
        at for at, h in enumerate(block.headers) if not h.title and at and all(map(cells.is_blank, block.cells(at)))
    ]
    panels = [range(first + 1, last) for first, last in zip([-1, *gaps], [*gaps, len(block.headers)], strict=True)]
    plans = [plan for panel in panels if len(gaps) < 50 for plan in _long(block, hints, panel)] if gaps else []
    yield from plans if len(plans) > 1 else _long(block, hints, None)


def _long(block: Block, hints: Hints, among: range | None) -> Iterator[Plan]:
    found = {
        kind.name: positions
        for kind in KINDS.values()
        if (among or _allowed(kind, block, hints)) and hints.kind in (None, kind.name)
        for positions in [match(kind, block, hints, among)]
        if kind.complete(set(positions))
    }
    if hints.kind is None:
        if "firms" in found and found.keys() & {"history", "balance_sheets"}:
            names = block.cells(found["firms"].get("name", found["firms"].get("ticker", 0)))
            listing = len(set(names)) == len(names) and found["firms"].keys() & {"debt", "long_debt", "equity_vol"}
            found = {name: each for name, each in found.items() if (name == "firms") == bool(listing)}
        if "bonds" in found and ("price" in found["bonds"] or "spread" not in found.get("cds", ())):
            found = {"bonds": found["bonds"]}
        elif "cds" in found:
            found = {name: found[name] for name in ("cds", "rates") if name in found}
        if "options" in found:
            found = {"options": found["options"]}
    for name, positions in found.items():
        yield Plan(KINDS[name], [Strand(positions, {})], doubts(KINDS[name], block, positions, hints))


def two_sided(block: Block, hints: Hints) -> Iterator[Plan]:
    """Calls and puts in one row, marked in their headers, or under the same headers repeated."""
    kind, headers, sides = KINDS["options"], list(block.headers), {}
    if hints.kind not in (None, kind.name) or not any(h.name.startswith("strike") or h.name == "k" for h in headers):
        return
    quoted = {word for name in _SIDED for word in kind.column(name).spellings}
    for at, h in enumerate(headers):
        for side in ("call", "put"):
            name = re.sub(rf"^({side}s?|{side[0]})|({side}s?|{side[0]})$", "", h.name, count=1)
            if name in quoted and h.name not in quoted:
                sides[at], headers[at] = side, h._replace(name=name)
    notes = []
    if not sides:
        seen: dict[str, list[int]] = defaultdict(list)
        for at, h in enumerate(headers):
            if (name := re.sub(r"1$", "", h.name)) in quoted:
                seen[name].append(at)
                headers[at] = h._replace(name=name)
        labels = re.findall(
            r"\b(call|put)s?\b", " ".join([*map(str, (block.above or [[]])[-1]), *(h.title for h in headers)]).lower()
        )
        order = ("put", "call") if labels[:1] == ["put"] else ("call", "put")
        sides = {
            at: side for places in seen.values() if len(places) == 2 for at, side in zip(places, order, strict=True)
        }
        notes = ["The columns are repeated. Calls were taken to be on the left, and puts on the right."] * (not labels)
    if set(sides.values()) != {"call", "put"}:
        return
    renamed, strands = block._replace(headers=headers), []
    for side in ("call", "put"):
        own = [at for at in range(len(headers)) if sides.get(at, side) == side]
        positions = match(kind, renamed, hints, own)
        positions.pop("contract", None)
        for at in range(len(headers)):
            symbols = [cells.contract(cell) for cell in block.cells(at)[:3]]
            if symbols and all(symbol and symbol.type == side for symbol in symbols):
                positions["contract"] = at
        strands.append(Strand(positions, {"type": side}))
    if kind.complete(set(strands[0].positions)):
        yield Plan(kind, strands, notes)


def _unlabelled_kind(block: Block, hints: Hints, places: list[int]) -> tuple[str, list[str]]:
    """The kind of a table whose quotes have no name, from the words around it or else from their size."""
    if hints.kind:
        return hints.kind, []
    if named := [name for name, clue in _CLUES.items() if re.search(clue, block.words())]:
        return named[0], [
            f"The figures have no name. From the words around them, they were read as {KINDS[named[0]].label}."
        ]
    sizes = []
    for cell in (cell for at in places for cell in block.cells(at) if cells.is_number(cell)):
        try:
            sizes.append(cells.number(cell, cells.decimal_mark([cell]) or ".").value)
        except ValueError:
            continue
    name = "cds" if median(sizes or [0]) >= 20 else "rates"
    return name, [
        f"The figures have no name. From their size, they were read as {KINDS[name].label}. Choose the kind if not."
    ]


def wide(block: Block, hints: Hints) -> Iterator[Plan]:
    """A column for each tenor, as in Spread5y, 3 Mo, DGS10 or impvol30."""
    if any(cells.is_number(h.title) and not h.tenor for h in block.headers):  # a row of data that starts with a tenor
        return
    tenors = {
        at: h for at, h in enumerate(block.headers) if h.tenor and mostly(cells.is_number, block.cells(at) or [0])
    }
    tenors |= {at: h for at, h in enumerate(block.headers) if h.tenor and all(map(cells.is_blank, block.cells(at)))}
    bare = [at for at, h in tenors.items() if not h.stem]
    owner, notes = _unlabelled_kind(block, hints, bare) if bare else ("", [])
    for name, quoted in _QUOTED.items():
        kind, groups = KINDS[name], defaultdict[float, dict[str, int]](dict)
        if not _allowed(kind, block, hints) or (name == "options" and any(h.name == "strike" for h in block.headers)):
            continue
        for at, h in tenors.items():
            if column := kind.stems.get(h.stem or "") or (quoted if at in bare and owner == name else None):
                groups[_years(h, days=name == "options")].setdefault(column, at)
        if not groups:
            continue
        groups = defaultdict(dict, sorted(groups.items()))
        shared = match(kind, block, hints, [at for at in range(len(block.headers)) if at not in tenors])
        shared = {n: at for n, at in shared.items() if n not in (*kind.needs[-1], "tenor", "maturity", "maturity_date")}
        said = doubts(kind, block, shared, hints) + notes * (owner == name)
        if name == "options":
            said.append(
                "The volatilities have no strike, so they were taken to be at the money, with bare tenors in days."
            )
        facts = [{"maturity": years, "moneyness": 1.0} if name == "options" else {"tenor": years} for years in groups]
        yield Plan(kind, [Strand(shared | own, each) for own, each in zip(groups.values(), facts, strict=True)], said)


def _years(h: Header, *, days: bool) -> float:
    assert h.tenor
    return h.tenor if h.tenor > 0 else -h.tenor / (365 if days else 1)


def _expiry(cell: Any, day_first: bool) -> dict[str, Any] | None:
    if cells.is_date(cell):
        return {"expiry": cells.date(cell, day_first)}
    return {"maturity": years} if (years := cells.worded_tenor(cell)) else None


def grid(block: Block, hints: Hints) -> Iterator[Plan]:
    """Volatilities with strikes down the side and expiries along the top, or the other way round."""
    kind, headers = KINDS["options"], block.headers
    filled = [at for at in range(len(headers)) if not all(map(cells.is_blank, block.cells(at)))]
    top = [
        at
        for at in filled[1:]
        if cells.is_number(headers[at].title)
        or cells.is_date(headers[at].title)
        or cells.worded_tenor(headers[at].title)
    ]
    if hints.kind not in (None, kind.name) or not top or top != filled[filled.index(top[0]) :]:
        return
    side = filled[filled.index(top[0]) - 1]
    corner, down, titles = headers[side], block.cells(side), [headers[at].title for at in top]
    shared = {name: at for name, at in match(kind, block, hints, range(side)).items() if name not in kind.needs[-1]}
    if cells.is_number(corner.title) and not cells.worded_tenor(corner.title):
        return
    struck = bool(re.search(r"strike|moneyness|^k$|^ks$", corner.name))
    dated = all(cells.is_date(title) or cells.worded_tenor(title) for title in titles)
    notes = ["The grid was read as implied volatilities."]
    if (
        mostly(lambda cell: cells.is_number(cell) and not cells.worded_tenor(cell), down)
        and not mostly(cells.is_date, down)
        and (struck or (dated and not corner.name))
        and not re.match("exp|mat|ten", corner.name)
    ):
        order = cells.day_first(titles) if hints.day_first is None else hints.day_first
        notes += ["The expiries could be read two ways. The month was taken to come first."] * (order is None)
        relative = corner.name.startswith(("moneyness", "ks")) or corner.unit == "percent" or "%" in str(down[0])
        place = shared | {"moneyness" if relative else "strike": side}
        if not dated:
            notes.append("The numbers along the top were taken as years to expiry.")
        strands = [
            Strand(place | {"implied_vol": at}, _expiry(title, bool(order)) or {"maturity": _number(title, titles)})
            for at, title in zip(top, titles, strict=True)
        ]
    elif (
        not dated
        and all(map(cells.is_number, titles))
        and (
            re.match("exp|mat|ten|t$", corner.name)
            or struck
            or (not corner.name and mostly(lambda cell: _expiry(cell, bool(cells.day_first([cell]))), down))
        )
    ):
        relative = "%" in titles[0] or "moneyness" in block.words()
        place = shared | {"expiry" if mostly(cells.is_date, down) else "maturity": side}
        sizes = [_number(title, titles) for title in titles]
        scale = 100 if relative and median(sizes) > 8 else 1
        strands = [
            Strand(place | {"implied_vol": at}, {"moneyness" if relative else "strike": size / scale})
            for at, size in zip(top, sizes, strict=True)
        ]
    else:
        return
    yield Plan(kind, strands, notes)


def _number(title: str, titles: list[str]) -> float:
    try:
        return cells.number(title, cells.decimal_mark(titles) or ".").value
    except ValueError:
        return float("nan")


def by_tenor_down(block: Block, hints: Hints) -> Iterator[Plan]:
    """Tenors down the side, and a column for each date or issuer."""
    headers = block.headers
    places = [at for at in range(1, len(headers)) if headers[at].title and mostly(cells.is_number, block.cells(at))]
    if (
        not places
        or not (headers[0].name in KINDS["cds"].column("tenor").spellings and block.cells(0))
        or any(cells.is_number(headers[at].title) and not cells.is_date(headers[at].title) for at in places)
    ):
        return
    name, notes = _unlabelled_kind(block, hints, places)
    if name in ("cds", "rates"):
        titles = [headers[at].title for at in places]
        order = bool(cells.day_first(titles) if hints.day_first is None else hints.day_first)
        facts = [{"date": cells.date(title, order)} if cells.is_date(title) else {"name": title} for title in titles]
        strands = [Strand({"tenor": 0, _QUOTED[name]: at}, each) for at, each in zip(places, facts, strict=True)]
        yield Plan(KINDS[name], strands, notes)
