"""One quote a row, under headers that name its columns."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from pricing.readers import cells, dates, evidence
from pricing.readers.blocks import Block, has_figures
from pricing.readers.debt_lines import Line, debt_lines
from pricing.readers.headers import title_of
from pricing.readers.matching import Match, instrument_kind, match
from pricing.readers.notes import quoted
from pricing.readers.plans import GROUP_DAYS, GROUP_ROWS, Clue, Plan, Strand
from pricing.readers.schema import KINDS, Kind

_MOST_PANELS = 50
_SERIES_KINDS = ("history", "balance_sheets")


def plans(block: Block) -> Iterator[Plan]:
    """A plan for each kind that has a quote column here. Tables may also lie on either side of an empty column."""
    by_panel = [list(_plans_among(block, panel)) for panel in _panels(block)]
    complete = [panel for panel in by_panel if any(not plan.lacks for plan in panel)]
    if len(complete) < 2:
        yield from _plans_among(block, range(block.width))
        return
    for panel in complete:
        for plan in panel:
            yield replace(plan, owns_rows=False)


def _panels(block: Block) -> list[range]:
    gaps = [
        place
        for place in range(1, len(block.headers))
        if not block.header(place).title and not cells.filled(block.cells(place))
    ]
    if not 0 < len(gaps) < _MOST_PANELS:
        return []
    return [range(left + 1, right) for left, right in pairwise([-1, *gaps, len(block.headers)])]


def _plans_among(block: Block, among: range) -> Iterator[Plan]:
    # Headers outside the panel belong to another table, and say nothing of this one.
    headers = [title if place in among else title._replace(name="") for place, title in enumerate(block.headers)]
    panel = block if len(among) == block.width else replace(block, headers=headers)
    for kind in KINDS.values():
        if not block.hints.allows(kind.name):
            continue
        matched = match(kind, panel, among)
        added: dict[str, tuple[int, ...]] = {}
        if kind.name == "balance_sheets":
            matched, added = with_debt_lines(matched, panel, among)
        if not any(kind.is_needed(name) for name in matched.places):
            continue
        clues = evidence.header_clues(kind, panel, matched) + evidence.caption_clues(kind, block)
        clues += _row_clues(kind, block, matched)
        places = matched.places
        if kind.name == "options":
            places = with_group_expiries(places, block)
        yield Plan(
            kind=kind,
            block=block,
            strands=(Strand(places, added=added),),
            clues=tuple(clues),
            notes=matched.notes,
            units=matched.units,
            owns_rows=kind.name not in _SERIES_KINDS,
        )


def with_debt_lines(matched: Match, block: Block, among: range) -> tuple[Match, dict[str, tuple[int, ...]]]:
    """Add the debt that a statement's own wording reveals. Also gives the further places that add to each column."""
    meanings = matched.vendor.meanings if matched.vendor else {}
    lines = [
        Line(place, block.header(place).title, any(map(cells.is_number, block.cells(place))))
        for place in among
        if block.header(place).name not in meanings
    ]
    places = dict(matched.places)
    added = {}
    for name, parts in debt_lines(lines).items():
        if name in block.hints.columns or name in meanings.values():
            continue
        places = {other: place for other, place in places.items() if place not in parts}
        places[name] = parts[0]
        added[name] = parts[1:]
    return replace(matched, places=places), added


def group_date(row: tuple[object, ...] | list[object]) -> str | None:
    """The date in a row that only heads the group of rows beneath it."""
    present = cells.filled(row)
    if not present or len(set(present)) > 2 or any(map(cells.is_number, present)):
        return None
    return next(iter(dates.dates_within(title_of(present[0]))), None)


def with_group_expiries(places: dict[str, int], block: Block) -> dict[str, int]:
    """Take the expiry from rows that head each group of options, if the first row of the body is one."""
    body = (row for row in block.sheet.rows[block.first : block.sample_end] if cells.filled(row))
    first_row = next(body, ())
    if group_date(list(first_row)) is None or "expiry" in block.hints.columns:
        return places
    has_own = "expiry" in places and cells.mostly(dates.may_be_date, block.cells(places["expiry"]))
    if has_own and not has_figures(first_row):
        return places
    return {"maturity": GROUP_DAYS} | places | {"expiry": GROUP_ROWS}


def _row_clues(kind: Kind, block: Block, matched: Match) -> list[Clue]:
    """What the rows themselves say: whether they list firms or follow one through time, and what they name."""
    places = matched.places
    naming = [places[name] for name in ("name", "ticker") if name in places]
    if kind.name == "firms" and naming:
        return _listing_clues(block, matched, naming[0])
    for place in naming:
        named_kind = instrument_kind(block, place)
        if named_kind:
            reason = f"it lists instruments such as {quoted(block.cells(place)[0])}"
            return [Clue(evidence.DECISIVE if named_kind == kind.name else -evidence.DECISIVE, reason)]
    if kind.name == "bonds" and "price" in places:
        return [Clue(evidence.SOME, "")]
    if kind.name == "cds" and block.header(places.get("spread", -1)).name == "spread" and "price" not in block.names:
        return [Clue(evidence.SOME if "maturity_date" in places else 0, "")]
    return []


def _listing_clues(block: Block, matched: Match, name_place: int) -> list[Clue]:
    date_place = match(KINDS["history"], block).places.get("date")
    if date_place is None or block.hints.kind == "firms":
        return []
    names = block.cells(name_place)
    has_risk = matched.places.keys() & {"debt", "long_debt", "equity_vol"}
    if has_risk and len(set(names)) == len(names):
        return [Clue(evidence.DECISIVE, "each row is another firm")]
    return [Clue(evidence.RULED_OUT, "it follows firms through time")]
