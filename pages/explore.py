"""What does this model do as I move its parameters?"""

from contextlib import suppress
from dataclasses import replace
from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, Patch, State, callback, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components import blocks, explorer, forms
from components.charts import curves
from components.forms import part
from components.model_picker import ModelPicker
from components.session import Store
from pricing import Case, InputError
from pricing.analysis.profile import Backdrop, Measure
from pricing.analysis.standard import starting_model
from pricing.models import Model, StructuralModel, model_class
from pricing.quantities import TENOR, Quantity, Unit


class Id(StrEnum):
    FORM = "explore-form"
    SHARE = "explore-share"
    TICKET = "explore-ticket"
    CONTEXT = "explore-context"
    CURRENT = "explore-current"
    SETTLED = "explore-settled"
    PINNED = "explore-pinned"
    PIN = "explore-pin"
    RESET = "explore-reset"
    SHARE_OPEN = "explore-share-open"
    SHARE_DIALOG = "explore-share-dialog"
    SHARE_FILL = "explore-share-fill"
    MEASURE = "explore-measure"
    RESULTS = "explore-results"
    NOTICE = "explore-notice"
    HEADLINE = "explore-headline"
    TERM = "explore-term"
    SMILE = "explore-smile"
    VALUE = "explore-value"
    VOL = "explore-vol"
    OWNERSHIP = "explore-ownership"
    METRICS = "explore-metrics"
    OPTION = "explore-option"
    DEFAULT = "explore-default"


PICKER = ModelPicker("explore")
MONEYNESS = Quantity(name="moneyness", label="Strike, of the share price", unit=Unit.PERCENT, above=0, at_most=100)
EXPIRY = replace(TENOR, name="expiry", label="Expiry")
PREMIUM = Quantity(
    name="premium", label="Risk premium", unit=Unit.PERCENT, at_least=-0.5, at_most=0.5,
    help="Assumed: the assets' expected return above the rate. Only the real-world row uses it.",
)  # fmt: skip


def layout(model: str | None = None, **_: str) -> Component:
    buttons = [
        dmc.Button("From the share", id=Id.SHARE_OPEN, variant="default"),
        dmc.Button("Pin curves", id=Id.PIN, variant="default"),
        dmc.Button("Reset", id=Id.RESET, variant="default"),
    ]
    dialog = dmc.Modal(
        [html.Div(id=Id.SHARE), dmc.Button("Find the firm", id=Id.SHARE_FILL, mt="sm", fullWidth=True)],
        id=Id.SHARE_DIALOG, title="Describe the share, and the firm follows", size="sm",
        closeButtonProps={"aria-label": "Close"},
    )  # fmt: skip
    measures = {"spread": "Spread", "probability": "Probability", "intensity": "Intensity"}
    charts = blocks.grid(
        blocks.chart("Term structure", id=Id.TERM, tools=[forms.segments(Id.MEASURE, "Measure", measures, "spread")]),
        blocks.chart("Volatility smile", id=Id.SMILE),
        blocks.chart("Equity against assets", id=Id.VALUE),
        blocks.chart("Equity volatility against equity", id=Id.VOL),
    )
    option = [forms.field(Id.TICKET, MONEYNESS, 100), forms.field(Id.TICKET, EXPIRY, 0.5), html.Div(id=Id.OPTION)]
    details = blocks.grid(
        blocks.card("The firm in figures", html.Div(id=Id.METRICS)),
        blocks.card("A European option on the share", *option),
    )
    odds = blocks.card("Default probability", forms.field(Id.TICKET, PREMIUM, 3), html.Div(id=Id.DEFAULT))
    return blocks.page(
        [PICKER.layout(model), html.Div(buttons, className="buttons"), html.Div(id=Id.FORM), dialog],
        [
            html.Div(id=Id.NOTICE, className="floating"),
            html.Div(
                [html.Div(id=Id.HEADLINE), charts, html.Div(id=Id.OWNERSHIP), details, odds],
                id=Id.RESULTS,
                className="stack",
            ),
            *(dcc.Store(store) for store in (Id.CONTEXT, Id.CURRENT, Id.SETTLED, Id.PINNED)),
        ],
    )


