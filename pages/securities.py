"""What is this bond, guarantee or option on a bond worth?"""

from enum import StrEnum
from functools import partial
from typing import Any

import dash
from dash import ALL, Input, Output, State, callback, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms
from components.kit.forms import part
from components.securities import bond_list, cds_ticket, instruments, security_results, sources
from components.securities.instruments import FORM, INSTRUMENTS, Instrument, Terms
from components.securities.saved_form import SavedForm
from components.securities.sources import StoredFirm
from components.shell import session, table_editor
from components.shell.session import Store
from pricing import Case, InputError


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
    LIST = "securities-list"
    REMARKS = "securities-remarks"
    CELLS = "securities-cells"
    BUSY = "securities-busy"


_BOND_GRID = part("grid", table_editor.FORM, "bonds")


def layout(**_: str) -> Component:
    """Lay out the page. The two commonest securities lead the menu."""
    titles = {"bond": INSTRUMENTS["bond"].title, cds_ticket.KEY: cds_ticket.TITLE}
    titles |= {key: instrument.title for key, instrument in INSTRUMENTS.items()}
    source_menu = forms.select(Id.SOURCE, "Price under", {}, size="sm")
    security_menu = forms.select(
        Id.INSTRUMENT, "Security", titles, "bond", size="sm", persistence=True, persistence_type="session"
    )
    controls = [
        blocks.section("Price under", source_menu, html.Div(id=Id.ABOUT, className="help summary")),
        blocks.section("Security", security_menu, html.Div(id=Id.SUMMARY, className="help summary")),
        html.Div(id=Id.TERMS),
    ]
    results = [
        blocks.busy(Id.BUSY, "Fitting a firm to price under"),
        html.Div(id=Id.NOTICE, className="floating"),
        html.Div(id=Id.RESULTS, className="stack"),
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
    offered = sources.offered(case)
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
    running=[(Output(Id.BUSY, "hidden"), False, True)],
)
def choose_firm(source: str | None, stored_case: dict[str, Any], parameters: dict[str, Any]) -> tuple[StoredFirm, Any]:
    """Store the firm to price under, so that a change of terms needs no new fit."""
    case = Case.from_dict(stored_case | {"parameters": parameters})
    if source is None:
        raise PreventUpdate
    return sources.choose_firm(source, case)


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
) -> tuple[Component, str]:
    """Show the chosen security's form and its summary."""
    if not firm:
        raise PreventUpdate
    case = Case.from_dict(stored_case)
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
    Output(Id.CELLS, "data"),
    Output(Id.REMARKS, "children"),
    Input(Id.FIRM, "data"),
    Input(Store.CASE, "data"),
    Input(Id.REMARKS, "id"),
    State(_BOND_GRID, "rowData"),
)
def price_the_list(firm: StoredFirm | None, stored_case: dict[str, Any], _remarks: str, rows: list) -> tuple[Any, Any]:
    """Price each listed bond under the firm. The columns are defined afresh unless only the case has changed."""
    case = Case.from_dict(stored_case)
    if not firm:
        raise PreventUpdate
    only_the_case_changed = set(ctx.triggered_prop_ids.values()) == {Store.CASE}
    if not only_the_case_changed:
        columns = bond_list.columns(intervals=firm["source"] == sources.HISTORY)
        dash.set_props(_BOND_GRID, {"columnDefs": columns})
    try:
        cells, remarks = bond_list.cells(rows, case, sources.pricer(firm, case))
    except InputError:  # the notice above gives the reason
        return {}, None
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
