"""A firm estimated from a case's share history."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pricing.analysis.estimation import estimators
from pricing.analysis.estimation.estimators import STEP, Sample
from pricing.analysis.estimation.series import Series, flags_in, series
from pricing.errors import InputError
from pricing.market import Case
from pricing.models import MODELS, model_class
from pricing.models.structural.estimable import EstimableModel
from pricing.numerics import passage
from pricing.numerics.special import expit, logit, ndtr
from pricing.quantities import Real, Unit

Z95 = 1.959964
"""The standard errors on either side of a 95% confidence interval."""
ESTIMATED = ("assets", "debt", "asset_vol", "risk_price")
"""The parameters that come from the data or have a setting of their own. The rest are assumptions."""

_LONG_HORIZON = 5.0
_FEW_PRICES = 90
_LONGEST_ON_ONE_DEBT = 0.5  # years
_STALE_DAYS = 7
_LEAST_LEVERAGE = 1e-3  # debt over the market cap
_MOST_LEVERAGE = 500


class Interval(NamedTuple):
    """A value with its standard error."""

    value: float
    error: float

    @property
    def ends(self) -> tuple[float, float]:
        """The 95% confidence interval."""
        return self.value - Z95 * self.error, self.value + Z95 * self.error


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate:
    """The maximum-likelihood firm on the last day, with what stands behind it. `estimate` returns one.

    Attributes:
        model: The firm on the last day, per share.
        asset_vol: The yearly asset volatility, as a decimal, with its standard error.
        risk_price: The price of risk as estimated. Its error is about 1 / sqrt(years), so real-world probabilities
            use the case's setting instead.
        equity_vol: The yearly volatility of the share's returns, as a decimal.
        warnings: Sentences on faults in the history, and on what was assumed.
        history: The prices and debts that were used.
        sample: The data that the estimators were given.
    """

    model: EstimableModel
    asset_vol: Interval
    risk_price: Interval
    equity_vol: float
    warnings: list[str]
    history: Series = field(repr=False)
    sample: Sample = field(repr=False)

    @cached_property
    def days(self) -> pd.DataFrame:
        """A row a day: date; equity, debt, assets and barrier, as totals; and `distance`.

        That is the risk-neutral distance to default at the model's horizon.
        """
        return _daily_table(self.sample.model, self.history, self.asset_vol.value)

    @cached_property
    def neighbours(self) -> tuple[EstimableModel, EstimableModel]:
        """The firm at a slightly lower and a slightly higher volatility, which `interval` uses."""
        vol = self.asset_vol.value
        base = self.sample.model
        return _last_firm(base, self.history, vol * (1 - STEP)), _last_firm(base, self.history, vol * (1 + STEP))

    @cached_property
    def others(self) -> dict[str, EstimableModel | None]:
        """The firm by each other method, or None where that has no solution."""
        restricted_vols, _ = estimators.volatility_restriction(self.sample)
        firms = {"Volatility restriction": self._with_vol(restricted_vols[0])}
        if self.model.defaults_at_maturity():
            firms["KMV iteration"] = self._with_vol(estimators.kmv(self.sample)[0])
        return firms

    def _with_vol(self, asset_vol: float) -> EstimableModel | None:
        """Give the firm with this asset volatility and the same share price, if there is one."""
        try:
            return replace(self.sample.model, asset_vol=asset_vol).at_equity(self.model.equity())
        except InputError:
            return None

    def interval(self, figure: Callable[[Any], float]) -> Interval:
        """Give any figure of the firm with its standard error, by the delta method.

        The error is the asset volatility's, times the figure's slope in it with the share price held.

        Args:
            figure: A function from a model to a number, such as a bond's `price`.

        Example:
            estimate(case).interval(Bond(5, 0.06, 2, 0.4).price).ends
        """
        below, above = map(figure, self.neighbours)
        slope = abs(above - below) / (2 * STEP * self.asset_vol.value)
        return Interval(float(figure(self.model)), slope * self.asset_vol.error)

    def long_horizon(self) -> float:
        """Give five years, or the debt's maturity where default can come only then."""
        return self.model.horizon() if self.model.defaults_at_maturity() else _LONG_HORIZON

    def probability(self, horizon: float, risk_price: float = 0.0) -> tuple[float, float, float]:
        """Give the probability of default within `horizon` years, and the two ends of its 95% interval.

        It is risk-neutral unless a `risk_price` is given: the assets' excess return for each unit of volatility.
        The interval is formed in log odds, so it stays between 0 and 1.
        """

        def chance(firm: EstimableModel) -> float:
            asset_return = firm.rate + risk_price * firm.asset_vol
            asset_return = min(max(asset_return, -1), 1)
            return float(firm.real_world_default_probability(horizon, asset_return))

        def log_odds(firm: EstimableModel) -> float:
            return logit(min(max(chance(firm), 1e-300), 1 - 1e-15))

        low, high = expit(self.interval(log_odds).ends)
        return chance(self.model), float(low), float(high)


