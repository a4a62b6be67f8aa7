"""What default probability do the options alone imply?"""

from dataclasses import replace
from enum import StrEnum
from typing import Any

import dash
from dash import ALL, Input, Output, State, callback, ctx, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.implied_default import implied_results, two_vols
from components.kit import blocks, forms
from components.kit.charts import market
from components.kit.forms import part
from components.shell import session
from components.shell.jobs import Job
from components.shell.session import Store
from pricing import Case, InputError
from pricing.analysis.calibration.targets import markets, why_no_quotes
from pricing.analysis.implied import explicit_route, least_squares_route, tail_range
from pricing.analysis.implied.explicit import expiry_pairs
from pricing.analysis.implied.least_squares import bachelier_fit, require_skew
from pricing.analysis.phrases import percent_range
from pricing.quantities import RECOVERY, TENOR, Quantity, Unit, tenor_name


class Id(StrEnum):
    VIEW = "implied-view"
    CONTROLS = "implied-controls"
    BODY = "implied-body"
    FORM = "implied-form"
    NOTICE = "implied-notice"
    RESULTS = "implied-results"


TAILS = Job("tails", lambda case, request, progress: tail_range(case, request["maturity"], progress))
_VIEWS = {"carr": "Whole smile", "merton": "Two volatilities"}
_MATURITY = replace(
    TENOR, name="maturity", label="Debt maturity", help="Default can come only then. Quotes cannot tell it."
)
_DEBT = Quantity(name="debt", label="Debt per share", unit=Unit.MONEY, above=0, help="It moves no probability.")
_RECOVERY = replace(RECOVERY, help="With the debt, it gives the creditors' expected loss.")


def layout(**_: str) -> Component:
    return blocks.page(
        [forms.segments(Id.VIEW, "View", _VIEWS, "carr", fullWidth=True, mb=10), html.Div(id=Id.CONTROLS)],
        [html.Div(id=Id.BODY, className="stack")],
    )


def _kept(opened: dict[str, Any]) -> str:
    return f"{opened['id']} implied"


@callback(
    Output(Id.CONTROLS, "children"),
    Output(Id.BODY, "children"),
    Input(Id.VIEW, "value"),
    Input(Store.OPENED, "data"),
    State(Store.CASE, "data"),
    State(Store.SETTINGS, "data"),
)
def build(view: str, opened: dict[str, Any], data: dict[str, Any], left: dict[str, Any]) -> tuple[Any, Any]:
    case = Case.from_dict(data)
    if view == "merton":
        return two_vols.layout(case)
    about = html.Div(
        "Carr (2013) reads the chance of default from the share's options, with no CDS and no balance sheet.",
        className="help",
    )
    if "options" not in markets(case):
        return about, blocks.needs_data(
            why_no_quotes(case)
            if case.options
            else "This case has no option quotes. Add a few strikes for two or more expiries."
        )
    try:
        require_skew(case)
    except InputError as error:
        return about, [
            blocks.notice(error.plain, tone="info"),
            blocks.chart("The smile as quoted", market.options(case), size="tall"),
        ]
    pairs = {repr(pair[0]): " and ".join(map(tenor_name, pair)) for pair in expiry_pairs(case, TENOR.at_most)}
    shown = _first(case) | left.get(_kept(opened), {})
    chosen = shown.get("pair") if shown.get("pair") in pairs else next(reversed(pairs), None)
    pair = forms.select(
        part("box", Id.FORM, "pair"), "Expiries", pairs, chosen, className="box long", disabled=not pairs
    )
    controls = [
        about,
        blocks.section("Assumption", forms.field(Id.FORM, _MATURITY, shown["maturity"])),
        blocks.section(
            "Explicit formulas",
            forms.labelled(Id.FORM, "pair", "Expiries", pair, help="Dupire's formula is taken between them."),
        ),
        blocks.section("For the firm's assets", *(forms.field(Id.FORM, q, shown[q.name]) for q in (_DEBT, _RECOVERY))),
    ]
    unfinished = TAILS.unfinished("The range", "Change an entry to run it again.")
    return controls, [
        unfinished,
        html.Div(id=Id.NOTICE, className="floating"),
        html.Div(id=Id.RESULTS, className="stack"),
    ]


def _first(case: Case) -> dict[str, Any]:
    debt = forms.on_screen(_DEBT, case.debt_per_share, 5)
    return {"maturity": "5", "debt": debt, "recovery": forms.on_screen(_RECOVERY, case.recovery)}


@callback(
    *forms.outcome_outputs(Id.RESULTS, Id.NOTICE, Id.FORM),
    Input(part("box", Id.FORM, ALL), "value"),
    Input(TAILS.result, "data"),
    State(Store.CASE, "data"),
    State(Store.OPENED, "data"),
)
def redraw(boxes: list, tails: Any, data: dict[str, Any], opened: dict[str, Any]) -> tuple[Any, ...]:
    if not boxes:
        raise PreventUpdate
    case, shown = Case.from_dict(data), forms.by_name(ctx.inputs_list[0])
    session.patch(Store.SETTINGS, {_kept(opened): dict(shown.items() - _first(case).items())})

    def draw(values: dict[str, float]) -> list[Any]:
        maturity, explicit, refusal = values["maturity"], None, ""
        carr = least_squares_route(case, maturity)
        try:
            explicit = explicit_route(case, maturity, (float(shown["pair"] or 0),) * 2)
        except InputError as error:
            refusal = f"The explicit formulas give no result. {error.plain}"
        done = TAILS.result_for(tails, case, maturity=maturity)
        said = percent_range(*done["value"]) if done and "value" in done else "…"
        found = implied_results.routes(case, carr, bachelier_fit(case, maturity), explicit)
        charts = implied_results.charts(case, carr, found, values.get("debt"), values["recovery"])
        notes = implied_results.notes(case, found, refusal, explicit.expiries if explicit else None)
        return [implied_results.headline(case, carr, found, explicit, said), blocks.grid(*charts, notes)]

    return forms.outcome(*forms.read([_MATURITY, _RECOVERY, *[_DEBT] * bool(shown["debt"].strip())], shown), draw)


dash.register_page(
    __name__,
    path="/implied-default",
    name="Implied default",
    title="Implied default · Firmlens",
    group="Models",
    order=4,
    layout=layout,
)
