"""The screen's figures as SVG, without a browser."""

import io
from html import unescape
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from components.kit.charts.base import Figure, Trace
from components.kit.theme import INK

_STYLE: Any = {
    "font.size": 7, "axes.linewidth": 0.5, "axes.edgecolor": "#adb5bd", "axes.spines.top": False,
    "axes.spines.right": False, "xtick.major.size": 0, "ytick.major.size": 0, "text.parse_math": False,
    "svg.fonttype": "none", "svg.hashsalt": "firmlens", "axes.axisbelow": True,
}  # fmt: skip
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


def _text(html: str) -> str:
    return unescape(html.replace("<br>", "\n"))


def _colour(css: str) -> str:
    return "#212529" if css == INK else css


def _numbers(values: list[Any], *, dates: bool = False) -> np.ndarray:
    return np.array(values, dtype="datetime64[D]" if dates else float)


def _scatter(axes: Axes, trace: Trace, *, dates: bool) -> None:
    line, marker = trace.get("line", {}), trace.get("marker", {})
    symbol, colour = marker.get("symbol", "circle"), _colour(line.get("color") or marker["color"])
    axes.plot(
        _numbers(trace["x"], dates=dates),
        _numbers(trace["y"]),
        color=colour,
        linestyle=_DASHES[line.get("dash", "solid")] if "lines" in trace["mode"] else "",
        linewidth=0.6 * line.get("width", 2),
        marker=_SYMBOLS[symbol.removesuffix("-open")] if "markers" in trace["mode"] else "",
        markersize=0.5 * marker.get("size", 6),
        markerfacecolor="none" if symbol.endswith("-open") else colour,
        alpha=trace.get("opacity", 1),
        solid_capstyle="butt",
        clip_on=trace.get("cliponaxis", True),
        label=_text(trace["name"]) if trace.get("showlegend", True) else None,
    )
    if "text" in trace["mode"]:
        _labels(axes, trace)


def _labels(axes: Axes, trace: Trace) -> None:
    """The words that a trace writes above its points."""
    align = {"top left": "right", "top right": "left"}.get(trace["textposition"], "center")
    for x, y, text in zip(trace["x"], trace["y"], trace["text"], strict=True):
        axes.annotate(_text(text), (x, y), xytext=(0, 4.5), textcoords="offset points", ha=align)


def _band(axes: Axes, trace: Trace) -> None:
    look = {"color": trace["fillcolor"], "alpha": trace["opacity"], "linewidth": 0}
    label = _text(trace["name"]) if trace.get("showlegend", True) else None
    axes.fill(_numbers(trace["x"]), _numbers(trace["y"]), label=label, **look)


def _heat_map(axes: Axes, trace: Trace) -> None:
    values = _numbers(trace["z"])
    axes.pcolormesh(
        values, cmap=LinearSegmentedColormap.from_list("", trace["colorscale"]), edgecolors="white", linewidth=1
    )
    axes.set_xticks(np.arange(len(trace["x"])) + 0.5, trace["x"])
    axes.set_yticks(np.arange(len(trace["y"])) + 0.5, trace["y"])
    for (row, column), value in np.ndenumerate(values):
        axes.text(
            column + 0.5, row + 0.5, f"{value:,.0f}" if np.isfinite(value) else "–", ha="center", va="center", size=6
        )
    axes.grid(visible=False)


def _tick(value: float, _: Any) -> str:
    size, suffix = next((pair for pair in ((1e9, "B"), (1e6, "M")) if abs(value) >= pair[0]), (1, ""))
    return f"{round(value / size, 9) + 0.0:,g}{suffix}".replace("-", "−")


def svg(figure: Figure, width: float, height: float) -> str:
    """The size is in inches. Margins are fixed, as measuring them would take longer than all the rest."""
    layout, traces = figure["layout"], figure["data"]
    dates = any(isinstance(trace["x"][0], str) and "mode" in trace for trace in traces)
    with mpl.rc_context(_STYLE):
        canvas = Canvas(figsize=(width, height))
        axes = canvas.subplots()
        axes.grid(color="#e9ecef", linewidth=0.5)
        axes.set_yscale("log" if layout["yaxis"].get("type") == "log" else "linear")
        for axis, name in ((axes.xaxis, "xaxis"), (axes.yaxis, "yaxis")):
            axis.set_label_text(_text(layout[name].get("title", {}).get("text", "")))
            axis.set_major_formatter(FuncFormatter(_tick))
            axis.set_minor_locator(NullLocator())
            if layout[name].get("type") != "log":
                axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        for number, trace in enumerate(traces):
            if trace.get("type") == "heatmap":
                _heat_map(axes, trace)
            elif trace.get("type") == "bar":
                places = np.arange(len(trace["y"]))
                axes.barh(
                    places + 0.36 * number - 0.18,
                    _numbers(trace["x"]),
                    0.36,
                    color=trace["marker"]["color"],
                    label=trace["name"],
                )
                axes.set_yticks(places, trace["y"])
            elif trace.get("fill") == "toself":
                _band(axes, trace)
            else:
                _scatter(axes, trace, dates=dates)
        named_rows = "ticktext" in layout["yaxis"]
        if named_rows:
            axes.set_yticks(layout["yaxis"]["tickvals"], map(_text, layout["yaxis"]["ticktext"]))
            axes.grid(axis="y", visible=False)
        _frame(axes, layout, dates=dates)
        beside, labels = layout["legend"].get("orientation") != "h", axes.get_legend_handles_labels()[1]
        across = max(1, min(len(labels), int(19 * width / (8 + max(map(len, labels), default=0)))))
        place: dict[str, Any] = (
            {"loc": "center left", "bbox_to_anchor": (1, 0.5), "labelspacing": 0.25}
            if beside
            else {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": across}
        )
        if labels:
            axes.legend(frameon=False, fontsize=6.3, handlelength=1.6, borderaxespad=0.2, columnspacing=1, **place)
        left, top = (
            1.6 if named_rows else 1.15 if any(trace.get("type") == "bar" for trace in traces) else 0.55,
            0 if beside else 0.15 * -(-len(labels) // across),
        )
        canvas.subplots_adjust(
            left / width, 0.46 / height, 1 - (1.15 if beside else 0.12) / width, 1 - (0.08 + top) / height
        )
        canvas.savefig(text := io.StringIO(), format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def _frame(axes: Axes, layout: dict[str, Any], *, dates: bool) -> None:
    if dates:
        axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=2, maxticks=7))
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, show_offset=False))
    for name, limit in (("xaxis", axes.set_xlim), ("yaxis", axes.set_ylim)):
        if ends := layout[name].get("range"):
            limit(*(10.0 ** np.array(ends) if layout[name].get("type") == "log" else ends))
        elif layout[name].get("rangemode") == "tozero":
            limit(min(limit()[0], 0) if axes.dataLim.extents["xy".index(name[0])] < 0 else 0, None)
    for note in layout["annotations"] if not axes.has_data() else ():
        axes.text(0.5, 0.5, _text(note["text"]), ha="center", transform=axes.transAxes)
        axes.set_axis_off()
