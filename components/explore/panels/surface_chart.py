"""Implied volatility over strike and expiry, in three dimensions."""

from typing import Any

import numpy as np

from components.kit.charts.base import Axis, Figure, Trace, frame
from components.kit.theme import MUTED
from pricing.analysis import model_curves
from pricing.analysis.model_curves import Backdrop
from pricing.models import Model
from pricing.quantities import Unit

_STRIKE = Axis("Strike (% of share price)", Unit.PERCENT)
_EXPIRY = Axis("Expiry (years)", Unit.YEARS)
_VOL = Axis("Implied volatility (%)", Unit.PERCENT)

_SHADES = [[0, "#9ad1f0"], [0.5, "#3d8fd1"], [1, "#4a4bb0"]]
_QUOTE_COLOUR = "#e08a00"
_LETTERING = "#7d8793"
"""The style sheet cannot reach into a 3D scene, so this is a grey that reads on both light and dark pages."""
_HOVER = "Strike %{x}%, %{y} y: <b>%{z}%</b><extra>%{fullData.name}</extra>"


def vol_surface(model: Model, backdrop: Backdrop) -> Figure:
    """Draw the model's implied volatilities as a surface, with a marker for each of the market's quotes."""
    traces = [_model_trace(model, backdrop)]
    quotes = _quotes(backdrop)
    if quotes:
        traces.append(_market_trace(quotes))
    scene = {
        "xaxis": _scene_axis(_STRIKE),
        "yaxis": _scene_axis(_EXPIRY),
        "zaxis": _scene_axis(_VOL),
        "camera": {"eye": {"x": 1.35, "y": -1.75, "z": 0.65}, "center": {"z": -0.15}},
        "aspectratio": {"x": 1.3, "y": 1.3, "z": 0.85},
    }
    return frame(traces, {"scene": scene, "margin": {"l": 0, "r": 0, "t": 24, "b": 0}, "uirevision": "surface"})


def _model_trace(model: Model, backdrop: Backdrop) -> Trace:
    moneyness, expiries, vols = model_curves.surface(model, backdrop)
    return {
        "type": "surface",
        "name": model.label,
        "x": _STRIKE.numbers(moneyness),
        "y": _EXPIRY.numbers(expiries),
        "z": [_VOL.numbers(smile) for smile in vols],
        "colorscale": _SHADES,
        "showscale": False,
        "opacity": 0.85,
        "showlegend": True,
        "hovertemplate": _HOVER,
    }


def _quotes(backdrop: Backdrop) -> list[tuple[float, float, float]]:
    """List each quote as (strike over share price, expiry, volatility)."""
    quotes = []
    for expiry, smile in backdrop.smiles:
        for moneyness, vol in smile:
            quotes.append((moneyness, expiry, vol))
    return quotes


def _market_trace(quotes: list[tuple[float, float, float]]) -> Trace:
    moneyness, expiries, vols = np.transpose(quotes)
    return {
        "type": "scatter3d",
        "mode": "markers",
        "name": "Market",
        "marker": {"size": 3.5, "color": _QUOTE_COLOUR},
        "hovertemplate": _HOVER,
        "x": _STRIKE.numbers(moneyness),
        "y": _EXPIRY.numbers(expiries),
        "z": _VOL.numbers(vols),
    }


def _scene_axis(axis: Axis) -> dict[str, Any]:
    return {
        "title": {"text": axis.title, "font": {"size": 13}},
        "color": _LETTERING,
        "gridcolor": MUTED,
        "showspikes": False,
        "zeroline": False,
        "hoverformat": ".4~g",
    }
