"""What does this model do as I move its parameters?"""

from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, Output, State, callback, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.explore import firm_form, firm_summary, share_dialog, stored_firm, views
from components.explore.ids import Id
from components.explore.panels import PANELS
from components.explore.state_charts import Titled, state_charts
from components.explore.stored_firm import Context, StoredFirm
from components.explore.views import ChartChoices
from components.kit import blocks, forms, model_form
from components.kit.charts import curves
from components.kit.forms import part
from components.shell import frame, session
from components.shell.model_picker import ModelPicker
from components.shell.session import Store
from pricing import Case, InputError
from pricing.analysis.default_fit import explored_model
from pricing.analysis.model_choice import BestFirm
from pricing.analysis.model_curves import Backdrop
from pricing.models import Model, StructuralModel, model_class

PICKER = ModelPicker("explore")

_CHARTS = (Id.TERM, Id.SMILE, Id.STATE, Id.VOL)
_CHANGING_TITLES = (Id.SMILE_TITLE, Id.VOL_TITLE)


def layout(model: str | None = None, example: str | None = None, **_query: str) -> Component:
    """Build the page. A link may name an `example`, and the `model` to open on."""
    buttons = [
        dmc.Button("From the share", id=Id.SHARE_OPEN, variant="default"),
        html.Div(id=Id.PRESETS),
        dmc.Button("Pin curves", id=Id.PIN, variant="default"),
        dmc.Button("Reset", id=Id.RESET, variant="default"),
    ]
    controls = [
        PICKER.layout(model, example),
        html.Div(buttons, className="buttons"),
        html.Div(id=Id.FORM),
        share_dialog.layout(),
    ]
    results = [
        blocks.busy(Id.BUSY, "Fitting a firm to start from"),
        html.Div(id=Id.NOTICE, className="floating"),
        html.Div([html.Div(id=Id.HEADLINE), *views.layout()], id=Id.RESULTS, className="stack"),
    ]
    stores = [dcc.Store(store) for store in (Id.CONTEXT, Id.CURRENT, Id.SETTLED, Id.PINNED, Id.MOVED)]
    return blocks.page(controls, [*results, *stores])


@callback(
    Output(Id.FORM, "children"),
    Output(Id.CONTEXT, "data"),
    Output(Id.BASIS, "children"),
    Output(Id.SMILE_AXIS, "value"),
    Output(Id.RESPONSE, "value"),
    Input(PICKER.id, "value"),
    Input(Store.OPENED, "data"),
    Input(Id.RESET, "n_clicks"),
    State(Store.CASE, "data"),
    State(Store.PARAMETERS, "data"),
    running=[(Output(Id.BUSY, "hidden"), False, True)],
)
def build_form(
    model_key: str, _opened: Any, _resets: int | None, case_data: dict[str, Any], remembered: dict[str, Any]
) -> tuple[Any, ...]:
    """Build the sliders for the chosen model, where the user left them unless Reset was pressed."""
    if ctx.triggered_id == Id.RESET:
        session.patch(Store.PARAMETERS, {model_key: None})
        remembered = {}
    case = Case.from_dict(case_data | {"parameters": remembered})
    model, origin = explored_model(model_class(model_key), case)
    backdrop = Backdrop.of(case)
    return (
        firm_form.sliders(model, backdrop),
        stored_firm.context_of(model, case),
        firm_form.caution(model, origin, case),
        "expiry" if backdrop.all_at_the_money else "strike",
        "default" if model.links_share_to_credit else "volatility",
    )


@callback(
    Output(Id.SHARE_OPEN, "display"),
    Output(Id.RESPONSE, "display"),
    Output(Id.PRESETS, "children"),
    Output(Id.VIEW, "data"),
    Output(Id.VIEW, "value"),
    Input(PICKER.id, "value"),
    State(Id.VIEW, "value"),
)
def offer_what_the_model_has(model_key: str, view: str) -> tuple[Any, ...]:
    """Offer the chosen model's buttons and views, and leave a view that it lacks."""
    model_type = model_class(model_key)
    has_assets = issubclass(model_type, StructuralModel)
    view_titles = views.titles_for(model_type)
    if view not in view_titles:
        view = views.CURVES
    return (
        "block" if has_assets else "none",
        "none" if has_assets else "inline-flex",
        model_form.preset_buttons(Id.FORM, model_type),
        forms.select_options(view_titles),
        view,
    )


