"""What is this bond, CDS, convertible or option on a bond worth?"""

from enum import StrEnum
from functools import partial
from typing import Any

import dash
from dash import ALL, Input, Output, State, callback, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms, item_cards
from components.kit.forms import part
from components.review import bond_market, convertible
from components.securities import bond_list, cds_ticket, instruments, security_results, sources, term_sheet
from components.securities.instruments import FORM, INSTRUMENTS, Instrument, Terms
from components.securities.saved_form import SavedForm, keep_unfinished_sheet, unfinished_sheet
from components.securities.sources import StoredFirm
from components.shell import session, table_editor
from components.shell.session import Store
from pricing import Case, InputError
from pricing.market.bonds import priced_bonds
from pricing.securities.early_exercise import jump_model


class Id(StrEnum):
    """The ids of the page's components."""

    SOURCE = "securities-source"
    ABOUT = "securities-about"
    FIRM = "securities-firm"
    INSTRUMENT = "securities-instrument"
    SUMMARY = "securities-summary"
    TERMS = "securities-terms"
    NOTICE = "securities-notice"
    RESULTS = "securities-results"
    MARKET = "securities-market"
    CONVERTIBLE = "securities-convertible"
    CONVERTIBLE_NOTICE = "securities-convertible-notice"
    RESULTS_VIEW = "securities-results-view"
    CONVERTIBLE_VIEW = "securities-convertible-view"
    LIST = "securities-list"
    REMARKS = "securities-remarks"
    CELLS = "securities-cells"
    BUSY = "securities-busy"


_BOND_GRID = part("grid", table_editor.FORM, "bonds")
_MOST_REMARKS = 3
_HIDDEN = {"display": "none"}
_SHOWN = {"display": "contents"}
_EXAMPLE_TERMS = "These terms are an invented example. Enter your own on the left."
_LIST_SUMMARY = "Each listed bond's yields and spreads, and the curve that they fit."


def layout(**_: str) -> Component:
    """Lay out the page. What people hold leads the menu, and Reneby's building blocks follow."""
    titles = {sources.BOND_LIST: "The case's bonds", cds_ticket.KEY: cds_ticket.TITLE, term_sheet.KEY: term_sheet.TITLE}
    titles |= {key: instrument.title for key, instrument in INSTRUMENTS.items()}
    source_menu = forms.select(Id.SOURCE, "Price under", {}, size="sm")
    security_menu = forms.select(Id.INSTRUMENT, "Security", titles, size="sm")
    controls = [
        blocks.section("Security", security_menu, html.Div(id=Id.SUMMARY, className="help summary")),
        blocks.section("Price under", source_menu, html.Div(id=Id.ABOUT, className="help summary")),
        html.Div(id=Id.TERMS),
    ]
    priced = [html.Div(id=Id.NOTICE, className="floating"), html.Div(id=Id.RESULTS, className="stack")]
    sheet = [html.Div(id=Id.CONVERTIBLE_NOTICE, className="floating"), html.Div(id=Id.CONVERTIBLE, className="stack")]
    results = [
        blocks.busy(Id.BUSY, "Fitting a firm to price under"),
        html.Div(priced, id=Id.RESULTS_VIEW, style=_HIDDEN),
        html.Div(sheet, id=Id.CONVERTIBLE_VIEW, style=_HIDDEN),
        html.Div(id=Id.MARKET, className="stack", style=_HIDDEN),
        html.Div(id=Id.LIST),
        dcc.Store(Id.FIRM),
        dcc.Store(Id.CELLS),
    ]
    return blocks.page(controls, results)


@callback(
    Output(Id.LIST, "children"), Input(Store.OPENED, "data"), State(Store.CASE, "data"), State(Store.DRAFT, "data")
)
def build_list(_opened: Any, stored_case: dict[str, Any], draft: dict[str, Any]) -> Component:
    """Show the open case's bonds in a table that edits them."""
    return table_editor.layout("bonds", stored_case, draft, html.Div(id=Id.REMARKS))


@callback(
    Output(Id.INSTRUMENT, "value"),
    Input(Store.OPENED, "data"),
    State(Store.CASE, "data"),
    State(Store.SETTINGS, "data"),
)
def open_on(opened: dict[str, Any], stored_case: dict[str, Any], settings: dict[str, Any]) -> str:
    """Open on the user's last choice for this case, or else on what the case holds."""
    case = Case.from_dict(stored_case)
    held = term_sheet.KEY if case.convertible else "bond"
    if priced_bonds(case):
        held = sources.BOND_LIST
    return str(settings.get(f"{opened['id']} security", held))


