"""The results of the whole-smile view: its headline, its charts and its cautions."""

from dash import html
from dash.development.base_component import Component

from components.implied_default import implied_charts
from components.implied_default.routes import Routes, SmileFits, follow_routes
from components.kit import blocks
from pricing import Case, InputError
from pricing.analysis.implied.explicit import Explicit
from pricing.analysis.phrases import percent_range, whole_percent
from pricing.market.options import option_chain
from pricing.quantities import Unit, tenor_name

_POOR_FIT = 0.015
"""A typical miss in implied volatility above which the probability carries a warning."""
_STANDING_CAUTIONS = (
    "The ranges are scenarios, not confidence intervals. The quotes cannot choose the debt's maturity, and the "
    "probability rises steeply with it.",
    "Charts 4 and 5 rest on your debt and recovery. With others, even the slope of chart 5 can change.",
)


def layout(case: Case, fits: SmileFits, tail_range: str, debt: float | None, recovery: float) -> list[Component]:
    """Lay out the results. `tail_range` is the probability's range over assumed tails, in words."""
    routes = follow_routes(case, fits)
    charts = implied_charts.cards(case, fits.carr, routes, debt, recovery)
    return [_headline(case, fits, routes, tail_range), blocks.grid(*charts, _cautions_card(case, fits, routes))]


def _headline(case: Case, fits: SmileFits, routes: Routes, tail_range: str) -> Component:
    maturity = fits.carr.maturity
    basis = f"risk-neutral, debt due in {Unit.YEARS.show(maturity)}"
    figures = [
        blocks.figure("Implied default probability", whole_percent(routes.least_squares.probability), basis),
        blocks.figure("Its range", tail_range, "over assumed tails"),
        blocks.figure("Bachelier", whole_percent(routes.bachelier.probability), "constant asset volatility"),
        _explicit_figure(fits.explicit),
    ]
    cds_probability = _cds_probability(case, maturity)
    if cds_probability is not None:
        recovery = Unit.PERCENT.exact(case.recovery)
        figures.append(blocks.figure("From CDS", whole_percent(cds_probability), f"at {recovery} recovery"))
    miss = Unit.POINTS.show(routes.least_squares.miss)
    figures.append(blocks.figure("Typical option miss", miss, "root mean square"))
    return blocks.headline(figures)


def _explicit_figure(explicit: Explicit | None) -> Component:
    label = "Explicit formulas"
    if explicit is None:
        return blocks.figure(label, "None", "see below")
    return blocks.figure(label, whole_percent(explicit.probability), f"{percent_range(*explicit.range)} over wings")


def _cds_probability(case: Case, maturity: float) -> float | None:
    """Give the default probability that the CDS quotes imply, or None if they give no curve."""
    try:
        return case.hazard_curve().default_probability(maturity)
    except InputError:
        return None


def _cautions_card(case: Case, fits: SmileFits, routes: Routes) -> Component:
    rows = [[route.name, whole_percent(route.probability), Unit.POINTS.show(route.miss)] for route in routes.in_order()]
    table = blocks.table(["Route", "Probability", "Typical miss"], rows)

    if fits.explicit is None:
        cautions = [fits.explicit_refusal]
    else:
        expiries = " and ".join(tenor_name(expiry) for expiry in fits.explicit.expiries)
        cautions = [f"The explicit formulas use only {expiries}, and magnify noise in them."]
    if routes.least_squares.miss > _POOR_FIT:
        cautions.append("The model misses these quotes widely, so treat the probability with care.")
    cautions += [*_STANDING_CAUTIONS, *option_chain(case).cautions(), *case.assumptions()]
    return blocks.card("What to know", table, html.Div(blocks.sentences(cautions)))
