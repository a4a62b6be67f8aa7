"""A firm's past as an estimate sees it, and the simulation study."""

import numpy as np
import pandas as pd

from components.kit.charts.base import DATES, Axis, Figure, Plot, message
from components.kit.theme import EXPIRIES, INK, MUTED, model_colour
from pricing.analysis.estimation import Estimate
from pricing.analysis.estimation.series import FEWEST_DAYS
from pricing.quantities import Unit, tenor_name

_THIN = 1.5
_METHOD_COLOURS = (EXPIRIES[0], EXPIRIES[3], EXPIRIES[4])


def assets(found: Estimate) -> Figure:
    plot, days = Plot(DATES, Axis("Total value", Unit.MONEY)), found.days
    plot.line("Implied assets", days["date"], days["assets"], model_colour(found.model.key), width=_THIN)
    plot.line(found.model.barrier_label, days["date"], days["barrier"], MUTED, "dash")
    if not np.allclose(days["barrier"], days["debt"]):
        plot.line("Debt", days["date"], days["debt"], MUTED, "dot")
    return plot.figure()


def equity(found: Estimate) -> Figure:
    plot = Plot(DATES, Axis("Market cap", Unit.MONEY, from_zero=True))
    plot.line("As used", found.days["date"], found.days["equity"], INK, width=1.25)
    return plot.figure()


def distance(found: Estimate) -> Figure:
    plot = Plot(DATES, Axis("Standard deviations", Unit.NUMBER, from_zero=True))
    name = f"Risk-neutral, {tenor_name(found.model.horizon())} ahead"
    plot.line(name, found.days["date"], found.days["distance"], model_colour(found.model.key), width=_THIN)
    return plot.figure()


def rolling(found: Estimate, days: pd.DataFrame) -> Figure:
    if days.empty:
        return message(f"No day has {FEWEST_DAYS} prices and a balance sheet behind it")
    title = f"{tenor_name(found.model.horizon())} default probability (%)"
    plot, colour = Plot(DATES, Axis(title, Unit.PERCENT, from_zero=True)), model_colour(found.model.key)
    plot.line("Risk-neutral", days["date"], days["risk_neutral"], colour, width=_THIN)
    plot.line("Real-world", days["date"], days["real_world"], EXPIRIES[1], width=1)
    return plot.figure()


def estimates(axis: Axis, truth: float, by_method: dict[str, list[float]]) -> Figure:
    """How each method's estimates are spread. The outermost 1% are left off."""
    plot = Plot(axis, Axis("Share of paths (%)", Unit.PERCENT, from_zero=True))
    ends = np.quantile(np.concatenate([*by_method.values()]), [0.005, 0.995])
    edges = np.linspace(min(ends[0], truth), max(ends[1], truth) * (1 + 1e-9), 46)
    for (name, values), colour in zip(by_method.items(), _METHOD_COLOURS, strict=True):
        shares = np.histogram(values, edges)[0] / max(len(values), 1)
        plot.line(name, (edges[1:] + edges[:-1]) / 2, shares, colour, width=1.75)
        plot.traces[-1]["line"]["shape"] = "hvh"
    plot.line("True", [truth] * 2, [0, max(max(trace["y"]) for trace in plot.traces) / 100], MUTED, "dash")
    return plot.figure()
