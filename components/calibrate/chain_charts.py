"""A fit to a whole option chain: a panel for each expiry, the misses by strike and expiry, and the distribution."""

import math
from typing import Any

import numpy as np
import pandas as pd

from components.kit.charts.base import Axis, Figure, Plot, Trace, frame
from components.kit.theme import INK, MUTED, SERIES, model_colour
from pricing import Case
from pricing.analysis import model_curves
from pricing.market.options import option_chain
from pricing.models import Model
from pricing.quantities import Unit, tenor_name

_STRIKE = Axis("Strike", Unit.MONEY)
_VOL = Axis("Implied volatility (%)", Unit.PERCENT)
_MISS = "Model less market (tolerances)"
_MOST_PANELS = 24
_MOST_COLUMNS = 6
_PANEL_HEIGHT = 150  # pixels, with its title and ticks
_MARGINS_HEIGHT = 70
_COLUMN_GAP = 0.028  # of the figure's width
_TITLE_SHARE = 0.14  # of a panel's height
_TICKS_SHARE = 0.12
_LINE_POINTS = 40
_STRONGEST_MISS = 3  # tolerances
_MISS_COLOURS = [[0, SERIES[0]], [1 / 3, "#adb5bd"], [2 / 3, "#adb5bd"], [1, SERIES[4]]]


def _by_expiry(case: Case) -> list[tuple[float, pd.DataFrame]]:
    """Split the options that are used by expiry, thinned evenly where there are too many to draw."""
    groups = list(option_chain(case).used.groupby("maturity"))
    return [groups[index] for index in model_curves.evenly(len(groups), _MOST_PANELS)]


def _grid(panel_count: int) -> tuple[int, int]:
    """Give the rows and the columns for this many panels, with the rows as even as can be."""
    rows = math.ceil(panel_count / _MOST_COLUMNS)
    return rows, math.ceil(panel_count / rows)


def panels_height(case: Case) -> int:
    """Give the height in pixels that `panels` needs."""
    rows, _ = _grid(len(_by_expiry(case)))
    return _MARGINS_HEIGHT + _PANEL_HEIGHT * max(rows, 2)


