"""The results of the whole-smile view: its headline, its charts and its cautions."""

from dash import html
from dash.development.base_component import Component

from components.implied_default import implied_charts, readings
from components.implied_default.routes import Routes, SmileFits, follow_routes
from components.kit import blocks
from pricing import Case, InputError
from pricing.analysis.assessment.evidence import Probability
from pricing.analysis.assessment.options import option_evidence
from pricing.analysis.phrases import spoken_range, whole_percent
from pricing.market.options import option_chain
from pricing.quantities import Unit, tenor_name

_POOR_FIT = 0.015
"""A typical miss in implied volatility above which the probability carries a warning."""
_STANDING_CAUTIONS = (
    "The ranges are scenarios, not confidence intervals. The quotes cannot choose the debt's maturity, and the "
    "probability rises steeply with it.",
    "Charts 4 and 5 rest on the debt per share and the recovery. With others, even the slope of chart 5 can change.",
)


def layout(
    case: Case, fits: SmileFits, tails: tuple[float, float] | None, debt: float | None, recovery: float
) -> list[Component]:
    """Lay out the results. `tails` is the range of Carr's probability over assumed tails, once that is known."""
    routes = follow_routes(case, fits)
    value = routes.least_squares.probability
    low, high = tails or (value, value)
    range_over = "assumed tails" if tails else ""
    carr = Probability(horizon=fits.carr.maturity, value=value, low=low, high=high, range_over=range_over)
    options = option_evidence(case)
    headline = blocks.headline([*readings.figures(carr, options), *_other_figures(case, fits, routes)])
    charts = implied_charts.cards(case, fits.carr, routes, debt or case.spot, recovery, is_debt_assumed=debt is None)
    return [headline, blocks.grid(*readings.cards(carr, options), *charts, _cautions_card(case, fits, routes))]


def _other_figures(case: Case, fits: SmileFits, routes: Routes) -> list[Component]:
    figures = []
    cds_probability = _cds_probability(case, fits.carr.maturity)
    if cds_probability is not None:
        recovery = Unit.PERCENT.exact(case.recovery)
        figures.append(blocks.figure("From CDS", whole_percent(cds_probability), f"at {recovery} recovery"))
    miss = Unit.POINTS.show(routes.least_squares.miss)
    figures.append(blocks.figure("Carr's typical miss", miss, "RMSE"))
    return figures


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
        cautions[0] += f" Over assumed wings they give {spoken_range(*fits.explicit.range)}."
    if routes.least_squares.miss > _POOR_FIT:
        cautions.append("Carr's model misses these quotes widely, so treat the probability with care.")
    cautions += [*_STANDING_CAUTIONS, *option_chain(case).cautions(), *case.assumptions()]
    return blocks.card("What to know of Carr's routes", table, html.Div(blocks.sentences(cautions)))