def form_and_context(model: Model, backdrop: Backdrop) -> tuple[list[Component], dict[str, Any]]:
    """The sliders, and what a redraw needs beside their values."""
    spot = model.equity() or backdrop.spot
    fields = [
        forms.slider_field(Id.FORM, declared, getattr(model, declared.name), spot) for declared in model.parameters()
    ]
    return fields, {"model": model.key, "values": model.values(), "backdrop": backdrop.to_dict()}


def _remember(key: str, values: dict[str, float] | None) -> None:
    change = Patch()
    if values is None:
        del change[key]
    else:
        change[key] = values
    set_props(Store.PARAMETERS, {"data": change})


@callback(
    Output(Id.FORM, "children"),
    Output(Id.CONTEXT, "data"),
    Output(Id.SHARE_OPEN, "disabled"),
    Input(PICKER.id, "value"),
    Input(Store.OPENED, "data"),
    Input(Id.RESET, "n_clicks"),
    State(Store.CASE, "data"),
    State(Store.PARAMETERS, "data"),
)
def build_form(key: str, _: Any, __: Any, data: dict[str, Any], remembered: dict[str, Any]) -> tuple[Any, ...]:
    kind, case, model = model_class(key), Case.from_dict(data), None
    if ctx.triggered_id == Id.RESET:
        _remember(key, None)
    elif key in remembered:
        with suppress(InputError):
            model = kind.in_case(case, remembered[key])
    return *form_and_context(model or starting_model(kind, case), Backdrop.of(case)), not issubclass(
        kind, StructuralModel
    )


def _firm(entry: dict[str, Any], backdrop: Backdrop) -> Model:
    return backdrop.model(model_class(entry["model"]), entry["values"])


@callback(
    output={
        "figures": [Output(chart, "figure") for chart in (Id.TERM, Id.SMILE, Id.VALUE, Id.VOL)],
        "headline": Output(Id.HEADLINE, "children"),
        "ownership": Output(Id.OWNERSHIP, "children"),
        "current": Output(Id.CURRENT, "data"),
        "errors": Output(part("error", Id.FORM, ALL), "children"),
        "notice": Output(Id.NOTICE, "children"),
        "look": Output(Id.RESULTS, "className"),
    },
    inputs=[
        Input(part("box", Id.FORM, ALL), "value"),
        Input(Id.CONTEXT, "data"),
        Input(Id.MEASURE, "value"),
        Input(Id.PINNED, "data"),
    ],
    state=[State(Id.CURRENT, "data")],
)
def redraw(
    _: list, context: dict[str, Any] | None, measure: Measure, pin: dict[str, Any] | None, before: Any
) -> dict[str, Any]:
    shown = forms.by_name(ctx.inputs_list[0])
    if not context or shown.keys() != context["values"].keys():
        raise PreventUpdate
    kind, backdrop = model_class(context["model"]), Backdrop.from_dict(context["backdrop"])
    # A box shows a rounded figure. Until it is changed, the exact one behind it is used.
    values = {
        p.name: exact
        if shown[p.name] == forms.rounded(p, exact := context["values"][p.name])
        else forms.from_screen(p, shown[p.name])
        for p in kind.parameters()
    }
    error_lines = ctx.outputs_grouping["errors"]
    try:
        model, pinned = backdrop.model(kind, values), _firm(pin, backdrop) if pin else None
        figures = [
            curves.term_structure(model, measure, backdrop, pinned),
            curves.smile(model, backdrop, pinned),
            *curves.state_charts(model, backdrop, pinned),
        ]
        results = {
            "figures": figures,
            "headline": explorer.headline(model, backdrop, pinned),
            "ownership": explorer.ownership(model),
        }
    except InputError as error:
        errors = forms.read(kind.parameters(), shown)[1] | {error.field: error.plain}
        kept = {"figures": [no_update] * 4} | dict.fromkeys(("headline", "ownership", "current"), no_update)
        notice = blocks.notice(html.B("These results are out of date. "), error.plain, tone="error")
        return kept | {"errors": forms.messages(error_lines, errors), "notice": notice, "look": "stack stale"}
    current = {"model": kind.key, "values": values}
    if (
        ctx.triggered_id not in (None, Id.MEASURE, Id.PINNED)
        and f"{Id.CONTEXT}.data" not in ctx.triggered_prop_ids
        and current != before
    ):
        _remember(kind.key, values)
    return results | {"current": current, "errors": forms.messages(error_lines, {}), "notice": None, "look": "stack"}


