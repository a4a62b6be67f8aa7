"""Which of my names need a look?"""

from enum import StrEnum
from typing import Any, NamedTuple

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, file_reading, forms
from components.kit.forms import part
from components.shell import session
from components.shell.session import Store
from components.watchlist import (
    book_jobs,
    file_notices,
    filters,
    firm_grid,
    results,
    saved_lists,
    settings_form,
    tables,
    views,
)
from components.watchlist.listing import LIBRARY_ROLES, Choices
from components.watchlist.settings_form import for_views
from components.watchlist.source import FIRMS, PRICES, Received, Source, choices_in
from pricing import InputError
from pricing.analysis.book.settings import SOURCES
from pricing.analysis.screening import EXAMPLE, firm_as_case
from pricing.analysis.screening.batches import BATCHES
from pricing.models import MODELS


class Id(StrEnum):
    """The ids of the page's components."""

    BEGIN = "watchlist-begin"
    """A store that holds the view that the address asks for. Its arrival on the page builds the form."""
    PANEL = "watchlist-panel"
    FORM = settings_form.FORM
    SECTORS = "watchlist-sectors"
    VIEW = "watchlist-view"
    MODEL = "watchlist-model"
    POINT = "watchlist-point"
    PROBABILITIES = "watchlist-probabilities"
    LIBRARY = "watchlist-library"
    EARLIER = saved_lists.EARLIER
    EXAMPLE = "watchlist-example"
    TEMPLATE = "watchlist-template"
    PDF = "watchlist-pdf"
    XLSX = "watchlist-xlsx"
    FILES = "watchlist-files"
    OVERRIDES = "watchlist-overrides"
    BUSY = "watchlist-busy"
    NOTICE = "watchlist-notice"
    RESULTS = "watchlist-results"
    GO = "watchlist-go"


class Menus(NamedTuple):
    """What the page's menus hold."""

    view: str
    model: str
    default_point: str | None
    probabilities: str
    library: str
    earlier: str


_MENUS = [Id.VIEW, Id.MODEL, Id.POINT, Id.PROBABILITIES, Id.LIBRARY, Id.EARLIER]
_FIRST_ALLOWED = "first"
_FILES = [State(FIRMS.kept, "data"), State(PRICES.kept, "data")]
_WHILE_BUSY = [(Output(Id.BUSY, "hidden"), False, True)]


def layout(view: str = "", **_: str) -> Component:
    """Lay out the page. A link may name its `view`."""
    upload_buttons = [
        FIRMS.layout(dmc.Button("Upload firms")),
        PRICES.layout(dmc.Button("Add price histories", variant="default"), multiple=True),
    ]
    example_buttons = [
        dmc.Button("Use the example", id=Id.EXAMPLE, variant="default"),
        dmc.Button("Download a template", id=Id.TEMPLATE, variant="default"),
    ]
    models = {key: MODELS[key].source for key in BATCHES}
    sources = {_FIRST_ALLOWED: "Automatic"} | {str(key): label for key, label in SOURCES.items()}
    default_point = forms.select(Id.POINT, "Default point", {}, placeholder="No debt found")
    probabilities = forms.select(Id.PROBABILITIES, "One-year probabilities", sources)
    controls = [
        html.Div(upload_buttons, className="buttons"),
        html.Div(example_buttons, className="buttons"),
        for_views("names", blocks.section("Model", forms.select(Id.MODEL, "Model", models))),
        for_views("names", blocks.section("Default point", default_point)),
        for_views("book scenario changes", blocks.section("One-year probabilities", probabilities)),
        for_views("names book", blocks.section("The library", forms.select(Id.LIBRARY, "The library", LIBRARY_ROLES))),
        html.Div(id=Id.FORM),
        for_views("scenario", html.Div(id=Id.SECTORS)),
        for_views("changes", *saved_lists.layout()),
    ]
    report_buttons = [
        dmc.Button("Download the book's PDF", id=Id.PDF),
        dmc.Button("Workbook", id=Id.XLSX, variant="default"),
    ]
    view_switch = forms.segments(Id.VIEW, "View", views.VIEWS, "names", size="sm", className="view-switch")
    body = [
        dmc.Group([view_switch, dmc.Group(report_buttons, gap=6)], justify="space-between"),
        html.Div(id=Id.FILES, className="stack"),
        blocks.busy(Id.BUSY, "Solving"),
        book_jobs.TAIL.unfinished("The check on the tail", "Reload the page to try again."),
        book_jobs.REPORT.unfinished("The report", "Press its button to try again."),
        html.Div(id=Id.NOTICE),
        html.Div(id=Id.RESULTS, className="stack"),
        dcc.Store(Id.BEGIN, data=view),
        dcc.Store(Id.OVERRIDES),
        dcc.Store(firm_grid.CHOSEN),
        dcc.Location(Id.GO, refresh="callback-nav"),
    ]
    return blocks.page([html.Div(controls, id=Id.PANEL, className="by-view names")], body)


