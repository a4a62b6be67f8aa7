"""The calibration job that pages share, and the parts that present its result."""

from typing import Any

from dash import Input, Output, Patch, State, callback, no_update
from dash.development.base_component import Component

from components.kit import blocks
from components.shell.jobs import Job, Progress
from components.shell.session import Store
from pricing import Case, Fit, calibrate
from pricing.analysis.calibration.targets import why_no_quotes
from pricing.analysis.phrases import percent_range, quality, quotes_used, whole_percent
from pricing.market.records import Market
from pricing.market.settings import FitSettings
from pricing.models import Model
from pricing.quantities import Unit


def nothing_to_fit(case: Case) -> Component:
    if case.history and not case.options:
        text = "This case has no CDS or option quotes to fit. Its share history is estimated on the History page."
        return blocks.needs_data(text)
    empty = "This case has no quotes yet. Add a CDS curve, option quotes or a share history, and it will be fitted."
    return blocks.needs_data(why_no_quotes(case) if case.options else empty)


def _fit(case: Case, request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    fit = calibrate(request["model"], case, **dict(FitSettings.from_dict(request["settings"])), progress=progress)
    return fit.saved(case).to_dict()


JOB = Job("fit", _fit)


def start(model: type[Model], settings: FitSettings) -> None:
    JOB.start(model=model.key, settings=settings.to_dict())


def failure(result: dict[str, Any] | None, model: type[Model], case: Case) -> dict[str, Any] | None:
    """The last result, if it is a refusal to fit this model to this case."""
    if (
        result
        and "error" in result
        and (result["request"]["model"], result["inputs"]) == (model.key, case.fingerprint())
    ):
        return result
    return None


@callback(Output(Store.CASE, "data"), Input(JOB.result, "data"), State(Store.CASE, "data"), prevent_initial_call=True)
def keep(result: dict[str, Any], data: dict[str, Any]) -> Any:
    """A finished fit goes into the case, unless the case has changed while it ran."""
    if "value" not in result or result["inputs"] != Case.from_dict(data).fingerprint():
        return no_update
    change = Patch()
    change["fits"][result["request"]["model"]] = result["value"]
    return change


def probability_figures(fit: Fit) -> list[Component]:
    return [
        blocks.figure("5-year default probability", whole_percent(fit.probability), "risk-neutral"),
        blocks.figure("Its range", percent_range(*fit.probability_range), "among fits nearly as good"),
    ]


def quality_figure(fit: Fit) -> Component:
    return blocks.figure(
        f"{fit.model.label} fit", quality(fit), f"to {quotes_used(fit)}".replace(" spreads and", " and")
    )


def miss_figures(fit: Fit) -> list[Component]:
    figures = []
    for kind, label, unit in (("cds", "Typical CDS miss", Unit.BP), ("option", "Typical option miss", Unit.POINTS)):
        if (error := fit.error(kind)) is not None:
            note = "root mean square" if kind in fit.quotes["kind"].array else "predicted, not fitted"
            if kind == "cds" and fit.cds_by_construction:
                error, note = 0.0, "by construction"
            figures.append(blocks.figure(label, unit.show(error), note))
    return figures


def chart_title(fit: Fit, case: Case, market: Market) -> str:
    """Says whether a chart shows a fit, a prediction, or the model alone."""
    name = {"cds": "CDS spreads", "options": "Option volatilities"}[market]
    if market in fit.settings.targets:
        return f"{name}: {'matched by construction' if market == 'cds' and fit.cds_by_construction else 'fitted'}"
    return f"{name}: predicted, not fitted" if getattr(case, market) else f"{name}: model only"
