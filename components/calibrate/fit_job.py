"""The background job that fits a model to the open case, and keeps the fit in it."""

from typing import Any

from dash import Input, Output, Patch, State, callback, no_update

from components.shell.jobs import Job, Progress
from components.shell.session import Store
from pricing import Case, calibrate
from pricing.market.settings import FitSettings
from pricing.models import Model


def _fit(case: Case, request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    settings = FitSettings.from_dict(request["settings"])
    fit = calibrate(request["model"], case, **dict(settings), progress=progress)
    return fit.saved(case).to_dict()


JOB = Job("fit", _fit)


def start(model_type: type[Model], settings: FitSettings) -> None:
    """Start a fit, in place of any that is running. Call it from a callback."""
    JOB.start(model=model_type.key, settings=settings.to_dict())


def refusal(
    result: dict[str, Any] | None, model_type: type[Model], case: Case, settings: FitSettings
) -> dict[str, str]:
    """Return why the job refused this very fit, by the field at fault. It is empty if `result` is anything else."""
    if not result or "error" not in result:
        return {}
    request = result["request"]
    is_this_fit = (
        request["model"] == model_type.key
        and result["inputs"] == case.fingerprint()
        and request["settings"] == settings.to_dict()
    )
    return {result["field"]: result["error"]} if is_this_fit else {}


@callback(Output(Store.CASE, "data"), Input(JOB.result, "data"), State(Store.CASE, "data"), prevent_initial_call=True)
def keep(result: dict[str, Any], case_data: dict[str, Any]) -> Any:
    """Put a finished fit into the case, unless the case has changed while it ran."""
    if "value" not in result or result["inputs"] != Case.from_dict(case_data).fingerprint():
        return no_update
    model_key = result["request"]["model"]
    change = Patch()
    change["fits"][model_key] = result["value"]
    return change
