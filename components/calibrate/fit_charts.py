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
"""Up to this many quotes, each bar has a label. Beyond it, only maturities have."""
_MAX_MATURITY_LABELS = 10


def probability(fit: Fit, backdrop: Backdrop) -> Figure:
    """Draw the default probability, with its range at five years."""
    colour = model_colour(fit.model.key)
    plot = curves.term_plot(fit.model, "probability", backdrop)
    plot.add(
        "Fits nearly as good",
        [HORIZON, HORIZON],
        fit.probability_range,
        mode="lines+markers",
        marker={"symbol": "line-ew", "size": 12, "line": {"color": colour, "width": 2}},
        line={"color": colour, "width": 1.5},
        cliponaxis=False,
    )
    return plot.figure()


def misses(fit: Fit) -> Figure:
    """Draw a bar for each quote's miss, in tolerances, against the band that counts as a match.

    The quote in row n stands at n + 1 on the x axis.
    """
    quotes = fit.quotes
    names = [_quote_name(quote.kind, quote.maturity, quote.strike) for quote in quotes.itertuples()]
    colour = model_colour(fit.model.key)
    both_markets = quotes["kind"].nunique() > 1
    cds_colour = MUTED if both_markets else colour

    plot = Plot(Axis("Quote, by maturity and strike", Unit.NUMBER), Axis("Model less market (tolerances)", Unit.NUMBER))
    series = (("cds", "CDS", cds_colour), ("bond", "Bonds", cds_colour), ("option", "Options", colour))
    for kind, legend, bar_colour in series:
        rows = np.flatnonzero(quotes["kind"] == kind)
        plot.add(
            legend,
            rows + 1,
            quotes["miss"].iloc[rows],
            type="bar",
            width=0.7,
            customdata=[names[row] for row in rows],
            marker={"color": bar_colour},
            hovertemplate="%{customdata}: <b>%{y:+.2f}</b><extra></extra>",
        )
    plot.band("Within tolerance", [0.5, len(quotes) + 0.5], [-1, -1], [1, 1], MUTED)

    labels = _quote_labels(names) if len(quotes) <= _MAX_LABELLED else _maturity_labels(quotes)
    plot.layout["xaxis"] |= {
        "tickvals": [row + 1 for row in labels],
        "ticktext": list(labels.values()),
        "tickangle": 0,
        "showgrid": False,
        "zeroline": False,
    }
    return plot.figure()


def _quote_name(kind: str, maturity: float, strike: float) -> str:
    if kind != "option":
        return tenor_name(maturity)
    return f"{tenor_name(maturity)} {Unit.MONEY.show(strike)}"


def _quote_labels(names: list[str]) -> dict[int, str]:
    """Label every quote, by row, with any strike under its maturity."""
    return {row: name.removesuffix(".00").replace(" ", "<br>") for row, name in enumerate(names)}


def _maturity_labels(quotes: pd.DataFrame) -> dict[int, str]:
    """Label the first quote of each maturity, by row, leaving out those that would crowd the label before."""
    first_rows = quotes.drop_duplicates(["kind", "maturity"]).index.tolist()
    least_gap = len(quotes) / _MAX_MATURITY_LABELS
    labelled_rows = [first_rows[0]]
    for row in first_rows[1:]:
        if row - labelled_rows[-1] >= least_gap:
            labelled_rows.append(row)
    return {row: tenor_name(quotes["maturity"].iloc[row]) for row in labelled_rows}


def tradeoff(fit: Fit, frontier: pd.DataFrame) -> Figure:
    """Draw the best fits at each weight between the markets, and where this one lies."""
    frontier = frontier.sort_values("cds")
    unbeaten = frontier["option"] <= frontier["option"].cummin()  # no other fit is better in both markets
    frontier = frontier[unbeaten]

    colour = model_colour(fit.model.key)
    if fit.model.matches_cds():
        frontier_name = "With one level for all tenors, as the weight moves"
        frontier_colour = MUTED
    else:
        frontier_name = "As the weight moves"
        frontier_colour = colour

    plot = Plot(
        Axis("Typical spread miss (bp)", Unit.BP, from_zero=True),
        Axis("Typical option miss (vol points)", Unit.POINTS, from_zero=True),
    )
    plot.line(
        frontier_name,
        frontier["cds"],
        frontier["option"],
        frontier_colour,
        text=[f"{weight:.0%} on spreads" for weight in frontier["weight"]],
        hovertemplate="%{text}: <b>%{x} bp, %{y} vol pts</b><extra></extra>",
    )
    plot.traces[-1] |= {"mode": "lines+markers", "marker": {"size": 5}}

    cds_miss = fit.error("bond") or fit.error("cds") or 0.0
    option_miss = fit.error("option") or 0.0
    plot.markers("This fit", [cds_miss], [option_miss], colour, symbol="diamond", size=13)
    return plot.figure()