@callback(
    Output(Id.METRICS, "children"),
    Output(Id.OPTION, "children"),
    Output(Id.DEFAULT, "children"),
    Output(part("error", Id.TICKET, ALL), "children"),
    Input(part("box", Id.TICKET, ALL), "value"),
    Input(Id.SETTLED, "data"),
    State(Id.CONTEXT, "data"),
)
def details(_: list, current: dict[str, Any] | None, context: dict[str, Any]) -> tuple[Any, ...]:
    if not current:
        raise PreventUpdate
    model = _firm(current, Backdrop.from_dict(context["backdrop"]))
    values, errors = forms.read((MONEYNESS, EXPIRY, PREMIUM), forms.by_name(ctx.inputs_list[0]))
    option = no_update
    if values.keys() >= {"moneyness", "expiry"}:
        try:
            option = explorer.option_table(model, values["moneyness"] * model.equity(), values["expiry"])
        except InputError as error:
            errors["expiry"] = error.plain
    default = explorer.default_table(model, values["premium"]) if "premium" in values else no_update
    return blocks.metric_table(model.metrics()), option, default, forms.messages(ctx.outputs_list[3], errors)


@callback(
    Output(Id.PINNED, "data"),
    Output(Id.PIN, "children"),
    Input(Id.PIN, "n_clicks"),
    Input(Store.OPENED, "data"),
    State(Id.PINNED, "data"),
    State(Id.CURRENT, "data"),
    prevent_initial_call=True,
)
def toggle_pin(_: Any, __: Any, pinned: Any, current: Any) -> tuple[Any, str]:
    return (current, "Unpin") if ctx.triggered_id == Id.PIN and current and not pinned else (None, "Pin curves")


def _last_good(current: dict[str, Any] | None, context: dict[str, Any]) -> tuple[StructuralModel, Backdrop]:
    backdrop = Backdrop.from_dict(context["backdrop"])
    model = _firm(current if current and current["model"] == context["model"] else context, backdrop)
    if not isinstance(model, StructuralModel):
        raise PreventUpdate
    return model, backdrop


@callback(
    Output(Id.SHARE, "children"),
    Output(Id.SHARE_DIALOG, "opened"),
    Input(Id.SHARE_OPEN, "n_clicks"),
    State(Id.CURRENT, "data"),
    State(Id.CONTEXT, "data"),
    prevent_initial_call=True,
)
def ask_about_the_share(_: int, current: Any, context: dict[str, Any]) -> tuple[Any, bool]:
    model = _last_good(current, context)[0]
    return [
        forms.field(Id.SHARE, q, forms.rounded(q, getattr(model, q.name)()), debounce=False) for q in model.share_side
    ], True


@callback(
    Output(part("error", Id.SHARE, ALL), "children"),
    Input(Id.SHARE_FILL, "n_clicks"),
    State(part("box", Id.SHARE, ALL), "value"),
    State(Id.CURRENT, "data"),
    State(Id.CONTEXT, "data"),
    prevent_initial_call=True,
)
def fill_from_the_share(clicks: int | None, _: list, current: Any, context: dict[str, Any]) -> list[str]:
    if not clicks or ctx.triggered_id != Id.SHARE_FILL:
        raise PreventUpdate
    model, backdrop = _last_good(current, context)
    values, errors = forms.read(model.share_side, forms.by_name(ctx.states_list[0]))
    if not errors:
        try:
            found = model.with_share(**values)
        except InputError as error:
            errors[error.field if error.field in values else "leverage"] = error.plain
        else:
            fields, context = form_and_context(found, backdrop)
            set_props(Id.FORM, {"children": fields})
            set_props(Id.CONTEXT, {"data": context})
            set_props(Id.SHARE_DIALOG, {"opened": False})
            _remember(found.key, found.values())
    return forms.messages(ctx.outputs_list, errors)


dash.clientside_callback(
    dash.ClientsideFunction("firmlens", "settle"), Output(Id.SETTLED, "data"), Input(Id.CURRENT, "data")
)
dash.register_page(
    __name__, path="/explore", name="Explore", title="Explore · Firmlens", group="Models", order=2, layout=layout
)
