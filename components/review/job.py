"""The background job that fits every model, for whichever page needs the comparison."""

from typing import Any

from dash import Input, Output, Patch, State, callback, html, no_update
from dash.development.base_component import Component

from components import blocks
from components.jobs import Job, Progress
from components.session import Store
from pricing import Case
from pricing.analysis.calibration.targets import markets
from pricing.analysis.review.comparison import compared, is_current
from pricing.analysis.standard import lead_model


def _compare(case: Case, _: dict[str, Any], progress: Progress) -> dict[str, Any]:
    data, lead = compared(case, progress).to_dict(), lead_model(case).key
    return {"comparison": data["comparison"], "fits": {key: fit for key, fit in data["fits"].items() if key == lead}}


JOB = Job("comparison", _compare)


@callback(
    Output(Store.CASE, "data", allow_duplicate=True),
    Input(JOB.result, "data"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def keep(result: dict[str, Any], data: dict[str, Any]) -> Any:
    if "value" not in result or result["inputs"] != Case.from_dict(data).fingerprint():
        return no_update
    change = Patch()
    change["comparison"] = result["value"]["comparison"]
    change["fits"].update(result["value"]["fits"])
    return change


def awaited(case: Case, running: bool | None) -> Component | None:
    """What to show while the case has nothing to review, or its comparison is still to come. Starts the job."""
    if not markets(case) and not case.history:
        return blocks.needs_data(
            "This case has nothing to review yet. Add a CDS curve, option quotes or a share history."
        )
    if is_current(case):
        return None
    if not running:
        JOB.start()
    return html.Div(f"Fitting every model to {case.issuer}. It takes about ten seconds.", className="card empty dim")
