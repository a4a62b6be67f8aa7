"""Three readings of the same options, side by side: Carr's figure, Bates's range and the puts' ceiling."""

from dash.development.base_component import Component

from components.kit import blocks
from components.kit.theme import MARKET_COLOURS, model_colour
from components.review import evidence_charts
from components.review.evidence_charts import Row
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, Evidence, Probability
from pricing.analysis.assessment.options import CHAIN_MODEL
from pricing.analysis.assessment.summary import ceiling_date, ceiling_percent
from pricing.analysis.phrases import percent_range, spoken_percent, whole_percent
from pricing.models import Carr

_WAITING = "…"


def figures(carr: Probability, options: Evidence) -> list[Component]:
    """Give the three readings as headline figures. Carr's range is its own value until the tails have been varied."""
    tails = f"{percent_range(carr.low, carr.high)} over tails" if carr.range_over else "measuring its range…"
    headline = [blocks.figure("Carr's figure", whole_percent(carr.value or 0.0), f"risk-neutral; {tails}")]

    bates = options.at(HEADLINE_HORIZON)
    label = f"{CHAIN_MODEL.label}'s range"
    if bates:
        headline.append(blocks.figure(label, f"At most {ceiling_percent(bates.high)}", "in 5 years, among good fits"))
    elif options.awaits_fit:
        headline.append(blocks.figure(label, _WAITING, "fitting the options"))
    else:
        headline.append(blocks.figure(label, "None", "see below"))

    if options.ceilings:
        last = options.ceilings[-1]
        note = f"by {ceiling_date(last)}, with no model"
        headline.append(blocks.figure("The puts' ceiling", f"At most {ceiling_percent(last.high)}", note))
    return headline


def cards(carr: Probability, options: Evidence) -> list[Component]:
    """Draw the readings in one picture, and say why they differ."""
    rows = [Row("Carr", model_colour(Carr.key), carr)]
    bates = options.at(HEADLINE_HORIZON)
    if bates:
        rows.append(Row(CHAIN_MODEL.label, model_colour(CHAIN_MODEL.key), bates))
    if options.ceilings:
        rows.append(Row("Puts", MARKET_COLOURS["options"], options.ceilings[-1]))
    return [
        blocks.chart("Three readings of the same options", evidence_charts.side_by_side(rows)),
        blocks.card("Why they differ", blocks.sentences(_reasons(carr, options))),
    ]


def _reasons(carr: Probability, options: Evidence) -> list[str]:
    reasons = [
        "Carr's model has no jumps and no random volatility, so it reads all of the skew as leverage. Its firm can "
        "default only when the debt is due, and its figure rests on volatilities far outside the quoted strikes."
    ]
    bates = options.at(HEADLINE_HORIZON)
    if bates:
        reasons.append(
            f"{CHAIN_MODEL.label}'s model can also explain the skew by ordinary jumps and random volatility. So it "
            f"finds only the most default that the prices allow. Its closest fit gives "
            f"{spoken_percent(bates.value or 0.0)}. The overview takes its range as the options' evidence."
        )
    elif not options.awaits_fit:
        reasons.append(options.explanation)
    if options.ceilings:
        last = options.ceilings[-1]
        reasons.append(
            f"The last reading needs no model. It is {last.range_over}, as if all of that price paid for default. "
            f"It says nothing of the time after {ceiling_date(last)}, where the two models extrapolate."
        )
    if bates and carr.horizon <= bates.horizon and (carr.value or 0.0) > bates.high:
        reasons.append(
            "Carr's figure is above that range because its default comes late, after the options have expired. "
            "They can neither confirm it nor rule it out."
        )
    return reasons
