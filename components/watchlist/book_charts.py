"""A book's charts: the chance of each loss, and two figures side by side for each sector."""

from html import escape
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from components.kit.charts.base import Axis, Figure, Plot
from components.kit.items import Chart
from components.kit.theme import INK, MUTED, SERIES
from pricing.analysis.portfolio import PortfolioLoss
from pricing.quantities import Unit, rough_amount

_POINTS = 300
_BEYOND_THE_TAIL = 10  # the curve ends at a chance this many times smaller than the tail's
_MOST_BARS = 8
_LONGEST_LABEL = 22  # letters


class Tail(NamedTuple):
    """A loss distribution in the few numbers that a page keeps."""

    value_at_risk: float
    expected_shortfall: float
    losses: list[float]
    chances: list[float]
    """Of losing more than each."""

    @classmethod
    def of(cls, loss: PortfolioLoss, confidence: float) -> Self:
        """Sample the distribution from no loss to some way past the value at risk."""
        chances = np.maximum(1 - np.cumsum(loss.probabilities), 0)
        last = int(np.argmax(chances < _least_chance(confidence)))
        places = np.unique(np.linspace(0, last, _POINTS).round().astype(int))
        return cls(loss.value_at_risk, loss.expected_shortfall, loss.losses[places].tolist(), chances[places].tolist())


def _least_chance(confidence: float) -> float:
    return (1 - confidence) / _BEYOND_THE_TAIL


def exceedance(tails: dict[str, Tail], confidence: float) -> Figure:
    """Draw the chance of losing more than each amount, and mark the first distribution's value at risk."""
    plot = Plot(Axis("Loss in a year", Unit.MONEY, from_zero=True), Axis("Chance of more (%, log scale)", Unit.PERCENT))
    least = _least_chance(confidence)
    exponents = [np.log10(least * Unit.PERCENT.factor), 2]
    plot.layout["yaxis"] |= {"type": "log", "range": exponents, "dtick": 1, "tickformat": "~r", "hoverformat": ".3~g"}
    for (name, tail), colour, dash in zip(tails.items(), (SERIES[0], SERIES[1]), ("solid", "dash"), strict=False):
        plot.line(name, tail.losses, np.maximum(tail.chances, least / 2), colour, dash)
    first = next(iter(tails.values()))
    plot.markers(f"Value at risk, {rough_amount(first.value_at_risk)}", first.value_at_risk, 1 - confidence, INK)
    return plot.figure()


def paired_bars(title: str, table: pd.DataFrame, axis: Axis) -> Chart:
    """Draw two columns as a pair of bars for each of the first rows."""
    shown = table.iloc[:_MOST_BARS].iloc[::-1]  # Plotly draws the first bar at the bottom
    plot = Plot(axis, Axis("", Unit.NUMBER))
    labels = [escape(_cut(str(label)), quote=False) for label in shown.index]
    for name, colour in zip(table.columns, (MUTED, SERIES[0]), strict=True):
        plot.bars(name, shown[name], labels, colour, hover=f"%{{x}}{axis.unit.suffix}")
    if len(table) > _MOST_BARS:
        title += f": the largest {_MOST_BARS} of {len(table):,}"
    return Chart(title, plot.figure())


def _cut(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"
