"""What do the quotes say about this firm, in one screen?"""

from enum import StrEnum
from typing import Any

import dash
from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component

from components import blocks, fitting, history_results, tour
from components.charts import curves, fits
from components.session import Store
from pricing import Case, Fit, InputError, estimate
from pricing.analysis.calibration.targets import markets
from pricing.analysis.profile import Backdrop
from pricing.analysis.review.finding import finding
from pricing.analysis.standard import current_fit, lead_model, standard_settings
from pricing.analysis.verdict import history_verdict, whole_percent
from pricing.models import StructuralModel
from pricing.quantities import Unit


class Id(StrEnum):
    BODY = "overview-body"


def layout(**_: str) -> Component:
    unfinished = fitting.JOB.unfinished("The fit", "Reload the page, or go to Calibrate, to run it again.")
    return html.Main([tour.layout(), unfinished, html.Div(id=Id.BODY, className="stack")], className="results wide")


@callback(Output(Id.BODY, "children"), Input(Store.CASE, "data"), Input(fitting.JOB.result, "data"))
def show(data: dict[str, Any], result: dict[str, Any] | None) -> Any:
    case = Case.from_dict(data)
    if not markets(case):
        return _from_history(case) if case.history else fitting.nothing_to_fit(case)
    model = lead_model(case)
    if fit := current_fit(model, case):
        return _summary(fit, case)
    if refusal := fitting.failure(result, model, case):
        return blocks.needs_data(f"The {model.label} model could not be fitted. {refusal['error']}")
    fitting.start(model, standard_settings(model, case))
    return html.Div(f"Fitting the {model.label} model to {case.issuer}…", className="card empty dim")


def _from_history(case: Case) -> Any:
    try:
        found = estimate(case)
    except InputError as error:
        return blocks.needs_data(error.plain, "history")
    said, link = history_verdict(found, case), dcc.Link("See the estimate in detail", href="/history")
    beside = history_results.truth(case) or [history_results.methods(found, case)]
    return [
        html.Div([html.H1(said.finding), html.P(said.caveat)], className="verdict"),
        history_results.headline(found, case),
        blocks.grid(*history_results.chart_cards(found, case)[:3], columns=3),
        blocks.grid(history_results.cautions(found, link), *beside),
    ]


def _summary(fit: Fit, case: Case) -> list[Component]:
    model, backdrop, found = fit.model, Backdrop.of(case), finding(case)
    onward = [" ", dcc.Link("See what other models say", href="/compare"), "."]
    quoted = dict(backdrop.credit["spread"]).get(5.0)
    figures = [
        *fitting.probability_figures(fit),
        blocks.figure("1-year default probability", whole_percent(model.default_probability(1)), "risk-neutral"),
        blocks.figure(
            "5-year spread",
            Unit.BP.show(model.cds_spread(5)),
            f"market {Unit.BP.show(quoted)}" if quoted else "not quoted",
        ),
        blocks.figure(
            "Recovery",
            whole_percent(model.recovery_rate()),
            "of face value, in the model" if isinstance(model, StructuralModel) else "of face value, assumed",
        ),
        fitting.quality_figure(fit),
    ]
    charts = blocks.grid(
        blocks.chart("Chance of default", fits.probability(fit, backdrop)),
        blocks.chart(fitting.chart_title(fit, case, "cds"), curves.term_structure(model, "spread", backdrop)),
        blocks.chart(fitting.chart_title(fit, case, "options"), curves.smile(model, backdrop, quoted_only=True)),
        columns=3,
    )
    cautions = blocks.card(
        "Before you rely on it",
        blocks.sentences(found.warnings or ["The fit raised no warning."]),
        tools=[dcc.Link("See the fit in detail", href=f"/calibrate?model={model.key}")],
    )
    source = html.P(case.provenance(), className="dim small")
    link = dcc.Link("Explore", href=f"/explore?model={model.key}")
    if isinstance(model, StructuralModel):
        beside = blocks.card("Who owns the firm, per share", blocks.shares(model.claims()), source, tools=[link])
    else:
        beside = blocks.card("The firm in the model", blocks.metric_table(model.metrics()), source, tools=[link])
    return [
        html.Div([html.H1(found.verdict.finding), html.P([found.verdict.caveat, *onward])], className="verdict"),
        blocks.headline(figures),
        charts,
        blocks.grid(cautions, beside),
    ]


dash.register_page(__name__, path="/", name="Overview", title="Firmlens", group="Case", order=0, layout=layout)
