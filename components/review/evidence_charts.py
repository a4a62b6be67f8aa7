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


@dataclass(frozen=True)
class Row:
    """One figure of one market, as a table or a chart lists it."""

    market: Evidence
    figure: Probability

    @property
    def period(self) -> str:
        """Such as "5 years" or "by January 2025"."""
        if self.figure.expiry:
            return f"by {ceiling_date(self.figure)}"
        return counted(round(self.figure.horizon), "years")

    @property
    def value(self) -> str:
        """Such as "12%" or "at most 1.2%"."""
        if self.figure.value is None:
            return f"at most {ceiling_percent(self.figure.high)}"
        return whole_percent(self.figure.value)


def rows(assessment: Assessment) -> list[Row]:
    """The figures worth showing: five years, then one, then each market's tightest ceiling and its last."""
    shown = []
    for horizon in sorted(HORIZONS, reverse=True):
        for market in assessment.markets:
            figure = market.at(horizon)
            if figure:
                shown.append(Row(market, figure))
    for market in assessment.markets:
        tightest = market.tightest_ceiling()
        if tightest:
            shown += [Row(market, ceiling) for ceiling in dict.fromkeys([market.ceilings[-1], tightest])]
    return shown


def side_by_side(shown: list[Row]) -> Figure:
    """A bar for each figure's range, with a dot at its value or an arrow at its ceiling."""
    plot = Plot(_PROBABILITY, Axis("Market", Unit.NUMBER))
    end = 1.06 * max(max(row.figure.high for row in shown), 1e-3)
    for place, row in enumerate(shown):
        figure = row.figure
        colour = MARKET_COLOURS[row.market.market]
        name = f"{row.market.label}, {row.period}"
        hover = "%{x}%<extra>%{fullData.name}</extra>"
        plot.line(
            f"{name}: range",
            [figure.low, figure.high],
            [-place, -place],
            colour,
            width=9,
            opacity=0.35,
            showlegend=False,
            hovertemplate=hover,
        )
        at = figure.high if figure.value is None else figure.value
        symbol = "triangle-left" if figure.value is None else "circle"
        plot.markers(name, at, -place, colour, symbol, 12, showlegend=False, hovertemplate=hover)
        side = "right" if at < _EDGE * end else "left" if at > (1 - _EDGE) * end else "center"
        label = row.value.replace("<", "under ").replace(">", "over ")
        plot.traces[-1] |= {"mode": "markers+text", "text": [label], "textposition": f"top {side}"}
    plot.name_rows([f"{row.market.label}, {row.period}" for row in shown])
    plot.layout["xaxis"]["range"] = [0, 100 * min(end, 1.02)]
    return plot.figure()


def by_horizon(assessment: Assessment) -> Figure:
    """Each market's probability of default against the horizon, with the puts' ceilings."""
    plot = Plot(YEARS, _PROBABILITY)
    years = np.linspace(0, HEADLINE_HORIZON, 41)
    for market in assessment.markets:
        colour = MARKET_COLOURS[market.market]
        if market.curve:
            dash = "solid" if market is assessment.lead else "dot"
            plot.line(market.label, years, market.curve.default_probability(years), colour, dash)
        else:
            horizons = [figure.horizon for figure in market.probabilities]
            values = np.array([figure.value for figure in market.probabilities])
            plot.markers(f"{market.label}, extrapolated", horizons, values, colour, "circle-open", 10)
        horizons = [ceiling.horizon for ceiling in market.ceilings]
        ceilings = [ceiling.high for ceiling in market.ceilings]
        plot.markers("Ceilings from puts", horizons, ceilings, colour, "triangle-down", 9)
    return plot.figure()


def cds_curve(case: Case, curve: HazardCurve) -> Figure:
    """The quoted spreads, and the curve that was read from them."""
    plot = Plot(YEARS, MEASURES["spread"])
    quotes = case.par_quotes()
    last = max(quotes[-1].tenor, HEADLINE_HORIZON)
    tenors = np.arange(2, np.ceil(4 * last) + 1) / 4
    plot.line("The curve read from them", tenors, curve.cds_spread(tenors), MARKET_COLOURS["cds"])
    plot.markers("Market", [quote.tenor for quote in quotes], np.array([quote.spread for quote in quotes]))
    return plot.figure()
