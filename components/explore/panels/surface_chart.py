"""Implied volatility over strike and expiry, in three dimensions."""

import numpy as np

from components.kit.charts.base import Axis, Figure, frame
from components.kit.theme import MUTED
from pricing.analysis import model_curves
from pricing.analysis.model_curves import Backdrop
from pricing.models import Model
from pricing.quantities import Unit

_AXES = {
    "x": Axis("Strike (% of share price)", Unit.PERCENT),
    "y": Axis("Expiry (years)", Unit.YEARS),
    "z": Axis("Implied volatility (%)", Unit.PERCENT),
}
_SHADES = [[0, "#9ad1f0"], [0.5, "#3d8fd1"], [1, "#4a4bb0"]]
_HOVER = "Strike %{x}%, %{y} y: <b>%{z}%</b><extra>%{fullData.name}</extra>"


def vol_surface(model: Model, backdrop: Backdrop) -> Figure:
    """The scene is painted, not styled, so its lettering is a grey that reads on both light and dark."""
    x, y, z = _AXES.values()
    moneyness, expiries, vols = model_curves.surface(model, backdrop)
    traces = [
        {
            "type": "surface", "name": model.label, "x": x.numbers(moneyness), "y": y.numbers(expiries),
            "z": [z.numbers(row) for row in vols], "colorscale": _SHADES, "showscale": False, "opacity": 0.85,
            "showlegend": True, "hovertemplate": _HOVER,
        }
    ]  # fmt: skip
    if quotes := [(strike, expiry, vol) for expiry, points in backdrop.smiles for strike, vol in points]:
        places = {
            name: axis.numbers(values) for (name, axis), values in zip(_AXES.items(), np.transpose(quotes), strict=True)
        }
        marker = {"size": 3.5, "color": "#e08a00"}
        traces.append(
            {
                "type": "scatter3d",
                "mode": "markers",
                "name": "Market",
                "marker": marker,
                "hovertemplate": _HOVER,
                **places,
            }
        )
    lettering = {"color": "#7d8793", "gridcolor": MUTED, "showspikes": False, "zeroline": False, "hoverformat": ".4~g"}
    scene = {
        f"{name}axis": {"title": {"text": axis.title, "font": {"size": 13}}, **lettering}
        for name, axis in _AXES.items()
    }
    view = {
        "camera": {"eye": {"x": 1.35, "y": -1.75, "z": 0.65}, "center": {"z": -0.15}},
        "aspectratio": {"x": 1.3, "y": 1.3, "z": 0.85},
    }
    return frame(traces, {"scene": scene | view, "margin": {"l": 0, "r": 0, "t": 24, "b": 0}, "uirevision": "surface"})
