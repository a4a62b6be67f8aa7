"""How a fit meets its quotes."""

import numpy as np

from components.charts import curves
from components.charts.base import Axis, Figure, Plot
from components.theme import MUTED, model_colour
from pricing import Fit
from pricing.analysis.calibration.ambiguity import HORIZON
from pricing.analysis.profile import Backdrop
from pricing.quantities import Unit, tenor_name

_MAX_LABELLED = 16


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
    for kind, name, opacity in (("cds", "CDS", 1.0), ("option", "Options", 0.55)):
        at = np.flatnonzero(quotes["kind"] == kind)
        plot.add(
            name, at + 1, quotes["miss"].iloc[at], type="bar", width=0.7, customdata=names[at].tolist(),
            marker={"color": model_colour(fit.model.key), "opacity": opacity},
            hovertemplate="%{customdata}: <b>%{y:+.2f}</b><extra></extra>",
        )  # fmt: skip
    plot.band("Within tolerance", [0.5, len(quotes) + 0.5], [-1, -1], [1, 1], MUTED)
    if len(quotes) <= _MAX_LABELLED:
        ticks, labels = np.arange(len(quotes)), names.tolist()
    else:
        ticks = quotes.drop_duplicates(["kind", "maturity"]).index.to_numpy()
        ticks = ticks[np.diff(ticks, prepend=-len(quotes)) >= len(quotes) / 14]
        labels = [tenor_name(years) for years in quotes["maturity"].iloc[ticks]]
    plot.layout["xaxis"] |= {"tickvals": (ticks + 1).tolist(), "ticktext": labels, "showgrid": False, "zeroline": False}
    return plot.figure()
