"""Which of my names need a look?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, file_reading, forms, shocks
from components.kit.forms import part
from components.shell import session
from components.shell.session import WORKSPACE, Store, Workspace
from components.watchlist import results, tables
from components.watchlist.source import FICTIONAL, FIRMS, PRICES, Received, Source
from pricing import InputError
from pricing.analysis.screening import EXAMPLE, firm_as_case
from pricing.analysis.screening.batches import BATCHES
from pricing.analysis.screening.settings import DEFAULT_POINTS, SHOCKS, Settings
from pricing.models import MODELS


class Id(StrEnum):
    BEGIN = "watchlist-begin"
    FORM = "watchlist-form"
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


_SHOCKS = [declared for declared in shocks.SHOCKS if declared.name in SHOCKS]
_SHOCK_FORM = "watchlist-shock"
_SOURCES = (FIRMS.kept, PRICES.kept)


def layout(**_: str) -> Component:
    files = [
        FIRMS.layout(dmc.Button("Upload firms")),
        PRICES.layout(dmc.Button("Add price histories", variant="default"), multiple=True),
    ]
    example = [
        dmc.Button("Use the example", id=Id.EXAMPLE, variant="default"),
        dmc.Button("Download a template", id=Id.TEMPLATE, variant="default"),
    ]
    return blocks.page(
        [
            html.Div(files, className="buttons"),
            html.Div(example, className="buttons"),
            blocks.section("Model", forms.select(Id.MODEL, "Model", {key: MODELS[key].source for key in BATCHES})),
            blocks.section("Default point", forms.select(Id.POINT, "Default point", {}, placeholder="No debt found")),
            html.Div(id=Id.FORM),
        ],
        [
            html.Div(id=Id.FILES, className="stack"),
            blocks.busy(Id.BUSY, "Solving"),
            html.Div(id=Id.NOTICE),
            html.Div(id=Id.RESULTS, className="stack"),
            *map(dcc.Store, (Id.BEGIN, Id.OVERRIDES, results.CHOSEN)),
            dcc.Location(Id.GO, refresh="callback-nav"),
        ],
    )


@callback(
    Output(Id.MODEL, "value"), Output(Id.FORM, "children"), Input(Id.BEGIN, "data"), State(Store.WATCHLIST, "data")
)
def build_form(_: Any, saved: dict[str, Any]) -> tuple[str, list[Component]]:
    settings = Settings.from_dict(saved.get("settings", {}))
    fields = [
        forms.field(Id.FORM, q, forms.on_screen(q, getattr(settings, q.name))) for q in Settings.quantities.values()
    ]
    sliders = [forms.slider_field(_SHOCK_FORM, p, getattr(settings.shock, p.name), live=False) for p in _SHOCKS]
    return settings.model, [blocks.section("Assumptions", *fields), blocks.section("One shock for all", *sliders)]


@callback(Input(Id.EXAMPLE, "n_clicks"), prevent_initial_call=True)
def use_example(_: int) -> None:
    FIRMS.forget()
    PRICES.forget()


@callback(Input(Id.TEMPLATE, "n_clicks"), prevent_initial_call=True)
def template(_: int) -> None:
    session.download(EXAMPLE.read_bytes(), EXAMPLE.name)


def _source(firms: Received, prices: Received, saved: dict[str, Any]) -> Source:
    """Overrides belong to the file that they were made for."""
    mine = firms and saved.get("file") == firms[0]["at"]
    return Source.of(firms, prices, saved["overrides"] if mine else {})


@callback(
    Output(Id.FILES, "children"),
    Output(Id.POINT, "data"),
    Output(Id.POINT, "value"),
    Output(Id.OVERRIDES, "data"),
    *(Input(store, "data") for store in _SOURCES),
    Input(part("pick", Id.FORM, ALL), "value"),
    State(Store.WATCHLIST, "data"),
    running=[(Output(Id.BUSY, "hidden"), False, True)],
)
def read_files(firms: Received, prices: Received, _: list, saved: dict[str, Any]) -> tuple[Any, ...]:
    source = _source(firms, prices, saved)
    if picked := bool(firms and isinstance(ctx.triggered_id, dict) and len(ctx.triggered) == 1):
        control = ctx.triggered_id["name"].partition(" ")[2]
        overrides = file_reading.overridden(source.firms.overrides, control, ctx.triggered[0]["value"])
        session.patch(Store.WATCHLIST, {"overrides": overrides, "file": firms and firms[0]["at"]})
        source = Source.of(firms, prices, overrides)
    histories = f", with prices from {', '.join(f'“{file.name}”' for file in source.prices)}" * bool(source.prices)
    parts = [
        blocks.notice(FICTIONAL, " Upload your own list to replace them.", tone="info")
        if source.is_example
        else html.Div(f"From “{source.firms.name}”{histories}.", className="dim small"),
        blocks.problems(
            [f"“{file.name}” was not read. {file.refusal.plain}" for file in source.prices if file.refusal]
        ),
        None
        if not firms or firms[0].get("dropped")
        else file_reading.controls(Id.FORM, 0, source.firms, opened=picked, kinds=False),
    ]
    offered, before = source.default_points(), saved.get("settings", {}).get("default_point")
    points = forms.choices({key: DEFAULT_POINTS[key][0] for key in offered})
    return parts, points, before if before in offered else next(iter(offered), None), source.firms.overrides


@callback(
    *forms.outcome_outputs(Id.RESULTS, Id.NOTICE, Id.FORM),
    Output(part("error", _SHOCK_FORM, ALL), "children"),
    Input(part("box", Id.FORM, ALL), "value"),
    Input(part("box", _SHOCK_FORM, ALL), "value"),
    Input(Id.MODEL, "value"),
    Input(Id.POINT, "value"),
    Input(Id.OVERRIDES, "data"),
    *(State(store, "data") for store in _SOURCES),
    running=[(Output(Id.BUSY, "hidden"), False, True)],
)
def show(
    boxes: list, _: list, model: str, point: str | None, overrides: dict | None, firms: Received, prices: Received
) -> tuple[Any, ...]:
    if overrides is None or not boxes:
        raise PreventUpdate
    shown = forms.by_name(ctx.inputs_list[0])
    values, errors = forms.read(
        (q for q in Settings.quantities.values() if q.name != "equity_vol" or shown[q.name].strip()), shown
    )
    shock, shock_errors = forms.read(_SHOCKS, forms.by_name(ctx.inputs_list[1]))
    shock_lines = forms.messages(ctx.outputs_list[-1], shock_errors)

    def draw(values: dict[str, Any]) -> Any:
        settings = Settings.from_dict(values | {"model": model, "default_point": point, "shock": shock})
        session.patch(Store.WATCHLIST, {"settings": settings.to_dict()})
        exports = [
            html.Button(
                name,
                id=part("export", Id.FORM, f".{name.lower()}"),
                className="export",
                title=f"Download every firm as {name}",
            )
            for name in ("CSV", "XLSX")
        ]
        return results.cards(Source.of(firms, prices, overrides).screened(settings), exports)

    errors |= {f"shock {name}": text for name, text in shock_errors.items()}
    return *forms.outcome(values, errors, draw), shock_lines


_AS_SHOWN = [*(State(store, "data") for store in _SOURCES), State(Store.WATCHLIST, "data")]


@callback(
    Input(part("export", Id.FORM, ALL), "n_clicks"),
    *_AS_SHOWN,
    running=[(Output(Id.BUSY, "hidden"), False, True)],
    prevent_initial_call=True,
)
def export(clicks: list[int | None], firms: Received, prices: Received, saved: dict[str, Any]) -> None:
    if any(clicks):
        suffix = ctx.triggered_id["name"]
        try:
            source = _source(firms, prices, saved)
            result = source.screened(Settings.from_dict(saved["settings"]))
            result.notes.insert(0, source.label())
            session.download(tables.as_file(result, suffix), f"{'fictional-' * source.is_example}watchlist{suffix}")
        except InputError as error:
            session.announce(error.plain)


@callback(
    Output(Id.GO, "href"),
    Input(results.CHOSEN, "data"),
    Input(results.CHART, "clickData", allow_optional=True),
    *_AS_SHOWN,
    *WORKSPACE,
    prevent_initial_call=True,
)
def open_firm(chosen: Any, click: Any, firms: Received, prices: Received, saved: dict[str, Any], *stores: dict) -> str:
    row = (
        chosen and chosen["row"]
        if ctx.triggered_id == results.CHOSEN
        else click and click["points"][0].get("customdata")
    )
    if not isinstance(row, int):
        raise PreventUpdate
    source, settings = _source(firms, prices, saved), Settings.from_dict(saved["settings"])
    try:
        Workspace(*stores).open(firm_as_case(source.screened(settings), row, source.label()))
    except InputError as error:
        session.announce(error.plain)
        return dash.no_update
    set_props(Store.MODEL, {"data": settings.model})
    return "/explore"


dash.clientside_callback(
    dash.ClientsideFunction("firmlens", "toTop"), Input(Store.OPENED, "data"), prevent_initial_call=True
)
dash.register_page(
    __name__, path="/watchlist", name="Watchlist", title="Watchlist · Firmlens", group="Review", order=9, layout=layout
)
