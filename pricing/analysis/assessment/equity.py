"""The evidence of the share: its distance to default, from its history or from an entered volatility."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from pricing.analysis.assessment.evidence import HORIZONS, Evidence, Probability, curve_through
from pricing.analysis.calibration.targets import has_spreads
from pricing.analysis.estimation import Estimate, estimate
from pricing.errors import InputError
from pricing.market import Case
from pricing.models import Merton
from pricing.quantities import Array, Unit, listed

_NO_INPUTS = Evidence(market="equity", label="Equity", subject="the share price and the debt")
_YEARS = np.arange(1.0, 11.0)
CORNERS = tuple(product((0.75, 1.25), (0.8, 1.2)))
"""The factors on the debt and on the volatility that bound a figure from the share."""
RANGE_OVER = "the debt moved by 25% and the volatility by 20%, either way"
_UNCHECKED = "No credit quote checks a figure from the share. It rests on the model, and on the debt given."

TermStructure = Callable[[float, float], Array]
"""The default probabilities at 1 to 10 years, given factors on the debt and on the volatility."""


def known_debt(case: Case) -> float | None:
    """The total debt on the case's date: as entered, or else from the last balance sheet by then."""
    reported = [sheet.debt for sheet in case.balance_sheets if sheet.date <= case.date]
    return case.debt or (reported[-1] if reported else None)


def entered_debt_per_share(case: Case) -> float | None:
    """Give the case's debt for each share, if it knows the debt, the share count and the share price."""
    debt = known_debt(case)
    if debt and case.share_count and case.share_price:
        return debt / case.share_count
    return None


def without_later_prices(case: Case) -> Case:
    """Give the case without any prices from after its date, which were not known then.

    A history that ends on the next weekday stays whole, as a file saved after the close often carries that date.
    """
    next_weekday = np.busday_offset(case.date, 1, roll="backward").astype(dt.date)
    if not case.history or case.history[-1].date <= next_weekday:
        return case
    return case.model_copy(update={"history": tuple(day for day in case.history if day.date <= case.date)})


def equity_evidence(case: Case) -> Evidence:
    """What the share says: estimated from its history if that can be done, or else from the entered volatility."""
    failure = ""
    known = without_later_prices(case)
    if case.history and not known.history:
        failure = f"The share prices start on {case.history[0].date}, after the case's date."
    if known.history:
        try:
            return _from_history(estimate(known), known)
        except InputError as error:
            failure = error.plain

    debt = known_debt(case)
    if case.equity_vol and case.share_price and case.share_count and debt:
        evidence = _from_entered_volatility(case.share_price, case.equity_vol, debt / case.share_count, case)
        unused = [f"The share history was not used. {failure}"] if failure else []
        return replace(evidence, warnings=(*evidence.warnings, *unused), technical=tuple(unused))
    return _without_figure(case, failure)


def _without_figure(case: Case, failure: str) -> Evidence:
    has_caps = bool(case.estimation.market_cap) or any(day.market_cap for day in case.history)
    needs = {
        "the share price": case.share_price or case.history,
        "the share's volatility or history": case.equity_vol or case.history,
        "the share count": case.share_count or has_caps,
        "the total debt": known_debt(case),
    }
    missing = [name for name, present in needs.items() if not present]
    if not missing:
        explanation = f"The share's history gives no figure. {failure}"
        return replace(_NO_INPUTS, explanation=explanation, to_add="the share's volatility")
    if case.history or case.equity_vol or case.debt:
        explanation = f"The share gives no figure without {listed(missing)}."
        if case.history and not without_later_prices(case).history:
            explanation += f" {failure}"
        return replace(_NO_INPUTS, explanation=explanation, to_add=listed(missing))
    return replace(_NO_INPUTS, to_add=listed(missing))


def _from_history(estimated: Estimate, case: Case) -> Evidence:
    firm = estimated.model
    values = firm.values()
    share_price = float(firm.equity())

    def first_passage(debt_factor: float, vol_factor: float) -> Array:
        """The assets keep their volatility in money as the debt changes, as it is the share's that was observed."""
        moved = replace(firm, **firm.overridden(values, {"debt": debt_factor * values["debt"]})).at_equity(share_price)
        asset_vol = vol_factor * values["asset_vol"] * firm.assets / moved.assets
        return replace(moved, asset_vol=asset_vol).at_equity(share_price).default_probability(_YEARS)

    term_structure: TermStructure = first_passage
    if firm.defaults_at_maturity():
        term_structure = _merton(share_price, float(firm.equity_vol()), values["debt"], case)
    last_day = estimated.days.iloc[-1]
    explanation = (
        f"The share's figure comes from the {firm.label} model, estimated from {len(estimated.days):,} prices, with "
        f"a market cap of {Unit.MONEY.brief(last_day['equity'])} against debt of {Unit.MONEY.brief(last_day['debt'])}."
    )
    evidence = _with_figures(term_structure, explanation, case)
    return replace(evidence, warnings=(*estimated.warnings, *evidence.warnings), technical=tuple(estimated.warnings))


def _from_entered_volatility(share_price: float, vol: float, debt_per_share: float, case: Case) -> Evidence:
    explanation = (
        f"The share's figure is Merton's distance to default, from a volatility of {Unit.PERCENT.show(vol)} and "
        f"debt of {Unit.MULTIPLE.show(debt_per_share / share_price)} the market cap."
    )
    try:
        return _with_figures(_merton(share_price, vol, debt_per_share, case), explanation, case)
    except InputError as error:
        return replace(_NO_INPUTS, explanation=f"The share gives no figure. {error.plain}")


def _merton(share_price: float, vol: float, debt_per_share: float, case: Case) -> TermStructure:
    """Merton (1974), solved afresh for each horizon with the debt due then, so that each firm has today's share."""

    def term_structure(debt_factor: float, vol_factor: float) -> Array:
        firms = Merton.from_equity(
            equity=share_price,
            equity_vol=vol_factor * vol,
            debt=debt_factor * debt_per_share,
            maturity=_YEARS,
            rate=case.zero_curve().rate(_YEARS),
        )
        return np.maximum.accumulate(firms.default_probability(_YEARS))

    return term_structure


def _with_figures(term_structure: TermStructure, explanation: str, case: Case) -> Evidence:
    central = term_structure(1.0, 1.0)
    corners = [term_structure(*factors) for factors in CORNERS]
    lows = np.min([central, *corners], axis=0)
    highs = np.max([central, *corners], axis=0)
    probabilities = [
        Probability(horizon=float(year), value=float(value), low=float(low), high=float(high), range_over=RANGE_OVER)
        for year, value, low, high in zip(_YEARS, central, lows, highs, strict=True)
        if year in HORIZONS
    ]
    return replace(
        _NO_INPUTS,
        explanation=explanation,
        probabilities=tuple(probabilities),
        curve=curve_through(_YEARS, central, case),
        understates=True,
        warnings=() if has_spreads(case) else (_UNCHECKED,),
    )
