"""The simulation study: its controls, its background job and their callbacks."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.history import study_results
from components.kit import blocks, forms
from components.kit.forms import part
from components.shell.jobs import Job, Progress
from pricing import Case
from pricing.analysis.estimation.simulation_study import BONDS, DAYS, PATHS, SCENARIOS, run_study

FORM = "study"
_SCENARIO = "study-scenario"
_ABOUT = "study-about"
_RUN = "study-run"
_BOND = "study-bond"
_RESULTS = "study-results"

_FIRST_REQUEST: dict[str, Any] = {"scenario": next(iter(SCENARIOS)), "days": 250, "paths": 1000}
_DECIMALS = 5
"""Every path's estimates travel to the browser, so they are rounded."""


def _run(_case: Case, request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    study = run_study(SCENARIOS[request["scenario"]], request["days"], request["paths"], progress=progress)
    estimates = {method: values.round(_DECIMALS).tolist() for method, values in study.estimates.items()}
    return {"summary": study.summary.to_dict("list"), "estimates": estimates}


JOB = Job("study", _run)


def layout(last_result: dict[str, Any] | None) -> tuple[list[Component], list[Component]]:
    """Build the controls and the body. They open on the last study, and start one if there is none."""
    if last_result:
        request = last_result["request"]
    else:
        request = _FIRST_REQUEST
        JOB.start(**request)
    controls = [
        html.Div("Reneby's test of the estimators on a known firm. It does not use the open case.", className="help"),
        _scenario_section(request),
        _bond_section(),
    ]
    body = [JOB.unfinished("The study", "Press Run to try again."), html.Div(id=_RESULTS, className="stack")]
    return controls, body


def _scenario_section(request: dict[str, Any]) -> Component:
    size_fields = [
        forms.field(FORM, quantity, forms.on_screen(quantity, request[quantity.name]), debounce=False)
        for quantity in (DAYS, PATHS)
    ]
    return blocks.section(
        "Scenario",
        forms.select(_SCENARIO, "Scenario", {name: name for name in SCENARIOS}, request["scenario"], mb=5),
        html.Div(id=_ABOUT, className="help summary"),
        *size_fields,
        dmc.Button("Run the study", id=_RUN, fullWidth=True),
    )


def _bond_section() -> Component:
    first_bond = next(iter(BONDS))
    return blocks.section(
        "Bond to show",
        forms.select(_BOND, "Bond to show", {name: name for name in BONDS}, first_bond, mb=5),
        html.Div("Each pays 12%. Senior bonds recover 58%, and junior ones 31%.", className="help"),
    )


@callback(Output(_ABOUT, "children"), Input(_SCENARIO, "value"))
def describe(scenario: str) -> str:
    """Describe the chosen scenario's firm in a sentence."""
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
def run(clicks: int | None, _boxes: list, scenario: str) -> list[str]:
    """Start a study, or say which box is at fault."""
    if not clicks:
        raise PreventUpdate
    values, errors = forms.read((DAYS, PATHS), forms.by_name(ctx.states_list[0]))
    if not errors:
        JOB.start(scenario=scenario, **values)
    return forms.messages(ctx.outputs_list, errors)


@callback(Output(_RESULTS, "children"), Input(JOB.result, "data"), Input(_BOND, "value"))
def show(result: dict[str, Any] | None, bond: str) -> Any:
    """Show the last study for the chosen bond, or say why there is none."""
    if not result:
        return html.Div("The results appear here once the paths have been estimated.", className="card empty dim")
    if "error" in result:
        return blocks.notice(result["error"], tone="error")
    return study_results.layout(result, bond)
