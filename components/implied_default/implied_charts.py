"""The chain of reasoning from the smile to a default probability and the firm's assets, in five charts.

In Carr (2013), s is the forward share price and z the assets less the debt, each over the root of the time left.
"""

from dataclasses import dataclass

import numpy as np
from dash.development.base_component import Component

from components.implied_default.routes import Route, Routes
from components.kit import blocks
from components.kit.charts import curves
from components.kit.charts.base import Axis, Figure, Plot, message
from pricing import Case
from pricing.analysis.model_curves import Backdrop
from pricing.market.options import option_chain
from pricing.models import Carr
from pricing.quantities import Array, Unit

_SHARE_PRICE = curves.SHARE_PRICE._replace(from_zero=False)
_PROBABILITY = curves.MEASURES["probability"]

# The share prices drawn, as multiples of today's. A route's tables have far more rows than a line needs.
_LOWEST_PRICE = 0.3
_HIGHEST_PRICE = 2
_SHARE_CHART_STRIDE = 12
_HIGHEST_PRICE_WITH_ASSETS = 2.5
_ASSET_CHART_STRIDE = 16

_LEAST_PROBABILITY = 1e-12
"""At or below this, the creditors expect no loss from which to work out the assets."""


@dataclass(frozen=True)
class _QuotedRange:
    """The lowest and the highest share price today at which the quotes speak for the local volatility."""

    low: float
    high: float


def cards(
    case: Case, carr: Carr, routes: Routes, debt: float, recovery: float, *, is_debt_assumed: bool
) -> list[Component]:
    """Draw the five charts. The last two rest on the `debt` per share, and say so if it is assumed."""
    assumed = " (debt assumed)" if is_debt_assumed else ""
    quoted = _quoted_range(case, carr)
    vol_chart, probability_chart = _share_charts(carr, routes, quoted)
    equity_chart, risk_chart = _asset_charts(carr, routes, quoted, debt, recovery)
    smile_chart = curves.smile(carr, Backdrop.of(case), quoted_only=True)
    return [
        blocks.chart("1. The smile, fitted", smile_chart, id="implied-smile"),
        blocks.chart("2. Local volatility: assumed outside the shade", vol_chart, id="implied-vol"),
        blocks.chart("3. Default probability against share price", probability_chart, id="implied-chance"),
        blocks.chart(f"4. Equity against assets{assumed}", equity_chart, id="implied-equity"),
        blocks.chart(f"5. Asset volatility against default probability{assumed}", risk_chart, id="implied-risk"),
    ]


def _quoted_range(case: Case, carr: Carr) -> _QuotedRange:
    """Find the share prices today that have the same s as the strikes have at their expiries."""
    quotes = option_chain(case).used
    growth = carr.growth(quotes["maturity"].to_numpy())
    fraction_left = 1 - quotes["maturity"] / carr.maturity
    prices = quotes["aligned_strike"] / growth / np.sqrt(fraction_left)
    return _QuotedRange(prices.min(), prices.max())


def _share_prices(route: Route, carr: Carr) -> Array:
    """Give the share price at each row of a route's tables."""
    return route.inverse.s / carr.normalised(carr.spot) * carr.spot


def _mark_today(plot: Plot, x: float, y: float, route: Route) -> None:
    plot.markers("Today", x, y, route.colour, symbol="diamond", size=11)


def _share_charts(carr: Carr, routes: Routes, quoted: _QuotedRange) -> tuple[Figure, Figure]:
    """Draw the local volatility, and the default probability, against the share price."""
    lowest = min(_LOWEST_PRICE * carr.spot, quoted.low)
    highest = max(_HIGHEST_PRICE * carr.spot, quoted.high)
    vol_plot = Plot(_SHARE_PRICE, Axis("Local volatility (%)", Unit.PERCENT, from_zero=True))
    probability_plot = Plot(_SHARE_PRICE, _PROBABILITY)

    for route in routes.in_order():
        prices = _share_prices(route, carr)
        in_view = (prices > lowest) & (prices < highest)
        rows = np.flatnonzero(in_view)[::_SHARE_CHART_STRIDE]
        local_vols = route.inverse.v[rows] / np.sqrt(carr.maturity)
        vol_plot.line(route.name, prices[rows], local_vols, route.colour, route.dash)
        probability_plot.line(route.name, prices[rows], route.inverse.probability[rows], route.colour, route.dash)

    _mark_today(probability_plot, carr.spot, routes.least_squares.probability, routes.least_squares)
    for plot in (vol_plot, probability_plot):
        plot.shade("Quoted", quoted.low, quoted.high)
    return vol_plot.figure(), probability_plot.figure()


def _asset_charts(
    carr: Carr, routes: Routes, quoted: _QuotedRange, debt: float, recovery: float
) -> tuple[Figure, Figure]:
    """Draw the equity against the assets, and the asset volatility against the default probability."""
    equity_plot = Plot(Axis("Assets per share", Unit.MONEY), curves.SHARE_PRICE)
    risk_plot = Plot(_PROBABILITY, Axis("Asset volatility, in money", Unit.MONEY, from_zero=True))

    for route in routes.in_order():
        has_expected_loss = route.probability > _LEAST_PROBABILITY
        if not has_expected_loss:
            continue
        prices = _share_prices(route, carr)
        probabilities = route.inverse.probability
        assets, asset_vols = _firm_behind(route, carr, debt, recovery)
        in_view = (prices < _HIGHEST_PRICE_WITH_ASSETS * carr.spot) & (assets > 0)  # the model lets assets go negative
        rows = np.flatnonzero(in_view)[::_ASSET_CHART_STRIDE]
        equity_plot.line(route.name, assets[rows], prices[rows], route.colour, route.dash)
        risk_plot.line(route.name, probabilities[rows], asset_vols[rows], route.colour, route.dash)
        if route is routes.least_squares:
            today = route.inverse.today
            _mark_today(equity_plot, assets[today], carr.spot, route)
            _mark_today(risk_plot, route.probability, asset_vols[today], route)
            # The highest share price has the lowest probability.
            risk_plot.shade("Quoted", *np.interp([quoted.high, quoted.low], prices, probabilities))

    return _figure_or_reason(equity_plot), _figure_or_reason(risk_plot)


def _firm_behind(route: Route, carr: Carr, debt: float, recovery: float) -> tuple[Array, Array]:
    """Give the assets per share, and their volatility in money, at each row of a route's tables.

    Today's z is today's s less the creditors' expected loss, which the debt and the recovery supply.
    """
    root_time = np.sqrt(carr.maturity)
    expected_loss = route.probability * debt * (1 - recovery)
    z, asset_vols = route.inverse.firm(carr.normalised(carr.spot) - expected_loss / root_time)
    assets = (debt + root_time * z) / carr.growth(carr.maturity)
    return assets, asset_vols


def _figure_or_reason(plot: Plot) -> Figure:
    if plot.traces:
        return plot.figure()
    return message("These options imply no default,<br>so they say nothing of the assets.")
