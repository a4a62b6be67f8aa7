"""A convertible's price, sensitivities and hedge. Securities and the report both show these items."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from components.kit.charts.base import Axis, Figure, Plot
from components.kit.items import Chart, Headline, Item, Number, Row, Table, Text, money, percent
from components.kit.theme import EXPIRIES, INK, MUTED
from pricing import Case, InputError
from pricing.analysis.convertible_valuation import convertible_firm, convertible_of, hedge
from pricing.analysis.default_fit import misfits
from pricing.market.bond_yields import FACE
from pricing.market.convertible_terms import ConvertibleTerms
from pricing.models.equity.jump import JumpModel
from pricing.quantities import Unit
from pricing.securities import Convertible
from pricing.securities.convertible import ConvertibleValue

_POINT = 0.01
_TEN_BP = 0.001
_CHART_REACH = 1.6  # times the share price, the conversion price or a trigger, whichever is highest
_NOT_MODELLED = (
    "A trigger acts at once. Tests such as 20 days of 30, call notice, make-whole tables, dividend protection and "
    "cash dividends are not modelled."
)
_WHAT_IF = "The model was fitted with a share that loses everything at default, so this price is a what-if."


def of_case(case: Case) -> list[Item]:
    """Show the case's convertible under the usual firm, or say why it cannot be priced. Empty if it has none."""
    if case.convertible is None:
        return []
    try:
        firm = convertible_firm(case)
        priced = items(case.convertible, case, firm.model)
    except InputError as error:
        return [Text("The convertible has no price", [error.plain])]
    under = Text(f"Priced under {firm.model.label}", [f"{firm.origin}.", *misfits(firm.model, case)])
    return [*priced, _terms_table(case.convertible), under]


def items(terms: ConvertibleTerms, case: Case, model: JumpModel) -> list[Item]:
    """Price a term sheet, per 100 of face value. Raises InputError if it has matured."""
    convertible = convertible_of(terms, case.date)
    value = convertible.value(model)
    notes = [_NOT_MODELLED] if terms.share_loss == 1 else [_WHAT_IF, _NOT_MODELLED]
    shown: list[Item] = [
        _headline(value),
        Chart("Price against the share price", _by_share_price(terms, convertible, value, model)),
        _sensitivities(value, model),
        _hedge_table(terms, convertible, value, model),
    ]
    if terms.market_price:
        shown.append(_implied(terms.market_price, convertible, value, model))
    return [*shown, Text("What the price leaves out", notes)]


def _headline(value: ConvertibleValue) -> Headline:
    show = Unit.MONEY.show
    return Headline(
        [
            ("Clean price", show(value.clean), f"per 100; {show(value.accrued)} accrued"),
            ("Parity", show(value.parity), "if converted now"),
            ("Premium", Unit.PERCENT.show(value.premium), "over parity"),
            ("Bond floor", show(value.bond_floor - value.accrued), "clean, without conversion"),
            ("Loss on default", show(value.default_loss), "if it came today"),
        ]
    )


def _by_share_price(
    terms: ConvertibleTerms, convertible: Convertible, value: ConvertibleValue, model: JumpModel
) -> Figure:
    highest = _CHART_REACH * max(model.spot, terms.conversion_price, *(call.trigger for call in terms.calls))
    share = np.linspace(0.01, 1, 100) * highest
    plot = Plot(Axis("Share price", Unit.MONEY, from_zero=True), Axis("Clean price", Unit.MONEY, from_zero=True))
    straight = replace(convertible, conversion_ratio=0)
    for name, bond, colour in (("Convertible", convertible, EXPIRIES[0]), ("Bond floor", straight, EXPIRIES[2])):
        solution = bond.by_share_price(model)
        plot.line(name, share, np.interp(share, solution.share, solution.values) - value.accrued, colour)
    plot.line("Parity", share, convertible.conversion_ratio * share, MUTED, "dash")
    plot.markers("Today", [model.spot], [value.clean], INK)
    if terms.market_price:
        plot.markers("Market", [model.spot], [terms.market_price], INK, "diamond-open", size=10)
    return plot.figure()


def _sensitivities(value: ConvertibleValue, model: JumpModel) -> Table:
    share_move = _POINT * model.spot
    ratio = value.parity / model.spot
    rows: list[Row] = [
        ["Delta", "of the shares it converts into", percent(value.delta / ratio)],
        ["Gamma", "in delta, if the share rises 1%", percent(value.gamma * share_move / ratio, signed=True)],
        ["Share", "if it rises 1%", money(value.delta * share_move, signed=True)],
        ["Vega", "if volatility rises a point", money(value.vega * _POINT, signed=True)],
        ["Credit", "if the hazard rises a point", money(value.credit * _POINT, signed=True)],
        ["Rates", "if they rise 10 bp", money(value.rho * _TEN_BP, signed=True)],
    ]
    note = "Changes of price are per 100 of face value. The hazard and the volatility move with the share."
    return Table("Sensitivities", ["Risk", "Meaning", "Size"], rows, note)


def _hedge_table(terms: ConvertibleTerms, convertible: Convertible, value: ConvertibleValue, model: JumpModel) -> Table:
    bonds = terms.held / FACE
    share_loss = convertible.share_loss * model.spot
    both = hedge(convertible, value, model)
    hedges = (("None", 0.0, 0.0), ("Shares alone", -value.delta, 0.0), ("Shares and CDS", *both))
    rows: list[Row] = []
    for name, shares, protection in hedges:
        on_default = protection * (1 - model.recovery_rate()) - shares * share_loss - value.default_loss
        amounts = [round(bonds * amount) for amount in (shares, protection, on_default)]
        rows.append([name, *(Number(amount, Unit.COUNT, signed=amount != 0) for amount in amounts)])
    note = (
        "Negative shares are a short sale, and negative protection is sold. The last hedge covers both a small move "
        "and a default, with five-year CDS at par."
    )
    title = f"Hedging {Unit.MONEY.brief(terms.held)} of face value"
    return Table(title, ["Hedge", "Shares", "CDS protection", "Gain on default"], rows, note)


def _implied(price: float, convertible: Convertible, value: ConvertibleValue, model: JumpModel) -> Table:
    rows: list[Row] = []
    notes = ["Each is moved alone. Where the slope is near zero, the price says little of it."]
    solvers: list[tuple[str, float, Callable[[JumpModel, float], float], float]] = [
        ("Volatility", model.equity_vol(), convertible.implied_vol, value.vega),
        ("Hazard today", float(model.local_hazard(model.spot)), convertible.implied_hazard, value.credit),
    ]
    for name, own, solve, slope in solvers:
        try:
            implied = solve(model, price)
        except InputError as error:
            implied = None
            notes.append(error.plain)
        rows.append([name, percent(own), percent(implied), money(slope * _POINT, signed=True)])
    title = f"What a price of {Unit.MONEY.show(price)} implies"
    return Table(title, ["Input", "The model's", "Implied", "Slope, a point"], rows, " ".join(notes))


def _terms_table(terms: ConvertibleTerms) -> Table:
    rows: list[Row] = [["Maturity", str(terms.maturity_date)]]
    for name, quantity in ConvertibleTerms.quantities.items():
        if getattr(terms, name) is not None:
            rows.append([quantity.label, Number(getattr(terms, name), quantity.unit)])
    for call in terms.calls:
        trigger = f", with the share at {Unit.MONEY.show(call.trigger)}" if call.trigger else ""
        rows.append([f"Call from {call.date}{trigger}", money(call.price)])
    rows += [[f"Put on {put.date}", money(put.price)] for put in terms.puts]
    return Table("Terms", ["Term", "Value"], rows)
