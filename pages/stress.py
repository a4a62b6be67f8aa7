"""What if the share falls, volatility jumps or debt grows?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms, item_cards
from components.kit.forms import part
from components.kit.shocks import SHOCKS
from components.review import job, stress
from components.review.review import Review
from components.shell import session
from components.shell.session import Store
from pricing import Case
from pricing.analysis.default_fit import misfits
from pricing.analysis.review.comparison import is_current
from pricing.analysis.stress import PRESETS
from pricing.analysis.stress.basis import stress_models
from pricing.market.settings import ReviewSettings, Shock


class Id(StrEnum):
    MODEL = "stress-model"
    FORM = "stress-form"
    NOTICE = "stress-notice"
    RESULTS = "stress-results"


_TARGET = ReviewSettings.quantities["target_spread"]
_ELASTICITY = ReviewSettings.quantities["elasticity"]
_EVIDENCE = "evidence"
_MODELS_TO_COME = "The models are being fitted. Their answers will join the range."


def layout(**_: str) -> Component:
    presets = [dmc.Button(name, id=part("preset", Id.FORM, name), variant="default") for name in (*PRESETS, "No shock")]
    sources = {_EVIDENCE: "Central value from the evidence"}
    sources |= {key: kind.source for key, kind in stress_models().items()}
    position = ["The CDS position is the ticket on ", dcc.Link("Securities", href="/securities"), "."]
    return blocks.page(
        [
            forms.select(Id.MODEL, "Model", sources, size="sm"),
            html.Div(presets, className="buttons presets"),
            html.Div(id=Id.FORM),
            html.P(position, className="help"),
        ],
        [
            job.JOB.unfinished("The fit of the models", "Reload the page to run it again."),
            html.Div(id=Id.NOTICE, className="floating"),
            html.Div(id=Id.RESULTS, className="stack"),
        ],
    )


@callback(
    Output(Id.MODEL, "value"), Output(Id.FORM, "children"), Input(Store.OPENED, "data"), State(Store.CASE, "data")
)
def build_form(_: Any, data: dict[str, Any]) -> tuple[str, list[Component]]:
    """The models are fitted behind the page, which answers from the elasticity until they arrive."""
    case = Case.from_dict(data)
    choices = case.review
    if not is_current(case):
        job.JOB.start()
    sliders = []
    for declared in SHOCKS:
        sliders.append(forms.slider_field(Id.FORM, declared, getattr(choices.shock, declared.name), live=False))
    elasticity = forms.field(Id.FORM, _ELASTICITY, forms.on_screen(_ELASTICITY, choices.elasticity))
    target = forms.field(Id.FORM, _TARGET, forms.on_screen(_TARGET, choices.target_spread))
    source = choices.stress_model if choices.stress_model in stress_models() else _EVIDENCE
    return source, [
        blocks.section("Change in", *sliders),
        blocks.section("From the share to the spread", elasticity),
        blocks.section("The reverse question", target),
    ]


@callback(Input(part("preset", Id.FORM, ALL), "n_clicks"), prevent_initial_call=True)
def apply_preset(clicks: list[int | None]) -> None:
    shock = PRESETS.get(ctx.triggered_id["name"], Shock()) if any(clicks) else None
    for declared in SHOCKS if shock else ():
        shown = forms.on_screen(declared, getattr(shock, declared.name))
        set_props(part("box", Id.FORM, declared.name), {"value": shown})
        set_props(part("slider", Id.FORM, declared.name), {"value": float(shown)})


@callback(
    *forms.outcome_outputs(Id.RESULTS, Id.NOTICE, Id.FORM),
    Input(part("box", Id.FORM, ALL), "value"),
    Input(Id.MODEL, "value"),
    Input(job.JOB.result, "data"),
    State(Store.CASE, "data"),
)
def show(boxes: list, source: str | None, comparison: dict[str, Any] | None, data: dict[str, Any]) -> tuple[Any, ...]:
    if not boxes or not source:
        raise PreventUpdate
    case = job.with_comparison(Case.from_dict(data), comparison)
    shown = forms.by_name(ctx.inputs_list[0])
    quantities = [*SHOCKS, _ELASTICITY]
    if shown[_TARGET.name].strip():
        quantities.append(_TARGET)

    def draw(values: dict[str, float]) -> Any:
        if job.has_nothing_to_review(case):
            return job.nothing_to_review()
        choices = case.review.replace(
            shock={name: values[name] for name in Shock.quantities},
            elasticity=values[_ELASTICITY.name],
            target_spread=values.get(_TARGET.name),
            stress_model=None if source == _EVIDENCE else source,
        )
        return _results(Review.of(session.update(case, review=choices)))

    return forms.outcome(*forms.read(quantities, shown), draw)


def _results(review: Review) -> Any:
    case = review.case
    assessment = review.assessment
    fitting = not is_current(case)
    chosen = case.review.stress_model
    if fitting and (chosen or (assessment.awaits_fit and assessment.basis != "cds")):
        return html.Div(f"Fitting the models to {case.issuer}.", className="card empty dim")
    if assessment.basis is None and not chosen:
        return blocks.needs_data(
            f"No market supports a spread to stress. Add {assessment.what_to_add}. "
            "For an illustration, choose a model on the left."
        )

    notices = []
    for entry in review.entries:
        if entry.model and entry.kind.key == chosen:
            notices.append(blocks.problems(misfits(entry.model, case), "warning"))
    headline, *details = item_cards.cards(stress.results(review))
    if fitting:
        details.insert(0, blocks.notice(_MODELS_TO_COME, tone="info"))
    return [*notices, headline, *details]


dash.register_page(
    __name__, path="/stress", name="Stress", title="Stress · Firmlens", group="Review", order=8, layout=layout
)