@callback(
    Output(Id.MODEL, "value"),
    Output(Id.LIBRARY, "value"),
    Output(Id.EARLIER, "data"),
    Output(Id.EARLIER, "value"),
    Output(Id.FORM, "children"),
    Input(Id.BEGIN, "data"),
    State(Store.WATCHLIST, "data"),
)
def build_form(_begin: Any, saved: dict[str, Any]) -> tuple[Any, ...]:
    """Show the settings as the user left them."""
    choices = choices_in(saved)
    lists = saved_lists.menu()
    earlier = choices.earlier if choices.earlier in lists else saved_lists.NONE
    return choices.settings.model, choices.library, forms.select_options(lists), earlier, settings_form.layout(choices)


dash.clientside_callback(
    dash.ClientsideFunction("firmlens", "panelOfView"), Output(Id.PANEL, "className"), Input(Id.VIEW, "value")
)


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
    Output(Id.SECTORS, "children"),
    Output(Id.POINT, "data"),
    Output(Id.POINT, "value"),
    Output(Id.PROBABILITIES, "value"),
    Output(Id.VIEW, "value"),
    Output(Id.OVERRIDES, "data"),
    Input(FIRMS.kept, "data"),
    Input(PRICES.kept, "data"),
    Input(part("pick", Id.FORM, ALL), "value"),
    State(Store.WATCHLIST, "data"),
    State(Id.BEGIN, "data"),
    State(Id.OVERRIDES, "data"),
    running=_WHILE_BUSY,
)
def read_files(
    firms: Received, prices: Received, _picks: list, saved: dict[str, Any], asked_view: str, read_before: Any
) -> tuple[Any, ...]:
    """Read the files when they change, or when the user changes how the list is read, and fit the menus to them."""
    source = Source.as_saved(firms, prices, saved)
    control_changed = isinstance(ctx.triggered_id, dict) and len(ctx.triggered) == 1
    if firms and control_changed:
        _file_number, _, control = ctx.triggered_id["name"].partition(" ")
        overrides = file_reading.overridden(source.firms.overrides, control, ctx.triggered[0]["value"])
        session.patch(Store.WATCHLIST, {"overrides": overrides, "file": firms[0]["at"]})
        source = Source.read(firms, prices, overrides)

    choices = choices_in(saved)
    probabilities = choices.book.probabilities or _FIRST_ALLOWED
    view = asked_view if read_before is None and asked_view in views.VIEWS else saved.get("view", "names")
    is_new_list = read_before is not None and ctx.triggered_id == FIRMS.kept
    if is_new_list:
        probabilities = _FIRST_ALLOWED
        set_props(Id.RESULTS, {"children": None})  # the last list's must not stay under this one's name
    if is_new_list and firms:
        view = "book" if source.has_exposures() else "names"

    notices = file_notices.layout(Id.FORM, source, firms, controls_open=control_changed)
    sectors = settings_form.sector_fields(source.sectors(), choices.settings)
    menu, default_point = settings_form.default_point_menu(source.default_points(), choices.settings.default_point)
    return notices, sectors, menu, default_point, probabilities, view, source.firms.overrides


