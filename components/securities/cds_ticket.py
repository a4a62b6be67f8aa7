"""A standard CDS contract: its terms, which the case keeps, and what it is worth."""

from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.kit import blocks, forms
from components.kit.charts.base import YEARS, Axis, Plot
from components.kit.forms import part
from components.kit.theme import EXPIRIES, INK
from pricing import Case
from pricing.analysis.bond_valuation import Pricer, neighbours
from pricing.market.settings import CdsPosition
from pricing.quantities import Unit, tenor_name
from pricing.securities.cds import clean_value, schedule, ticket

KEY, TITLE, SUMMARY = "cds", "CDS ticket", "The standard contract, traded on the case's date."
TERMS = ("notional", "coupon", "tenor", "side")


def layout(form: str, position: CdsPosition) -> Component:
    fields = [
        forms.field(form, q, forms.on_screen(q, getattr(position, q.name))) for q in CdsPosition.quantities.values()
    ]
    side = forms.segments(part("box", form, "side"), "Protection", {"buyer": "Buy", "seller": "Sell"}, position.side)
    return blocks.section("Terms", *fields, forms.labelled(form, "side", "Protection", side))


def read(shown: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    values, errors = forms.read(CdsPosition.quantities.values(), shown)
    return values | {"side": shown["side"]}, errors


def _whole(amount: float, *, signed: bool = False) -> str:
    return f"{round(amount) + 0:{'+' if signed else ''},}".replace("-", "−")


def results(position: CdsPosition, case: Case, pricer: Pricer, state: tuple[str, Axis, float]) -> list[Component]:
    credit, today = pricer.credit, case.date
    found, show = ticket(position, credit, today), _whole if position.notional >= 1e4 else Unit.MONEY.show
    points = Unit.PERCENT.show(abs(found.clean) / position.notional)
    interval = pricer.interval(lambda firm: clean_value(position, firm, today))

    def paid(amount: float) -> str:
        return "you pay" if amount >= 0 else "you receive"

    figures = [
        blocks.figure("Clean upfront", show(abs(found.clean)), f"{paid(found.clean)} {points}"),
        blocks.figure("Accrued", show(abs(found.accrued)), paid(-found.accrued or -1)),
        blocks.figure("Cash", show(abs(found.cash)), paid(found.cash)),
        blocks.figure("CS01", show(found.cs01, signed=True), "if spreads rise 1 bp"),
        blocks.figure(
            "Jump to default",
            show(found.jump_to_default, signed=True),
            f"at {Unit.PERCENT.show(credit.recovery_rate())} recovery",
        ),
        blocks.figure(
            "Par spread", Unit.BP.show(found.par_spread), f"{tenor_name(position.tenor)} ends {found.maturity_date}"
        ),
    ]
    name, axis, now = state
    worth = Axis("Clean value to you", Unit.MONEY)
    by_state, by_tenor, others = Plot(axis, worth), Plot(YEARS, worth), neighbours(credit)
    by_state.line(
        "Value", list(others), [clean_value(position, other, today) for other in others.values()], EXPIRIES[0]
    )
    tenors = np.union1d([0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10], position.tenor).tolist()
    by_tenor.line(
        "Value", tenors, [clean_value(position.replace(tenor=each), credit, today) for each in tenors], EXPIRIES[0]
    )
    for plot, at in ((by_state, now), (by_tenor, position.tenor)):
        plot.markers("Today", at, found.clean, INK, "diamond", 9)
    rows = [
        [*map(str, row[:4]), Unit.MONEY.show(row.amount), Unit.PERCENT.show(row.survival), f"{row.discount:.4f}"]
        for row in schedule(position, credit, today).itertuples(index=False)
    ]
    header = ["From", "To", "Paid", "Days", "Premium", "Survival, risk-neutral", "Discount factor"]
    note = "Cash settles in three weekdays. The first premium is paid in full, which is why the accrued is rebated."
    if interval:
        note += f" The 95% interval of the clean value is {' to '.join(map(show, interval.ends))}."
    return [
        blocks.headline(figures),
        blocks.grid(
            blocks.chart(f"Value against {name}", by_state.figure(), id="price-state"),
            blocks.chart("Value against tenor", by_tenor.figure(), id="price-term"),
        ),
        blocks.card(
            "Schedule", blocks.long_table(header, rows, text_columns=(0, 1, 2)), html.Div(note, className="help")
        ),
    ]
