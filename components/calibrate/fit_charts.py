"""How a fit meets its quotes."""

import numpy as np
import pandas as pd

from components.kit.charts import curves
from components.kit.charts.base import Axis, Figure, Plot
from components.kit.theme import MUTED, model_colour
from pricing import Fit
from pricing.analysis.calibration.ambiguity import HORIZON
from pricing.analysis.model_curves import Backdrop
from pricing.quantities import Unit, tenor_name

_MAX_LABELLED = 13


def probability(fit: Fit, backdrop: Backdrop) -> Figure:
    """The default probability, with its range at five years."""
    plot, colour = curves.term_plot(fit.model, "probability", backdrop), model_colour(fit.model.key)
    ends = {"symbol": "line-ew", "size": 12, "line": {"color": colour, "width": 2}}
    plot.add(
        "Fits nearly as good",
        [HORIZON] * 2,
        fit.probability_range,
        mode="lines+markers",
        marker=ends,
        line={"color": colour, "width": 1.5},
        cliponaxis=False,
    )
    return plot.figure()


def misses(fit: Fit) -> Figure:
    """A bar a quote, in tolerances, against the band that counts as a match."""
    quotes = fit.quotes
    plot = Plot(Axis("Quote, by maturity and strike", Unit.NUMBER), Axis("Model less market (tolerances)", Unit.NUMBER))
    names = np.array(
        [
            tenor_name(q.maturity) + ("" if q.kind == "cds" else f" {Unit.MONEY.show(q.strike)}")
            for q in quotes.itertuples()
        ]
    )
    for kind, name, colour in (("cds", "CDS", MUTED), ("option", "Options", model_colour(fit.model.key))):
        at = np.flatnonzero(quotes["kind"] == kind)
        plot.add(
            name, at + 1, quotes["miss"].iloc[at], type="bar", width=0.7, customdata=names[at].tolist(),
            marker={"color": colour if quotes["kind"].nunique() > 1 else model_colour(fit.model.key)},
            hovertemplate="%{customdata}: <b>%{y:+.2f}</b><extra></extra>",
        )  # fmt: skip
    plot.band("Within tolerance", [0.5, len(quotes) + 0.5], [-1, -1], [1, 1], MUTED)
    if len(quotes) <= _MAX_LABELLED:
        ticks, labels = np.arange(len(quotes)), [name.removesuffix(".00").replace(" ", "<br>") for name in names]
    else:
        ticks = quotes.drop_duplicates(["kind", "maturity"]).index.to_numpy()
        spaced = [ticks[0]]
        for tick in ticks:
            spaced += [tick] * bool(tick - spaced[-1] >= len(quotes) / 10)
        ticks = np.array(spaced)
        labels = [tenor_name(years) for years in quotes["maturity"].iloc[ticks]]
    plot.layout["xaxis"] |= {
        "tickvals": (ticks + 1).tolist(),
        "ticktext": labels,
        "tickangle": 0,
        "showgrid": False,
        "zeroline": False,
    }
    return plot.figure()


def tradeoff(fit: Fit, frontier: pd.DataFrame) -> Figure:
    """The best fits at each weight between the markets, and where this one lies."""
    plot = Plot(
        Axis("Typical CDS miss (bp)", Unit.BP, True), Axis("Typical option miss (vol points)", Unit.POINTS, True)
    )
    frontier = frontier.sort_values("cds")
    frontier = frontier[frontier["option"] <= frontier["option"].cummin()]  # those not beaten in both markets
    colour, tied = model_colour(fit.model.key), fit.model.matches_cds()
    plot.line(
        "With one hazard level, as the weight moves" if tied else "As the weight moves",
        frontier["cds"], frontier["option"], MUTED if tied else colour,
        text=[f"{weight:.0%} on CDS" for weight in frontier["weight"]],
        hovertemplate="%{text}: <b>%{x} bp, %{y} vol pts</b><extra></extra>",
    )  # fmt: skip
    plot.traces[-1] |= {"mode": "lines+markers", "marker": {"size": 5}}
    plot.markers("This fit", [fit.error("cds") or 0.0], [fit.error("option") or 0.0], colour, "diamond", 13)
    return plot.figure()
