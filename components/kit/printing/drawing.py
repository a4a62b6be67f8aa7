"""The screen's figures as SVG, without a browser."""

import io
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from components.kit.charts.base import Figure
from components.kit.printing import traces
from components.kit.printing.traces import plain_text

Layout = dict[str, Any]
"""A Plotly figure's layout, or the part of it for one axis."""

_MARGIN = 0.05  # of an axis's span, left beyond what is drawn, as Matplotlib does
_STYLE: Any = {
    "font.size": 7,
    "axes.linewidth": 0.5,
    "axes.edgecolor": "#adb5bd",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "text.parse_math": False,  # a dollar sign in an issuer's name is not a formula
    "svg.fonttype": "none",
    "svg.hashsalt": "firmlens",  # so that one figure gives one file
}
_LEGEND_STYLE: dict[str, Any] = {
    "frameon": False,
    "fontsize": 6.3,
    "handlelength": 1.6,
    "borderaxespad": 0.2,
    "columnspacing": 1,
}
_LEGEND_LETTERS_PER_INCH = 19
_LEGEND_HANDLE_LETTERS = 8  # the room that an entry takes besides its label

# Margins are in inches. They are fixed, as measuring them would take longer than all the rest.
_TOP_MARGIN = 0.08
_BOTTOM_MARGIN = 0.46
_RIGHT_MARGIN = 0.12
_RIGHT_MARGIN_FOR_LEGEND = 1.15
_LEFT_MARGIN = 0.55
_LEFT_MARGIN_BESIDE_NAMES = 0.14
_LEGEND_ROW_HEIGHT = 0.15
_LETTER_WIDTH = 0.056
_WIDEST_ROW_NAMES = 0.45  # of the chart's width


@dataclass(frozen=True)
class _LegendRoom:
    """The margins above and to the right of the axes, in inches, that leave room for the legend."""

    top: float
    right: float


def svg(figure: Figure, width: float, height: float) -> str:
    """Draw a Plotly figure with matplotlib, at a size in inches, and return the SVG's text."""
    layout = figure["layout"]
    dates = _has_dates(figure)
    with mpl.rc_context(_STYLE):
        canvas = Canvas(figsize=(width, height))
        axes = canvas.subplots()
        _prepare_axes(axes, layout)
        for index, trace in enumerate(figure["data"]):
            traces.draw(axes, trace, index, dates=dates)
        if _has_named_rows(layout):
            _name_rows(axes, layout["yaxis"])
        if dates:
            _tick_dates(axes.xaxis)
        _set_range(axes.set_xlim, layout["xaxis"], least_drawn=axes.dataLim.x0)
        _set_range(axes.set_ylim, layout["yaxis"], least_drawn=axes.dataLim.y0)
        if not axes.has_data():
            _write_messages(axes, layout)

        room = _add_legend(axes, layout, width)
        canvas.subplots_adjust(
            left=_left_margin(axes, figure, width) / width,
            bottom=_BOTTOM_MARGIN / height,
            right=1 - room.right / width,
            top=1 - room.top / height,
        )
        text = io.StringIO()
        canvas.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def _has_dates(figure: Figure) -> bool:
    """Tell whether the x axis holds days, which lines and markers give as text."""
    return any(isinstance(trace["x"][0], str) and "mode" in trace for trace in figure["data"])


def _has_named_rows(layout: Layout) -> bool:
    return "ticktext" in layout["yaxis"]


def _is_log(axis_layout: Layout) -> bool:
    return axis_layout.get("type") == "log"


def _prepare_axes(axes: Axes, layout: Layout) -> None:
    axes.grid(color="#e9ecef", linewidth=0.5)
    axes.set_yscale("log" if _is_log(layout["yaxis"]) else "linear")
    _label_axis(axes.xaxis, layout["xaxis"])
    _label_axis(axes.yaxis, layout["yaxis"])


