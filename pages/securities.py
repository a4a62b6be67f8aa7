"""What is this bond, guarantee or option on a bond worth?"""

from contextlib import suppress
from enum import StrEnum
from typing import Any

import dash
from dash import ALL, Input, Output, State, callback, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms
from components.kit.forms import part
from components.securities import cds_ticket, instruments, security_results
from components.securities.instruments import FORM, INSTRUMENTS
from components.shell import session, table_editor
from components.shell.session import Store
from pricing import Case, InputError, estimate
from pricing.analysis.bond_valuation import Pricer
from pricing.analysis.calibration.targets import markets
from pricing.analysis.default_fit import Origin, explored_model, lead_model, misfits
from pricing.models import MODELS, Barone, Model, StructuralModel, model_class
from pricing.quantities import Unit


class Id(StrEnum):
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


_HISTORY, _CDS = "history", "cds"
_PLACEHOLDER = "This model has no fit to the case, so the firm is an illustration. Set it in the explorer, or add data."
_GRID = part("grid", table_editor.FORM, "bonds")


def layout(**_: str) -> Component:
    kinds = {key: instrument.title for key, instrument in INSTRUMENTS.items()}
    kinds = {"bond": kinds["bond"], cds_ticket.KEY: cds_ticket.TITLE} | kinds
    return blocks.page(
        [
            blocks.section(
                "Price under",
                forms.select(Id.SOURCE, "Price under", {}, size="sm"),
                html.Div(id=Id.ABOUT, className="help summary"),
            ),
            blocks.section(
                "Security",
                forms.select(
                    Id.INSTRUMENT, "Security", kinds, "bond", size="sm", persistence=True, persistence_type="session"
                ),
                html.Div(id=Id.SUMMARY, className="help summary"),
            ),
            html.Div(id=Id.TERMS),
        ],
        [
            blocks.busy(Id.BUSY, "Fitting a firm to price under"),
            html.Div(id=Id.NOTICE, className="floating"),
            html.Div(id=Id.RESULTS, className="stack"),
            html.Div(id=Id.LIST),
            dcc.Store(Id.FIRM),
            dcc.Store(Id.CELLS),
        ],
    )


def _usual_source(case: Case, instrument: str) -> str:
    """The market's curve for a CDS; the history where that is all there is; else a firm that can price everything.

    Such a firm reads almost no credit risk from options alone, so there the lead model prices what it can.
    """
    if instrument == cds_ticket.KEY and case.cds:
        return _CDS
    if markets(case) == ("options",) and instrument in ("bond", cds_ticket.KEY):
        return lead_model(case).key
    return _HISTORY if case.history and not markets(case) else Barone.key


def _kept(opened: dict[str, Any]) -> str:
    return f"{opened['id']} securities"


@callback(
    Output(Id.LIST, "children"), Input(Store.OPENED, "data"), State(Store.CASE, "data"), State(Store.DRAFT, "data")
)
def build_list(_: Any, data: dict[str, Any], draft: dict[str, Any]) -> Component:
    return table_editor.layout("bonds", data, draft, html.Div(id=Id.REMARKS))


@callback(
    Output(Id.SOURCE, "data"),
    Output(Id.SOURCE, "value"),
    Input(Store.OPENED, "data"),
    Input(Id.INSTRUMENT, "value"),
    State(Store.CASE, "data"),
    State(Store.SETTINGS, "data"),
)
def offer_sources(opened: dict[str, Any], key: str, data: dict[str, Any], left: dict[str, Any]) -> tuple[Any, str]:
    case = Case.from_dict(data)
    sources = {_HISTORY: "The estimate from the history"} if case.history else {}
    sources |= {name: model.source for name, model in MODELS.items() if not model.defaults_at_maturity()}
    sources |= {_CDS: "The CDS curve, with no model"} if case.cds else {}
    source = left.get(_kept(opened), {}).get("source")
    return forms.choices(sources), source if source in sources else _usual_source(case, key)


@callback(
    Output(Id.FIRM, "data"),
    Output(Id.ABOUT, "children"),
    Input(Id.SOURCE, "value"),
    State(Store.CASE, "data"),
    State(Store.PARAMETERS, "data"),
    running=[(Output(Id.BUSY, "hidden"), False, True)],
)
def choose_firm(source: str | None, data: dict[str, Any], parameters: dict[str, Any]) -> tuple[Any, Any]:
    case = Case.from_dict(data | {"parameters": parameters})
    if source is None:
        raise PreventUpdate
    if source == _HISTORY:
        return {"source": source}, ["With confidence intervals. ", dcc.Link("See the estimate", href="/history")]
    if source == _CDS:
        return {
            "source": source
        }, f"The hazard that the quotes imply at a recovery of {Unit.PERCENT.exact(case.recovery)}."
    model, origin = explored_model(model_class(source), case)
    firm = {"source": source, "values": model.values(), "placeholder": origin is Origin.DEFAULTS}
    return firm, [f"{origin}. ", dcc.Link("Change it", href=f"/explore?model={source}")]