@callback(Input(part("preset", Id.FORM, ALL), "n_clicks"), State(PICKER.id, "value"), prevent_initial_call=True)
def apply_preset(clicks: list[int | None], model_key: str) -> None:
    """Fill the boxes from the preset whose button was pressed."""
    model_type = model_class(model_key)
    if any(clicks):
        firm_form.fill_preset(model_type, ctx.triggered_id["name"])


@callback(
    output={
        "figures": [Output(chart, "figure") for chart in _CHARTS],
        "moved": Output(Id.MOVED, "data"),
        "titles": [Output(title, "children") for title in _CHANGING_TITLES],
        "headline": Output(Id.HEADLINE, "children"),
        "ownership": Output(Id.OWNERSHIP, "children"),
        "current": Output(Id.CURRENT, "data"),
        "errors": Output(part("error", Id.FORM, ALL), "children"),
        "notice": Output(Id.NOTICE, "children"),
        "results_class": Output(Id.RESULTS, "className"),
    },
    inputs=[
        Input(part("box", Id.FORM, ALL), "value"),
        Input(Id.CONTEXT, "data"),
        Input(Id.PINNED, "data"),
        *(Input(switch, "value") for switch in (Id.MEASURE, Id.SMILE_AXIS, Id.RESPONSE)),
        State(Id.RESULTS, "className"),
    ],
)
def redraw(_boxes: list, context: Context | None, pin: StoredFirm | None, *others: Any) -> dict[str, Any]:
    """Draw the headline and the curves of the firm in the boxes. This runs on every move of a slider."""
    *switches, results_class = others
    if not context:
        raise PreventUpdate
    model_type = model_class(context["model"])
    boxes = forms.by_name(ctx.inputs_list[0])
    if not firm_form.belongs_to(model_type, context["values"], boxes):
        raise PreventUpdate

    backdrop = stored_firm.backdrop_in(context)
    values, errors = model_form.read(model_type, context["values"], boxes, backdrop.convention.on(backdrop.date))
    if errors:
        return _out_of_date(errors)
    try:
        model = backdrop.model(model_type, values)
        pinned = stored_firm.restore(pin, backdrop) if pin else None
        beside = stored_firm.firm_beside(context, backdrop)
        results = _results(model, backdrop, ChartChoices(*switches), pinned, beside)
    except InputError as error:
        return _out_of_date({error.field or "": error.plain})

    if firm_form.edited_by_user(boxes):
        session.patch(Store.PARAMETERS, {model_type.key: values})
    no_errors = forms.messages(ctx.outputs_grouping["errors"], {})
    outputs = results | {"moved": no_update, "errors": no_errors, "notice": None, "results_class": "stack"}
    only_boxes_changed = firm_form.edited_by_user(boxes) and all(map(_is_a_box, ctx.triggered_prop_ids.values()))
    return _as_a_move(outputs) if only_boxes_changed and results_class == "stack" else outputs


def _is_a_box(component_id: Any) -> bool:
    return isinstance(component_id, dict)


def _as_a_move(outputs: dict[str, Any]) -> dict[str, Any]:
    """Send only what a move changes, as each output costs the browser time."""
    unchanged = {name: [no_update] * len(outputs[name]) for name in ("figures", "titles", "errors")}
    moved = {str(chart): figure for chart, figure in zip(_CHARTS, outputs["figures"], strict=True)}
    return outputs | unchanged | {"moved": moved, "notice": no_update, "results_class": no_update}


def _results(
    model: Model, backdrop: Backdrop, choices: ChartChoices, pinned: Model | None, beside: BestFirm | None
) -> dict[str, Any]:
    """Give the outputs of `redraw` that need pricing."""
    term_structure = curves.term_structure(model, choices.measure, backdrop, pinned)
    if choices.smile_axis == "expiry":
        volatility = Titled("At-the-money volatility", curves.vol_term_structure(model, backdrop, pinned))
    else:
        volatility = Titled("Volatility smile", curves.smile(model, backdrop, pinned))
    equity, response = state_charts(model, backdrop, pinned, beside, choices.response)
    return {
        "figures": [term_structure, volatility.figure, equity, response.figure],
        "titles": [volatility.title, response.title],
        "headline": firm_summary.headline(model, backdrop, pinned),
        "ownership": firm_summary.ownership(model),
        "current": stored_firm.store(model),
    }


def _out_of_date(errors: dict[str, str]) -> dict[str, Any]:
    """Give the outputs of `redraw` that keep the last good results, marked as out of date, and say why."""
    notice = blocks.notice(html.B("These results are out of date. "), " ".join(errors.values()), tone="error")
    return {
        "figures": [no_update] * len(_CHARTS),
        "moved": no_update,
        "titles": [no_update] * len(_CHANGING_TITLES),
        "headline": no_update,
        "ownership": no_update,
        "current": no_update,
        "errors": forms.messages(ctx.outputs_grouping["errors"], errors),
        "notice": notice,
        "results_class": "stack stale",
    }


