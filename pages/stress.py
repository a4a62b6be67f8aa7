"""What if the share falls, volatility jumps or debt grows?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components import blocks, forms, session
from components.forms import part
from components.review import screen, stress
from components.session import Store
from pricing import Case
from pricing.analysis.calibration.targets import markets
from pricing.analysis.review.stress import PRESETS, firm_to_stress, stress_model, stress_models
from pricing.analysis.standard import misfits
from pricing.market.choices import ReviewChoices, Shock
from pricing.models import model_class


class Id(StrEnum):
    MODEL = "stress-model"
    FORM = "stress-form"
    FIRM = "stress-firm"
    BUSY = "stress-busy"
    NOTICE = "stress-notice"
    RESULTS = "stress-results"


_TARGET = ReviewChoices.quantities["target_spread"]


def layout(**_: str) -> Component:
    presets = [dmc.Button(name, id=part("preset", Id.FORM, name), variant="default") for name in (*PRESETS, "No shock")]
    return blocks.page(
        [
            forms.select(Id.MODEL, "Model", {key: kind.source for key, kind in stress_models().items()}, size="sm"),
            html.Div(presets, className="buttons presets"),
            html.Div(id=Id.FORM),
            html.P(
                ["The CDS position is the ticket on ", dcc.Link("Securities", href="/securities"), "."],
                className="help",
            ),
        ],
        [
            blocks.busy(Id.BUSY, "Fitting the firm"),
            html.Div(id=Id.NOTICE, className="floating"),
            html.Div(id=Id.RESULTS, className="stack"),
            dcc.Store(Id.FIRM),
        ],
    )


@callback(
    Output(Id.MODEL, "value"), Output(Id.FORM, "children"), Input(Store.OPENED, "data"), State(Store.CASE, "data")
)
def build_form(_: Any, data: dict[str, Any]) -> tuple[str, list[Component]]:
    case = Case.from_dict(data)
    sliders = [forms.slider_field(Id.FORM, p, getattr(case.review.shock, p.name), live=False) for p in stress.SHOCKS]
    target = forms.field(Id.FORM, _TARGET, forms.on_screen(_TARGET, case.review.target_spread))
    return stress_model(case).key, [
        blocks.section("Change in", *sliders),
        blocks.section("The reverse question", target),
    ]


@callback(
    Output(Id.FIRM, "data"),
    Input(Id.MODEL, "value"),
    State(Store.CASE, "data"),
    running=[(Output(Id.BUSY, "hidden"), False, True)],
)
def fit_firm(key: str, data: dict[str, Any]) -> dict[str, Any]:
    case = Case.from_dict(data)
    chosen = case.review.stress_model if key == stress_model(case).key else key
    case = case.replace(review=case.review.replace(stress_model=chosen))
    return {"chosen": chosen, "model": key, "values": firm_to_stress(case).values()}


@callback(Input(part("preset", Id.FORM, ALL), "n_clicks"), prevent_initial_call=True)
def apply_preset(clicks: list[int | None]) -> None:
    shock = PRESETS.get(ctx.triggered_id["name"], Shock()) if any(clicks) else None
    for declared in stress.SHOCKS if shock else ():
        shown = forms.on_screen(declared, getattr(shock, declared.name))
        set_props(part("box", Id.FORM, declared.name), {"value": shown})
        set_props(part("slider", Id.FORM, declared.name), {"value": float(shown)})


@callback(
    *forms.outcome_outputs(Id.RESULTS, Id.NOTICE, Id.FORM),
    Input(part("box", Id.FORM, ALL), "value"),
    Input(Id.FIRM, "data"),
    State(Store.CASE, "data"),
)
def show(boxes: list, firm: dict[str, Any] | None, data: dict[str, Any]) -> tuple[Any, ...]:
    if not boxes or not firm:
        raise PreventUpdate
    case, shown = Case.from_dict(data), forms.by_name(ctx.inputs_list[0])

    def draw(values: dict[str, float]) -> Any:
        if not markets(case) and not case.history:
            return blocks.needs_data(
                "This case has no firm to stress yet. Add a CDS curve, option quotes or a share history."
            )
        review = case.review.replace(
            target_spread=values.pop(_TARGET.name, None), shock=values, stress_model=firm["chosen"]
        )
        model = model_class(firm["model"]).in_case(case, firm["values"])
        return [
            blocks.problems(misfits(model, case), "warning"),
            *screen.cards(stress.results(session.update(case, review=review), model)),
        ]

    return forms.outcome(*forms.read([*stress.SHOCKS, *[_TARGET] * bool(shown[_TARGET.name].strip())], shown), draw)


dash.register_page(
    __name__, path="/stress", name="Stress", title="Stress · Firmlens", group="Review", order=8, layout=layout
)