def _pricer(firm: dict[str, Any], case: Case) -> Pricer:
    if firm["source"] == _HISTORY:
        if (found := estimate(case)).model.defaults_at_maturity():
            raise InputError(
                f"{found.model.label} has no survival curve to price on. Choose another model on the History page."
            )
        return Pricer(found.model, found)
    return Pricer(
        case.hazard_curve() if firm["source"] == _CDS else model_class(firm["source"]).in_case(case, firm["values"])
    )


def _first_terms(firm: dict[str, Any], case: Case) -> dict[str, str]:
    with suppress(InputError):
        if isinstance(credit := _pricer(firm, case).credit, StructuralModel):
            return instruments.first_terms(credit.assets, credit.default_barrier())
    return instruments.first_terms(2 * case.spot, case.spot)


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
    key: str, firm: Any, data: dict[str, Any], opened: dict[str, Any], left: dict[str, Any]
) -> tuple[Any, str]:
    if not firm:
        raise PreventUpdate
    if key == cds_ticket.KEY:
        return cds_ticket.layout(FORM, Case.from_dict(data).position), cds_ticket.SUMMARY
    shown = _first_terms(firm, Case.from_dict(data)) | left.get(_kept(opened), {}).get("terms", {})
    return instruments.layout(INSTRUMENTS[key], shown), INSTRUMENTS[key].summary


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
    _: list, key: str, firm: Any, data: dict[str, Any], opened: dict[str, Any], left: dict[str, Any]
) -> tuple[Any, ...]:
    case, shown, instrument = Case.from_dict(data), forms.by_name(ctx.inputs_list[0]), INSTRUMENTS.get(key)
    if not firm or shown.keys() != set(instrument.terms if instrument else cds_ticket.TERMS):
        raise PreventUpdate
    first, typed = (
        _first_terms(firm, case),
        left.get(_kept(opened), {}).get("terms", {}) | (shown if instrument else {}),
    )
    typed = {name: text for name, text in typed.items() if text != first.get(name)}
    chosen = None if firm["source"] == _usual_source(case, key) else firm["source"]
    session.patch(Store.SETTINGS, {_kept(opened): {"source": chosen, "terms": typed}})

    terms, errors = instruments.read(instrument, shown, case.date) if instrument else cds_ticket.read(shown)

    def draw(terms: dict[str, Any]) -> list[Any]:
        if not instrument and (position := case.position.replace(**terms)) != case.position:
            session.patch(Store.CASE, {"position": position.to_dict()})
        pricer = _pricer(firm, case)
        cautions = pricer.estimate.warnings if pricer.estimate else [_PLACEHOLDER] * firm.get("placeholder", 0)
        if isinstance(pricer.credit, Model) and not pricer.estimate:
            cautions = cautions + misfits(pricer.credit, case)
        if instrument:
            body = security_results.results(instrument, terms, pricer)
        else:
            body = cds_ticket.results(position, case, pricer, security_results.state_axis(pricer.credit))
        return [blocks.problems(cautions, "warning"), *body]

    return forms.outcome(terms, errors, draw)


@callback(
    Output(Id.CELLS, "data"),
    Output(Id.REMARKS, "children"),
    Input(Id.FIRM, "data"),
    Input(Store.CASE, "data"),
    Input(Id.REMARKS, "id"),
    State(_GRID, "rowData"),
)
def price_the_list(firm: Any, data: dict[str, Any], _: str, rows: list) -> tuple[Any, Any]:
    case = Case.from_dict(data)
    if not firm:
        raise PreventUpdate
    if set(ctx.triggered_prop_ids.values()) != {Store.CASE}:
        dash.set_props(_GRID, {"columnDefs": security_results.bond_columns(intervals=firm["source"] == _HISTORY)})
    try:
        cells, remarks = security_results.bond_cells(rows, case, _pricer(firm, case))
    except InputError:  # the notice above gives the reason
        cells, remarks = {}, []
    return cells, blocks.problems(remarks, "warning")


dash.clientside_callback(
    dash.ClientsideFunction("firmlens", "fillCells"),
    Input(Id.CELLS, "data"),
    State(_GRID, "id"),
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