def panels(model: Model, case: Case) -> Figure:
    """Draw a small smile for each expiry: the model's line through the quotes, each a bar from bid to ask."""
    by_expiry = _by_expiry(case)
    rows, columns = _grid(len(by_expiry))
    traces: list[Trace] = []
    layout: dict[str, Any] = {"annotations": _axis_titles(), "margin": {"l": 52, "r": 14, "t": 30, "b": 30}}
    for index, (expiry, quotes) in enumerate(by_expiry):
        suffix = str(index + 1) if index else ""
        for trace in _panel_traces(model, expiry, quotes):
            traces.append(trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": False})

        row, column = divmod(index, columns)
        across = [column / columns, (column + 1) / columns - _COLUMN_GAP]
        up = [1 - (row + 1 - _TICKS_SHARE) / rows, 1 - (row + _TITLE_SHARE) / rows]
        layout[f"xaxis{suffix}"] = _panel_axis(_STRIKE) | {"domain": across, "anchor": f"y{suffix}"}
        layout[f"yaxis{suffix}"] = _panel_axis(_VOL) | {"domain": up, "anchor": f"x{suffix}"}
        layout["annotations"].append(_label(f"<b>{tenor_name(expiry)}</b>", across[0], up[1], "left", "bottom"))

    # These draw nothing. They give the legend one entry for each style, whatever the expiry.
    legend = Plot(_STRIKE, _VOL)
    legend.line(model.label, [np.nan], [np.nan], model_colour(model.key))
    legend.markers("Market, with a bar from bid to ask", [np.nan], [np.nan], size=5)
    layout["meta"] = {"columns": [_STRIKE.title, _VOL.title]}
    return frame(traces + legend.traces, layout)


def _panel_traces(model: Model, expiry: float, quotes: pd.DataFrame) -> list[Trace]:
    plot = Plot(_STRIKE, _VOL)
    name = tenor_name(expiry)
    half_widths = _VOL.numbers(quotes["half_width"].fillna(0))
    bars = {"type": "data", "array": half_widths, "color": MUTED, "thickness": 1.25, "width": 0}
    plot.markers(f"Market {name}", quotes["strike"], quotes["vol"], INK, size=3, error_y=bars)
    if expiry <= model.last_expiry():
        strikes = np.linspace(quotes["strike"].min(), quotes["strike"].max(), _LINE_POINTS)
        aligned_strikes = np.interp(strikes, quotes["strike"], quotes["aligned_strike"])
        pricer = model.rough() if model.simulated else model
        vols = pricer.option_prices(aligned_strikes, expiry).implied_vol()
        plot.line(f"{model.label} {name}", strikes, vols, model_colour(model.key), width=1.5)
    return plot.traces


def _panel_axis(axis: Axis) -> dict[str, Any]:
    small = {"title": {"text": ""}, "nticks": 4, "tickfont": {"size": 9}, "ticklabelstandoff": 1, "tickangle": 0}
    return axis.layout() | small | {"automargin": False, "zeroline": False}


def _label(text: str, x: float, y: float, xanchor: str, yanchor: str, **style: Any) -> dict[str, Any]:
    place = {"xref": "paper", "yref": "paper", "x": x, "y": y, "xanchor": xanchor, "yanchor": yanchor}
    return {"text": text, "showarrow": False} | place | style


def _axis_titles() -> list[dict[str, Any]]:
    return [
        _label(_STRIKE.title, 0.5, 0, "center", "top", yshift=-4),
        _label(_VOL.title, 0, 0.5, "right", "middle", textangle=-90, xshift=-26),
    ]


def miss_map(quotes: pd.DataFrame, spot: float) -> Figure:
    """Draw each option at its strike and expiry, grey if it is within tolerance and else coloured by its miss."""
    options = quotes[quotes["kind"] == "option"]
    expiries, rows = np.unique(options["maturity"], return_inverse=True)
    plot = Plot(Axis("Strike (% of share price)", Unit.PERCENT), Axis("Expiry", Unit.NUMBER))
    title = {"text": _MISS, "side": "right", "font": {"size": 11}}
    marker = {
        "color": options["miss"].round(2).tolist(),
        "colorscale": _MISS_COLOURS,
        "cmin": -_STRONGEST_MISS,
        "cmax": _STRONGEST_MISS,
        "colorbar": {"title": title, "thickness": 10, "dtick": 1, "outlinewidth": 0},
        "symbol": "square",
        "size": 6,
    }
    plot.add(
        "Options",
        options["strike"] / spot,
        options["maturity"],
        z=marker["color"],
        text=[tenor_name(expiries[row]) for row in rows],
        mode="markers",
        marker=marker,
        showlegend=False,
        hovertemplate="%{text}, %{x}%: <b>%{marker.color:+.2f}</b> tolerances<extra></extra>",
    )
    plot.layout["xaxis"] |= {"type": "log", "tickvals": [10, 25, 50, 75, 100, 150, 200, 400], "tickformat": "d"}
    labelled = expiries[model_curves.evenly(expiries.size, 7)]
    plot.layout["yaxis"] |= {"type": "log", "tickvals": labelled.tolist(), "ticktext": list(map(tenor_name, labelled))}
    plot.layout["meta"] = {"columns": [plot.x.title, "Years to expiry", _MISS]}
    return plot.figure()


def distribution(model: Model, expiry: float) -> Figure:
    """Draw the chance that the share ends in each band of prices, and at zero the chance of default."""
    shares = model_curves.distribution(model, expiry)
    width = 2 * shares.prices[0]
    x_axis = Axis(f"Share price, in bands of {Unit.MONEY.show(width)}", Unit.MONEY)
    plot = Plot(x_axis, Axis("Risk-neutral probability (%)", Unit.PERCENT, from_zero=True))
    bar = {"type": "bar", "width": 0.9 * width}
    plot.add("The firm survives", shares.prices, shares.probabilities, marker={"color": model_colour(model.key)}, **bar)
    if not model.defaults_at_maturity():
        name = f"Default, in this fit: {Unit.PERCENT.show(shares.default)}"
        plot.add(name, [0], [shares.default], marker={"color": MUTED}, offset=-width, **bar)
    return plot.figure()