@callback(Output(Id.CURVES, "hidden"), Output(Id.PANEL_INPUTS, "children"), Input(Id.VIEW, "value"))
def change_view(view: str) -> tuple[bool, list[Component]]:
    """Hide the curves while a panel is chosen, and show that panel's inputs."""
    return view in PANELS, views.fields(view)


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
    _boxes: list, _curves_hidden: bool, firm: StoredFirm | None, view: str, context: Context
) -> tuple[Any, list[str]]:
    """Draw the chosen panel, if there is one."""
    error_lines = ctx.outputs_list[1]
    if not firm or not views.has_panel(firm, view):
        return None, forms.messages(error_lines, {})
    body, errors = views.draw(PANELS[view], firm, context, forms.by_name(ctx.inputs_list[0]))
    return body, forms.messages(error_lines, errors)


@callback(
    Output(Id.PINNED, "data"),
    Output(Id.PIN, "children"),
    Input(Id.PIN, "n_clicks"),
    Input(Store.OPENED, "data"),
    State(Id.PINNED, "data"),
    State(Id.CURRENT, "data"),
    prevent_initial_call=True,
)
def toggle_pin(
    _clicks: int | None, _opened: Any, pinned: StoredFirm | None, current: StoredFirm | None
) -> tuple[StoredFirm | None, str]:
    """Pin the current firm's curves, or unpin them. Opening another case unpins them too."""
    if ctx.triggered_id == Id.PIN and current and not pinned:
        return current, "Unpin"
    return None, "Pin curves"


@callback(
    Input(part("edit", Id.FORM, ALL), "n_clicks"),
    State(Id.CURRENT, "data", allow_optional=True),
    State(Id.CONTEXT, "data", allow_optional=True),
    prevent_initial_call=True,
)
def edit_shape(clicks: list[int | None], current: StoredFirm | None, context: Context) -> None:
    """Apply the model's edit whose button was pressed, such as adding a knot."""
    if not any(clicks):
        return
    model, _backdrop = stored_firm.last_good(current, context)
    edit = model.edits()[ctx.triggered_id["name"]]
    firm_form.start_from(edit(), context)


@callback(
    Output(Id.SHARE, "children"),
    Output(Id.SHARE_DIALOG, "opened"),
    Input(Id.SHARE_OPEN, "n_clicks"),
    State(Id.CURRENT, "data"),
    State(Id.CONTEXT, "data"),
    prevent_initial_call=True,
)
def ask_about_the_share(_clicks: int, current: StoredFirm | None, context: Context) -> tuple[list[Component], bool]:
    """Open the dialog on the share of the last firm drawn."""
    model, _backdrop = stored_firm.last_good(current, context)
    return share_dialog.fields(model), True


@callback(
    Output(part("error", Id.SHARE, ALL), "children"),
    Input(Id.SHARE_FILL, "n_clicks"),
    State(part("box", Id.SHARE, ALL), "value"),
    State(Id.CURRENT, "data"),
    State(Id.CONTEXT, "data"),
    prevent_initial_call=True,
)
def fill_from_the_share(clicks: int | None, _boxes: list, current: StoredFirm | None, context: Context) -> list[str]:
    """Move to the firm behind the share that the dialog describes, or say there why none fits."""
    if not clicks or ctx.triggered_id != Id.SHARE_FILL:
        raise PreventUpdate
    model, _backdrop = stored_firm.last_good(current, context)
    errors = share_dialog.submit(model, context, forms.by_name(ctx.states_list[0]))
    return forms.messages(ctx.outputs_list, errors)


dash.clientside_callback(
    ClientsideFunction("firmlens", "settle"),
    Output(Id.SETTLED, "data"),
    Input(Id.CURRENT, "data"),
    Input(Id.CURVES, "hidden"),
)
dash.clientside_callback(ClientsideFunction("moves", "restore"), Input(Id.MOVED, "data"), prevent_initial_call=True)
dash.clientside_callback(
    ClientsideFunction("links", "toFirm"),
    Output(Id.LINK, "content"),
    Output(Id.LINK_ROW, "hidden"),
    Input(Id.CURRENT, "data"),
    State(Store.OPENED, "data"),
    State(frame.Id.EXAMPLES, "data"),
)
dash.register_page(
    __name__, path="/explore", name="Explore", title="Explore · Firmlens", group="Models", order=2, layout=layout
)