@callback(
    Output(Id.RESULTS_VIEW, "style"),
    Output(Id.CONVERTIBLE_VIEW, "style"),
    Output(Id.MARKET, "style"),
    Output(Id.LIST, "style"),
    Input(Id.INSTRUMENT, "value"),
    State(Store.OPENED, "data"),
)
def show_view(security_key: str, opened: dict[str, Any]) -> list[dict[str, str]]:
    """Show the chosen security's results alone, and remember the choice."""
    session.patch(Store.SETTINGS, {f"{opened['id']} security": security_key})
    is_sheet = security_key == term_sheet.KEY
    is_list = security_key == sources.BOND_LIST
    are_shown = (not (is_sheet or is_list), is_sheet, is_list, not is_sheet)
    return [_SHOWN if is_shown else _HIDDEN for is_shown in are_shown]


@callback(Output(Id.MARKET, "children"), Input(Id.INSTRUMENT, "value"), Input(Store.CASE, "data"))
def show_bond_market(security_key: str, stored_case: dict[str, Any]) -> Any:
    """Show the case's bonds as a market, which needs no model."""
    if security_key != sources.BOND_LIST:
        raise PreventUpdate
    items = bond_market.items(Case.from_dict(stored_case))
    if not items:
        return blocks.needs_data("No bond has a price yet. Type some below, or upload a list.", "bonds")
    return item_cards.cards(items)


@callback(
    Output(Id.SOURCE, "data"),
    Output(Id.SOURCE, "value"),
    Input(Store.OPENED, "data"),
    Input(Id.INSTRUMENT, "value"),
    State(Store.CASE, "data"),
    State(Store.SETTINGS, "data"),
)
def offer_sources(
    opened: dict[str, Any], security_key: str, stored_case: dict[str, Any], settings: dict[str, Any]
) -> tuple[Any, str]:
    """Fill the menu of what to price under, and select the user's last choice or else the usual one."""
    case = Case.from_dict(stored_case)
    offered = sources.offered(case, security_key)
    source = SavedForm.load(opened, settings).source
    if source is None or source not in offered:
        source = sources.usual(case, security_key)
    return forms.select_options(offered), source


@callback(
    Output(Id.FIRM, "data"),
    Output(Id.ABOUT, "children"),
    Input(Id.SOURCE, "value"),
    State(Store.CASE, "data"),
    State(Store.PARAMETERS, "data"),
    State(Id.INSTRUMENT, "value"),
    running=[(Output(Id.BUSY, "hidden"), False, True)],
)
def choose_firm(
    source: str | None, stored_case: dict[str, Any], parameters: dict[str, Any], security_key: str
) -> tuple[StoredFirm, Any]:
    """Store the firm to price under, so that a change of terms needs no new fit."""
    case = Case.from_dict(stored_case | {"parameters": parameters})
    if source is None:
        raise PreventUpdate
    return sources.choose_firm(source, case, security_key)


@callback(
    Output(Id.TERMS, "children"),
    Output(Id.SUMMARY, "children"),
    Input(Id.INSTRUMENT, "value"),
    Input(Id.FIRM, "data"),
    State(Store.CASE, "data"),
    State(Store.OPENED, "data"),
    State(Store.SETTINGS, "data"),
)
def build_terms(
    security_key: str,
    firm: StoredFirm | None,
    stored_case: dict[str, Any],
    opened: dict[str, Any],
    settings: dict[str, Any],
) -> tuple[Component | None, str]:
    """Show the chosen security's form and its summary."""
    if not firm:
        raise PreventUpdate
    case = Case.from_dict(stored_case)
    if security_key == sources.BOND_LIST:
        return None, _LIST_SUMMARY
    if security_key == term_sheet.KEY:
        kept = term_sheet.texts(case.convertible or term_sheet.example(case))
        return term_sheet.layout(unfinished_sheet(opened, settings) or kept), term_sheet.SUMMARY
    if security_key == cds_ticket.KEY:
        return cds_ticket.layout(FORM, case.position), cds_ticket.SUMMARY
    instrument = INSTRUMENTS[security_key]
    shown = sources.first_terms(firm, case) | SavedForm.load(opened, settings).terms
    return instruments.layout(instrument, shown), instrument.summary


@callback(
    *forms.outcome_outputs(Id.RESULTS, Id.NOTICE, FORM),
    Input(part("box", FORM, ALL), "value"),
    State(Id.INSTRUMENT, "value"),
    State(Id.FIRM, "data"),
    State(Store.CASE, "data"),
    State(Store.OPENED, "data"),
    State(Store.SETTINGS, "data"),
)
def price(
    _boxes: list,
    security_key: str,
    firm: StoredFirm | None,
    stored_case: dict[str, Any],
    opened: dict[str, Any],
    settings: dict[str, Any],
) -> tuple[Any, ...]:
    """Price the security on the form's terms, and remember the form."""
    case = Case.from_dict(stored_case)
    shown = forms.by_name(ctx.inputs_list[0])
    instrument = INSTRUMENTS.get(security_key)  # None for the CDS ticket
    term_names = instrument.terms if instrument else cds_ticket.TERMS
    form_is_built = shown.keys() == set(term_names)
    if not firm or not form_is_built:
        raise PreventUpdate

    typed = SavedForm.load(opened, settings).terms
    if instrument:  # the case itself keeps a CDS ticket's terms
        typed = typed | shown
    SavedForm.of_changes(typed, firm, case, security_key).save(opened)

    if instrument:
        terms, errors = instruments.read(instrument, shown, case.date)
        return forms.outcome(terms, errors, partial(_price_instrument, instrument, firm, case))
    terms, errors = cds_ticket.read(shown)
    return forms.outcome(terms, errors, partial(_price_cds, firm, case))


