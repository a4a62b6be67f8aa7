"""What a simulation study shows: how near each method comes to a firm that is known."""

from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.charts import history as charts
from components.kit.charts.base import Axis
from pricing.analysis.estimation.simulation_study import METHODS, QUANTITIES
from pricing.quantities import Unit

_ASSET_VOL, _ASSETS = QUANTITIES[:2]
_LIKELIHOOD, _VOLATILITY_RESTRICTION, _IGNORING_GROWTH = METHODS
_HEADER = ["Quantity", "Method", "True", "Bias", "Deviation", "Mean standard error", "95% interval covers"]
_FOOTNOTE = (
    "Ignoring growth is the likelihood with the debt growth set to 0. Bias and standard deviation are over paths. "
    "The volatility restriction has no standard error of its own: "
    "the one shown counts only the noise in the sample volatility."
)


def layout(result: dict[str, Any], bond: str) -> list[Component]:
    """Lay out the result of the study's job, for the asset volatility, the assets and one bond."""
    summary = pd.DataFrame(result["value"]["summary"]).set_index(["quantity", "method"])
    summary["bias"] = summary["mean"] - summary["truth"]
    estimates = result["value"]["estimates"]
    return [
        _headline(summary, result["request"], bond),
        blocks.grid(
            _chart(summary, estimates, _ASSET_VOL, Axis("Asset volatility (%)", Unit.PERCENT)),
            _chart(summary, estimates, bond, Axis("Price per 100", Unit.MONEY)),
        ),
        blocks.card("Bias, deviation and coverage", _table(summary, bond), _footnote(summary)),
    ]


def _headline(summary: pd.DataFrame, request: dict[str, Any], bond: str) -> Component:
    likelihood = summary.loc[bond, _LIKELIHOOD]
    growth_bias = Unit.MONEY.show(summary.loc[bond, _IGNORING_GROWTH]["bias"], signed=True)
    study_size = f"of {request['paths']:,.0f} paths of {request['days']:,.0f} days"
    return blocks.headline(
        [
            blocks.figure(f"{bond}, true price", Unit.MONEY.show(likelihood["truth"]), request["scenario"].lower()),
            _bias_figure("Likelihood's bias", likelihood),
            blocks.figure("Its 95% interval covers", Unit.PERCENT.show(likelihood["coverage"]), study_size),
            _bias_figure("Volatility restriction's bias", summary.loc[bond, _VOLATILITY_RESTRICTION]),
            blocks.figure("Cost of ignoring debt growth", growth_bias, "bias in the bond's price"),
        ]
    )


def _bias_figure(label: str, statistics: pd.Series) -> Component:
    bias = Unit.MONEY.show(statistics["bias"], signed=True)
    deviation = Unit.MONEY.show(statistics["std"])
    return blocks.figure(label, bias, f"deviation {deviation}")


def _chart(summary: pd.DataFrame, estimates: dict[str, list[Any]], quantity: str, axis: Axis) -> Component:
    """Draw how each method's estimates of one quantity scatter about the truth.

    `estimates` holds, for each method, a row for each of QUANTITIES with a value for each path.
    """
    row = QUANTITIES.index(quantity)
    by_method = {method: rows[row] for method, rows in estimates.items()}
    truth = summary.loc[quantity, "truth"].iloc[0]
    figure = charts.estimates(axis, truth, by_method)
    return blocks.chart(f"Estimates of the {quantity.lower()}", figure, id=f"study-{axis.unit.tag}")


def _table(summary: pd.DataFrame, bond: str) -> Component:
    rows = []
    for quantity, unit in ((_ASSET_VOL, Unit.PERCENT), (_ASSETS, Unit.MONEY), (bond, Unit.MONEY)):
        for method in METHODS:
            statistics = summary.loc[quantity, method]
            opens_group = method == METHODS[0]
            rows.append(
                [
                    quantity if opens_group else "",
                    method,
                    unit.show(statistics["truth"]) if opens_group else "",
                    unit.show(statistics["bias"], signed=True),
                    unit.show(statistics["std"]),
                    unit.show(statistics["standard_error"]),
                    Unit.PERCENT.show(statistics["coverage"]),
                ]
            )
    return blocks.table(_HEADER, rows, text_columns=(0, 1))


def _footnote(summary: pd.DataFrame) -> Component:
    sentences = [_FOOTNOTE]
    for method, share_solved in summary.loc[_ASSET_VOL, "solved"].items():
        if share_solved < 1:
            sentences.append(f"{method} had no solution on {Unit.PERCENT.show(1 - share_solved)} of the paths.")
    return html.Div(" ".join(sentences), className="help")
