"""What does this model do as I move its parameters?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, Output, State, callback, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.explore import firm_summary
from components.explore.panels import PANELS
from components.kit import blocks, forms, model_form
from components.kit.charts import curves
from components.kit.forms import part
from components.shell import session
from components.shell.model_picker import ModelPicker
from components.shell.session import Store
from pricing import Case, InputError
from pricing.analysis.default_fit import Origin, explored_model
from pricing.analysis.model_curves import Backdrop, Measure
from pricing.models import Model, StructuralModel, model_class


class Id(StrEnum):
    FORM = "explore-form"
    BUSY = "explore-busy"
    PRESETS = "explore-presets"
    SHARE = "explore-share"
    BASIS = "explore-basis"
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
    VIEW = "explore-view"
    CURVES = "explore-curves"
    TERM = "explore-term"
    SMILE = "explore-smile"
    STATE = "explore-state"
    VOL = "explore-vol"
    OWNERSHIP = "explore-ownership"
    PANEL = "explore-panel"
    PANEL_INPUTS = "explore-panel-inputs"


PICKER = ModelPicker("explore")
_CURVES = {"curves": "Curves"}
_TITLES = [f"{chart}-title" for chart in (Id.STATE, Id.VOL)]
_CAUTIONS = {
    Origin.DEFAULTS: html.Span(
        "This model has no fit to the case, so it starts from an illustration.", className="flag"
    ),
    Origin.CDS: "Starts from a fit to the CDS alone, so the smile is a prediction.",
    Origin.OPTIONS: "Starts from a fit to the options alone, so the spreads are a prediction.",
}


def layout(model: str | None = None, **_: str) -> Component:
    buttons = [
        dmc.Button("From the share", id=Id.SHARE_OPEN, variant="default"),
        html.Div(id=Id.PRESETS),
        dmc.Button("Pin curves", id=Id.PIN, variant="default"),
        dmc.Button("Reset", id=Id.RESET, variant="default"),
    ]
    dialog = dmc.Modal(
        [html.Div(id=Id.SHARE), dmc.Button("Find the firm", id=Id.SHARE_FILL, mt="sm", fullWidth=True)],
        id=Id.SHARE_DIALOG,
        title="Describe the share, and the firm follows",
        size="sm",
        closeButtonProps={"aria-label": "Close"},
    )
    measures = {"spread": "Spread", "probability": "Probability", "intensity": "Intensity"}
    charts = blocks.grid(
        blocks.chart("Term structure", id=Id.TERM, tools=[forms.segments(Id.MEASURE, "Measure", measures, "spread")]),
        blocks.chart("Volatility smile", id=Id.SMILE),
        blocks.chart(html.Span(id=_TITLES[0]), id=Id.STATE),
        blocks.chart(html.Span(id=_TITLES[1]), id=Id.VOL),
    )
    views = [
        forms.segments(Id.VIEW, "View", _CURVES, "curves"),
        html.Div(id=Id.BASIS, className="basis dim"),
        html.Div(id=Id.PANEL_INPUTS, className="inputs"),
    ]
    results = [
        html.Div(id=Id.HEADLINE),
        html.Div(views, className="views"),
        html.Div([charts, html.Div(id=Id.OWNERSHIP)], id=Id.CURVES, className="stack"),
        html.Div(id=Id.PANEL, className="stack"),
    ]
    return blocks.page(
        [
            PICKER.layout(model),
            html.Div(buttons, className="buttons"),
            html.Div(id=Id.FORM),
            dialog,
        ],
        [
            blocks.busy(Id.BUSY, "Fitting a firm to start from"),
            html.Div(id=Id.NOTICE, className="floating"),
            html.Div(results, id=Id.RESULTS, className="stack"),
            *(dcc.Store(store) for store in (Id.CONTEXT, Id.CURRENT, Id.SETTLED, Id.PINNED)),
        ],
    )


def form_and_context(model: Model, backdrop: Backdrop) -> tuple[list[Component], dict[str, Any]]:
    """The sliders, and what a redraw needs beside their values."""
    fields = model_form.layout(Id.FORM, model, model.equity() or backdrop.spot)
    return fields, {"model": model.key, "values": model.values(), "backdrop": backdrop.to_dict()}


def _firm(entry: dict[str, Any], backdrop: Backdrop) -> Model:
    return backdrop.model(model_class(entry["model"]), entry["values"])


@callback(
    Output(Id.FORM, "children"),
    Output(Id.CONTEXT, "data"),
    Output(Id.BASIS, "children"),
    Input(PICKER.id, "value"),
    Input(Store.OPENED, "data"),
    Input(Id.RESET, "n_clicks"),
    State(Store.CASE, "data"),
    State(Store.PARAMETERS, "data"),
    running=[(Output(Id.BUSY, "hidden"), False, True)],
)
def build_form(key: str, _: Any, __: Any, data: dict[str, Any], remembered: dict[str, Any]) -> tuple[Any, ...]:
    if ctx.triggered_id == Id.RESET:
        session.patch(Store.PARAMETERS, {key: None})
        remembered = {}
    case = Case.from_dict(data | {"parameters": remembered})
    model, origin = explored_model(model_class(key), case)
    return *form_and_context(model, Backdrop.of(case)), _CAUTIONS.get(origin)


@callback(
    Output(Id.SHARE_OPEN, "display"),
    Output(Id.PRESETS, "children"),
    Output(Id.VIEW, "data"),
    Output(Id.VIEW, "value"),
    Input(PICKER.id, "value"),
    State(Id.VIEW, "value"),
)
def offer_what_the_model_has(key: str, view: str) -> tuple[Any, ...]:
    kind = model_class(key)
    views = _CURVES | {key: panel.title for key, panel in PANELS.items() if issubclass(kind, panel.models)}
    display = "block" if issubclass(kind, StructuralModel) else "none"
    return display, model_form.preset_buttons(Id.FORM, kind), forms.choices(views), view if view in views else "curves"


@callback(Input(part("preset", Id.FORM, ALL), "n_clicks"), State(PICKER.id, "value"), prevent_initial_call=True)
def apply_preset(clicks: list[int | None], key: str) -> None:
    kind = model_class(key)
    for name, value in kind.presets[ctx.triggered_id["name"]].items() if any(clicks) else ():
        set_props(part("box", Id.FORM, name), {"value": forms.on_screen(kind.parameter(name), value)})


def _results(model: Model, backdrop: Backdrop, measure: Measure, pinned: Model | None) -> dict[str, Any]:
    states = curves.state_charts(model, backdrop, pinned)
    return {
        "figures": [
            curves.term_structure(model, measure, backdrop, pinned),
            curves.smile(model, backdrop, pinned),
            *states.values(),
        ],
        "titles": list(states),
        "headline": firm_summary.headline(model, backdrop, pinned),
        "ownership": firm_summary.ownership(model),
        "current": {"model": model.key, "values": model.values()},
    }


@callback(
    output={
        "figures": [Output(chart, "figure") for chart in (Id.TERM, Id.SMILE, Id.STATE, Id.VOL)],
        "titles": [Output(title, "children") for title in _TITLES],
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
)
def redraw(_: list, context: dict[str, Any] | None, measure: Measure, pin: dict[str, Any] | None) -> dict[str, Any]:
    if not context:
        raise PreventUpdate
    kind, shown = model_class(context["model"]), forms.by_name(ctx.inputs_list[0])
    if shown.keys() != {entry.name for entry in model_form.entries(kind, context["values"])}:
        raise PreventUpdate  # the sliders still belong to the model before
    backdrop, error_lines = Backdrop.from_dict(context["backdrop"]), ctx.outputs_grouping["errors"]
    values, errors = model_form.read(kind, context["values"], shown)
    if not errors:
        try:
            results = _results(backdrop.model(kind, values), backdrop, measure, _firm(pin, backdrop) if pin else None)
        except InputError as error:
            errors[error.field or ""] = error.plain
        else:
            if any(isinstance(id, dict) for id in ctx.triggered_prop_ids.values()) and len(ctx.triggered) < len(shown):
                session.patch(Store.PARAMETERS, {kind.key: values})
            return results | {"errors": forms.messages(error_lines, {}), "notice": None, "look": "stack"}
    kept = {"figures": [no_update] * 4, "titles": [no_update] * 2} | dict.fromkeys(
        ("headline", "ownership", "current"), no_update
    )
    notice = blocks.notice(html.B("These results are out of date. "), " ".join(errors.values()), tone="error")
    return kept | {"errors": forms.messages(error_lines, errors), "notice": notice, "look": "stack stale"}


@callback(Output(Id.CURVES, "hidden"), Output(Id.PANEL_INPUTS, "children"), Input(Id.VIEW, "value"))
def change_view(view: str) -> tuple[bool, list[Component]]:
    fields = PANELS[view].fields if view in PANELS else {}
    return view in PANELS, [
        forms.field(Id.PANEL, quantity, forms.on_screen(quantity, value)) for quantity, value in fields.items()
    ]


@callback(
    Output(Id.PANEL, "children"),
    Output(part("error", Id.PANEL, ALL), "children"),
    Input(part("box", Id.PANEL, ALL), "value"),
    Input(Id.CURVES, "hidden"),
    Input(Id.SETTLED, "data"),
    State(Id.VIEW, "value"),
    State(Id.CONTEXT, "data"),
)
def draw_panel(
    _: list, __: bool, current: dict[str, Any] | None, view: str, context: dict[str, Any]
) -> tuple[Any, list[str]]:
    panel, error_lines = PANELS.get(view), ctx.outputs_list[1]
    if not (panel and current and issubclass(model_class(current["model"]), panel.models)):
        return None, forms.messages(error_lines, {})
    values, errors = forms.read(panel.fields, forms.by_name(ctx.inputs_list[0]))
    if errors:
        return blocks.notice("Mend the entry above to see this view.", tone="error"), forms.messages(
            error_lines, errors
        )
    backdrop = Backdrop.from_dict(context["backdrop"])
    try:
        body = panel.render(_firm(current, backdrop), backdrop, **values)
    except InputError as error:
        body = blocks.notice(error.plain, tone="error")
    return body, forms.messages(error_lines, {})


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


def _last_good(current: dict[str, Any] | None, context: dict[str, Any]) -> tuple[Any, Backdrop]:
    backdrop = Backdrop.from_dict(context["backdrop"])
    return _firm(current if current and current["model"] == context["model"] else context, backdrop), backdrop


def _start_from(model: Model, backdrop: Backdrop) -> None:
    fields, context = form_and_context(model, backdrop)
    set_props(Id.FORM, {"children": fields})
    set_props(Id.CONTEXT, {"data": context})
    set_props(Id.BASIS, {"children": None})
    session.patch(Store.PARAMETERS, {model.key: model.values()})


@callback(
    Input(part("edit", Id.FORM, ALL), "n_clicks"),
    State(Id.CURRENT, "data", allow_optional=True),
    State(Id.CONTEXT, "data", allow_optional=True),
    prevent_initial_call=True,
)
def edit_shape(clicks: list[int | None], current: Any, context: dict[str, Any]) -> None:
    if any(clicks):
        model, backdrop = _last_good(current, context)
        _start_from(model.edits()[ctx.triggered_id["name"]](), backdrop)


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
            errors[error.field if error.field in values else model.share_side[-1].name] = error.plain
        else:
            _start_from(found, backdrop)
            set_props(Id.SHARE_DIALOG, {"opened": False})
    return forms.messages(ctx.outputs_list, errors)


dash.clientside_callback(
    ClientsideFunction("firmlens", "settle"), Output(Id.SETTLED, "data"), Input(Id.CURRENT, "data")
)
dash.register_page(
    __name__, path="/explore", name="Explore", title="Explore · Firmlens", group="Models", order=2, layout=layout
)
