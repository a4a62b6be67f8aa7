"""The firm's real-world default curve and implied ratings, against Moody's historical rates."""

import numpy as np

from components.kit.charts.base import YEARS, Axis, Plot
from components.kit.items import Chart, Item, Number, Table, money, percent
from components.kit.theme import EXPIRIES, INK, MUTED, model_colour
from components.review.assessment import CDS_RATING, real_world_table
from components.review.comparison import fitted, legend_beside
from components.review.review import Review
from pricing.analysis.default_rates import RISK_PRICE, US_BANKRUPTCIES
from pricing.analysis.review import ratings
from pricing.market.settings import ReviewSettings
from pricing.models import StructuralModel
from pricing.quantities import Array, Unit

_HORIZONS = [1, 2, 3, 4, 5, 7, 10]
_YEARS = np.arange(1, 10.25, 0.25)
_MOST_ASSET_RETURN = 1  # a year
_COLOURS = (MUTED, *EXPIRIES, "#cc6fa4")
_SOURCE = (
    "Moody's cumulative default rates for 1970 to 2009, as printed in Barone (2011). Assets are 100 and return 5%."
)


def against_ratings(review: Review) -> list[Item]:
    """Give what became of similar firms, beside the figures of the models that count, and the rating classes."""
    chart = _firm_chart(review, _counted_firms(review))
    return [*real_world_table(review.assessment), chart, *models_and_classes(review)]


def models_and_classes(review: Review) -> list[Item]:
    """Give the rating classes, and the models' own real-world figures."""
    firms = _counted_firms(review)
    own_figures = [_model_table(firms, review.case.review)] if firms else []
    return [*_rating_classes(), *own_figures]


def of_the_firm(review: Review) -> list[Item]:
    """Give only what is about this firm, which is nothing if no market implies a rating."""
    history = real_world_table(review.assessment)
    if not history:
        return []
    if review.assessment.real_world.distance is None:
        return [table._replace(title="The rating that CDS imply", note=CDS_RATING) for table in history]
    return [*history, _firm_chart(review, firms=[])]


def _counted_firms(review: Review) -> list[StructuralModel]:
    counted = [model for entry, model in fitted(review.entries) if entry.counts and not model.defaults_at_maturity()]
    return [model for model in counted if isinstance(model, StructuralModel)]


def _real_world_default(firm: StructuralModel, horizons: Array | list[int], settings: ReviewSettings) -> Array:
    """Return a model's own real-world probabilities, at the analyst's premium or else at a price of risk."""
    asset_vol = firm.equity_vol() * firm.equity() / (firm.delta() * firm.assets)
    premium = settings.risk_premium if settings.uses_risk_premium else RISK_PRICE * asset_vol
    return firm.real_world_default_probability(horizons, min(firm.rate + premium, _MOST_ASSET_RETURN))


def _model_table(firms: list[StructuralModel], settings: ReviewSettings) -> Table:
    rows: list[list[Number | str]] = []
    for firm in firms:
        one_year, five_years = _real_world_default(firm, [1, 5], settings)
        rows.append([firm.label, percent(one_year), percent(five_years)])
    premium = f"{RISK_PRICE:g} times their volatility"
    if settings.uses_risk_premium:
        premium = f"{Unit.PERCENT.exact(settings.risk_premium)} a year"
    note = (
        f"The assets are assumed to earn {premium} above the rate. Tested on real firms, such figures foresee too "
        "many defaults, so no rating is taken from them."
    )
    return Table("Each model's own real-world figure", ["Model", "1Y default", "5Y default"], rows, note)


def _firm_chart(review: Review, firms: list[StructuralModel]) -> Chart:
    """Draw the curve of similar firms, and the best model's own, among the rating classes' points."""
    moodys_rates = ratings.default_rates()
    plot = Plot(YEARS, Axis("Real-world default (%, log scale)", Unit.PERCENT))
    plot.layout["yaxis"] |= {"type": "log", "range": [-2, 2], "dtick": 1, "tickformat": "~r"}  # 0.01% to 100%
    for rating, colour in zip(moodys_rates.index, _COLOURS, strict=True):
        rates = moodys_rates.loc[rating, _HORIZONS].replace(0, np.nan)  # a log scale has no zero
        plot.markers(rating, _HORIZONS, rates, colour, size=6)
    distance = review.assessment.real_world.distance
    if distance is not None:
        plot.line("Similar firms", _YEARS, US_BANKRUPTCIES.probability(distance, _YEARS), INK)
    if firms:
        own = _real_world_default(firms[0], _YEARS, review.case.review)
        plot.line(firms[0].label, _YEARS, own, model_colour(firms[0].key), "dash")
    legend_beside(plot)
    has_firm = distance is not None or firms
    return Chart("The firm against Moody's default rates" if has_firm else "Moody's default rates", plot.figure())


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
