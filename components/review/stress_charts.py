"""The pictures of a stress."""

import numpy as np

from components.kit.charts.base import YEARS, Axis, Figure, Plot
from components.kit.charts.curves import MEASURES
from components.kit.shocks import signed, with_unit
from components.kit.theme import EXPIRIES, MUTED, SERIES
from pricing import Case
from pricing.analysis.model_curves import Backdrop, term_structure
from pricing.analysis.stress import Stress, sensitivities
from pricing.analysis.stress.basis import StressBasis
from pricing.market.settings import Shock
from pricing.quantities import Unit

_COLOUR = SERIES[0]
_HEAT = [[0, "#eef4fb"], [0.5, "#f6c97e"], [1, "#e2713a"]]
_NO_EFFECT = 1e-9


def before_and_after(case: Case, outcome: Stress) -> Figure:
    """Draw the term structure of spreads, with the range after the shock."""
    backdrop = Backdrop.of(case)
    plot = Plot(YEARS, MEASURES["spread"])
    tenors, before = term_structure(outcome.before, "spread", backdrop)
    answers = [curve.cds_spread(tenors) for curve in outcome.answers.values()]
    plot.band("Range after", tenors, np.min(answers, axis=0), np.max(answers, axis=0), _COLOUR)
    plot.line("Before", tenors, before, MUTED, "dot")
    plot.line("After", tenors, answers[0], _COLOUR)
    quotes = backdrop.credit["spread"]
    plot.markers("Market", [tenor for tenor, _ in quotes], [spread for _, spread in quotes])
    return plot.figure()


def by_share(basis: StressBasis) -> Figure:
    """Draw the five-year spread as the share alone moves, with its range."""
    share_axis = Axis("Change in the share price (%)", Unit.PERCENT)
    plot = Plot(share_axis, Axis("5-year spread (bp)", Unit.BP, from_zero=True))
    moves = sensitivities.SHARE_MOVES
    spreads = sensitivities.spreads_by_share(basis)
    plot.band("Range", moves, np.nanmin(spreads, axis=0), np.nanmax(spreads, axis=0), _COLOUR)
    plot.line(basis.central.label(), moves, spreads[0], _COLOUR)
    return plot.figure()


def by_share_and_vol(basis: StressBasis) -> Figure:
    """Draw the central five-year spread as a heat map."""
    plot = Plot(Axis("Share price", Unit.NUMBER), Axis("Volatility", Unit.NUMBER))
    spreads = Unit.BP.factor * sensitivities.spreads_by_share_and_vol(basis)
    plot.traces.append(
        {
            "type": "heatmap",
            "name": "5-year spread (bp)",
            "x": [signed("share", move) for move in sensitivities.SHARE_MOVES],
            "y": [signed("vol", move) for move in sensitivities.VOL_MOVES],
            "z": [_heat_map_row(row) for row in spreads.tolist()],
            "colorscale": _HEAT,
            "showscale": False,
            "xgap": 2,
            "ygap": 2,
            "textfont": {"color": "#1a1b1e"},
            "texttemplate": "%{z:,.0f}",
            "hovertemplate": "Share %{x}, volatility %{y}: <b>%{z:,.0f} bp</b><extra></extra>",
        }
    )
    for axis in ("xaxis", "yaxis"):
        plot.layout[axis] |= {"type": "category", "showgrid": False}
    return plot.figure()


def _heat_map_row(spreads: list[float]) -> list[float | None]:
    return [round(spread, 1) if np.isfinite(spread) else None for spread in spreads]


def _has_no_effect(swing: sensitivities.Swing) -> bool:
    return max(abs(swing.down), abs(swing.up)) < _NO_EFFECT


def tornado(basis: StressBasis, shock: Shock) -> Figure:
    """Draw a pair of bars for each factor that moves the central spread."""
    swings = [swing for swing in sensitivities.swings(basis, shock) if not _has_no_effect(swing)]
    swings.reverse()  # Plotly draws the first bar at the bottom
    names = [f"{Shock.quantities[swing.name].label} ±{with_unit(swing.name, swing.size)}" for swing in swings]

    plot = Plot(Axis("Change in the 5-year spread (bp)", Unit.BP), Axis("Factor", Unit.NUMBER))
    for side, colour in (("down", EXPIRIES[0]), ("up", EXPIRIES[3])):
        changes = [getattr(swing, side) for swing in swings]
        plot.bars(side.title(), changes, names, colour, hover="%{x:+,.1f} bp")
    plot.layout["yaxis"]["title"] = {"text": ""}
    return plot.figure()
