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
_CARD = "chain-card"
_OUTCOME = "chain-outcome"
_EXPIRIES = "chain-expiries"
_EXERCISE_STYLES = {"american": "American", "european": "European"}
_SWITCHES = {
    "out_of_the_money": "Prefer out-of-the-money quotes",
    "parity_forward": "Take the forward from put-call parity",
    "last_prices": "Use last prices where no quote is live",
}
_ROWS_IN_VIEW = 6


def layout(stored_case: dict[str, Any], draft: dict[str, Any]) -> Component:
    """Build the card, with the rules beside their outcome. It is hidden while the case has no options."""
    rules = ChainRules.from_dict(stored_case["chain"])
    controls = html.Div(_controls(rules, draft.get(FORM, {})))
    body = html.Div([controls, html.Div(id=_OUTCOME, className="stack")], className="split")
    return html.Div(blocks.card("Cleaning the option chain", body), id=_CARD, hidden=not stored_case["options"])


def _controls(rules: ChainRules, refused_entries: dict[str, Any]) -> list[Component]:
    exercise = forms.segments(part("box", FORM, "exercise"), "Exercise", _EXERCISE_STYLES, rules.exercise)
    exercise_help = "American prices have their early-exercise premium removed."
    controls = [forms.labelled(FORM, "exercise", "Exercise", exercise, help=exercise_help)]
    for name, quantity in rules.quantities.items():
        shown = refused_entries.get(name, forms.on_screen(quantity, getattr(rules, name)))
        controls.append(forms.field(FORM, quantity, shown))
    for name, label in _SWITCHES.items():
        controls.append(dmc.Switch(id=part("switch", FORM, name), label=label, checked=getattr(rules, name), mb=8))
    controls.append(html.Div("Expiries to use", className="name"))
    controls.append(html.Div(dmc.ChipGroup([], id=_EXPIRIES, multiple=True), className="chips"))
    return controls


def _outcome(chain: Chain, rules: ChainRules) -> list[Component]:
    """Show which quotes the rules kept, and which they set aside."""
    parts = []
    lacks_live_quotes = chain.used.empty and (chain.set_aside["reason"] == NO_LIVE_QUOTE).any()
    if lacks_live_quotes and not rules.last_prices:
        parts.append(_no_live_quotes_notice(chain))
    parts.append(blocks.sentences([_summary(chain), *chain.cautions()]))
    parts.append(_expiry_table(chain))
    if not chain.set_aside.empty:
        parts.append(_set_aside_table(chain))
    return parts


def _no_live_quotes_notice(chain: Chain) -> Component:
    """Explain why nothing is used, and offer the last prices if the chain has any."""
    offer = None
    if (chain.set_aside["price"] > 0).any():
        offer_id = part("offer", FORM, "last_prices")
        offer = dmc.Button("Use last prices, marked stale", id=offer_id, ml="sm", variant="default")
    reason = "Every bid and ask is zero, as in a chain saved after the close."
    return blocks.notice(html.B("No live quotes. "), reason, offer)


def _summary(chain: Chain) -> str:
    summary = f"{len(chain.used):,} quotes are used."
    bare_vols = int(chain.used["premium"].isna().sum())
    if bare_vols:
        summary += f" {bare_vols:,} are volatilities with no bid or ask, and stand as given."
    return summary


def _expiry_table(chain: Chain) -> Component:
    largest_premiums = chain.used.groupby("maturity")["premium"].max()
    unexpired = chain.expiries[chain.expiries["maturity"] > 0]
    rows = []
    for expiry in unexpired.itertuples():
        forward = ""
        forward_source = ""
        if expiry.used:
            forward = Unit.MONEY.show(expiry.forward)
            forward_source = "Parity" if expiry.from_parity else "Rate and dividend"
        used = f"{expiry.used:,} of {expiry.quoted:,}"
        premium = Unit.POINTS.show(largest_premiums.get(expiry.maturity) or None)
        rows.append([tenor_name(expiry.maturity), used, forward, forward_source, premium])
    return blocks.long_table(["Expiry", "Used", "Forward", "From", "Largest early exercise"], rows, most=_ROWS_IN_VIEW)


