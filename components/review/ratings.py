"""The firm's real-world default curve against Moody's historical rates."""

import numpy as np

from components.kit.charts.base import YEARS, Axis, Plot
from components.kit.items import Chart, Item, Number, Table, Text, money, percent
from components.kit.theme import EXPIRIES, MUTED, model_colour
from components.review.comparison import fitted, legend_beside
from components.review.review import Review
from pricing.analysis.review import ratings
from pricing.models import StructuralModel
from pricing.quantities import Array, Unit

_HORIZONS = [1, 2, 3, 4, 5, 7, 10]
_MOST_ASSET_RETURN = 1  # a year
_COLOURS = (MUTED, *EXPIRIES, "#cc6fa4")
_SOURCE = (
    "Moody's cumulative default rates for 1970 to 2009, as printed in Barone (2011). Assets are 100 and return 5%."
)
_UNRATED = (
    "No rating can be given. It needs a model with assets and a default barrier, and none of those is consistent "
    "with these quotes."
)


def rated_firms(review: Review) -> list[StructuralModel]:
    """List the firms that a rating may come from: those with a barrier whose model counts."""
    counted = [model for entry, model in fitted(review.entries) if entry.counts and not model.defaults_at_maturity()]
    return [model for model in counted if isinstance(model, StructuralModel)]


def against_ratings(review: Review) -> list[Item]:
    """Give the nearest rating for each firm that may have one, beside the rating classes themselves."""
    firms = rated_firms(review)
    premium = review.case.review.risk_premium
    nearest: Item = _rating_table(firms, premium) if firms else Text("Nearest rating", [_UNRATED])
    return [_firm_chart(firms, premium), nearest, *_rating_classes()]


def _real_world_default(firm: StructuralModel, horizons: Array | list[int], premium: float) -> Array:
    """Return the firm's default probabilities if its assets earn `premium` a year above the rate."""
    asset_return = min(firm.rate + premium, _MOST_ASSET_RETURN)
    return firm.real_world_default_probability(horizons, asset_return)


def _rating_table(firms: list[StructuralModel], premium: float) -> Table:
    rows: list[list[Number | str]] = []
    for firm in firms:
        probabilities = _real_world_default(firm, _HORIZONS, premium)
        rating = ratings.nearest_rating(_HORIZONS, probabilities)
        by_horizon = dict(zip(_HORIZONS, probabilities, strict=True))
        rows.append([firm.label, percent(by_horizon[1]), percent(by_horizon[5]), rating])
    note = (
        f"Real-world, with assets earning {Unit.PERCENT.exact(premium)} a year above the rate, which is an assumption. "
        "Only models with assets and a barrier have such a curve. This is no agency's rating."
    )
    return Table("Nearest rating", ["Model", "1Y default", "5Y default", "Rating"], rows, note)


def _firm_chart(firms: list[StructuralModel], premium: float) -> Chart:
    """Draw the best firm's curve among the rating classes' points."""
    moodys_rates = ratings.default_rates()
    plot = Plot(YEARS, Axis("Real-world default (%, log scale)", Unit.PERCENT))
    plot.layout["yaxis"] |= {"type": "log", "range": [-2, 2], "dtick": 1, "tickformat": "~r"}  # 0.01% to 100%
    for rating, colour in zip(moodys_rates.index, _COLOURS, strict=True):
        rates = moodys_rates.loc[rating, _HORIZONS].replace(0, np.nan)  # a log scale has no zero
        plot.markers(rating, _HORIZONS, rates, colour, size=6)
    if firms:
        best = firms[0]
        years = np.arange(0.5, 10.25, 0.25)
        plot.line(best.label, years, _real_world_default(best, years, premium), model_colour(best.key))
    legend_beside(plot)
    return Chart("The firm against Moody's default rates" if firms else "Moody's default rates", plot.figure())


def _rating_classes() -> list[Item]:
    """Show Barone's model fitted to each rating's default rates."""
    moodys_rates = ratings.default_rates()
    plot = Plot(YEARS, Axis("Real-world default (%)", Unit.PERCENT, from_zero=True))
    years = np.arange(0, 20.25, 0.25)
    rows: list[list[Number | str]] = []
    for rating, colour in zip(moodys_rates.index, _COLOURS, strict=True):
        firm, miss = ratings.rating_firm(rating)
        plot.line(rating, years, firm.default_probability(years), colour, width=1.5, legendgroup=rating)
        plot.markers(
            rating, moodys_rates.columns, moodys_rates.loc[rating], colour, size=6, legendgroup=rating, showlegend=False
        )
        rows.append([rating, money(firm.debt), percent(firm.asset_vol), percent(miss)])
    legend_beside(plot)
    return [
        Chart("Barone's model fitted to each rating", plot.figure()),
        Table("Each rating's firm", ["Rating", "Debt", "Asset volatility", "Typical miss"], rows, _SOURCE),
    ]
