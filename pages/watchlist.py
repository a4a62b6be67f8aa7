"""Which of my names need a look?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, file_reading, forms
from components.kit.forms import part
from components.shell import session
from components.shell.session import Store
from components.watchlist import file_notices, firm_grid, results, settings_form, tables
from components.watchlist.source import FIRMS, PRICES, Received, Source
from pricing import InputError
from pricing.analysis.screening import EXAMPLE, firm_as_case
from pricing.analysis.screening.batches import BATCHES
from pricing.analysis.screening.settings import Settings
from pricing.models import MODELS


class Id(StrEnum):
    """The ids of the page's components."""

    BEGIN = "watchlist-begin"
    """An empty store, whose arrival on the page builds the form."""
    FORM = "watchlist-form"
    SHOCK_FORM = "watchlist-shock"
    MODEL = "watchlist-model"
    POINT = "watchlist-point"
    EXAMPLE = "watchlist-example"
    TEMPLATE = "watchlist-template"
    FILES = "watchlist-files"
    OVERRIDES = "watchlist-overrides"
    BUSY = "watchlist-busy"
    NOTICE = "watchlist-notice"
    RESULTS = "watchlist-results"
    GO = "watchlist-go"


_FILES = [State(FIRMS.kept, "data"), State(PRICES.kept, "data")]
_WHILE_BUSY = [(Output(Id.BUSY, "hidden"), False, True)]


def layout(**_: str) -> Component:
    """Lay out the page."""
    upload_buttons = [
        FIRMS.layout(dmc.Button("Upload firms")),
        PRICES.layout(dmc.Button("Add price histories", variant="default"), multiple=True),
    ]
    example_buttons = [
        dmc.Button("Use the example", id=Id.EXAMPLE, variant="default"),
        dmc.Button("Download a template", id=Id.TEMPLATE, variant="default"),
    ]
    models = {key: MODELS[key].source for key in BATCHES}
    controls = [
        html.Div(upload_buttons, className="buttons"),
        html.Div(example_buttons, className="buttons"),
        blocks.section("Model", forms.select(Id.MODEL, "Model", models)),
        blocks.section("Default point", forms.select(Id.POINT, "Default point", {}, placeholder="No debt found")),
        html.Div(id=Id.FORM),
    ]
    body = [
        html.Div(id=Id.FILES, className="stack"),
        blocks.busy(Id.BUSY, "Solving"),
        html.Div(id=Id.NOTICE),
        html.Div(id=Id.RESULTS, className="stack"),
        dcc.Store(Id.BEGIN),
        dcc.Store(Id.OVERRIDES),
        dcc.Store(firm_grid.CHOSEN),
        dcc.Location(Id.GO, refresh="callback-nav"),
    ]
    return blocks.page(controls, body)


@callback(
    Output(Id.MODEL, "value"), Output(Id.FORM, "children"), Input(Id.BEGIN, "data"), State(Store.WATCHLIST, "data")
)
def build_form(_begin: Any, saved: dict[str, Any]) -> tuple[str, list[Component]]:
    """Show the settings as the user left them."""
    settings = Settings.from_dict(saved.get("settings", {}))
    return settings.model, settings_form.layout(Id.FORM, Id.SHOCK_FORM, settings)


@callback(Input(Id.EXAMPLE, "n_clicks"), prevent_initial_call=True)
def use_example(_clicks: int) -> None:
    """Forget the user's files, which brings back the example."""
    FIRMS.forget()
    PRICES.forget()


@callback(Input(Id.TEMPLATE, "n_clicks"), prevent_initial_call=True)
def download_template(_clicks: int) -> None:
    """Hand the user the example's file to fill in."""
    session.download(EXAMPLE.read_bytes(), EXAMPLE.name)


@callback(
    Output(Id.FILES, "children"),
    Output(Id.POINT, "data"),
    Output(Id.POINT, "value"),
    Output(Id.OVERRIDES, "data"),
    Input(FIRMS.kept, "data"),
    Input(PRICES.kept, "data"),
    Input(part("pick", Id.FORM, ALL), "value"),
    State(Store.WATCHLIST, "data"),
    running=_WHILE_BUSY,
)
def read_files(firms: Received, prices: Received, _picks: list, saved: dict[str, Any]) -> tuple[Any, ...]:
    """Read the files when they change, or when the user changes how the list is read, and offer its default points."""
    source = Source.as_saved(firms, prices, saved)
    control_changed = isinstance(ctx.triggered_id, dict) and len(ctx.triggered) == 1
    if firms and control_changed:
        _file_number, _, control = ctx.triggered_id["name"].partition(" ")
        overrides = file_reading.overridden(source.firms.overrides, control, ctx.triggered[0]["value"])
        session.patch(Store.WATCHLIST, {"overrides": overrides, "file": firms[0]["at"]})
        source = Source.read(firms, prices, overrides)

    notices = file_notices.layout(Id.FORM, source, firms, controls_open=control_changed)
    last_default_point = saved.get("settings", {}).get("default_point")
    menu, default_point = settings_form.default_point_menu(source.default_points(), last_default_point)
    return notices, menu, default_point, source.firms.overrides


