"""The markets' evidence on default, side by side."""

from dataclasses import dataclass

import numpy as np

from components.kit.charts.base import YEARS, Axis, Figure, Plot
from components.kit.charts.curves import MEASURES
from components.kit.theme import MARKET_COLOURS
from pricing import Case
from pricing.analysis.assessment import Assessment
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, HORIZONS, Evidence, Probability
from pricing.analysis.assessment.summary import ceiling_date, ceiling_percent
from pricing.analysis.phrases import whole_percent
from pricing.market.cds import HazardCurve
from pricing.quantities import Unit, counted

_PROBABILITY = MEASURES["probability"]
_EDGE = 0.08  # of the axis: a label nearer than this to an end is written towards the middle
_HEADROOM = 1.06  # the end of the axis over the highest probability
_LEAST_REACH = 1e-3  # the axis shows probabilities up to this, however small they all are
_MOST_REACH = 1.02
_CURVE_POINTS = 41
_HOVER = "%{x}%<extra>%{fullData.name}</extra>"


@dataclass(frozen=True)
class Row:
    """One figure of one market or model, as a table or a chart lists it."""

    label: str
    colour: str
    figure: Probability

    @property
    def period(self) -> str:
        """Name the horizon, such as "5 years" or "by January 2025"."""
        if self.figure.expiry:
            return f"by {ceiling_date(self.figure)}"
        years = self.figure.horizon
        return counted(round(years), "years") if years == round(years) else f"{years:g} years"

    @property
    def name(self) -> str:
        """Name the market and the horizon together."""
        return f"{self.label}, {self.period}"

    @property
    def value(self) -> str:
        """Give the probability in words, such as "12%" or "at most 1.2%"."""
        if self.figure.is_cap or self.figure.value is None:
            return f"at most {ceiling_percent(self.figure.high)}"
        return whole_percent(self.figure.value)


def _row(market: Evidence, figure: Probability) -> Row:
    return Row(market.label, MARKET_COLOURS[market.market], figure)


def rows(assessment: Assessment) -> list[Row]:
    """List the figures worth showing: five years, then one, then each market's last and tightest ceilings."""
    shown = []
    for horizon in sorted(HORIZONS, reverse=True):
        for market in assessment.markets:
            figure = market.at(horizon)
            if figure:
                shown.append(_row(market, figure))
    for market in assessment.markets:
        tightest = market.tightest_ceiling()
        if not tightest:
            continue
        last = market.ceilings[-1]
        shown.append(_row(market, last))
        if tightest != last:
            shown.append(_row(market, tightest))
    return shown


def side_by_side(shown: list[Row]) -> Figure:
    """Draw a bar for each figure's range, with a dot at its value or an arrow at its ceiling."""
    plot = Plot(_PROBABILITY, Axis("Market", Unit.NUMBER))
    highest = max(row.figure.high for row in shown)
    axis_end = _HEADROOM * max(highest, _LEAST_REACH)
    for index, row in enumerate(shown):
        _add_range(plot, row, y=-index)
        _add_marker(plot, row, y=-index, axis_end=axis_end)
    plot.name_rows([row.name for row in shown])
    plot.layout["xaxis"]["range"] = [0, Unit.PERCENT.factor * min(axis_end, _MOST_REACH)]
    return plot.figure()


def _add_range(plot: Plot, row: Row, y: int) -> None:
    plot.line(
        f"{row.name}: range",
        [row.figure.low, row.figure.high],
        [y, y],
        row.colour,
        width=9,
        opacity=0.35,
        showlegend=False,
        hovertemplate=_HOVER,
    )


def _add_marker(plot: Plot, row: Row, y: int, axis_end: float) -> None:
    """Mark the row's value, or its ceiling, and write it above the marker."""
    if row.figure.is_cap or row.figure.value is None:
        probability = row.figure.high
        symbol = "triangle-left"
    else:
        probability = row.figure.value
        symbol = "circle"
    plot.markers(row.name, probability, y, row.colour, symbol, size=12, showlegend=False, hovertemplate=_HOVER)
    label = row.value.replace("<", "under ").replace(">", "over ")
    plot.traces[-1] |= {"mode": "markers+text", "text": [label], "textposition": _label_position(probability, axis_end)}


def _label_position(probability: float, axis_end: float) -> str:
    if probability < _EDGE * axis_end:
        return "top right"
    if probability > (1 - _EDGE) * axis_end:
        return "top left"
    return "top center"


def by_horizon(assessment: Assessment) -> Figure:
    """Draw each market's probability of default against the horizon, with the puts' ceilings."""
    plot = Plot(YEARS, _PROBABILITY)
    years = np.linspace(0, HEADLINE_HORIZON, _CURVE_POINTS)
    for market in assessment.markets:
        colour = MARKET_COLOURS[market.market]
        is_cap = any(figure.is_cap for figure in market.probabilities)
        name = f"{market.label}, at most" if is_cap else market.label
        if market.curve:
            dash = "solid" if market is assessment.lead else "dot"
            plot.line(name, years, market.curve.default_probability(years), colour, dash)
        else:
            horizons = [figure.horizon for figure in market.probabilities]
            values = np.array([figure.high if is_cap else figure.value for figure in market.probabilities])
            plot.markers(name, horizons, values, colour, "circle-open", size=10)
        expiries = [ceiling.horizon for ceiling in market.ceilings]
        ceilings = [ceiling.high for ceiling in market.ceilings]
        plot.markers("Ceilings from puts", expiries, ceilings, colour, "triangle-down", size=9)
    return plot.figure()


def cds_curve(case: Case, curve: HazardCurve) -> Figure:
    """Draw the quoted spreads, and the curve that was read from them."""
    plot = Plot(YEARS, MEASURES["spread"])
    quotes = case.par_quotes()
    last_tenor = max(quotes[-1].tenor, HEADLINE_HORIZON)
    tenors = np.arange(2, np.ceil(4 * last_tenor) + 1) / 4  # each quarter from six months
    plot.line("The curve read from them", tenors, curve.cds_spread(tenors), MARKET_COLOURS["cds"])
    plot.markers("Market", [quote.tenor for quote in quotes], np.array([quote.spread for quote in quotes]))
    return plot.figure()
