"""Why a sheet was not read: the kind that came nearest, and what it lacked."""

from textwrap import shorten

from pricing.quantities import listed
from pricing.readers import cells, dates
from pricing.readers.blocks import Block, has_figures
from pricing.readers.choosing import Verdict
from pricing.readers.contracts import contract
from pricing.readers.evidence import ENOUGH, SOME
from pricing.readers.hints import GIVEN
from pricing.readers.layouts.series import identified
from pricing.readers.notes import first_few, quoted
from pricing.readers.plans import LACK, Plan
from pricing.readers.schema import KINDS

_CHOOSE = "Choose the kind, or name the columns."


def suppliable(plan: Plan) -> list[str]:
    """The facts that a plan lacks and that the user can give."""
    present = plan.strands[0].columns
    lacking = [group for group in plan.kind.needs if present.isdisjoint(group)]
    return [name for group in lacking for name in group if name in GIVEN]


def is_near(verdict: Verdict) -> bool:
    """Whether a reading came near enough to be worth naming."""
    if not verdict.nearest:
        return False
    plan = verdict.nearest[0]
    has_only_a_date = plan.strands[0].columns <= {"date", "name", "ticker"} and plan.kind.is_needed("date")
    if has_only_a_date and plan.block.hints.kind is None:
        return False
    return len(plan.lacks) <= 1 and plan.score - LACK * len(plan.lacks) > SOME


def is_credible(verdict: Verdict) -> bool:
    """Whether the nearest reading has enough evidence, apart from what it lacks."""
    return is_near(verdict) and verdict.score - LACK * len(verdict.nearest[0].lacks) >= ENOUGH


def reason(verdict: Verdict) -> str:
    """The sentences that say why nothing was taken."""
    block = verdict.block
    if _has_no_header(block):
        return (
            "The file has no header: its first row already holds figures. Add a row that names the columns, or "
            "choose them by number."
        )
    if len(verdict.nearest) == 2:
        return _too_close(*verdict.nearest)
    if is_credible(verdict):
        return _lacking(verdict.nearest[0])
    unknown_series = _unknown_series(verdict)
    if unknown_series:
        return unknown_series
    if is_near(verdict):
        return _lacking(verdict.nearest[0])
    return _what_each_needs(block)


def _has_no_header(block: Block) -> bool:
    rows = [row for row in block.sheet.rows[:5] if cells.filled(row)]
    if not rows or block.hints.header_row is not None or len(cells.filled(rows[0])) < 2:
        return False
    opening = cells.filled(rows[0])[0]
    starts_like_a_quote = dates.is_date(opening) or contract(opening) or cells.worded_tenor(opening)
    mostly_figures = cells.mostly(lambda cell: cells.is_number(cell) or dates.is_date(cell), rows[0])
    has_label_column = not cells.filled(rows[0][:1])
    is_like_the_rest = all(map(has_figures, rows)) and not has_label_column
    return bool(is_like_the_rest and (starts_like_a_quote or (mostly_figures and cells.is_number(opening))))


def _too_close(first: Plan, second: Plan) -> str:
    def described(plan: Plan) -> str:
        because = f", because {plan.why}" if plan.why else ""
        lacking = f" (though it lacks {listed(plan.lacks)})" if plan.lacks else ""
        return f"{plan.kind.label}{because}{lacking}"

    return f"It could be {described(first)}. It could as well be {described(second)}. Choose the kind."


def _lacking(plan: Plan) -> str:
    because = f", because {plan.why}" if plan.why else ""
    opening = f"It is nearest to {plan.kind.label}{because}"
    if plan.lacks:
        givable = suppliable(plan)
        advice = f"Give the {givable[0]}, or name its column." if givable else "Name the column that holds it."
        return f"{opening}, but it lacks {listed(plan.lacks)}. {advice}"
    against = [clue.reason for clue in plan.clues if clue.points < 0 and clue.reason]
    return f"{opening}, but {against[0] if against else 'nothing says what the figures are'}. {_CHOOSE}"


def _unknown_series(verdict: Verdict) -> str:
    every = identified(verdict.block)
    unread = list(dict.fromkeys(quoted(series.unread) for series in every if series.unread))
    unknown = [quoted(verdict.block.title(series.place)) for series in every if not series.unread]
    if unread and not unknown:
        return f"It has dates beside {first_few(unread, 3)}, which is not a kind of quote that can be read. {_CHOOSE}"
    if not unknown:
        return ""
    against = [clue.reason for plan in verdict.nearest for clue in plan.clues if clue.points < -ENOUGH]
    because = against[0] if against and any(series.kind for series in every) else "nothing says what they are"
    return f"It has dates beside the figures of {first_few(unknown, 3)}, but {because}. {_CHOOSE}"


def _what_each_needs(block: Block) -> str:
    first_row = next((row for row in block.sheet.rows if any(row)), ())
    opening = shorten(", ".join(map(str, first_row[:40]))[:400], 90, placeholder="…")
    kinds = sorted(
        (kind for kind in KINDS.values() if block.hints.allows(kind.name)), key=lambda kind: kind.name != "cds"
    )
    needs = "; ".join(f"{kind.label} need {listed(kind.needs_in_words)}" for kind in kinds)
    return f"The file begins “{opening}”, but as headers {needs}."
