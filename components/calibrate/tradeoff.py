"""The trade-off between the two markets, traced in the background once a case has a fit."""

from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from components.calibrate import fit_charts
from components.kit import blocks
from components.shell.jobs import Job, Progress
from pricing import Case, Fit
from pricing.analysis.calibration.tradeoff import tradeoff
from pricing.market.settings import FitSettings
from pricing.models import model_class


def _trace(case: Case, request: dict[str, Any], progress: Progress) -> Any:
    settings = FitSettings.from_dict(request["settings"])
    return tradeoff(model_class(request["model"]), case, settings, progress).to_dict("list")


JOB = Job("tradeoff", _trace)


def card(fit: Fit, case: Case, result: dict[str, Any] | None) -> Component:
    """The chart, if `result` belongs to this fit. Otherwise it starts the job, and says so."""
    title = "Trade-off between the two markets"
    settings = fit.settings.replace(targets=["cds", "options"], cds_weight=0.5).to_dict()
    if not (result := JOB.result_for(result, case, model=fit.model.key, settings=settings)):
        return blocks.card(title, html.Div("It appears here once it has been traced.", className="dim waiting"))
    if "error" in result:
        return blocks.card(title, html.Div(result["error"], className="dim waiting"))
    return blocks.chart(title, fit_charts.tradeoff(fit, pd.DataFrame(result["value"])))
