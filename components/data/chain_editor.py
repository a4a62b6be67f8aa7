"""The rules that clean an option chain, and what they set aside."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms
from components.kit.forms import part
from components.shell import session
from components.shell.session import Store
from pricing import Case
from pricing.market.options import NO_LIVE_QUOTE, Chain, option_chain
from pricing.market.settings import ChainRules
from pricing.quantities import Unit, tenor_name

FORM = "chain"
_CARD, _OUTCOME, _EXPIRIES = "chain-card", "chain-outcome", "chain-expiries"
_SWITCHES = {
    "out_of_the_money": "Prefer out-of-the-money quotes",
    "parity_forward": "Take the forward from put-call parity",
    "last_prices": "Use last prices where no quote is live",
}


def layout(case: dict[str, Any], draft: dict[str, Any]) -> Component:
    rules = ChainRules.from_dict(case["chain"])
    styles = {"american": "American", "european": "European"}
    exercise = forms.segments(part("box", FORM, "exercise"), "Exercise", styles, rules.exercise)
    shown = {name: forms.on_screen(q, getattr(rules, name)) for name, q in rules.quantities.items()} | draft.get(
        FORM, {}
    )
    controls = [
        forms.labelled(
            FORM, "exercise", "Exercise", exercise, help="American prices have their early-exercise premium removed."
        ),
        *(forms.field(FORM, quantity, shown[name]) for name, quantity in rules.quantities.items()),
        *(
            dmc.Switch(id=part("switch", FORM, name), label=label, checked=getattr(rules, name), mb=8)
            for name, label in _SWITCHES.items()
        ),
        html.Div("Expiries to use", className="name"),
        html.Div(dmc.ChipGroup([], id=_EXPIRIES, multiple=True), className="chips"),
    ]
    body = html.Div([html.Div(controls), html.Div(id=_OUTCOME, className="stack")], className="split")
    return html.Div(blocks.card("Cleaning the option chain", body), id=_CARD, hidden=not case["options"])


def _expiry_table(chain: Chain) -> Component:
    premiums = chain.used.groupby("maturity")["premium"].max()
    rows = [
        [
            tenor_name(row.maturity),
            f"{row.used:,} of {row.quoted:,}",
            Unit.MONEY.show(row.forward) if row.used else "",
            ("Parity" if row.from_parity else "Rate and dividend") if row.used else "",
            Unit.POINTS.show(premiums.get(row.maturity) or None),
        ]
        for row in chain.expiries.itertuples()
        if row.maturity > 0
    ]
    return blocks.long_table(["Expiry", "Used", "Forward", "From", "Largest early exercise"], rows, most=6)


def _outcome(chain: Chain, rules: ChainRules) -> list[Any]:
    aside, parts = chain.set_aside, []
    if chain.used.empty and not rules.last_prices and (aside["reason"] == NO_LIVE_QUOTE).any():
        offer = dmc.Button(
            "Use last prices, marked stale", id=part("offer", FORM, "last_prices"), ml="sm", variant="default"
        )
        parts.append(
            blocks.notice(
                html.B("No live quotes. "),
                "Every bid and ask is zero, as in a chain saved after the close.",
                offer if (aside["price"] > 0).any() else None,
            )
        )
    standing = int(chain.used["premium"].isna().sum())
    summary = [f"{len(chain.used):,} quotes are used."] + [
        f"{standing:,} are volatilities with no bid or ask, and stand as given."
    ] * bool(standing)
    parts += [blocks.sentences([" ".join(summary), *chain.cautions()]), _expiry_table(chain)]
    if len(aside):
        rows = [
            [
                f"{tenor_name(q.maturity) if q.maturity > 0 else 'Past'} {q.type} {Unit.MONEY.show(q.strike)}",
                Unit.MONEY.show(q.bid),
                Unit.MONEY.show(q.ask),
                q.reason,
            ]
            for q in aside.itertuples()
        ]
        parts.append(blocks.long_table(["Set aside", "Bid", "Ask", "Why"], rows, most=6, text_columns=(0, 3)))
    return parts


@callback(
    Output(_OUTCOME, "children"),
    Output(_EXPIRIES, "children"),
    Output(_EXPIRIES, "value"),
    Output(_CARD, "hidden"),
    Input(Store.CASE, "data"),
    Input(_CARD, "id"),
)
def show(data: dict[str, Any], _: str) -> tuple[Any, ...]:
    case = Case.from_dict(data)
    chain = option_chain(case)
    lives = [life for life in chain.expiries["maturity"].tolist() if life > 0]
    chips = [dmc.Chip(tenor_name(life), value=repr(life), size="xs", radius="sm", variant="light") for life in lives]
    return (
        _outcome(chain, case.chain),
        chips,
        [repr(life) for life in lives if not case.chain.leaves_out(life)],
        not case.options,
    )


@callback(
    Output(part("error", FORM, ALL), "children"),
    Input(part("box", FORM, ALL), "value"),
    Input(part("switch", FORM, ALL), "checked"),
    Input(_EXPIRIES, "value", allow_optional=True),
    State(_EXPIRIES, "children", allow_optional=True),
    State(Store.CASE, "data"),
)
def edit(_: list, __: list, chosen: list[str] | None, chips: list[dict], case: dict[str, Any]) -> list[str]:
    shown, before = forms.by_name(ctx.inputs_list[0]), ChainRules.from_dict(case["chain"])
    if not shown:
        raise PreventUpdate
    values, errors = forms.read(ChainRules.quantities.values(), shown)
    changes: dict[str, Any] = values | forms.by_name(ctx.inputs_list[1]) | {"exercise": shown["exercise"]}
    if chosen is not None and ctx.triggered_id == _EXPIRIES:
        changes["left_out"] = [float(chip["props"]["value"]) for chip in chips if chip["props"]["value"] not in chosen]
    if (rules := before.replace(**changes)) != before:
        session.patch(Store.CASE, {"chain": rules.to_dict()})
    session.patch(Store.DRAFT, {FORM: {name: shown[name] for name in errors} or None})
    return forms.messages(ctx.outputs_list, errors)


@callback(Input(part("offer", FORM, ALL), "n_clicks"), prevent_initial_call=True)
def accept_offer(clicks: list[int | None]) -> None:
    if not any(clicks):
        raise PreventUpdate
    set_props(part("switch", FORM, "last_prices"), {"checked": True})
