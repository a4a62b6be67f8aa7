"""A security's price, taken apart and drawn, and the model's columns in the case's bond list."""

from contextlib import suppress
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.charts.base import Axis, Figure, Plot
from components.kit.charts.curves import MEASURES, SHARE_PRICE
from components.kit.estimates import ends
from components.kit.quote_tables import TABLES, Row
from components.kit.theme import EXPIRIES, INK
from components.securities.instruments import Instrument
from pricing import Case, InputError
from pricing.analysis.bond_valuation import ListedBond, Pricer, flat, listed_bond, neighbours
from pricing.market.cds import Credit
from pricing.market.records import BondQuote
from pricing.models import Model, StructuralModel
from pricing.quantities import Unit
from pricing.securities import Bond, CompoundCall, DollarInDefault, Guarantee
from pricing.securities.security import Security

_COLOURS = (EXPIRIES[0], EXPIRIES[3])
_PARTS = {"coupons": "Coupons", "principal": "Principal", "recovery": "Recovery"}


def _setting(security: Security, credit: Credit) -> Credit:
    return credit if type(security) in (Bond, Guarantee, DollarInDefault) else flat(credit)


def _price(security: Security, credit: Credit) -> float:
    return security.price(_setting(security, credit))


def _quoted(security: Security, credit: Credit) -> float:
    """The clean price where there is one."""
    return _price(security, credit) - (security.accrued() if isinstance(security, Bond) else 0)


def results(instrument: Instrument, terms: dict[str, float], pricer: Pricer) -> list[Component]:
    ranks = instrument.by_rank(terms)
    columns = {rank: _figures(security, pricer) for rank, security in ranks.items()}
    labels = list(next(iter(columns.values())))
    figures = [
        blocks.figure(
            f"{rank}: {label.lower()}" if len(ranks) > 1 else label,
            column[label],
            f"95%: {column['95% interval']}" if at == 0 and pricer.estimate else "",
        )
        for rank, column in columns.items()
        for at, label in enumerate(label for label in labels if label in ("Clean price", "Price", "Yield", "Spread"))
    ]
    chance = Unit.PERCENT.show(pricer.credit.default_probability(years := terms.get("maturity", 5)))
    figures.append(blocks.figure(f"Default within {Unit.YEARS.show(years)}", chance, "risk-neutral"))
    table = blocks.table(["", *columns], [[label, *(each[label] for each in columns.values())] for label in labels])
    cards = [blocks.card(instrument.title, table, html.Div(_basis(next(iter(ranks.values()))), className="help"))]
    if bonds := {rank: bond for rank, bond in ranks.items() if isinstance(bond, Bond)}:
        splits = [_split(rank, bond, pricer.credit) for rank, bond in bonds.items()]
        cards.append(blocks.card("What the straight bond's full price pays for", *splits))
    name, axis, today = state_axis(pricer.credit)
    along = "maturity" if "maturity" in terms else "threshold"
    return [
        blocks.headline(figures),
        blocks.grid(
            blocks.chart(f"Price against {name}", _against_state(ranks, pricer.credit, axis, today), id="price-state"),
            blocks.chart(
                f"Price against {along}", _against_term(instrument, terms, along, pricer.credit), id="price-term"
            ),
        ),
        blocks.grid(*cards) if len(cards) > 1 else cards[0],
    ]


def _figures(security: Security, pricer: Pricer) -> dict[str, str]:
    money, credit = Unit.MONEY, _setting(security, pricer.credit)
    price, figures = security.price(credit), {}
    figures["Clean price" if isinstance(security, Bond) else "Price"] = money.show(_quoted(security, credit))
    if interval := pricer.interval(lambda firm: _quoted(security, firm)):
        figures["95% interval"] = ends(interval)
    if isinstance(security, Bond):
        straight, promised = security.value(credit), security.yield_at(price)
        figures |= {"Accrued interest": money.show(straight.accrued), "Full price": money.show(price)}
        if type(security) is not Bond:
            figures["Of which the option"] = money.show(price - straight.full, signed=True)
        figures["Yield"] = Unit.PERCENT.show(promised)
        figures["Spread"] = Unit.BP.show(straight.spread + promised - straight.yield_)
        figures["Credit discount"] = Unit.PERCENT.show(1 - (1 - straight.credit_discount) * price / straight.full)
    elif bond := getattr(security, "bond", None):
        figures["The bond's full price"] = money.show(Bond.price(bond, credit))
    elif isinstance(security, CompoundCall):
        figures["Risk-neutral chance that both calls are exercised"] = Unit.PERCENT.show(
            security.exercise_probability(credit)
        )
    return figures


def _basis(security: Security) -> str:
    bond = "The yield is continuous, to maturity. Spread and discount are against the same payments with no default. "
    rates = "" if type(security) in (Bond, Guarantee, DollarInDefault) else "It is priced at the model's flat rate."
    return bond * isinstance(security, Bond) + rates


