"""Weighing every candidate reading of a sheet, and taking those that are clearly ahead."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pricing.readers import cells, dates, facts
from pricing.readers.blocks import Block, block_at, header_rows
from pricing.readers.completing import completed
from pricing.readers.evidence import CLEAR_LEAD, ENOUGH
from pricing.readers.hints import Hints
from pricing.readers.layouts import LAYOUTS
from pricing.readers.plans import Plan
from pricing.readers.sheets import Row, Sheet

_HEADER_SEARCH = 60
_MOST_TABLES = 200
_MAY_SHARE_ROWS = {"cds", "rates"}


@dataclass(frozen=True)
class Verdict:
    """The outcome for one place in a sheet: the plans that are taken, or those that came nearest."""

    block: Block
    taken: tuple[Plan, ...] = ()
    nearest: tuple[Plan, ...] = ()
    """The best plan that was not taken, and its rival if the two were too close to call."""
    end: int = 0
    """The row before which the table ends."""

    @property
    def score(self) -> int:
        """The score of its best plan."""
        return max((plan.score for plan in self.taken or self.nearest), default=-100)


def _conflict(first: Plan, second: Plan) -> bool:
    """Whether two plans for one header row cannot both be right."""
    if first.quote_places & second.quote_places:
        return True
    if {first.kind.name, second.kind.name} == _MAY_SHARE_ROWS:
        return False
    if first.kind is second.kind and first.places & second.places:
        return True
    return first.owns_rows or second.owns_rows


def judge(block: Block) -> Verdict:
    """Take each plan that has enough evidence, lacks nothing, and clearly leads every other kind for its cells."""
    plans = [completed(plan) for layout in LAYOUTS for plan in layout(block)]
    ranked = sorted(plans, key=lambda plan: -plan.score)
    credible = [plan for plan in ranked if plan.score >= ENOUGH]
    taken: list[Plan] = []
    contested: list[Plan] = []
    for plan in credible:
        if plan.lacks or any(_conflict(plan, other) for other in taken):
            continue
        rivals = [other for other in credible if _is_rival(other, plan, taken)]
        if not rivals:
            taken.append(plan)
        elif not contested:
            contested = _too_close(plan, rivals[0])
    if taken:
        return Verdict(block, taken=tuple(taken))
    return Verdict(block, nearest=tuple(contested or ranked[:1]))


def _is_rival(other: Plan, plan: Plan, taken: list[Plan]) -> bool:
    if other.kind is plan.kind or other.score <= plan.score - CLEAR_LEAD:
        return False
    return _conflict(other, plan) and not any(_conflict(other, winner) for winner in taken)


def _too_close(plan: Plan, rival: Plan) -> list[Plan]:
    return [rival] if rival.score >= plan.score + CLEAR_LEAD else sorted([rival, plan], key=lambda one: -one.score)


def _first_table(sheet: Sheet, hints: Hints, start: int, reach: int, is_alone: bool) -> Verdict | None:
    """The verdict on the first table from row `start`. Header rows over the same figures compete."""
    verdicts = []
    body_end = len(sheet.rows)
    for top in header_rows(sheet.rows, start, reach):
        if top >= body_end:
            break
        if facts.is_setting(sheet.rows[top]):
            continue
        verdict = judge(block_at(sheet, hints, start, top, is_alone=is_alone))
        verdicts.append(verdict)
        if verdict.taken and verdict.block.sample:
            body_end = min(body_end, _first_figures(verdict.block) + 1)
    if not verdicts:
        return None

    def rank(verdict: Verdict) -> tuple[bool, bool, int, int]:
        has_rows = bool(verdict.block.sample) or any(plan.block.turned for plan in verdict.taken)
        standing = verdict.score if verdict.taken or verdict.score >= ENOUGH else 0
        return has_rows, standing > 0, standing, _titled(verdict)

    return max(verdicts, key=rank)


def _titled(verdict: Verdict) -> int:
    """How much a row looks like a header, where no plan speaks for it. The lower of two equal rows wins."""
    titles = [title.title for title in verdict.block.headers if title.title and not cells.is_number(title.title)]
    return 100 * len([title for title in titles if not dates.is_date(title)]) + (
        0 if verdict.taken else verdict.block.top
    )


def _first_figures(block: Block) -> int:
    """The row at which a block's figures start in earnest. A stacked header may hold a number or a date itself."""
    rows = block.sheet.rows
    for number in range(block.first, block.sample_end):
        opening = next(iter(cells.filled(rows[number])), "")
        if rows[number] in block.sample and _is_figure(opening):
            return number
    return block.sample_end - 1


def _is_figure(cell: object) -> bool:
    return cells.is_number(cell) or dates.is_date(cell) or cells.worded_tenor(cell) is not None


def _may_start_table(row: Row, header_row: Row) -> bool:
    """An empty row, a title or the same header again. This runs on every row, so it is kept cheap."""
    return row == header_row or len(row) < 2 or (row[1] == "" and not any(row[2:]))


def verdicts(sheet: Sheet, hints: Hints, *, is_alone: bool) -> Iterator[Verdict]:
    """The verdict on a sheet's first table, and on each further one that is taken."""
    rows = sheet.rows
    if hints.header_row is not None:
        top = min(hints.header_row, len(rows)) - 1
        current: Verdict | None = judge(block_at(sheet, hints, 0, top, is_alone=is_alone))
    else:
        start = next((number for number, row in enumerate(rows) if any(row)), 0)
        current = _first_table(sheet, hints, start, _HEADER_SEARCH, is_alone)
    if current is None:
        return
    if not current.taken or current.taken[0].block.turned:
        yield replace(current, end=len(rows))
        return

    header_row = rows[current.block.top] if current.block.top >= 0 else ("",)
    breaks = (number for number in range(current.block.first, len(rows)) if _may_start_table(rows[number], header_row))
    tries = 0
    for number in breaks:
        top = number if rows[number] == header_row else number + 1
        if number < current.block.first or top >= len(rows) or _is_figure(next(iter(rows[top]), 0)):
            continue
        tries += 1
        if tries > _MOST_TABLES:
            break
        following = _following_table(current.block, number, top)
        if following.taken and following.block.sample:
            yield replace(current, end=number)
            current = following
    yield replace(current, end=len(rows))


def _following_table(previous: Block, gap: int, top: int) -> Verdict:
    """The verdict on a header at row `top`, under its own titles or, for a repeated header, the earlier ones."""
    rows = previous.sheet.rows
    block = block_at(previous.sheet, previous.hints, top, top, is_alone=False)
    titles = [row for row in rows[max(gap - 1, previous.first) : top] if len(cells.filled(row)) == 1]
    if not titles and top == gap:
        titles = previous.above
    return judge(replace(block, above=titles))
