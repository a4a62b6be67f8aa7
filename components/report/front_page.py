"""The report's first page, which stands alone. It speaks a committee's words, and names no model or parameter."""

from collections.abc import Callable
from typing import Any

from components.kit.items import Chart, Item, Number, Row, Table, Text, amount, bp, money, percent
from components.review import assessment as assessment_items
from components.review import evidence_charts
from components.review.review import Review
from components.review.stress import described
from pricing import InputError
from pricing.analysis.assessment import MARKET_LABELS
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, HORIZONS, spoken_recovery
from pricing.analysis.review.caveats import caveats
from pricing.analysis.review.exposure import fall_in_value, losses
from pricing.analysis.review.standing import standing
from pricing.analysis.stress.outcome import Stress, apply_shock
from pricing.market.settings import ReviewSettings
from pricing.market.standing import Standing
from pricing.quantities import Unit, rough_amount, spoken_date

_CAVEATS = 3
_UNIT_EXPOSURE = 10_000_000
_CHART_HEIGHT = 1.75  # inches
_COMPARED: dict[str, tuple[str, Callable[[Any], Number | str]]] = {
    "5-year default": ("probability", percent),
    "5-year spread": ("spread", bp),
    "Real-world default": ("real_world", percent),
    "Rating from the share": ("rating", str),
    "Share price": ("share_price", money),
    "Our exposure": ("exposure", amount),
}
"""By its heading, each field of a `Standing` that two reviews are compared on, and what makes its cell."""


def items(review: Review) -> list[Item]:
    """Give what follows the finding: the figures, the markets, our exposure, the changes, caveats and advice."""
    case = review.case
    chosen = caveats(case, review.assessment, review.entries)[:_CAVEATS]
    return [
        assessment_items.headline(review.assessment, case, entries=[]),
        *_markets(review),
        *_exposure(review),
        *_since_the_last_review(review),
        Text("What to keep in mind", chosen),
        *_recommendation(case.review.as_signed_on(case.date)),
    ]


def signatures(settings: ReviewSettings) -> list[tuple[str, str]]:
    """Name who prepared the report and who reviewed it. The decision's line is the committee's to fill."""
    return [("Prepared by", settings.prepared_by), ("Reviewed by", settings.reviewed_by), ("Decision and date", "")]


def _markets(review: Review) -> list[Chart]:
    """Draw each market's five-year figure, and the ceilings of any market that has none."""
    rows = evidence_charts.rows(review.assessment)
    five_years = [row for row in rows if row.figure.horizon == HEADLINE_HORIZON]
    with_a_figure = {row.label for row in five_years}
    shown = five_years + [row for row in rows if row.label not in with_a_figure]
    if len(shown) == 1:
        shown = [row for row in rows if not row.figure.expiry] or shown
    if not shown:
        return []
    return [Chart("What each market says", evidence_charts.side_by_side(shown), _CHART_HEIGHT)]


def _stressed(review: Review) -> Stress | None:
    try:
        basis = review.stress_basis
        return apply_shock(basis, review.case.review.shock)
    except InputError:
        return None


def _exposure(review: Review) -> list[Table]:
    lead = review.assessment.lead
    headline = review.assessment.headline
    if lead is None or lead.curve is None or headline is None:
        return []
    settings = review.case.review
    exposure = settings.exposure or _UNIT_EXPOSURE
    stress = _stressed(review)
    curves = [lead.curve, stress.after] if stress else [lead.curve]
    columns = [losses(exposure, curve) for curve in curves]
    rows: list[Row] = [
        ["Loss in a default", *(amount(column.in_default) for column in columns)],
        ["Expected loss in 1 year", *(amount(column.within_one_year) for column in columns)],
        ["Expected loss in 5 years", *(amount(column.within_five_years) for column in columns)],
    ]
    notes = [f"At market odds, with {spoken_recovery(lead.curve.recovery_rate())} recovered."]
    if headline.is_cap:
        notes.append("The options only cap those odds, so each expected loss is the most that they allow.")
    historical = review.assessment.real_world.at(min(HORIZONS))
    if historical and historical.value is not None:
        expected = rough_amount(historical.value * columns[0].in_default)
        notes.append(f"At the rate at which similar firms failed, a year's expected loss is {expected}.")
    if stress:
        change = -fall_in_value(exposure, stress.before, stress.after)
        rows.append(["Change in a 5-year loan's value", "", amount(change, signed=True)])
        notes.append(f"The stress is {described(stress.shock)}.")

    title = f"Our exposure of {rough_amount(exposure)}"
    if not settings.exposure:
        title = f"For each {rough_amount(exposure)} of exposure"
    return [Table(title, ["", "Today", "Stressed"][: 1 + len(curves)], rows, " ".join(notes))]


def _since_the_last_review(review: Review) -> list[Table]:
    earlier = review.case.review.earlier
    if earlier is None:
        return []
    now = standing(review.case, review.assessment)
    header = [""]
    rows: list[Row] = [[spoken_date(earlier.date)], [spoken_date(now.date)], ["Change"]]
    for label, (name, cell) in _COMPARED.items():
        before = getattr(earlier, name)
        after = getattr(now, name)
        if before is None or after is None:
            continue
        header.append(label)
        cells = [cell(before), cell(after)]
        for row, value in zip(rows, [*cells, _change(*cells)], strict=True):
            row.append(value)
    if len(header) == 1:
        return []
    title = f"Since the review of {spoken_date(earlier.date)}"
    return [Table(title, header, rows, _note_on_changes(earlier, now))]


def _change(before: Number | str, after: Number | str) -> Number | str:
    if isinstance(before, str) or isinstance(after, str):
        return "None" if before == after else "Moved"
    unit = Unit.PERCENT_POINTS if after.unit is Unit.PERCENT else after.unit
    return after._replace(value=(after.value or 0) - (before.value or 0), unit=unit, signed=True)


def _note_on_changes(earlier: Standing, now: Standing) -> str:
    sentences = []
    if earlier.basis and now.basis and earlier.basis != now.basis:
        sentences.append(
            f"The figure came from {MARKET_LABELS.get(earlier.basis, earlier.basis)} then and comes from "
            f"{MARKET_LABELS[now.basis]} now, so part of the change is one of method."
        )
    if earlier.decision:
        sentences.append(f"The decision then: {earlier.decision}")
    return " ".join(sentences)


def _recommendation(settings: ReviewSettings) -> list[Text]:
    paragraphs = [line for line in settings.recommendation.splitlines() if line.strip()]
    return [Text("Recommendation", paragraphs, is_boxed=True)] if paragraphs else []
