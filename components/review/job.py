"""The background jobs of a review: the fit to the options alone, and the fit of every model."""

from typing import Any

from dash import Input, Output, Patch, State, callback, html, no_update
from dash.development.base_component import Component

from components.kit import blocks
from components.review import comparison
from components.shell.jobs import Job, Progress
from components.shell.session import Store
from pricing import Case
from pricing.analysis.assessment import with_chain_fit
from pricing.analysis.assessment.options import option_evidence
from pricing.analysis.review.comparison import compared, is_current
from pricing.market.settings import SavedEntry
from pricing.models import MODELS

Result = dict[str, Any]
"""What a `Job` stores: the case's fingerprint as "inputs", and a "value" or an "error"."""


def _fit_chain(case: Case, _request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    progress(0.2, "Fitting a model to the options")
    return with_chain_fit(case).to_dict()["chain_fits"]


def _compare(case: Case, _request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    """Fit every model, and return the parts of the case that the tab should keep."""
    rows = []

    def add_row(key: str, entry: SavedEntry) -> None:
        rows.append(comparison.finished_row(MODELS[key], entry, case))
        progress.show(blocks.card("Fitted so far", blocks.table(comparison.FINISHED_HEADER, rows, text_columns=(0, 1))))

    fitted = compared(case, progress, add_row).to_dict()
    held = case.to_dict()["fits"]
    new_fits = {key: fit for key, fit in fitted["fits"].items() if fit != held.get(key)}
    return {"comparison": fitted["comparison"], "chain_fits": fitted["chain_fits"], "fits": new_fits}


CHAIN_JOB = Job("chain-fit", _fit_chain)
JOB = Job("comparison", _compare)


def _answers(result: Result | None, case: Case) -> bool:
    """Tell whether a job gave a value, and the case has not changed while it ran."""
    return result is not None and "value" in result and result["inputs"] == case.fingerprint()


def came_up_empty(result: Result | None, case: Case) -> bool:
    """Tell whether a job has run on this very case and found nothing, so that it is no use to run it again."""
    return result is not None and result["inputs"] == case.fingerprint() and not result.get("value")


@callback(
    Output(Store.CASE, "data", allow_duplicate=True),
    Input(CHAIN_JOB.result, "data"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def keep_chain_fit(result: Result, stored_case: dict[str, Any]) -> Any:
    """Put the finished fit to the options into the case, unless the case has changed since it began."""
    if not _answers(result, Case.from_dict(stored_case)):
        return no_update
    change = Patch()
    change["chain_fits"] = result["value"]
    return change


@callback(
    Output(Store.CASE, "data", allow_duplicate=True),
    Input(JOB.result, "data"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def keep_comparison(result: Result, stored_case: dict[str, Any]) -> Any:
    """Put the finished comparison into the case, unless the case has changed since it began."""
    if not _answers(result, Case.from_dict(stored_case)):
        return no_update
    change = Patch()
    change["comparison"] = result["value"]["comparison"]
    change["chain_fits"] = result["value"]["chain_fits"]
    change["fits"].update(result["value"]["fits"])
    return change


def with_comparison(case: Case, result: Result | None) -> Case:
    """Add to the case the comparison that has just finished, which may not have reached the tab's store yet."""
    if result is None or not _answers(result, case) or is_current(case):
        return case
    value = result["value"]
    return case.replace(comparison=value["comparison"], chain_fits=value["chain_fits"], fits=case.fits | value["fits"])


def with_chain_result(case: Case, result: Result | None, running: bool | None) -> Case:
    """Add to the case the fit to the options that has just finished. Start that fit if it is still needed."""
    if result is not None and _answers(result, case) and result["value"]:
        case = case.replace(chain_fits=result["value"])
    if option_evidence(case).awaits_fit and not running and not came_up_empty(result, case):
        CHAIN_JOB.start()
    return case


def has_nothing_to_review(case: Case) -> bool:
    """Tell whether the case lacks every input that a market's evidence could come from."""
    has_bond_prices = any(bond.price for bond in case.bonds)
    return not (case.cds or has_bond_prices or case.options or case.history or case.equity_vol)


def nothing_to_review() -> Component:
    """Ask for data, in place of the results of a case that `has_nothing_to_review`."""
    return blocks.needs_data(
        "This case has no quotes yet. Add a CDS curve, bond prices, option quotes, a share history, or the share's "
        "volatility with the debt."
    )


def awaited(case: Case, running: bool | None) -> Component | None:
    """Return what to show in place of results, or None if the comparison is ready. Start it if it is needed."""
    if has_nothing_to_review(case):
        return nothing_to_review()
    if is_current(case):
        return None
    if not running:
        JOB.start()
    waiting = blocks.notice(f"Fitting every model to {case.issuer}. It takes some seconds.", tone="info")
    return html.Div([waiting, html.Div(id=JOB.so_far)], className="stack")