def estimable_models() -> dict[str, type[EstimableModel]]:
    """List by key the models that can be estimated from a history."""
    return {key: model for key, model in MODELS.items() if issubclass(model, EstimableModel)}


def assumptions(kind: type[EstimableModel], case: Case) -> dict[str, Any]:
    """Give the parameters that the history cannot tell: the user's, or else the case's and the defaults."""
    chosen = case.estimation.assumptions.get(kind.key, {})
    values = kind.case_values(case) | kind.history_defaults | chosen
    return {name: value for name, value in values.items() if name not in ESTIMATED}


def template(case: Case, history: Series, model: str | None = None) -> EstimableModel:
    """Build a firm with the assumptions and the last day's debt. Its assets and volatility are still to be found."""
    model_type = model_class(model or case.estimation.model)
    if not issubclass(model_type, EstimableModel):
        estimable = " or ".join(estimable_models())
        raise InputError(f"{model_type.label} cannot be estimated from a history. Use {estimable}.", field="model")
    values = assumptions(model_type, case)
    if "risk_price" in model_type.case_values(case):
        values["risk_price"] = case.estimation.risk_price
    values["debt"] = history.debt[-1] / history.shares
    return model_type.in_case(case, values)


def growth_over_barrier(model: EstimableModel) -> float:
    """Give the risk-neutral growth of the assets less that of the barrier, a year."""
    asset_growth, barrier_growth = model.carry()
    return asset_growth - barrier_growth


def default_chance(model: EstimableModel, distance: Real, vol: Real, risk_price: float) -> Real:
    """Give the default probability by the model's horizon from `distance`, ln(assets / barrier), for arrays of days."""
    horizon = model.horizon()
    drift = growth_over_barrier(model) + risk_price * vol - vol**2 / 2
    if model.defaults_at_maturity():
        return ndtr(-(distance + drift * horizon) / (vol * np.sqrt(horizon)))
    return passage.hit(distance, drift, vol, horizon)


