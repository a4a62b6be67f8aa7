"""One Plotly trace drawn on matplotlib's axes. Only the kinds of trace that the report uses are known."""

from html import unescape
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from components.kit.charts.base import Trace
from components.kit.theme import INK

_PRINTED_INK = "#212529"  # INK, in a spelling that matplotlib reads
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
_SYMBOLS = {
    "circle": "o",
    "diamond": "D",
    "star": "*",
    "line-ew": "_",
    "triangle-up": "^",
    "triangle-down": "v",
    "triangle-left": "<",
}
_LINE_SCALE = 0.6  # points on paper for each pixel on screen
_MARKER_SCALE = 0.5
_BAR_HEIGHT = 0.36  # of the distance between two rows
_LABEL_ALIGNMENTS = {"top left": "right", "top right": "left"}
"""Plotly says where the text goes, and matplotlib which end of it is held."""


def plain_text(html: str) -> str:
    """Turn Plotly's escaped text, with its line breaks, into plain text."""
    return unescape(html.replace("<br>", "\n"))


def draw(axes: Axes, trace: Trace, index: int, *, dates: bool) -> None:
    """Draw the figure's trace number `index`. With `dates`, the x values of a line or of markers are days."""
    if trace.get("type") == "heatmap":
        _heat_map(axes, trace)
    elif trace.get("type") == "bar":
        _bars(axes, trace, index)
    elif trace.get("fill") == "toself":
        _band(axes, trace)
    else:
        _scatter(axes, trace, dates=dates)


def _numbers(values: list[Any]) -> np.ndarray:
    """Make an array in which each gap, None in a trace, is NaN."""
    return np.array(values, dtype=float)


def _legend_label(trace: Trace) -> str | None:
    return plain_text(trace["name"]) if trace.get("showlegend", True) else None


def _scatter(axes: Axes, trace: Trace, *, dates: bool) -> None:
    line = trace.get("line", {})
    marker = trace.get("marker", {})
    symbol = marker.get("symbol", "circle")
    colour = line.get("color") or marker["color"]
    if colour == INK:
        colour = _PRINTED_INK
    x = np.array(trace["x"], dtype="datetime64[D]") if dates else _numbers(trace["x"])
    if isinstance(marker.get("size"), list):
        areas = (_MARKER_SCALE * np.array(marker["size"])) ** 2
        look = {"color": colour, "alpha": marker.get("opacity", 1), "linewidths": 0}
        axes.scatter(x, _numbers(trace["y"]), areas, label=_legend_label(trace), **look)
        return
    axes.plot(
        x,
        _numbers(trace["y"]),
        color=colour,
        linestyle=_DASHES[line.get("dash", "solid")] if "lines" in trace["mode"] else "",
        linewidth=_LINE_SCALE * line.get("width", 2),
        marker=_SYMBOLS[symbol.removesuffix("-open")] if "markers" in trace["mode"] else "",
        markersize=_MARKER_SCALE * marker.get("size", 6),
        markerfacecolor="none" if symbol.endswith("-open") else colour,
        alpha=trace.get("opacity", 1),
        solid_capstyle="butt",
        clip_on=trace.get("cliponaxis", True),
        label=_legend_label(trace),
    )
    if "text" in trace["mode"]:
        _point_labels(axes, trace)


def _point_labels(axes: Axes, trace: Trace) -> None:
    """Write the trace's words above its points."""
    alignment = _LABEL_ALIGNMENTS.get(trace["textposition"], "center")
    for x, y, text in zip(trace["x"], trace["y"], trace["text"], strict=True):
        axes.annotate(plain_text(text), (x, y), xytext=(0, 4.5), textcoords="offset points", ha=alignment)


def _band(axes: Axes, trace: Trace) -> None:
    axes.fill(
        _numbers(trace["x"]),
        _numbers(trace["y"]),
        label=_legend_label(trace),
        color=trace["fillcolor"],
        alpha=trace["opacity"],
        linewidth=0,
    )


def _bars(axes: Axes, trace: Trace, index: int) -> None:
    """Draw one of a pair of horizontal bars in each row: the first below the row's tick, and the second above."""
    rows = np.arange(len(trace["y"]))
    centres = rows + _BAR_HEIGHT * index - _BAR_HEIGHT / 2
    axes.barh(centres, _numbers(trace["x"]), _BAR_HEIGHT, color=trace["marker"]["color"], label=_legend_label(trace))
    axes.set_yticks(rows, [plain_text(name) for name in trace["y"]])
    axes.grid(axis="y", visible=False)


def _heat_map(axes: Axes, trace: Trace) -> None:
    """Draw a cell for each value, with the value written in it. Cells are one unit square."""
    values = _numbers(trace["z"])
    colours = LinearSegmentedColormap.from_list("", trace["colorscale"])
    axes.pcolormesh(values, cmap=colours, edgecolors="white", linewidth=1)
    axes.set_xticks(np.arange(len(trace["x"])) + 0.5, trace["x"])
    axes.set_yticks(np.arange(len(trace["y"])) + 0.5, trace["y"])
    for (row, column), value in np.ndenumerate(values):
        text = f"{value:,.0f}" if np.isfinite(value) else "–"
        axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", size=6)
    axes.grid(visible=False)
