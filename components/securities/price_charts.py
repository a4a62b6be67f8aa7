"""A security's price drawn against the issuer's health, and against one of its own terms."""

from dataclasses import dataclass

import numpy as np

from components.kit.charts.base import Axis, Figure, Plot
from components.kit.charts.curves import MEASURES, SHARE_PRICE
from components.kit.theme import EXPIRIES, INK
from components.securities.instruments import Instrument, Terms
from components.securities.prices import quoted_price, quoted_price_label
from pricing import InputError
from pricing.analysis.bond_valuation import neighbours
from pricing.market.cds import Credit
from pricing.models import Model, StructuralModel
from pricing.quantities import Array, Unit
from pricing.securities.security import Security

_RANK_COLOURS = (EXPIRIES[0], EXPIRIES[3])
_MATURITY_AXIS = Axis("Years to maturity", Unit.YEARS, from_zero=True)
_THRESHOLD_AXIS = Axis("Asset threshold", Unit.MONEY)
_YEARS_DRAWN = 30
_GRID_FRACTIONS = np.linspace(0.1, 1, 24) ** 2
"""Where prices are drawn, as fractions of the axis. They crowd at the start, where a price bends most."""


@dataclass(frozen=True)
class StateVariable:
    """The measure of the issuer's health that `neighbours` varies."""

    name: str
    axis: Axis
    today: float


def state_variable(credit: Credit) -> StateVariable:
    """Return the assets of a structural model, the share price of any other, or the spread of a bare curve."""
    if isinstance(credit, StructuralModel):
        return StateVariable("assets", Axis("Assets per share", Unit.MONEY), credit.assets)
    if isinstance(credit, Model):
        return StateVariable("share price", SHARE_PRICE, credit.equity())
    spread_axis = MEASURES["spread"]._replace(title="5-year CDS spread (bp)")
    return StateVariable("the CDS level", spread_axis, float(credit.cds_spread(5)))


def mark_today(plot: Plot, x: float, prices: list[float]) -> None:
    """Put a diamond on each of today's prices."""
    plot.markers("Today", [x] * len(prices), prices, INK, symbol="diamond", size=9)


def against_state(by_rank: dict[str, Security], credit: Credit, state: StateVariable) -> Figure:
    """Draw each rank's price as the issuer's health varies, with the default barrier if there is one."""
    plot = Plot(state.axis, _price_axis(by_rank))
    credit_by_state = neighbours(credit)
    for (rank, security), colour in zip(by_rank.items(), _RANK_COLOURS, strict=False):
        prices = [quoted_price(security, neighbour) for neighbour in credit_by_state.values()]
        plot.line(rank, list(credit_by_state), prices, colour)
    if isinstance(credit, StructuralModel):
        plot.rule(credit.barrier_label, credit.default_barrier())
    mark_today(plot, state.today, _prices(by_rank, credit))
    return plot.figure()


def against_term(instrument: Instrument, terms: Terms, varied: str, credit: Credit) -> Figure:
    """Draw each rank's price as one term varies. `varied` is "maturity" or "threshold"."""
    by_rank = instrument.by_rank(terms)
    if varied == "maturity":
        axis = _MATURITY_AXIS
        grid = _maturity_grid(terms)
    else:
        axis = _THRESHOLD_AXIS
        grid = _grid(0, 2 * terms["threshold"], including=terms["threshold"])

    prices = np.full((len(by_rank), grid.size), np.nan)
    for column, value in enumerate(grid.tolist()):
        try:
            prices[:, column] = _prices(instrument.by_rank(terms | {varied: value}), credit)
        except InputError:
            continue  # past the firm's own debt there is no price, and the line stops

    plot = Plot(axis, _price_axis(by_rank))
    for rank, rank_prices, colour in zip(by_rank, prices, _RANK_COLOURS, strict=False):
        plot.line(rank, grid, rank_prices, colour)
    mark_today(plot, terms[varied], _prices(by_rank, credit))
    return plot.figure()


def _prices(by_rank: dict[str, Security], credit: Credit) -> list[float]:
    return [quoted_price(security, credit) for security in by_rank.values()]


def _price_axis(by_rank: dict[str, Security]) -> Axis:
    security = next(iter(by_rank.values()))
    return Axis(quoted_price_label(security), Unit.MONEY)


def _grid(start: float, end: float, *, including: float) -> Array:
    return np.union1d(start + (end - start) * _GRID_FRACTIONS, including)


def _maturity_grid(terms: Terms) -> Array:
    """Return maturities after any option's expiry. They are whole periods apart, so that coupon dates stay put."""
    maturity = terms["maturity"]
    grid = _grid(terms.get("expiry", 0), max(_YEARS_DRAWN, maturity), including=maturity)
    frequency = terms.get("frequency")
    if not frequency:
        return grid
    periods_away = np.ceil((grid - maturity) * frequency)
    return np.unique(maturity + periods_away / frequency)