def _price_instrument(instrument: Instrument, firm: StoredFirm, case: Case, terms: Terms) -> list[Any]:
    pricer = sources.pricer(firm, case)
    warnings = blocks.problems(sources.warnings(firm, pricer, case), "warning")
    return [warnings, *security_results.results(instrument, terms, pricer)]


def _price_cds(firm: StoredFirm, case: Case, terms: dict[str, Any]) -> list[Any]:
    """Make the terms the case's position, which other pages stress and hedge, and value it."""
    position = case.position.replace(**terms)
    if position != case.position:
        session.patch(Store.CASE, {"position": position.to_dict()})
    pricer = sources.pricer(firm, case)
    warnings = blocks.problems(sources.warnings(firm, pricer, case), "warning")
    return [warnings, *cds_ticket.results(position, case.date, pricer)]


@callback(
    *forms.outcome_outputs(Id.CONVERTIBLE, Id.CONVERTIBLE_NOTICE, term_sheet.FORM),
    Input(part("box", term_sheet.FORM, ALL), "value"),
    State(Id.FIRM, "data"),
    State(Store.CASE, "data"),
    State(Store.OPENED, "data"),
)
def price_convertible(
    _boxes: list, firm: StoredFirm | None, stored_case: dict[str, Any], opened: dict[str, Any]
) -> tuple[Any, ...]:
    """Price the term sheet, and keep it in the case unless it is still the example."""
    case = Case.from_dict(stored_case)
    shown = forms.by_name(ctx.inputs_list[0])
    if not firm or not shown:
        raise PreventUpdate
    terms, errors = term_sheet.read(shown)
    keep_unfinished_sheet(opened, None if terms else shown)
    is_example = case.convertible is None and terms == term_sheet.example(case)
    if terms and terms != case.convertible and not is_example:
        session.patch(Store.CASE, {"convertible": terms.to_dict()})

    def draw(_values: dict[str, Any]) -> list[Any]:
        assert terms
        pricer = sources.pricer(firm, case)
        warnings = [_EXAMPLE_TERMS] if is_example else []
        warnings += sources.warnings(firm, pricer, case)
        items = convertible.items(terms, case, jump_model(pricer.credit))
        return [blocks.problems(warnings, "warning"), *item_cards.cards(items)]

    return forms.outcome({}, errors, draw)


@callback(
    Output(Id.TERMS, "children", allow_duplicate=True),
    Input(term_sheet.REMOVE, "n_clicks"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def remove_convertible(clicks: int | None, stored_case: dict[str, Any]) -> Component:
    """Take the convertible out of the case, and go back to the example."""
    if not clicks:
        raise PreventUpdate
    session.patch(Store.CASE, {"convertible": None})
    return term_sheet.layout(term_sheet.texts(term_sheet.example(Case.from_dict(stored_case))))


@callback(
    Output(Id.CELLS, "data"),
    Output(Id.REMARKS, "children"),
    Input(Id.FIRM, "data"),
    Input(Store.CASE, "data"),
    Input(Id.REMARKS, "id"),
    State(_BOND_GRID, "rowData"),
    State(Id.INSTRUMENT, "value"),
)
def price_the_list(
    firm: StoredFirm | None, stored_case: dict[str, Any], _remarks: str, rows: list, security_key: str
) -> tuple[Any, Any]:
    """Price each listed bond under the firm. The columns are defined afresh unless only the case has changed."""
    case = Case.from_dict(stored_case)
    if not firm or security_key == term_sheet.KEY:
        raise PreventUpdate
    only_the_case_changed = set(ctx.triggered_prop_ids.values()) == {Store.CASE}
    if not only_the_case_changed:
        columns = bond_list.columns(intervals=firm["source"] == sources.HISTORY)
        dash.set_props(_BOND_GRID, {"columnDefs": columns})
    try:
        cells, remarks = bond_list.cells(rows, case, sources.pricer(firm, case))
    except InputError:  # the notice above gives the reason
        return {}, None
    if len(remarks) > _MOST_REMARKS:
        summary = f"{len(remarks)} bonds lack a figure, usually because no recovery explains the price."
        return cells, blocks.problems([summary, *remarks], "warning", most=1)
    return cells, blocks.problems(remarks, "warning")


dash.clientside_callback(
    dash.ClientsideFunction("firmlens", "fillCells"),
    Input(Id.CELLS, "data"),
    State(_BOND_GRID, "id"),
    prevent_initial_call=True,
)
dash.register_page(
    __name__,
    path="/securities",
    name="Securities",
    title="Securities · Firmlens",
    group="Models",
    order=6,
    layout=layout,
)
