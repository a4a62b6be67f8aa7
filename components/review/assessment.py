"""The assessment as figures, a picture and tables. The overview and the report's first page both show these."""

from components.kit.items import Chart, Headline, Number, Table, Text, percent
from components.review import evidence_charts as charts
from pricing import Case
from pricing.analysis.assessment import Assessment
from pricing.analysis.assessment.cds import readings_by_recovery
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, HORIZONS, Probability
from pricing.analysis.assessment.summary import ceiling_date, ceiling_percent, shown_high
from pricing.analysis.default_rates import give_or_take_one
from pricing.analysis.phrases import percent_range, whole_percent
from pricing.analysis.review.ranking import Entry, model_range
from pricing.market.cds import Credit
from pricing.market.records import CdsQuote
from pricing.quantities import Unit, counted

HeadlineFigure = tuple[str, str, str]
"""A headline figure's label, value and note."""

_MARKET_NAMES = {"cds": "CDS", "bonds": "bonds", "options": "options", "equity": "the share"}
_NEEDS_THE_SHARE = "A real-world probability needs the market cap, the share's volatility and the debt."
CDS_RATING = (
    "The rating from CDS is the one that S&P gave to firms with such a spread, mostly in 2021 to 2023, written in "
    "Moody's letters."
)
_BRIEF_RANGES = {"bonds": "recovery and scatter varied", "equity": "debt and volatility varied"}


def headline(assessment: Assessment, case: Case, entries: list[Entry]) -> Headline:
    """Give the figure that leads with its range, or else the ceilings. The `entries` add the range over models."""
    lead = assessment.lead
    five_years = assessment.headline
    if lead is None or lead.curve is None or five_years is None or five_years.value is None:
        return Headline([("5-year default probability", "Not known", "no market supports one"), *_ceilings(assessment)])

    source = _MARKET_NAMES[lead.market]
    figures = [
        ("5-year default probability", whole_percent(five_years.value), f"risk-neutral, from {source}"),
        ("Its range", percent_range(five_years.low, five_years.high), _what_varies(lead.market, five_years)),
    ]
    if five_years.is_cap:
        figures = [
            (figures[0][0], f"At most {ceiling_percent(five_years.high)}", f"risk-neutral, from {source}"),
            ("The closest fit", whole_percent(five_years.value), "options set no floor"),
        ]
    one_year = lead.at(1.0)
    if one_year and one_year.value is not None:
        span = percent_range(one_year.low, one_year.high)
        ends_differ = " to " in span
        note = f"risk-neutral; {span}" if ends_differ else "risk-neutral"
        figures.append(("1-year default probability", whole_percent(one_year.value), note))
    if assessment.rests_on_credit:
        quoted = case.cds if assessment.basis == "cds" else ()
        figures.append(_five_year_spread(quoted, lead.curve))
    else:
        figures += _ceilings(assessment)[:1]
    figures += _real_world_figure(assessment)
    over_models = model_range(entries, HEADLINE_HORIZON)
    model_count = sum(entry.counts for entry in entries)
    if over_models and model_count > 1:
        figures.append(("Over models", percent_range(*over_models), f"the {model_count} that fit the data"))
    return Headline(figures)


def side_by_side(assessment: Assessment) -> list[Chart]:
    """Draw the one picture of every market's figures, if there are any."""
    shown = charts.rows(assessment)
    return [Chart("What each market says", charts.side_by_side(shown))] if shown else []


def evidence_table(assessment: Assessment) -> Table:
    """Tabulate each figure in the picture, with what its range varies."""
    rows: list[list[Number | str]] = []
    for row in charts.rows(assessment):
        figure = row.figure
        span = "" if figure.value is None else percent_range(figure.low, shown_high(figure))
        range_over = figure.range_over[0].upper() + figure.range_over[1:]
        rows.append([row.label, row.period, row.value, span, range_over])
    header = ["Market", "Horizon", "Probability", "Range", "What the range varies"]
    return Table("The evidence", header, rows, "Every probability is risk-neutral.")


def real_world_table(assessment: Assessment) -> list[Table]:
    """Tabulate what became of similar firms, and how they were rated. There is no table if neither is known."""
    history = assessment.real_world
    rows: list[list[Number | str]] = []
    for figure in history.probabilities:
        label = f"Went bankrupt within {counted(round(figure.horizon), 'years')}"
        span = percent_range(figure.low, figure.high)
        if history.may_be_far_too_low:
            span = f"{whole_percent(figure.low)} or more"
        rows.append([label, whole_percent(figure.value or 0.0), span])
    for label, rating in (("Rating from the share", history.rating), ("Rating from CDS", history.cds_rating)):
        if rating:
            rows.append([label, rating, give_or_take_one(rating)])
    if not rows:
        return []
    sentences = [history.explanation or _NEEDS_THE_SHARE]
    if history.cds_rating:
        sentences.append(CDS_RATING)
    return [Table("What became of similar firms", ["Real-world", "Figure", "Range"], rows, " ".join(sentences))]


def _real_world_figure(assessment: Assessment) -> list[HeadlineFigure]:
    probability = assessment.real_world_default_probability
    if probability is None:
        return []
    label = "5-year default, real-world"
    if assessment.real_world.may_be_far_too_low:
        return [(label, f"{whole_percent(probability)} or more", "history's rates stop at 25%")]
    return [(label, whole_percent(probability), f"of similar firms; about {assessment.rating}")]


def recovery_table(case: Case) -> Table:
    """Tabulate the default probabilities that the same CDS quotes give at other recoveries."""
    rows: list[list[Number | str]] = []
    for reading in readings_by_recovery(case):
        label = Unit.PERCENT.exact(round(reading.recovery, 3))
        if reading.recovery == case.recovery:
            label += ", as assumed"
        if reading.curve is None:
            rows.append([label, "No curve", "No curve"])
        else:
            one_year, five_years = reading.curve.default_probability(HORIZONS)
            rows.append([label, percent(one_year), percent(five_years)])
    note = "Risk-neutral. The more that creditors recover, the more defaults the same spread pays for."
    return Table("If the recovery differs", ["Recovery", "Default in 1 year", "Default in 5 years"], rows, note)


def methods(assessment: Assessment) -> Text:
    """Say how each market's figure was found, or why it has none."""
    return Text("Behind the figures", [market.explanation for market in assessment.markets if market.explanation])


def _what_varies(market: str, probability: Probability) -> str:
    """Say in a few words what the range varies. The sentence above it says the rest."""
    if market in _BRIEF_RANGES:
        return _BRIEF_RANGES[market]
    return probability.range_over.replace(", and spreads from", "; ")


def _five_year_spread(quotes: tuple[CdsQuote, ...], curve: Credit) -> HeadlineFigure:
    spreads_by_tenor = {quote.tenor: quote.spread for quote in quotes}
    quoted = spreads_by_tenor.get(HEADLINE_HORIZON)
    if quoted:
        return "5-year spread", Unit.BP.show(quoted), "as quoted"
    return "5-year spread", Unit.BP.show(float(curve.cds_spread(HEADLINE_HORIZON))), "from the curve"


def _ceilings(assessment: Assessment) -> list[HeadlineFigure]:
    """Give the puts' ceilings on default, the tightest first."""
    ceilings = [row.figure for row in charts.rows(assessment) if row.figure.value is None]
    return [
        (f"Default by {ceiling_date(ceiling)}", f"At most {ceiling_percent(ceiling.high)}", "risk-neutral, from puts")
        for ceiling in reversed(ceilings)
    ]
