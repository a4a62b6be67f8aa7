"""Time series side by side, each named by the cells stacked above it, as Bloomberg and yfinance write them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from pricing.readers import cells
from pricing.readers.headers import cds_ticker, header
from pricing.readers.matching import mostly
from pricing.readers.plans import Block, Hints, Plan, Strand
from pricing.readers.schema import KINDS

_EQUITY = re.compile(r"(?i)(.+?)(?: [A-Z]{2})? Equity$")
_STACK = 4


def _instrument(label: str, *, plain: bool) -> tuple[str, dict[str, Any]] | None:
    if facts := cds_ticker(label):
        return "cds", facts
    if (found := header(label)).tenor and found.stem in KINDS["rates"].stems:
        return "rates", {"tenor": abs(found.tenor)}
    if match := _EQUITY.match(label):
        return "history", {"name": match[1]}
    return ("history", {"name": label}) if plain and label and not cells.is_number(label) else None


def _field(kind: str, labels: list[str]) -> str | None:
    """The column that a series fills. With no word for it, it is the price."""
    names = {header(label).name for label in labels}
    quoted = KINDS[kind].needs[-1]
    if names & {"open", "high", "low", "volume", "pxopen", "pxhigh", "pxlow", "pxvolume", "adjclose"}:
        return None
    return next((name for name in quoted[1:] if names & set(KINDS[kind].column(name).spellings)), quoted[0])


def stacked(block: Block, hints: Hints, *, bare: bool = False) -> Iterator[Plan]:
    """With `bare`, any title beside a date column is taken for a share's name."""
    width = max(len(block.headers), *map(len, block.sample), 0)
    dated = [at for at in range(width) if mostly(cells.is_date, block.cells(at)[:5])]
    if (
        not dated
        or not any(cells.is_date(cell) for cell in block.sample[0])
        or any(cells.is_date(h.title) for h in block.headers)
    ):
        return
    rows = [
        [h.title for h in block.headers],
        *([header(cell).title for cell in row] for row in reversed(block.above[-_STACK:])),
    ]
    rows = [[*row, *[""] * (width - len(row))] for row in rows]
    named = next((row for row in rows if header(row[dated[0]]).name in ("ticker", "symbol", "name")), None)
    groups: dict[tuple[str, int, str], Strand] = {}
    for at in (at for at in range(dated[0], width) if at not in dated):
        date = max(place for place in dated if place < at)
        labels = [row[at] or (row[date] if len(dated) > 1 else "") for row in rows]
        found = next(filter(None, (_instrument(label, plain=False) for label in labels[0 if bare else 1 :])), None)
        found = found or (_instrument(labels[0], plain=False) if cds_ticker(labels[0]) else None)
        found = found or _instrument(named[at] if named else labels[0], plain=bare or named is not None)
        if not found or hints.kind not in (None, found[0]) or (bare and not mostly(cells.is_number, block.cells(at))):
            continue
        if column := _field(found[0], labels):
            strand = groups.setdefault((found[0], date, repr(found[1])), Strand({"date": date}, found[1]))
            strand.positions.setdefault(column, at)
    by_kind = defaultdict(list)
    for (kind, *_), strand in groups.items():
        by_kind[kind].append(strand)
    for kind, strands in by_kind.items():
        notes = ["Each column beside the dates was taken as a share's closing prices."] * (bare and kind == "history")
        yield Plan(KINDS[kind], strands, notes)
