"""An issuer day by day: the CDS against the share."""

import numpy as np
import pandas as pd

from components.kit.charts.base import DATES, Axis, Plot
from components.kit.items import Chart, Headline, Item, Text
from components.kit.theme import INK, MARKET_COLOURS, MUTED
from pricing.analysis.phrases import whole_percent
from pricing.analysis.timeline import Timeline
from pricing.analysis.timeline.elasticity import FEWEST_MONTHS, Elasticity
from pricing.market.settings import MEASURED_ELASTICITY
from pricing.quantities import Unit

_PROBABILITY_NOTES = {"cds": "risk-neutral", "equity": "risk-neutral; Merton's, on the past year alone"}
_THIN = 1.4
_LONGEST_BRIDGE = pd.Timedelta(days=45)  # a line breaks over a longer gap
_LEAST_SPREAD = 1e-4  # where the log axis begins
_OUTLIERS = 0.002  # the share of days at each end that may leave the frame
_FRAME_MARGIN = 0.1


def items(timeline: Timeline) -> list[Item]:
    """Give the last day's figures, every chart that has something to show, and the notes."""
    charts = dated_charts(timeline)
    if timeline.elasticity:
        charts.append(_elasticity_chart(timeline.elasticity))
    return [_headline(timeline), *charts, Text("What to know", [*_elasticity_sentences(timeline), *timeline.notes])]


def dated_charts(timeline: Timeline) -> list[Chart]:
    """Draw the charts against the date."""
    days = timeline.days
    spreads = Plot(DATES, Axis("5-year spread (bp, log scale)", Unit.BP))
    spreads.layout["yaxis"] |= {"type": "log", "dtick": "D2", "tickformat": ",~r"}
    probabilities = Plot(DATES, Axis("5-year default, risk-neutral (%)", Unit.PERCENT, from_zero=True))
    for market, name in (("cds", "From CDS"), ("equity", "From the share, by Merton's model")):
        _add_line(spreads, name, days[f"{market}_spread"].clip(lower=_LEAST_SPREAD), MARKET_COLOURS[market])
        _add_line(probabilities, name, days[f"{market}_probability"], MARKET_COLOURS[market])

    share_name = "Market cap" if timeline.share_is_market_cap else "Share price"
    share = Plot(DATES, Axis(share_name, Unit.MONEY, from_zero=True))
    _add_line(share, share_name, days["share"], INK)

    plots = {
        "Spread": spreads,
        "Default probability": probabilities,
        "The share": share,
        "The gap, over time": _gap_plot(days),
    }
    return [Chart(title, plot.figure()) for title, plot in plots.items() if plot.traces]


def _add_line(plot: Plot, name: str, values: "pd.Series[float]", colour: str) -> None:
    known = values.dropna()
    after_gaps = known.index[1:][np.diff(known.index) > _LONGEST_BRIDGE]
    broken = known.reindex(known.index.union(after_gaps - pd.Timedelta(days=1)))
    plot.line(name, broken.index, broken.to_numpy(), colour, width=_THIN)


def _gap_plot(days: pd.DataFrame) -> Plot:
    plot = Plot(DATES, Axis("From the share, less from CDS (bp)", Unit.BP))
    _add_line(plot, "Merton's spread from the share, less the CDS", days["gap"], MARKET_COLOURS["options"])
    if plot.traces:
        low, high = days["gap"].quantile([_OUTLIERS, 1 - _OUTLIERS]) * Unit.BP.factor
        margin = _FRAME_MARGIN * max(high - low, 1)
        plot.layout["yaxis"]["range"] = [min(low, 0) - margin, max(high, 0) + margin]
    return plot


def _elasticity_chart(elasticity: Elasticity) -> Chart:
    plot = Plot(Axis("Log change in the share price (%)", Unit.PERCENT), Axis("In the spread (%)", Unit.PERCENT))
    plot.markers("Months", elasticity.share_moves, elasticity.spread_moves, size=5)
    ends = np.array([elasticity.share_moves.min(), elasticity.share_moves.max()])
    from_mean = ends - elasticity.share_moves.mean()
    centre = elasticity.spread_moves.mean()
    plot.line("This issuer", ends, centre + elasticity.value * from_mean, MARKET_COLOURS["cds"])
    plot.line("The usual", ends, centre + MEASURED_ELASTICITY * from_mean, MUTED, "dash")
    return Chart("How the spread follows the share", plot.figure())


def _headline(timeline: Timeline) -> Headline:
    figures = []
    for market, name in (("cds", "CDS"), ("equity", "the share, roughly")):
        known = timeline.days.dropna(subset=f"{market}_spread")
        if len(known):
            last = known.iloc[-1]
            probability = whole_percent(last[f"{market}_probability"])
            figures.append(
                (f"Spread from {name}", Unit.BP.show(last[f"{market}_spread"]), f"on {known.index[-1].date()}")
            )
            figures.append((f"5-year default from {name}", probability, _PROBABILITY_NOTES[market]))
    elasticity = timeline.elasticity
    if elasticity:
        interval = f"95%: {_two_places(elasticity.low)} to {_two_places(elasticity.high)}"
        figures.append(("Elasticity to the share", _two_places(elasticity.value), interval))
    return Headline(figures)


def _two_places(value: float) -> str:
    return f"{value:.2f}".replace("-", "−")


def _elasticity_sentences(timeline: Timeline) -> list[str]:
    elasticity = timeline.elasticity
    if elasticity is None:
        return [f"The issuer's own elasticity needs {FEWEST_MONTHS + 1} months of both CDS curves and share prices."]
    after_fall = Unit.PERCENT.show(0.9**elasticity.value - 1, signed=True)
    use = "A stress uses that" if elasticity.is_well_measured else "That is measured too loosely for a stress to use it"
    return [f"Over {elasticity.months} months, a fall of 10% in the share moved the spread by {after_fall}. {use}."]
