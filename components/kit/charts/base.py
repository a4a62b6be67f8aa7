"""Traces, axes and the frame that every figure shares. Values arrive as decimals and leave in screen units."""

from collections.abc import Iterable
from html import escape
from textwrap import wrap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from components.kit.theme import GRID, INK, MANTINE, MUTED
from pricing.quantities import Unit

Figure = dict[str, Any]
Trace = dict[str, Any]

_HOVER_FORMATS = {Unit.BP: ",.1f", Unit.YEARS: ".3~g", Unit.NUMBER: ",.4~g"}
_SOLID_WIDTH = 2.25
_DASHED_WIDTH = 1.5
_TICK_LETTERS = 13  # on each line of a worded tick


class Axis(NamedTuple):
    """An axis of a chart: its title, and the unit in which its values are shown."""

    title: str
    unit: Unit
    from_zero: bool = False
    dates: bool = False

    def numbers(self, values: ArrayLike) -> list[Any]:
        """Convert values to screen units, to seven digits, with None for a gap."""
        if self.dates:
            return np.atleast_1d(np.asarray(values, dtype="datetime64[D]")).astype(str).tolist()
        scaled = np.atleast_1d(np.asarray(values, dtype=float)) * self.unit.factor
        return [float(f"{value:.7g}") if abs(value) < np.inf else None for value in scaled.tolist()]

    def layout(self) -> dict[str, Any]:
        """Return the axis as Plotly's layout describes it."""
        return {
            "title": {"text": self.title, "standoff": 6, "font": {"size": 11}},
            "hoverformat": "%e %b %Y" if self.dates else _HOVER_FORMATS.get(self.unit, ",.2f"),
            "rangemode": "tozero" if self.from_zero else "normal",
            "separatethousands": True,
            "exponentformat": "B",
            "gridcolor": GRID,
            "zerolinecolor": "rgba(134, 142, 150, 0.5)",
            "automargin": True,
            "ticklabelstandoff": 4,
        }


DATES = Axis("Date", Unit.NUMBER, dates=True)
YEARS = Axis("Years", Unit.YEARS, from_zero=True)


