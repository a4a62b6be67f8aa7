"""A security's price, taken apart and drawn."""

from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.estimates import interval_text
from components.securities import price_charts
from components.securities.instruments import Instrument, Terms
from components.securities.prices import credit_for, needs_flat_rate, quoted_price, quoted_price_label
from pricing.analysis.bond_valuation import Pricer
from pricing.market.cds import Credit
from pricing.quantities import Unit
from pricing.securities import Bond, BondOption, CompoundCall
from pricing.securities.security import Security

Figures = dict[str, str]
"""One security's figures as text, by label, with the price first."""

_INTERVAL = "95% interval"
_HEADLINE_LABELS = ("Clean price", "Price", "Yield", "Spread")
_PERPETUAL_HORIZON = 5  # years of default risk to quote for a security that has no maturity


def results(instrument: Instrument, terms: Terms, pricer: Pricer) -> list[Component]:
    """Price the instrument at each rank, and return its headline, its charts and its details."""
    by_rank = instrument.by_rank(terms)
    figures_by_rank = {rank: _figures(security, pricer) for rank, security in by_rank.items()}
    headline = _headline(figures_by_rank, terms, pricer)

    details = _figures_card(instrument.title, by_rank, figures_by_rank)
    bonds = {rank: security for rank, security in by_rank.items() if isinstance(security, Bond)}
    if bonds:
        details = blocks.grid(details, _price_split_card(bonds, pricer.credit))
    return [headline, _charts(instrument, terms, pricer.credit), details]


def _figures(security: Security, pricer: Pricer) -> Figures:
    credit = credit_for(security, pricer.credit)
    figures = {quoted_price_label(security): Unit.MONEY.show(quoted_price(security, credit))}
    interval = pricer.interval(lambda firm: quoted_price(security, firm))
    if interval:
        figures[_INTERVAL] = interval_text(interval)

    if isinstance(security, Bond):
        figures |= _bond_figures(security, credit)
    elif isinstance(security, BondOption):
        figures["The bond's full price"] = Unit.MONEY.show(Bond.price(security.bond, credit))
    elif isinstance(security, CompoundCall):
        probability = security.exercise_probability(credit)
        figures["Risk-neutral chance that both calls are exercised"] = Unit.PERCENT.show(probability)
    return figures


def _bond_figures(bond: Bond, credit: Credit) -> Figures:
    """Work out a bond's figures. An embedded option moves the spread and the discount from the straight bond's."""
    full_price = bond.price(credit)
    straight = bond.value(credit)
    promised_yield = bond.yield_at(full_price)
    spread = straight.spread + promised_yield - straight.yield_
    credit_discount = 1 - (1 - straight.credit_discount) * full_price / straight.full

    figures = {"Accrued interest": Unit.MONEY.show(straight.accrued), "Full price": Unit.MONEY.show(full_price)}
    has_option = type(bond) is not Bond
    if has_option:
        figures["Of which the option"] = Unit.MONEY.show(full_price - straight.full, signed=True)
    figures["Yield"] = Unit.PERCENT.show(promised_yield)
    figures["Spread"] = Unit.BP.show(spread)
    figures["Credit discount"] = Unit.PERCENT.show(credit_discount)
    return figures


def _headline(figures_by_rank: dict[str, Figures], terms: Terms, pricer: Pricer) -> Component:
    tiles = []
    for rank, figures in figures_by_rank.items():
        labels = [label for label in figures if label in _HEADLINE_LABELS]
        price_label = labels[0]
        for label in labels:
            title = f"{rank}: {label.lower()}" if len(figures_by_rank) > 1 else label
            note = f"95%: {figures[_INTERVAL]}" if label == price_label and pricer.estimate else ""
            tiles.append(blocks.figure(title, figures[label], note))

    years = terms.get("maturity", _PERPETUAL_HORIZON)
    probability = Unit.PERCENT.show(pricer.credit.default_probability(years))
    tiles.append(blocks.figure(f"Default within {Unit.YEARS.show(years)}", probability, "risk-neutral"))
    return blocks.headline(tiles)


def _figures_card(title: str, by_rank: dict[str, Security], figures_by_rank: dict[str, Figures]) -> Component:
    """Tabulate every figure, with a column for each rank."""
    first_rank = next(iter(by_rank))
    rows = []
    for label in figures_by_rank[first_rank]:
        cells = [figures[label] for figures in figures_by_rank.values()]
        rows.append([label, *cells])
    table = blocks.table(["", *figures_by_rank], rows)
    return blocks.card(title, table, html.Div(_conventions_note(by_rank[first_rank]), className="help"))


def _conventions_note(security: Security) -> str:
    note = ""
    if isinstance(security, Bond):
        note += "The yield is continuous, to maturity. "
        note += "Spread and discount are against the same payments with no default. "
    if needs_flat_rate(security):
        note += "It is priced at the model's flat rate."
    return note


def _price_split_card(bonds: dict[str, Bond], credit: Credit) -> Component:
    splits = []
    for rank, bond in bonds.items():
        value = bond.value(credit_for(bond, credit))
        shares = blocks.shares({"Coupons": value.coupons, "Principal": value.principal, "Recovery": value.recovery})
        splits.append(html.Div([html.Div(rank, className="dim"), shares], className="rank"))
    return blocks.card("What the straight bond's full price pays for", *splits)


def _charts(instrument: Instrument, terms: Terms, credit: Credit) -> Component:
    state = price_charts.state_variable(credit)
    varied_term = "maturity" if "maturity" in terms else "threshold"
    against_state = price_charts.against_state(instrument.by_rank(terms), credit, state)
    against_term = price_charts.against_term(instrument, terms, varied_term, credit)
    return blocks.grid(
        blocks.chart(f"Price against {state.name}", against_state, id="price-state"),
        blocks.chart(f"Price against {varied_term}", against_term, id="price-term"),
    )
