"""What history says of firms like this one: how often they went bankrupt, and how they were rated."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pricing.analysis import default_rates
from pricing.analysis.assessment.equity import CORNERS, RANGE_OVER, known_debt, without_later_prices
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, HORIZONS, Evidence, Probability
from pricing.analysis.estimation.rolling import past_years_volatility
from pricing.analysis.estimation.series import series
from pricing.analysis.phrases import spoken_percent
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.options import option_chain
from pricing.quantities import Unit, counted

_PARTS_ADD_UP = 0.1  # of the total debt
_DISTRESS = 0.5  # a five-year probability in the market that leads, and twice the most that history can give
_FAR_TOO_LOW = (
    "The real-world figure may be far too low. The historical rates have a ceiling, of 18% in a year and 25% in five, "
    "and so cannot follow a firm in distress."
)


@dataclass(frozen=True, kw_only=True)
class RealWorld:
    """The figures that come from other firms' history, and from no model of this one."""

    probabilities: tuple[Probability, ...] = ()
    """Over one year and five. Empty if the case lacks the market cap, a volatility or the debt."""
    distance: float | None = None
    rating: str | None = None
    """The letter that the share implies, give or take one."""
    cds_rating: str | None = None
    may_be_far_too_low: bool = False
    """Whether the firm is in such distress that the historical rates, which have a ceiling, cannot follow it."""
    explanation: str = ""
    warnings: tuple[str, ...] = ()

    def at(self, horizon: float) -> Probability | None:
        """The figure for this many years, if there is one."""
        return next((figure for figure in self.probabilities if figure.horizon == horizon), None)


class _Noted(NamedTuple):
    """A figure with the words for where it comes from."""

    value: float
    words: str


class ShareInputs(NamedTuple):
    """What the historical maps read of a firm."""

    equity: float
    debt: float
    vol: _Noted


def share_inputs(case: Case) -> ShareInputs | None:
    """Give the case's market cap, total debt and equity volatility, or None if it lacks one."""
    case = without_later_prices(case)
    equity = _market_cap(case)
    debt = known_debt(case)
    if not (equity and debt):
        return None
    vol = _volatility(case)
    return ShareInputs(equity, debt, vol) if vol else None


def real_world(case: Case, cds: Evidence, lead: Evidence | None) -> RealWorld:
    """Read the case's share, and its five-year spread if `cds` has a curve, through the historical maps.

    The market that leads changes no figure. It only shows where history's should not be believed.
    """
    cds_rating = None
    if cds.curve:
        spread = max(float(cds.curve.cds_spread(HEADLINE_HORIZON)), 1e-6)
        cds_rating = default_rates.letter(default_rates.spread_notch(spread))
    inputs = share_inputs(case)
    if inputs is None:
        return RealWorld(cds_rating=cds_rating)

    equity, debt, vol = inputs
    default_point = _default_point(case, debt)
    distance = float(default_rates.naive_distance(equity, vol.value, default_point.value))
    corners = [
        default_rates.naive_distance(equity, vol_factor * vol.value, debt_factor * default_point.value)
        for debt_factor, vol_factor in CORNERS
    ]
    in_dollars = equity > default_rates.LEAST_IN_DOLLARS
    total_distance = default_rates.naive_distance(equity, vol.value, debt)
    size = "takes the market cap to be in US dollars" if in_dollars else "takes no account of size"
    explanation = (
        "The real-world figure is the rate at which similar US firms went bankrupt from 1980 to 2015. It takes "
        f"{vol.words} of {Unit.PERCENT.show(vol.value)}, and {default_point.words}. The rating is the letter that S&P "
        f"gave to similar firms, written in Moody's letters and give or take one, and {size}. "
        f"{default_rates.NOT_FOR_FINANCIALS}"
    )
    headline = lead.at(HEADLINE_HORIZON) if lead else None
    is_in_distress = headline is not None and headline.low > _DISTRESS
    at_ceiling = bool(default_rates.is_at_ceiling(distance)) or is_in_distress
    return RealWorld(
        probabilities=tuple(_probability(distance, corners, years) for years in HORIZONS),
        distance=distance,
        rating=default_rates.letter(default_rates.share_notch(total_distance, equity if in_dollars else None)),
        cds_rating=cds_rating,
        may_be_far_too_low=at_ceiling,
        explanation=explanation,
        warnings=(_FAR_TOO_LOW,) if at_ceiling else (),
    )


def _probability(distance: float, corners: list[float], years: float) -> Probability:
    rates = default_rates.US_BANKRUPTCIES.probability(np.array([distance, *corners]), years)
    return Probability(
        horizon=years,
        value=float(rates[0]),
        low=float(rates.min()),
        high=float(rates.max()),
        range_over=RANGE_OVER,
        measure="real-world",
    )


def _market_cap(case: Case) -> float | None:
    if case.share_price and case.share_count:
        return case.share_price * case.share_count
    try:
        return float(series(case).equity[-1])
    except InputError:
        return None


def _volatility(case: Case) -> _Noted | None:
    """Give the volatility as entered; or else the last year's, as the map was fitted on; or else the options'."""
    if case.equity_vol:
        return _Noted(case.equity_vol, "the entered volatility")
    realised = past_years_volatility(case)
    if realised:
        return _Noted(realised, "the last year's volatility")
    at_the_money = option_chain(case).at_the_money()
    if len(at_the_money):
        return _Noted(float(at_the_money["vol"].iloc[-1]), "the longest options' volatility")
    return None


def _default_point(case: Case, debt: float) -> _Noted:
    """Give short-term and half of long-term debt, as the map was fitted on, if a balance sheet splits this debt."""
    sheets = [sheet for sheet in case.balance_sheets if sheet.date <= case.date]
    if sheets and sheets[-1].short_debt is not None and sheets[-1].long_debt is not None:
        short = sheets[-1].short_debt
        long = sheets[-1].long_debt
        if abs(short + long - debt) <= _PARTS_ADD_UP * debt:
            return _Noted(short + long / 2, "the short-term and half of the long-term debt")
    return _Noted(debt, "the total debt, which errs high, as those firms counted only half of long-term debt")


def above_the_market(history: RealWorld, lead: Evidence | None) -> list[str]:
    """Warn if similar firms failed clearly more often than the market that leads allows, which is not the rule."""
    for figure in history.probabilities:
        priced = lead.at(figure.horizon) if lead and not lead.understates else None
        if lead and priced and figure.value and figure.low > priced.high:
            within = counted(round(figure.horizon), "years")
            return [
                f"Unusually, similar firms failed more often within {within} ({spoken_percent(figure.value)}) than "
                f"{lead.subject} imply ({spoken_percent(priced.value or priced.high)}). History sees only the share "
                "and the debt, and counts debt that funds loans to customers like any other."
            ]
    return []
