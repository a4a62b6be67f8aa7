"""The case's convertible: its terms in years, the firm to price it under, its hedge and its stress."""

import datetime as dt
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from pricing.analysis.assessment.evidence import HEADLINE_HORIZON
from pricing.analysis.calibration import best_model
from pricing.analysis.calibration.targets import has_spreads, markets
from pricing.analysis.default_fit import Origin, explored_model, joint_model
from pricing.analysis.estimation.rolling import past_years_volatility
from pricing.analysis.stress.links import shocked
from pricing.analysis.stress.outcome import Stress
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.bond_yields import FACE
from pricing.market.convertible_terms import ConvertibleTerms
from pricing.market.options import option_chain
from pricing.market.settings import FitSettings
from pricing.models import Model, model_class
from pricing.models.equity.jump import JumpModel
from pricing.quantities import Unit
from pricing.securities import Convertible, years_to
from pricing.securities.convertible import ConvertibleValue
from pricing.securities.early_exercise import jump_model

_SMALL_MOVE = 0.01
_LOG_REACH = 5.0
_FEWEST_STRIKES = 3  # at one expiry
_LINK_PARAMETERS = ("power", "vol_share", "beta")
_FITTED_INPUTS = (
    "date",
    "share_price",
    "dividend_yield",
    "recovery",
    "convention",
    "rates",
    "cds",
    "bonds",
    "options",
    "chain",
)


def convertible_of(terms: ConvertibleTerms, today: dt.date) -> Convertible:
    """Build the convertible as it stands today, per 100 of face value. Calls and puts that have lapsed are dropped."""
    if terms.maturity_date <= today:
        raise InputError(f"The maturity must be after the case's date, {today}.", field="maturity_date")
    maturity = years_to(today, terms.maturity_date, terms.frequency)

    def years(date: dt.date) -> float:
        """Count back from maturity, so that a right on a coupon date falls exactly on it."""
        if date == terms.maturity_date:
            return maturity
        return max(maturity - years_to(date, terms.maturity_date, terms.frequency), 0.0)

    ends = [*(call.date for call in terms.calls[1:]), terms.maturity_date]
    steps = zip(terms.calls, ends, strict=False)
    return Convertible(
        maturity,
        terms.coupon,
        terms.frequency,
        terms.recovery,
        conversion_ratio=FACE / terms.conversion_price,
        calls=[(years(call.date), years(end), call.price, call.trigger) for call, end in steps if end > today],
        puts=[(years(put.date), put.price) for put in terms.puts if put.date >= today],
        share_loss=terms.share_loss,
    )


class ConvertibleFirm(NamedTuple):
    """A firm to price convertibles under, and where it comes from."""

    model: JumpModel
    origin: str


def convertible_firm(case: Case, model_type: type[Model] | None = None) -> ConvertibleFirm:
    """Fit a jump-to-default model to the case, unless the user has set it in the explorer.

    Only a smile says how the hazard follows the share, so without one that link keeps its usual shape. With no
    options at all, the volatility is the entered one or the past year's.
    """
    model_type = model_type or joint_model(case)
    if not issubclass(model_type, JumpModel):
        raise InputError(f"{model_type.label} cannot price a convertible. Choose a jump-to-default model.")
    if case.share_price is None:
        raise InputError("A convertible needs the share price. Add it on the Data page.")
    options = option_chain(case).used
    has_smile = options["maturity"].value_counts().max() >= _FEWEST_STRIKES
    if has_smile or model_type.key in case.parameters:
        model, origin = explored_model(model_type, case)
        if origin is not Origin.DEFAULTS:
            return ConvertibleFirm(jump_model(model), str(origin))
    if not has_spreads(case):
        raise InputError("A convertible needs the issuer's credit. Add CDS, bond prices or an option chain.")

    quotes = Case(**{name: getattr(case, name) for name in _FITTED_INPUTS}).to_json()
    if not options.empty:
        model = _with_usual_link(model_type.key, quotes, None)
        return ConvertibleFirm(model, "Fitted to the case's quotes, with the usual link from share to hazard")
    vol = case.equity_vol or past_years_volatility(case)
    if not vol:
        raise InputError("A convertible needs the share's volatility. Add it, or options, or past prices.")
    source = "the entered" if case.equity_vol else "the past year's"
    words = f"Fitted to the credit quotes, at {source} volatility of {Unit.PERCENT.show(vol)}"
    return ConvertibleFirm(_with_usual_link(model_type.key, quotes, vol), words)


@lru_cache(maxsize=8)
def _with_usual_link(key: str, saved_case: str, vol: float | None) -> JumpModel:
    case = Case.from_json(saved_case)
    model_type = model_class(key)
    fixed = {each.name: each.default for each in model_type.parameters() if each.name in _LINK_PARAMETERS}
    if vol:
        fixed["vol"] = vol
    return jump_model(best_model(model_type, case, FitSettings.from_dict({"targets": markets(case), "fixed": fixed})))


class ConvertibleHedge(NamedTuple):
    """What to hold against 100 of face value. Negative shares are a short sale."""

    shares: float
    protection: float
    """The notional of five-year CDS to buy at par."""


def hedge(convertible: Convertible, value: ConvertibleValue, model: JumpModel) -> ConvertibleHedge:
    """Find the shares and the CDS that together offset both a small move of the share and a sudden default."""
    spread = float(model.cds_spread(HEADLINE_HORIZON))

    def protection_value(move: float) -> float:
        protection, premium = model.at_equity(model.spot * (1 + move)).cds_legs(HEADLINE_HORIZON)
        return protection - spread * premium

    cds_delta = (protection_value(_SMALL_MOVE) - protection_value(-_SMALL_MOVE)) / (2 * _SMALL_MOVE * model.spot)
    gains = [[1, cds_delta], [-convertible.share_loss * model.spot, 1 - model.recovery_rate()]]
    shares, protection = np.linalg.solve(gains, [-value.delta, value.default_loss])
    return ConvertibleHedge(float(shares), float(protection))


def stressed_price(convertible: Convertible, model: JumpModel, outcome: Stress) -> float:
    """Give the full price after a shock. The hazard is scaled to follow the stress's central curve, not the model."""
    shock = outcome.shock
    firm = jump_model(shocked(model, shock.replace(debt=0.0, recovery=0.0)))
    before = outcome.before.average_intensity(HEADLINE_HORIZON)
    growth = outcome.after.average_intensity(HEADLINE_HORIZON) / before if before else 1.0
    scale = _hazard_scale(firm, float(growth * model.average_intensity(HEADLINE_HORIZON)))
    recovery = min(max(convertible.recovery + shock.recovery, 0.0), 1.0)
    return replace(convertible, recovery=recovery).by_share_price(firm, scale).value


def _hazard_scale(firm: JumpModel, average_intensity: float) -> float:
    """Find the scale of the whole hazard that gives this rate of default over five years, or else comes nearest."""
    paid_on_survival = Convertible(HEADLINE_HORIZON, coupon=0, frequency=1, recovery=0, face=1, conversion_ratio=0)
    wanted = firm.zero_curve().discount(HEADLINE_HORIZON) * np.exp(-average_intensity * HEADLINE_HORIZON)

    def miss(log_scale: float) -> float:
        return float(paid_on_survival.by_share_price(firm, np.exp(log_scale)).value - wanted)

    if miss(-_LOG_REACH) <= 0:
        return float(np.exp(-_LOG_REACH))
    if miss(_LOG_REACH) >= 0:
        return float(np.exp(_LOG_REACH))
    return float(np.exp(scipy.optimize.brentq(miss, -_LOG_REACH, _LOG_REACH, xtol=1e-4)))
