"""A standard CDS contract: its terms, which the case keeps, and what it is worth."""

import datetime as dt
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.kit import blocks, forms
from components.kit.charts.base import YEARS, Axis, Plot
from components.kit.forms import part
from components.kit.theme import EXPIRIES
from components.securities.price_charts import mark_today, state_variable
from pricing.analysis.bond_valuation import Pricer, neighbours
from pricing.market.cds import Credit
from pricing.market.settings import CdsPosition
from pricing.quantities import Unit, tenor_name
from pricing.securities.cds import Ticket, clean_value, schedule, ticket

KEY = "cds"
TITLE = "CDS ticket"
SUMMARY = "The standard contract, traded on the case's date."
TERMS = ("notional", "coupon", "tenor", "side")

_SIDES = {"buyer": "Buy", "seller": "Sell"}
_WHOLE_AMOUNTS_FROM = 10_000  # of notional
_TENORS_DRAWN = (0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
_VALUE_AXIS = Axis("Clean value to you", Unit.MONEY)
_COLOUR = EXPIRIES[0]


def layout(form: str, position: CdsPosition) -> Component:
    """Build the form for the contract's terms."""
    fields = []
    for name, quantity in CdsPosition.quantities.items():
        fields.append(forms.field(form, quantity, forms.on_screen(quantity, getattr(position, name))))
    side = forms.segments(part("box", form, "side"), "Protection", _SIDES, position.side)
    return blocks.section("Terms", *fields, forms.labelled(form, "side", "Protection", side))


def read(shown: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the form's good terms, and a message for each box at fault."""
    values, errors = forms.read(CdsPosition.quantities.values(), shown)
    return values | {"side": shown["side"]}, errors


def results(position: CdsPosition, today: dt.date, pricer: Pricer) -> list[Component]:
    """Value the contract, and return its headline, its charts and its schedule of premiums."""
    credit = pricer.credit
    valuation = ticket(position, credit, today)
    charts = blocks.grid(
        _against_state(position, credit, today, valuation),
        _against_tenor(position, credit, today, valuation),
    )
    schedule_card = blocks.card("Schedule", _schedule_table(position, credit, today), _note(position, pricer, today))
    return [_headline(position, credit, valuation), charts, schedule_card]


def _amount(position: CdsPosition, amount: float, *, signed: bool = False) -> str:
    """Show an amount of money, without decimals if the position is large."""
    if position.notional < _WHOLE_AMOUNTS_FROM:
        return Unit.MONEY.show(amount, signed=signed)
    whole = round(amount)
    text = f"{whole:+,}" if signed else f"{whole:,}"
    return text.replace("-", "−")


def _direction(*, pays: bool) -> str:
    return "you pay" if pays else "you receive"


def _headline(position: CdsPosition, credit: Credit, valuation: Ticket) -> Component:
    upfront = _amount(position, abs(valuation.clean))
    points_upfront = Unit.PERCENT.show(abs(valuation.clean) / position.notional)
    accrued = _amount(position, abs(valuation.accrued))
    cash = _amount(position, abs(valuation.cash))
    cs01 = _amount(position, valuation.cs01, signed=True)
    jump_to_default = _amount(position, valuation.jump_to_default, signed=True)
    recovery = Unit.PERCENT.show(credit.recovery_rate())
    maturity = f"{tenor_name(position.tenor)} ends {valuation.maturity_date}"
    return blocks.headline(
        [
            blocks.figure("Clean upfront", upfront, f"{_direction(pays=valuation.clean >= 0)} {points_upfront}"),
            blocks.figure("Accrued", accrued, _direction(pays=valuation.accrued < 0)),  # it is a rebate
            blocks.figure("Cash", cash, _direction(pays=valuation.cash >= 0)),
            blocks.figure("CS01", cs01, "if spreads rise 1 bp"),
            blocks.figure("Jump to default", jump_to_default, f"at {recovery} recovery"),
            blocks.figure("Par spread", Unit.BP.show(valuation.par_spread), maturity),
        ]
    )


def _against_state(position: CdsPosition, credit: Credit, today: dt.date, valuation: Ticket) -> Component:
    state = state_variable(credit)
    credit_by_state = neighbours(credit)
    values = [clean_value(position, neighbour, today) for neighbour in credit_by_state.values()]
    plot = Plot(state.axis, _VALUE_AXIS)
    plot.line("Value", list(credit_by_state), values, _COLOUR)
    mark_today(plot, state.today, [valuation.clean])
    return blocks.chart(f"Value against {state.name}", plot.figure(), id="price-state")


def _against_tenor(position: CdsPosition, credit: Credit, today: dt.date, valuation: Ticket) -> Component:
    tenors = np.union1d(_TENORS_DRAWN, position.tenor).tolist()
    values = [clean_value(position.replace(tenor=tenor), credit, today) for tenor in tenors]
    plot = Plot(YEARS, _VALUE_AXIS)
    plot.line("Value", tenors, values, _COLOUR)
    mark_today(plot, position.tenor, [valuation.clean])
    return blocks.chart("Value against tenor", plot.figure(), id="price-term")


def _schedule_table(position: CdsPosition, credit: Credit, today: dt.date) -> Component:
    rows = []
    for premium in schedule(position, credit, today).itertuples(index=False):
        rows.append(
            [
                str(premium.start),
                str(premium.end),
                str(premium.paid),
                str(premium.days),
                Unit.MONEY.show(premium.amount),
                Unit.PERCENT.show(premium.survival),
                f"{premium.discount:.4f}",
            ]
        )
    header = ["From", "To", "Paid", "Days", "Premium", "Survival, risk-neutral", "Discount factor"]
    return blocks.long_table(header, rows, text_columns=(0, 1, 2))


def _note(position: CdsPosition, pricer: Pricer, today: dt.date) -> Component:
    """Explain the settlement, and give the value's confidence interval if it has one."""
    note = "Cash settles in three weekdays. The first premium is paid in full, which is why the accrued is rebated."
    interval = pricer.interval(lambda firm: clean_value(position, firm, today))
    if interval:
        low, high = interval.ends
        note += f" The 95% interval of the clean value is {_amount(position, low)} to {_amount(position, high)}."
    return html.Div(note, className="help")