def _split(rank: str, bond: Bond, credit: Credit) -> Component:
    value = bond.value(_setting(bond, credit))._asdict()
    shares = blocks.shares({label: value[name] for name, label in _PARTS.items()})
    return html.Div([html.Div(rank, className="dim"), shares], className="rank")


def state_axis(credit: Credit) -> tuple[str, Axis, float]:
    """What `neighbours` varies: its name, its axis, and its value today."""
    if isinstance(credit, StructuralModel):
        return "assets", Axis("Assets per share", Unit.MONEY), credit.assets
    if isinstance(credit, Model):
        return "share price", SHARE_PRICE, credit.equity()
    return "the CDS level", MEASURES["spread"]._replace(title="5-year CDS spread (bp)"), float(credit.cds_spread(5))


def _value_axis(ranks: dict[str, Security]) -> Axis:
    return Axis("Clean price" if isinstance(next(iter(ranks.values())), Bond) else "Price", Unit.MONEY)


def _mark_today(plot: Plot, ranks: dict[str, Security], at: float, credit: Credit) -> Figure:
    plot.markers("Today", [at] * len(ranks), [_quoted(each, credit) for each in ranks.values()], INK, "diamond", 9)
    return plot.figure()


def _against_state(ranks: dict[str, Security], credit: Credit, axis: Axis, today: float) -> Figure:
    plot, others = Plot(axis, _value_axis(ranks)), neighbours(credit)
    for (rank, security), colour in zip(ranks.items(), _COLOURS, strict=False):
        plot.line(rank, list(others), [_quoted(security, other) for other in others.values()], colour)
    if isinstance(credit, StructuralModel):
        plot.rule(credit.barrier_label, credit.default_barrier())
    return _mark_today(plot, ranks, today, credit)


def _against_term(instrument: Instrument, terms: dict[str, float], name: str, credit: Credit) -> Figure:
    ranks, now, first = instrument.by_rank(terms), terms[name], terms.get("expiry", 0)
    dated = name == "maturity"
    plot = Plot(
        Axis("Years to maturity", Unit.YEARS, True) if dated else Axis("Asset threshold", Unit.MONEY),
        _value_axis(ranks),
    )
    last = max(30, now) if dated else 2 * now
    places = np.union1d(first + (last - first) * np.linspace(0.1, 1, 24) ** 2, now)
    if dated and (frequency := terms.get("frequency")):  # whole periods apart, so that the coupon dates stay put
        places = np.unique(now + np.ceil((places - now) * frequency) / frequency)
    prices = np.full((len(ranks), places.size), np.nan)
    for at, place in enumerate(places.tolist()):
        with suppress(InputError):  # past the firm's own debt
            prices[:, at] = [_quoted(each, credit) for each in instrument.by_rank(terms | {name: place}).values()]
    for rank, row, colour in zip(ranks, prices, _COLOURS, strict=False):
        plot.line(rank, places, row, colour)
    return _mark_today(plot, ranks, now, credit)


def bond_columns(*, intervals: bool) -> list[dict[str, Any]]:
    """The bond list's columns, with the model's beside them. A script fills those from `bond_cells`."""
    widths = {"Model price": 76, "95% interval": 118, "Model less market": 88, "Implied recovery": 80}
    return TABLES["bonds"].columns() + [
        {
            "colId": header,
            "headerName": header,
            "valueGetter": {"function": "computedCell(params)"},
            "editable": False,
            "suppressNavigable": True,
            "type": "rightAligned",
            "cellClass": "ag-right-aligned-cell computed",
            "pinned": "right",
            "width": width,
            "flex": 0,
        }
        for header, width in widths.items()
        if intervals or "%" not in header
    ]


def bond_cells(rows: list[Row], case: Case, pricer: Pricer) -> tuple[dict[str, dict[str, str]], list[str]]:
    """The text of the model's columns, by column and row, and a remark for each figure that is missing."""
    table, priced, remarks = TABLES["bonds"], {}, []
    for number, row in enumerate(rows, 1):
        for good in table.read([row])[0]:
            quote = BondQuote.from_dict(good)
            priced[row["row"]] = quote, (bond := listed_bond(quote, case, pricer))
            remarks += [f"Row {number}: {bond.remark}"] * bool(bond.remark)

    def gap(quote: BondQuote, bond: ListedBond) -> str:
        return Unit.MONEY.show(bond.clean - quote.price if bond.clean and quote.price else None, signed=True)

    shown: dict[str, Any] = {
        "Model price": lambda _, bond: Unit.MONEY.show(bond.clean),
        "95% interval": lambda _, bond: ends(bond.interval),
        "Model less market": gap,
        "Implied recovery": lambda _, bond: Unit.PERCENT.show(bond.implied_recovery),
    }
    return {header: {key: text(*pair) for key, pair in priced.items()} for header, text in shown.items()}, remarks