class Plot:
    """A figure under construction."""

    def __init__(self, x: Axis, y: Axis) -> None:
        self.x = x
        self.y = y
        self.traces: list[Trace] = []
        self.layout: dict[str, Any] = {"xaxis": x.layout(), "yaxis": y.layout(), "shapes": [], "annotations": []}

    def add(self, name: str, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        """Add a trace in any Plotly `style`. One with no points is left out."""
        x_values = self.x.numbers(x)
        if not x_values:
            return
        hover = f"%{{x}}{self.x.unit.suffix}: <b>%{{y}}{self.y.unit.suffix}</b><extra>%{{fullData.name}}</extra>"
        trace = {"name": escape(name, quote=False), "x": x_values, "y": self.y.numbers(y), "hovertemplate": hover}
        self.traces.append(trace | style)

    def line(
        self, name: str, x: ArrayLike, y: ArrayLike, colour: str, dash: str = "solid", width: float = 0, **style: Any
    ) -> None:
        """Add a line, which is how a model is drawn. A `width` of 0 means the usual one."""
        usual_width = _SOLID_WIDTH if dash == "solid" else _DASHED_WIDTH
        line = {"color": colour, "width": width or usual_width, "dash": dash}
        self.add(name, x, y, mode="lines", line=line, **style)

    def markers(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        colour: str = INK,
        symbol: str = "circle",
        size: int = 8,
        **style: Any,
    ) -> None:
        """Add markers, which is how quotes are drawn."""
        marker = {"color": colour, "symbol": symbol, "size": size}
        self.add(name, x, y, mode="markers", marker=marker, cliponaxis=False, **style)

    def bars(self, name: str, lengths: ArrayLike, labels: list[str], colour: str, *, hover: str) -> None:
        """Add a horizontal bar for each label, from the bottom up. `hover` is the template of a bar's length."""
        self.traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": name,
                "x": self.x.numbers(lengths),
                "y": labels,
                "marker": {"color": colour},
                "hovertemplate": f"<b>{hover}</b><extra>%{{y}}</extra>",
            }
        )
        self.layout["yaxis"] |= {"type": "category", "showgrid": False}

    def band(self, name: str, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str) -> None:
        """Shade the range between two curves. Its outline runs out along `low` and back along `high`."""
        outline_x = np.concatenate([np.asarray(x), np.asarray(x)[::-1]])
        outline_y = np.concatenate([np.asarray(low), np.asarray(high)[::-1]])
        self.add(
            name, outline_x, outline_y, mode="none", fill="toself", fillcolor=colour, opacity=0.18, hoveron="points"
        )

    def rule(self, label: str, x: float) -> None:
        """Add a labelled upright line, which is kept in view."""
        position = x * self.x.unit.factor
        line = {"color": MUTED, "width": 1.25, "dash": "dash"}
        self.layout["shapes"].append(
            {"type": "line", "x0": position, "x1": position, "y0": 0, "y1": 1, "yref": "paper", "line": line}
        )
        self.layout["annotations"].append(
            {
                "text": label,
                "x": position,
                "y": 1,
                "yref": "paper",
                "xanchor": "left",
                "yanchor": "top",
                "xshift": 3,
                "showarrow": False,
            }
        )

    def moving_rule(self, name: str, x: float) -> None:
        """Add an upright line, labelled with its name and place, from zero to the top of the traces so far.

        It is a trace itself, since Plotly moves a trace in a fraction of the time that it takes to move a `rule`.
        """
        heights = [height for trace in self.traces for height in trace["y"] if height is not None]
        top = max(heights, default=1) / self.y.unit.factor
        self.add(
            name,
            [x, x],
            [0, top],
            mode="lines+text",
            line={"color": MUTED, "width": 1.25, "dash": "dash"},
            text=["", f" {name} {self.x.unit.show(x)}"],
            textposition="bottom right",
            cliponaxis=False,
            hoverinfo="skip",
            hovertemplate="",
            showlegend=False,
        )

    def shade(self, label: str, low: float, high: float) -> None:
        """Shade a stretch of the x axis, and give it an entry in the legend."""
        box = {"x0": low * self.x.unit.factor, "x1": high * self.x.unit.factor, "y0": 0, "y1": 1, "yref": "paper"}
        look = {"fillcolor": GRID, "line": {"width": 0}, "layer": "below", "name": label, "showlegend": True}
        self.layout["shapes"].append({"type": "rect"} | box | look)

    def name_x_ticks(self, names: Iterable[str]) -> None:
        """Put words in place of 0, 1, 2... along the x axis. Call it once the traces are added."""
        labels = [_wrapped(name) for name in names]
        self.layout["xaxis"] |= {
            "tickvals": list(range(len(labels))),
            "ticktext": labels,
            "tickangle": 0,
            "showgrid": False,
            "zeroline": False,
        }
        one_line_labels = [label.replace("<br>", " ") for label in labels]
        for trace in self.traces:
            trace["customdata"] = [one_line_labels[round(position)] for position in trace["x"]]

    def name_rows(self, names: list[str]) -> None:
        """Put words in place of 0, -1, -2... down the y axis."""
        self.layout["yaxis"] |= {
            "title": {"text": ""},
            "tickvals": [-row for row in range(len(names))],
            "ticktext": [escape(name, quote=False) for name in names],
            "ticklabelstandoff": 8,
            "range": [0.5 - len(names), 0.7],
            "showgrid": False,
            "zeroline": False,
        }

    def figure(self) -> Figure:
        """Return the finished figure. The user's zoom lasts as long as the axes keep their titles."""
        return frame(self.traces, self.layout | {"uirevision": self.x.title + self.y.title})


def _wrapped(name: str) -> str:
    lines = wrap(escape(name, quote=False), _TICK_LETTERS)
    return "<br>".join(lines)


def frame(traces: list[Trace], layout: dict[str, Any]) -> Figure:
    """Make a figure in the look that all of them share. The legend sits above the plot, so it never covers data."""
    has_legend = layout.get("showlegend", True) and any(trace.get("showlegend", True) for trace in traces)
    shared = {
        # Plotly draws a chart twice if it has to widen a margin, so these fit a legend's row and an axis's title.
        "margin": {"l": 52, "r": 14, "t": 41 if has_legend else 26, "b": 44},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "font": {"family": MANTINE["fontFamily"], "size": 11, "color": INK},
        "showlegend": True,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "bgcolor": "rgba(0,0,0,0)",
            "tracegroupgap": 0,
        },
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "#343a40", "bordercolor": "#343a40", "font": {"color": "#ffffff"}, "namelength": -1},
    }
    return {"data": traces, "layout": shared | layout}


def message(text: str) -> Figure:
    """Make a figure that has nothing to draw, and says why."""
    note = {
        "text": text,
        "xref": "paper",
        "yref": "paper",
        "x": 0.5,
        "y": 0.5,
        "showarrow": False,
        "font": {"size": 13},
    }
    return frame([], {"xaxis": {"visible": False}, "yaxis": {"visible": False}, "annotations": [note]})