def _label_axis(axis: Axis, axis_layout: Layout) -> None:
    title = axis_layout.get("title", {}).get("text", "")
    axis.set_label_text(plain_text(title))
    axis.set_major_formatter(FuncFormatter(_tick_label))
    axis.set_minor_locator(NullLocator())
    if not _is_log(axis_layout):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    elif axis_layout.get("dtick") == "D2":  # Plotly's name for ticks at 1, 2 and 5
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))


def _tick_label(value: float, _position: Any) -> str:
    """Write a tick's value briefly, such as "−2.5M"."""
    suffix = ""
    if abs(value) >= 1e9:
        value /= 1e9
        suffix = "B"
    elif abs(value) >= 1e6:
        value /= 1e6
        suffix = "M"
    elif abs(value) >= 1e5:
        value /= 1e3
        suffix = "k"
    rounded = round(value, 9) + 0.0  # adding zero takes the sign off -0.0
    return f"{rounded:,g}{suffix}".replace("-", "−")


def _name_rows(axes: Axes, axis_layout: Layout) -> None:
    names = [plain_text(name) for name in axis_layout["ticktext"]]
    axes.set_yticks(axis_layout["tickvals"], names)
    axes.grid(axis="y", visible=False)


def _tick_dates(axis: Axis) -> None:
    locator = AutoDateLocator(minticks=2, maxticks=7)
    axis.set_major_locator(locator)
    axis.set_major_formatter(ConciseDateFormatter(locator, show_offset=False))


def _set_range(set_limits: Callable[..., tuple[float, float]], axis_layout: Layout, least_drawn: float) -> None:
    """Give an axis the layout's range, or start it at zero if the layout asks and nothing drawn is negative."""
    ends = axis_layout.get("range")
    if ends:
        if _is_log(axis_layout):
            ends = 10.0 ** np.array(ends)  # Plotly gives a log axis's range as exponents
        set_limits(*ends)
    elif axis_layout.get("rangemode") == "tozero":
        automatic_start, automatic_end = set_limits()
        start = min(automatic_start, 0) if least_drawn < 0 else 0.0
        added_span = automatic_start - start
        set_limits(start, automatic_end + _MARGIN * max(added_span, 0))


def _write_messages(axes: Axes, layout: Layout) -> None:
    """Say why there is nothing to draw, in place of the axes."""
    for message in layout["annotations"]:
        axes.text(0.5, 0.5, plain_text(message["text"]), ha="center", transform=axes.transAxes)
        axes.set_axis_off()


def _add_legend(axes: Axes, layout: Layout, width: float) -> _LegendRoom:
    """Put the legend above the axes or beside them, as on the screen."""
    _, labels = axes.get_legend_handles_labels()
    is_beside = layout["legend"].get("orientation") != "h"
    if is_beside:
        if labels:
            axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=0.25, **_LEGEND_STYLE)
        return _LegendRoom(top=_TOP_MARGIN, right=_RIGHT_MARGIN_FOR_LEGEND)
    if not labels:
        return _LegendRoom(top=_TOP_MARGIN, right=_RIGHT_MARGIN)

    entry_letters = _LEGEND_HANDLE_LETTERS + max(len(label) for label in labels)
    entries_that_fit = int(_LEGEND_LETTERS_PER_INCH * width / entry_letters)
    columns = max(1, min(len(labels), entries_that_fit))
    rows = math.ceil(len(labels) / columns)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, **_LEGEND_STYLE)
    return _LegendRoom(top=_TOP_MARGIN + _LEGEND_ROW_HEIGHT * rows, right=_RIGHT_MARGIN)


def _left_margin(axes: Axes, figure: Figure, width: float) -> float:
    """Leave room for the longest of the rows' names, or else for numbers."""
    has_bars = any(trace.get("type") == "bar" for trace in figure["data"])
    if not (has_bars or _has_named_rows(figure["layout"])):
        return _LEFT_MARGIN
    longest = max(len(label.get_text()) for label in axes.get_yticklabels())
    return min(_LEFT_MARGIN_BESIDE_NAMES + _LETTER_WIDTH * longest, _WIDEST_ROW_NAMES * width)
