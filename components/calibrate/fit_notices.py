"""What the page says when it has no fit to show, or when the form no longer describes the one shown."""

from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from pricing import Case
from pricing.analysis.calibration.targets import fitted_inputs, why_no_quotes
from pricing.market.settings import FitSettings
from pricing.models import Model


def nothing_to_fit(case: Case) -> Component:
    """Say why a case has no usable quotes, and where to go next."""
    if case.options:
        text = why_no_quotes(case)
    elif case.history:
        text = "This case has no CDS or option quotes to fit. Its share history is estimated on the History page."
    else:
        text = "This case has no quotes yet. Add a CDS curve, option quotes or a share history, and it will be fitted."
    return blocks.needs_data(text)


def not_fitted_yet(model_type: type[Model]) -> Component:
    """Stand in for the results until the model has a fit."""
    return html.Div(f"No {model_type.label} fit to these quotes yet.", className="card empty dim")


def not_ready(errors: dict[str, str]) -> Component:
    """Say what is wrong in the form."""
    return blocks.notice(html.B("Not ready to fit. "), " ".join(errors.values()), tone="error")


def refused(errors: dict[str, str]) -> Component:
    """Say why the job gave no fit."""
    return blocks.notice(html.B("No fit. "), " ".join(errors.values()), tone="error")


def settings_changed(model_type: type[Model], case: Case, settings: FitSettings) -> Component | None:
    """Say that the fit on screen was made with other settings than these, if it was."""
    saved = case.fits.get(model_type.key)
    if saved and saved.inputs == fitted_inputs(case, saved.settings.targets) and saved.settings != settings:
        text = "The settings have changed since these results. Press Fit to bring them up to date."
        return blocks.notice(text, tone="info")
    return None
