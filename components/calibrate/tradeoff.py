"""The trade-off between the two markets, traced in the background once a case has a fit."""

from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from components.calibrate import fit_charts
from components.kit import blocks
from components.shell.jobs import Job, Progress
from pricing import Case, Fit
from pricing.analysis.calibration.tradeoff import tradeoff, tradeoff_settings
from pricing.market.settings import FitSettings
from pricing.models import model_class

SPACE = "calibrate-tradeoff"
"""The id of the space among the results that the card fills."""

_TITLE = "Trade-off between the two markets"


def _trace(case: Case, request: dict[str, Any], progress: Progress) -> Any:
    settings = FitSettings.from_dict(request["settings"])
    frontier = tradeoff(model_class(request["model"]), case, settings, progress)
    return frontier.to_dict("list")


JOB = Job("tradeoff", _trace)


def card(fit: Fit, case: Case, last_result: dict[str, Any] | None) -> Component:
    """Draw the chart, if the job's last result belongs to this fit. Otherwise start the job, and say so."""
    settings = tradeoff_settings(case, fit.settings)
    result = JOB.result_for(last_result, case, model=fit.model.key, settings=settings.to_dict())
    if not result:
        return _text_card("It appears here once it has been traced.")
    if "error" in result:
        return _text_card(result["error"])
    return blocks.chart(_TITLE, fit_charts.tradeoff(fit, pd.DataFrame(result["value"])))


def _text_card(text: str) -> Component:
    return blocks.card(_TITLE, html.Div(text, className="dim waiting"))
