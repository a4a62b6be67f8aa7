"""A watchlist's charts: the model's spreads firm by firm, and the count of firms by rating."""

from html import escape

import numpy as np
import pandas as pd

from components.kit.charts.base import Axis, Figure, Plot
from components.kit.theme import MUTED, model_colour
from pricing.analysis.default_rates import LETTERS
from pricing.analysis.screening import Screen
from pricing.quantities import Unit

MOST_POINTS = 1_500

_LEAST_SPREAD = 1e-4  # where the log axes begin
_SMALL_MARKERS_FROM = 200  # firms
_DIAGONAL_OVERHANG = 1.3  # the factor by which the line of equal spreads passes the outermost firms
_UNIT_TICKS_BELOW = 8  # firms; with fewer, Plotly would put ticks at half a firm
_SHOCKED_COLOUR = "#cc6fa4"
_MODEL_SPREAD = Axis("Model spread (bp, log scale)", Unit.BP)
_MARKET_SPREAD = Axis("Market spread (bp, log scale)", Unit.BP)
_DISTANCE = Axis("Distance to default", Unit.NUMBER)
_LOG_SCALE = {"type": "log", "dtick": 1, "tickformat": ",~r"}


def against_market(result: Screen, firms: pd.DataFrame) -> Figure:
    """Plot the model's spreads against the market's, with the line on which they are equal."""
    drawn = _drawable(firms, "market_spread")
    market_spreads = drawn["market_spread"]
    plot = Plot(_MARKET_SPREAD, _MODEL_SPREAD)
    plot.layout["xaxis"] |= _LOG_SCALE
    ends = [market_spreads.min() / _DIAGONAL_OVERHANG, market_spreads.max() * _DIAGONAL_OVERHANG]
    plot.line("Model equals market", ends, ends, MUTED, "dash", hoverinfo="skip")
    _add_model_spreads(plot, result, drawn, "market_spread")
    return plot.figure()


def against_distance(result: Screen, firms: pd.DataFrame) -> Figure:
    """Plot the model's spreads against the distance to default."""
    plot = Plot(_DISTANCE, _MODEL_SPREAD)
    _add_model_spreads(plot, result, _drawable(firms, "distance_to_default"), "distance_to_default")
    return plot.figure()


def _drawable(firms: pd.DataFrame, x_column: str) -> pd.DataFrame:
    return firms.dropna(subset=["spread", x_column]).iloc[:MOST_POINTS]


def _add_model_spreads(plot: Plot, result: Screen, firms: pd.DataFrame, x_column: str) -> None:
    """Mark each firm's spread on a log scale, over its shocked one. A marker holds its row, for a click to open."""
    plot.layout["yaxis"] |= _LOG_SCALE

    def add_markers(label: str, spread_column: str, colour: str, symbol: str) -> None:
        plot.markers(
            label,
            firms[x_column],
            np.maximum(firms[spread_column], _LEAST_SPREAD),
            colour,
            symbol,
            size=8 if len(firms) < _SMALL_MARKERS_FROM else 4,
            customdata=firms.index.tolist(),
            hovertext=[escape(name, quote=False) for name in firms["name"].fillna("")],
            hovertemplate=f"<b>%{{hovertext}}</b><br>%{{y}} bp against %{{x}}{plot.x.unit.suffix}<extra></extra>",
        )

    if result.shocked:
        add_markers("Shocked", "shocked_spread", _SHOCKED_COLOUR, "circle-open")
    any_floored = (firms["spread"] < _LEAST_SPREAD).any()
    label = "Firms (under 1 bp drawn at 1)" if any_floored else "Firms"
    add_markers(label, "spread", model_colour(result.settings.model), "circle")


def by_rating(result: Screen) -> Figure:
    """Count the firms of each rating, today and after any shock."""
    plot = Plot(Axis("Implied rating, give or take one", Unit.NUMBER), Axis("Firms", Unit.COUNT, from_zero=True))
    ratings = list(LETTERS)

    def add_bars(label: str, rating_column: str, colour: str) -> None:
        counts = result.table[rating_column].value_counts().reindex(ratings, fill_value=0)
        hover = "%{customdata}: <b>%{y:,}</b><extra>%{fullData.name}</extra>"
        plot.add(label, range(len(ratings)), counts, type="bar", marker={"color": colour}, hovertemplate=hover)

    add_bars("Today", "rating", model_colour(result.settings.model))
    if result.shocked:
        add_bars("Shocked", "shocked_rating", _SHOCKED_COLOUR)
    plot.name_x_ticks(ratings)
    if result.table["rating"].count() < _UNIT_TICKS_BELOW:
        plot.layout["yaxis"]["dtick"] = 1
    return plot.figure()
