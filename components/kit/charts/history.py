"""A firm's past as an estimate sees it, and the simulation study."""

import numpy as np
import pandas as pd

from components.kit.charts.base import DATES, Axis, Figure, Plot, message
from components.kit.theme import EXPIRIES, INK, MUTED, model_colour
from pricing.analysis.estimation import Estimate
from pricing.analysis.estimation.series import FEWEST_DAYS
from pricing.quantities import Unit, tenor_name

_THIN = 1.5
_HISTOGRAM_BINS = 45
_METHOD_COLOURS = (EXPIRIES[0], EXPIRIES[3], EXPIRIES[4])


def assets(estimate: Estimate) -> Figure:
    """Chart the implied assets over time, with the default barrier, and the debt where that differs."""
    days = estimate.days
    plot = Plot(DATES, Axis("Total value", Unit.MONEY))
    plot.line("Implied assets", days["date"], days["assets"], model_colour(estimate.model.key), width=_THIN)
    plot.line(estimate.model.barrier_label, days["date"], days["barrier"], MUTED, "dash")
    if not np.allclose(days["barrier"], days["debt"]):
        plot.line("Debt", days["date"], days["debt"], MUTED, "dot")
    return plot.figure()


def equity(estimate: Estimate) -> Figure:
    """Chart the market caps that the estimate rests on."""
    plot = Plot(DATES, Axis("Market cap", Unit.MONEY, from_zero=True))
    plot.line("As used", estimate.days["date"], estimate.days["equity"], INK, width=1.25)
    return plot.figure()


def distance(estimate: Estimate) -> Figure:
    """Chart the risk-neutral distance to default over time."""
    days = estimate.days
    plot = Plot(DATES, Axis("Standard deviations", Unit.NUMBER, from_zero=True))
    name = f"Risk-neutral, {tenor_name(estimate.model.horizon())} ahead"
    plot.line(name, days["date"], days["distance"], model_colour(estimate.model.key), width=_THIN)
    return plot.figure()


def rolling(estimate: Estimate, days: pd.DataFrame) -> Figure:
    """Chart the risk-neutral and real-world default probabilities of a rolling estimate, which are in `days`."""
    if days.empty:
        return message(f"No day has {FEWEST_DAYS} prices and a balance sheet behind it")
    title = f"{tenor_name(estimate.model.horizon())} default probability (%)"
    plot = Plot(DATES, Axis(title, Unit.PERCENT, from_zero=True))
    plot.line("Risk-neutral", days["date"], days["risk_neutral"], model_colour(estimate.model.key), width=_THIN)
    plot.line("Real-world", days["date"], days["real_world"], EXPIRIES[1], width=1)
    return plot.figure()


def estimates(axis: Axis, truth: float, by_method: dict[str, list[float]]) -> Figure:
    """Chart a histogram of each method's estimates, and the true value. The outermost 1% are left off."""
    plot = Plot(axis, Axis("Share of paths (%)", Unit.PERCENT, from_zero=True))
    all_estimates = np.concatenate(list(by_method.values()))
    low, high = np.quantile(all_estimates, [0.005, 0.995])
    first_edge = min(low, truth)
    last_edge = max(high, truth) * (1 + 1e-9)  # so that the bins have a width even if every estimate is the truth
    edges = np.linspace(first_edge, last_edge, _HISTOGRAM_BINS + 1)
    centres = (edges[1:] + edges[:-1]) / 2

    for (name, values), colour in zip(by_method.items(), _METHOD_COLOURS, strict=True):
        counts, _ = np.histogram(values, edges)
        plot.line(name, centres, counts / max(len(values), 1), colour, width=1.75)
        plot.traces[-1]["line"]["shape"] = "hvh"  # steps

    tallest_percent = max(max(trace["y"]) for trace in plot.traces)
    plot.line("True", [truth, truth], [0, tallest_percent / 100], MUTED, "dash")
    return plot.figure()