@callback(
    *forms.outcome_outputs(Id.RESULTS, Id.NOTICE, Id.FORM),
    Input(part("box", Id.FORM, ALL), "value"),
    Input(Id.OVERRIDES, "data"),
    Input(book_jobs.TAIL.result, "data"),
    *(Input(menu, "value") for menu in _MENUS),
    State(book_jobs.TAIL.request, "data"),
    *_FILES,
    running=_WHILE_BUSY,
)
def show(boxes: list, overrides: dict | None, last_tail: Any, *values: Any) -> tuple[Any, ...]:
    """Review the list under the form's settings, remember those, and draw the view that is chosen."""
    *menu_values, last_request, firms, prices = values
    menus = Menus(*menu_values)
    if overrides is None or not boxes or not menus.model:
        raise PreventUpdate
    source = Source.read(firms, prices, overrides)
    sectors = source.sectors() if menus.library != "only" else []
    entries = settings_form.read(forms.by_name(ctx.inputs_list[0]), sectors)

    def draw(_values: dict[str, Any]) -> Any:
        choices = _choices(entries, menus)
        session.patch(Store.WATCHLIST, {"view": menus.view, "earlier": None} | choices.to_dict())
        listing = source.listing(choices)
        if menus.view == "scenario":
            return views.scenario(listing.scenario(choices))
        book = listing.book(choices)
        if menus.view == "book":
            request = {"choices": choices.to_dict(), "overrides": overrides}
            return views.losses(book, book_jobs.students_t(book, request, last_request, last_tail))
        return views.changes(book) if menus.view == "changes" else results.cards(book, Id.FORM)

    return forms.outcome({}, entries.errors, draw)


def _choices(entries: settings_form.Entries, menus: Menus) -> Choices:
    probabilities = None if menus.probabilities == _FIRST_ALLOWED else menus.probabilities
    default_point = None if menus.library == "only" else menus.default_point
    return Choices.from_dict(
        {
            "settings": entries.settings | {"model": menus.model, "default_point": default_point},
            "book": entries.book | {"probabilities": probabilities},
            "library": menus.library,
            "earlier": None if menus.earlier == saved_lists.NONE else menus.earlier,
        }
    )


@callback(
    Input(Id.PDF, "n_clicks"),
    Input(Id.XLSX, "n_clicks"),
    State(Id.OVERRIDES, "data"),
    State(Store.WATCHLIST, "data"),
    State(saved_lists.TITLE, "value"),
    prevent_initial_call=True,
)
def ask_for_report(_pdf: Any, _xlsx: Any, overrides: dict[str, str] | None, saved: dict[str, Any], title: str) -> None:
    """Start the job that makes the book's report, with the settings under which it was last shown."""
    suffix = ".pdf" if ctx.triggered_id == Id.PDF else ".xlsx"
    book_jobs.REPORT.start(suffix=suffix, title=title, choices=choices_in(saved).to_dict(), overrides=overrides or {})


@callback(
    Input(part("export", Id.FORM, ALL), "n_clicks"),
    State(firm_grid.GRID, "filterModel", allow_optional=True),
    *_FILES,
    State(Store.WATCHLIST, "data"),
    running=_WHILE_BUSY,
    prevent_initial_call=True,
)
def export(
    clicks: list[int | None], filter_model: Any, firms: Received, prices: Received, saved: dict[str, Any]
) -> None:
    """Hand the user the firms that pass the grid's filters, in the type of file whose button was pressed."""
    if not any(clicks):
        return
    suffix = ctx.triggered_id["name"]
    try:
        source = Source.as_saved(firms, prices, saved)
        choices = choices_in(saved)
        listing = source.listing(choices)
        book = listing.book(choices)
    except InputError as error:
        session.announce(error.plain)
        return
    shown = tables.results(book)
    rows = filters.passing_rows(shown._replace(columns=firm_grid.shown_columns(shown)), filter_model or {})
    notes = [listing.origin]
    if len(rows) < len(book.table):
        notes.append(f"The grid's filters kept {len(rows):,} of {len(book.table):,} rows.")
    content = tables.as_csv(book, rows) if suffix == ".csv" else tables.as_workbook(book, rows, notes=notes)
    stem = "fictional-watchlist" if source.is_example else "watchlist"
    session.download(content, f"{stem}{suffix}")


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
    try:
        choices = choices_in(saved)
        listing = Source.as_saved(firms, prices, saved).listing(choices)
        case = firm_as_case(listing.book(choices).screen, row, listing.origin)
        session.open_case(case)
    except InputError as error:
        session.announce(error.plain)
        return dash.no_update
    set_props(Store.MODEL, {"data": choices.settings.model})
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
