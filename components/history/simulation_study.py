"""The simulation study: its controls, its background job and its results."""

from typing import Any

import dash_mantine_components as dmc
import pandas as pd
from dash import ALL, Input, Output, State, callback, ctx, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms
from components.kit.charts import history as charts
from components.kit.charts.base import Axis
from components.kit.forms import part
from components.shell.jobs import Job, Progress
from pricing import Case
from pricing.analysis.estimation.simulation_study import BONDS, DAYS, METHODS, PATHS, QUANTITIES, SCENARIOS, run_study
from pricing.quantities import Unit

FORM = "study"
_SCENARIO, _RUN, _BOND, _RESULTS, _ABOUT = (f"study-{name}" for name in ("scenario", "run", "bond", "results", "about"))
_FIRST: dict[str, Any] = {"scenario": next(iter(SCENARIOS)), "days": 250, "paths": 1000}


def _run(_: Case, request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    study = run_study(SCENARIOS[request["scenario"]], request["days"], request["paths"], progress=progress)
    estimates = {method: values.round(5).tolist() for method, values in study.estimates.items()}
    return {"summary": study.summary.to_dict("list"), "estimates": estimates}


JOB = Job("study", _run)


def layout(result: dict[str, Any] | None) -> tuple[list[Component], list[Component]]:
    """The controls and the results. They open on the last study, and start one if there is none."""
    if not result:
        JOB.start(**_FIRST)
    request = result["request"] if result else _FIRST
    controls = [
        html.Div("Reneby's test of the estimators on a known firm. It does not use the open case.", className="help"),
        blocks.section(
            "Scenario",
            forms.select(_SCENARIO, "Scenario", {name: name for name in SCENARIOS}, request["scenario"], mb=5),
            html.Div(id=_ABOUT, className="help summary"),
            *(forms.field(FORM, q, forms.on_screen(q, request[q.name]), debounce=False) for q in (DAYS, PATHS)),
            dmc.Button("Run the study", id=_RUN, fullWidth=True),
        ),
        blocks.section(
            "Bond to show",
            forms.select(_BOND, "Bond to show", {name: name for name in BONDS}, next(iter(BONDS)), mb=5),
            html.Div("Each pays 12%. Senior bonds recover 58%, and junior ones 31%.", className="help"),
        ),
    ]
    return controls, [JOB.unfinished("The study", "Press Run to try again."), html.Div(id=_RESULTS, className="stack")]


@callback(Output(_ABOUT, "children"), Input(_SCENARIO, "value"))
def describe(scenario: str) -> str:
    firm = SCENARIOS[scenario]
    return (
        f"Assets {firm.assets:,.0f} with a volatility of {firm.asset_vol:.0%}, barrier {firm.default_barrier():,.0f}, "
        f"and debt of {firm.debt:,.0f} that grows {firm.debt_growth:.0%} a year."
    )


@callback(
    Output(part("error", FORM, ALL), "children"),
    Input(_RUN, "n_clicks"),
    State(part("box", FORM, ALL), "value"),
    State(_SCENARIO, "value"),
    prevent_initial_call=True,
)
def run(clicks: int | None, _: list, scenario: str) -> list[str]:
    if not clicks:
        raise PreventUpdate
    values, errors = forms.read((DAYS, PATHS), forms.by_name(ctx.states_list[0]))
    if not errors:
        JOB.start(scenario=scenario, **values)
    return forms.messages(ctx.outputs_list, errors)


@callback(Output(_RESULTS, "children"), Input(JOB.result, "data"), Input(_BOND, "value"))
def show(result: dict[str, Any] | None, bond: str) -> Any:
    if not result:
        return html.Div("The results appear here once the paths have been estimated.", className="card empty dim")
    if "error" in result:
        return blocks.notice(result["error"], tone="error")
    request, estimates = result["request"], result["value"]["estimates"]
    summary = pd.DataFrame(result["value"]["summary"]).set_index(["quantity", "method"])
    summary["bias"] = summary["mean"] - summary["truth"]
    best, restricted, naive = (summary.loc[bond, method] for method in METHODS)
    money = Unit.MONEY

    def chart(name: str, axis: Axis) -> Component:
        values = {method: rows[QUANTITIES.index(name)] for method, rows in estimates.items()}
        figure = charts.estimates(axis, summary.loc[name, "truth"].iloc[0], values)
        return blocks.chart(f"Estimates of the {name.lower()}", figure, id=f"study-{axis.unit.tag}")

    return [
        blocks.headline(
            [
                blocks.figure(f"{bond}, true price", money.show(best["truth"]), request["scenario"].lower()),
                blocks.figure(
                    "Likelihood's bias", money.show(best["bias"], signed=True), f"deviation {money.show(best['std'])}"
                ),
                blocks.figure(
                    "Its 95% interval covers",
                    Unit.PERCENT.show(best["coverage"]),
                    f"of {request['paths']:,.0f} paths of {request['days']:,.0f} days",
                ),
                blocks.figure(
                    "Volatility restriction's bias",
                    money.show(restricted["bias"], signed=True),
                    f"deviation {money.show(restricted['std'])}",
                ),
                blocks.figure(
                    "Cost of ignoring debt growth", money.show(naive["bias"], signed=True), "bias in the bond's price"
                ),
            ]
        ),
        blocks.grid(
            chart(QUANTITIES[0], Axis("Asset volatility (%)", Unit.PERCENT)), chart(bond, Axis("Price per 100", money))
        ),
        blocks.card("Bias, deviation and coverage", _table(summary, (*QUANTITIES[:2], bond)), _footnote(summary)),
    ]


def _table(summary: pd.DataFrame, names: tuple[str, ...]) -> Component:
    rows = []
    for name in names:
        unit = Unit.PERCENT if name == QUANTITIES[0] else Unit.MONEY
        for method in METHODS:
            row, first = summary.loc[name, method], method == METHODS[0]
            figures = [unit.show(row["truth"]) * first, unit.show(row["bias"], signed=True), unit.show(row["std"])]
            errors = [unit.show(row["standard_error"]), Unit.PERCENT.show(row["coverage"])]
            rows.append([name * first, method, *figures, *errors])
    header = ["Quantity", "Method", "True", "Bias", "Deviation", "Mean standard error", "95% interval covers"]
    return blocks.table(header, rows, text_columns=(0, 1))


def _footnote(summary: pd.DataFrame) -> Component:
    text = (
        "Ignoring growth is the likelihood with the debt growth set to 0. Bias and standard deviation are over paths. "
        "The volatility restriction has no standard error of its own: "
        "the one shown counts only the noise in the sample volatility."
    )
    for method, solved in summary.loc[QUANTITIES[0], "solved"].items():
        text += f" {method} had no solution on {Unit.PERCENT.show(1 - solved)} of the paths." * (solved < 1)
    return html.Div(text, className="help")