def _set_aside_table(chain: Chain) -> Component:
    rows = []
    for quote in chain.set_aside.itertuples():
        expiry = tenor_name(quote.maturity) if quote.maturity > 0 else "Past"
        contract = f"{expiry} {quote.type} {Unit.MONEY.show(quote.strike)}"
        rows.append([contract, Unit.MONEY.show(quote.bid), Unit.MONEY.show(quote.ask), quote.reason])
    return blocks.long_table(["Set aside", "Bid", "Ask", "Why"], rows, most=_ROWS_IN_VIEW, text_columns=(0, 3))


def _expiry_chip(maturity: float) -> Component:
    """Make a chip whose value is the maturity's `repr`, which reads back as exactly the same float."""
    return dmc.Chip(tenor_name(maturity), value=repr(maturity), size="xs", radius="sm", variant="light")


def _unticked_maturities(chips: list[dict], ticked: list[str]) -> list[float]:
    offered = [chip["props"]["value"] for chip in chips]
    return [float(maturity) for maturity in offered if maturity not in ticked]


@callback(
    Output(_OUTCOME, "children"),
    Output(_EXPIRIES, "children"),
    Output(_EXPIRIES, "value"),
    Output(_CARD, "hidden"),
    Input(Store.CASE, "data"),
    Input(_CARD, "id"),
)
def show(stored_case: dict[str, Any], _card: str) -> tuple[Any, ...]:
    """Clean the case's chain, and show the outcome with a chip for each expiry that is still to come."""
    case = Case.from_dict(stored_case)
    chain = option_chain(case)
    maturities = [maturity for maturity in chain.expiries["maturity"].tolist() if maturity > 0]
    chips = [_expiry_chip(maturity) for maturity in maturities]
    ticked = [repr(maturity) for maturity in maturities if not case.chain.leaves_out(maturity)]
    hidden = not case.options
    return _outcome(chain, case.chain), chips, ticked, hidden


@callback(
    Output(part("error", FORM, ALL), "children"),
    Input(part("box", FORM, ALL), "value"),
    Input(part("switch", FORM, ALL), "checked"),
    Input(_EXPIRIES, "value", allow_optional=True),
    State(_EXPIRIES, "children", allow_optional=True),
    State(Store.CASE, "data"),
)
def edit(
    _boxes: list, _switches: list, ticked: list[str] | None, chips: list[dict], stored_case: dict[str, Any]
) -> list[str]:
    """Put the edited rules into the case. A bad entry stays in its box, and in the draft, with its message."""
    shown = forms.by_name(ctx.inputs_list[0])
    switches = forms.by_name(ctx.inputs_list[1])
    old_rules = ChainRules.from_dict(stored_case["chain"])
    if not shown:
        raise PreventUpdate

    numbers, errors = forms.read(ChainRules.quantities.values(), shown)
    changes: dict[str, Any] = numbers | switches | {"exercise": shown["exercise"]}
    if ticked is not None and ctx.triggered_id == _EXPIRIES:
        changes["left_out"] = _unticked_maturities(chips, ticked)
    rules = old_rules.replace(**changes)
    if rules != old_rules:
        session.patch(Store.CASE, {"chain": rules.to_dict()})

    refused_entries = {name: shown[name] for name in errors}
    session.patch(Store.DRAFT, {FORM: refused_entries or None})
    return forms.messages(ctx.outputs_list, errors)


@callback(Input(part("offer", FORM, ALL), "n_clicks"), prevent_initial_call=True)
def accept_offer(clicks: list[int | None]) -> None:
    """Turn on the switch for last prices when the user takes the notice's offer."""
    if not any(clicks):
        raise PreventUpdate
    set_props(part("switch", FORM, "last_prices"), {"checked": True})