def estimate(case: Case, model: str | None = None) -> Estimate:
    """Estimate a firm's assets and their volatility from its share's past prices.

    The method is Duan's (1994) maximum likelihood, as Reneby (1998) applies it. The dates, the splits and the model's
    assumptions are those in `case.estimation`.

    Args:
        case: The issuer. It needs at least 30 prices; a share count, or market caps; and the total debt, or balance
            sheets. The debt and the market cap must be in one unit.
        model: "reneby" or "merton". The default is the one in `case.estimation`.

    Returns:
        An `Estimate`: the firm on the last day, per share, with standard errors and warnings.

    Raises:
        InputError: The history is too short or incomplete, or the likelihood has no maximum.

    Example:
        firm = estimate(Case.example("simulated-2024-06-28"))
        firm.asset_vol.value  # 0.192
        firm.asset_vol.error  # 0.006
    """
    history = series(case)
    base = template(case, history, model)
    _check_above_least_equity(base, history)
    sample = Sample(base, history.equity[None], history.debt, history.steps, history.counted)
    likelihood = estimators.maximum_likelihood(sample)
    vol = float(likelihood.vol[0])
    if not np.isfinite(vol):
        raise InputError(
            "The likelihood has no maximum with these assumptions. Check that the debt and the market cap are in the "
            "same unit, or try another barrier or model.",
            field="model",
        )
    vol_error, risk_price_error = np.sqrt(np.diag(likelihood.covariance[0]))
    fitted = _last_firm(base, history, vol)
    warnings = flags_in(history.quoted).notes + _history_warnings(case, history)
    rival_vol = likelihood.rival[0]
    if np.isfinite(rival_vol):
        warnings.append(
            f"The likelihood has a second peak, at an asset volatility of {Unit.PERCENT.show(rival_vol)}, that the "
            "prices do not rule out. The intervals here cover only the first."
        )
    return Estimate(
        model=fitted,
        asset_vol=Interval(vol, float(vol_error)),
        risk_price=Interval(float(likelihood.risk_price[0]), float(risk_price_error)),
        sample=sample,
        history=history,
        equity_vol=float(sample.equity_vol()[0]),
        warnings=warnings + fitted.cautions(),
    )


def _last_firm(base: EstimableModel, history: Series, asset_vol: float) -> EstimableModel:
    """Give the firm behind the last day's share price, at this asset volatility."""
    return replace(base, asset_vol=asset_vol).at_equity(history.equity[-1] / history.shares)


def _check_above_least_equity(model: EstimableModel, history: Series) -> None:
    """Refuse a history in which equity falls to what the model gives shareholders in default."""
    worst_day = (history.equity / history.debt).argmin()
    equity = history.equity[worst_day]
    floor = model.least_equity() / model.debt * history.debt[worst_day]
    if equity <= floor:
        raise InputError(
            f"On {history.dates[worst_day]} equity was {Unit.MONEY.show(equity)}, but the model gives "
            f"shareholders {Unit.MONEY.show(floor)} even in default. Lower the equity recovery.",
            field="equity_recovery",
        )


def _daily_table(model: EstimableModel, history: Series, vol: float) -> pd.DataFrame:
    """Tabulate the firm behind each day's equity, at this asset volatility."""
    implied = model.implied_firm(history.equity / history.debt, vol)
    horizon = model.horizon()
    drift = growth_over_barrier(model) - vol**2 / 2
    distance = (implied.log_assets - implied.log_barrier + drift * horizon) / (vol * np.sqrt(horizon))
    return pd.DataFrame(
        {
            "date": history.dates,
            "equity": history.equity,
            "debt": history.debt,
            "distance": distance,
            "assets": history.debt * np.exp(implied.log_assets),
            "barrier": history.debt * np.exp(implied.log_barrier),
        }
    )


def _history_warnings(case: Case, history: Series) -> list[str]:
    """Give a sentence for each way in which the data is thin, out of date or perhaps in the wrong unit."""
    warnings = []
    if history.dates.size < _FEW_PRICES:
        warnings.append(
            f"With only {history.dates.size} prices, a 95% interval misses the truth about one time in ten."
        )
    years = float(history.steps.sum())
    if len(case.balance_sheets) < 2 and years > _LONGEST_ON_ONE_DEBT:
        warnings.append(
            f"One debt figure stands for all {years:.1f} years. If the debt changed, the volatility is biased."
        )
    last_day = history.dates[-1].item()
    if abs((last_day - case.date).days) > _STALE_DAYS:
        warnings.append(
            f"The estimate describes the firm on {last_day}, the last day used, but the case is dated {case.date}."
        )
    leverage = history.debt[-1] / history.equity[-1]
    if not _LEAST_LEVERAGE < leverage < _MOST_LEVERAGE:
        warnings.append(f"Debt is {leverage:,.2g} times the market cap. Check that the two are in the same unit.")
    return warnings + case.assumptions(per_share=False)
