"""The assessment as figures, a picture and tables. The overview and the report's first page both show these."""

from components.kit.items import Chart, Headline, Number, Table, Text, percent
from components.review import evidence_charts as charts
from pricing import Case
from pricing.analysis.assessment import Assessment
from pricing.analysis.assessment.cds import readings_by_recovery
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, HORIZONS
from pricing.analysis.assessment.summary import ceiling_date, ceiling_percent
from pricing.analysis.phrases import percent_range, whole_percent
from pricing.analysis.review.ranking import Entry, model_range
from pricing.quantities import Unit


def headline(assessment: Assessment, case: Case, judged: list[Entry]) -> Headline:
    """The figure that leads with its range, or else the ceilings. `judged` adds the range over models."""
    lead = assessment.lead
    figure = assessment.headline
    if lead is None or lead.curve is None or figure is None or figure.value is None:
        return Headline([("5-year default probability", "Not known", "no market supports one"), *_ceilings(assessment)])

    figures = [
        ("5-year default probability", whole_percent(figure.value), f"risk-neutral, from {_from(assessment)}"),
        ("Its range", percent_range(figure.low, figure.high), _varied(assessment)),
    ]
    one_year = lead.at(1.0)
    if one_year and one_year.value is not None:
        span = percent_range(one_year.low, one_year.high)
        note = f"risk-neutral; {span}" if " to " in span else "risk-neutral"
        figures.append(("1-year default probability", whole_percent(one_year.value), note))
    if assessment.basis == "cds":
        quoted = {quote.tenor: quote.spread for quote in case.cds}.get(HEADLINE_HORIZON)
        spread = quoted or float(lead.curve.cds_spread(HEADLINE_HORIZON))
        figures.append(("5-year spread", Unit.BP.show(spread), "as quoted" if quoted else "from the curve"))
    else:
        figures += _ceilings(assessment)[:1]
    over_models = model_range(judged, HEADLINE_HORIZON)
    model_count = sum(entry.counts for entry in judged)
    if over_models and model_count > 1:
        figures.append(("Over models", percent_range(*over_models), f"the {model_count} that fit the quotes"))
    return Headline(figures)


def side_by_side(assessment: Assessment) -> list[Chart]:
    """The one picture of every market's figures, if there are any."""
    shown = charts.rows(assessment)
    return [Chart("What each market says", charts.side_by_side(shown))] if shown else []


def evidence_table(assessment: Assessment) -> Table:
    """A row for each figure in the picture, with what its range varies."""
    rows: list[list[Number | str]] = []
    for row in charts.rows(assessment):
        figure = row.figure
        span = "" if figure.value is None else percent_range(figure.low, figure.high)
        range_over = figure.range_over[0].upper() + figure.range_over[1:]
        rows.append([row.market.label, row.period, row.value, span, range_over])
    header = ["Market", "Horizon", "Probability", "Range", "What the range varies"]
    return Table("The evidence", header, rows, "Every probability is risk-neutral.")


def recovery_table(case: Case) -> Table:
    """The same CDS quotes read at other recoveries."""
    rows: list[list[Number | str]] = []
    for reading in readings_by_recovery(case):
        label = Unit.PERCENT.exact(round(reading.recovery, 3))
        if reading.recovery == case.recovery:
            label += ", as assumed"
        if reading.curve is None:
            rows.append([label, "No curve", "No curve"])
        else:
            rows.append([label, *map(percent, reading.curve.default_probability(HORIZONS))])
    note = "Risk-neutral. The more that creditors recover, the more defaults the same spread pays for."
    return Table("If the recovery differs", ["Recovery", "Default in 1 year", "Default in 5 years"], rows, note)


def methods(assessment: Assessment) -> Text:
    """How each market's figure was found, or why it has none."""
    return Text("Behind the figures", [market.explanation for market in assessment.markets if market.explanation])


def _from(assessment: Assessment) -> str:
    return {"cds": "CDS", "equity": "the share"}.get(assessment.basis or "", assessment.basis or "")


def _varied(assessment: Assessment) -> str:
    """A few words for what the range varies. The sentence above it says the rest."""
    assert assessment.headline
    brief = {"options": "among fits nearly as good", "equity": "default point and volatility varied"}
    return brief.get(assessment.basis or "", assessment.headline.range_over.replace(", and spreads from", "; "))


def _ceilings(assessment: Assessment) -> list[tuple[str, str, str]]:
    ceilings = [row.figure for row in charts.rows(assessment) if row.figure.value is None]
    return [
        (f"Default by {ceiling_date(ceiling)}", f"At most {ceiling_percent(ceiling.high)}", "risk-neutral, from puts")
        for ceiling in reversed(ceilings)
    ]