@callback(
    *forms.outcome_outputs(Id.RESULTS, Id.NOTICE, Id.FORM),
    Output(part("error", Id.SHOCK_FORM, ALL), "children"),
    Input(part("box", Id.FORM, ALL), "value"),
    Input(part("box", Id.SHOCK_FORM, ALL), "value"),
    Input(Id.MODEL, "value"),
    Input(Id.POINT, "value"),
    Input(Id.OVERRIDES, "data"),
    *_FILES,
    running=_WHILE_BUSY,
)
def show(
    boxes: list,
    _shock_boxes: list,
    model: str,
    default_point: str | None,
    overrides: dict | None,
    firms: Received,
    prices: Received,
) -> tuple[Any, ...]:
    """Solve every firm under the form's settings, and remember those."""
    if overrides is None or not boxes:
        raise PreventUpdate
    assumptions, errors = settings_form.read_assumptions(forms.by_name(ctx.inputs_list[0]))
    shock, shock_errors = settings_form.read_shock(forms.by_name(ctx.inputs_list[1]))
    shock_messages = forms.messages(ctx.outputs_list[-1], shock_errors)
    # Both forms have a "rate", so a shock's error joins the notice under a name that no assumption has.
    errors |= {f"shock {name}": message for name, message in shock_errors.items()}

    def draw(assumptions: dict[str, Any]) -> Any:
        settings = Settings.from_dict(assumptions | {"model": model, "default_point": default_point, "shock": shock})
        session.patch(Store.WATCHLIST, {"settings": settings.to_dict()})
        source = Source.read(firms, prices, overrides)
        return results.cards(source.screened(settings), Id.FORM)

    return *forms.outcome(assumptions, errors, draw), shock_messages


@callback(
    Input(part("export", Id.FORM, ALL), "n_clicks"),
    *_FILES,
    State(Store.WATCHLIST, "data"),
    running=_WHILE_BUSY,
    prevent_initial_call=True,
)
def export(clicks: list[int | None], firms: Received, prices: Received, saved: dict[str, Any]) -> None:
    """Hand the user every firm's results, in the type of file whose button was pressed."""
    if not any(clicks):
        return
    suffix = ctx.triggered_id["name"]
    try:
        source = Source.as_saved(firms, prices, saved)
        result = source.screened(Settings.from_dict(saved["settings"]))
    except InputError as error:
        session.announce(error.plain)
        return
    labelled = result._replace(notes=[source.label(), *result.notes])
    stem = "fictional-watchlist" if source.is_example else "watchlist"
    session.download(tables.as_file(labelled, suffix), f"{stem}{suffix}")


@callback(
    Output(Id.GO, "href"),
    Input(firm_grid.CHOSEN, "data"),
    Input(results.CHART, "clickData", allow_optional=True),
    *_FILES,
    State(Store.WATCHLIST, "data"),
    prevent_initial_call=True,
)
def open_firm(grid_choice: Any, chart_click: Any, firms: Received, prices: Received, saved: dict[str, Any]) -> str:
    """Open the firm that was chosen in the grid or the chart as a case, and go to the explorer."""
    row = _chosen_row(grid_choice, chart_click)
    if not isinstance(row, int):
        raise PreventUpdate
    source = Source.as_saved(firms, prices, saved)
    settings = Settings.from_dict(saved["settings"])
    try:
        case = firm_as_case(source.screened(settings), row, source.label())
        session.open_case(case)
    except InputError as error:
        session.announce(error.plain)
        return dash.no_update
    set_props(Store.MODEL, {"data": settings.model})
    return "/explore"


def _chosen_row(grid_choice: Any, chart_click: Any) -> int | None:
    if ctx.triggered_id == firm_grid.CHOSEN:
        return grid_choice["row"] if grid_choice else None
    return chart_click["points"][0].get("customdata") if chart_click else None


dash.clientside_callback(
    dash.ClientsideFunction("firmlens", "toTop"), Input(Store.OPENED, "data"), prevent_initial_call=True
)
dash.register_page(
    __name__, path="/watchlist", name="Watchlist", title="Watchlist · Firmlens", group="Review", order=9, layout=layout
)
