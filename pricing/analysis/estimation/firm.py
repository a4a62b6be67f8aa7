"""A firm estimated from a case's share history."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtr

from pricing.analysis.estimation import estimators
from pricing.analysis.estimation.estimators import STEP, Sample
from pricing.analysis.estimation.series import Series, flags, series
from pricing.errors import InputError
from pricing.market import Case
from pricing.models import MODELS, model_class
from pricing.models.structural.estimable import EstimableModel
from pricing.numerics import passage
from pricing.quantities import Real, Unit

Z95 = 1.959964
ESTIMATED = ("assets", "debt", "asset_vol", "risk_price")
"""The parameters that come from the data or have a setting of their own. The rest are assumptions."""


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
    """The maximum-likelihood firm on the last day, per share, with what stands behind it."""

    model: EstimableModel
    asset_vol: Interval
    risk_price: Interval
    """As estimated. Its error is about 1 / sqrt(years), so real-world probabilities use the case's setting instead."""
    days: pd.DataFrame = field(repr=False)
    """date, equity, debt, assets, barrier (all totals) and the risk-neutral distance to default at the horizon."""
    equity_vol: float
    warnings: list[str]
    neighbours: tuple[EstimableModel, EstimableModel] = field(repr=False)
    sample: Sample = field(repr=False)

    @cached_property
    def others(self) -> dict[str, EstimableModel | None]:
        """The firm by each other method, or None where that has no solution."""
        vols = {"Volatility restriction": estimators.volatility_restriction(self.sample)[0][0]}
        if self.model.defaults_at_maturity():
            vols["KMV iteration"] = estimators.kmv(self.sample)[0]
        firms: dict[str, EstimableModel | None] = dict.fromkeys(vols)
        for name, vol in vols.items():
            with suppress(InputError):
                firms[name] = replace(self.sample.model, asset_vol=vol).at_equity(self.model.equity())
        return firms

    def interval(self, figure: Callable[[Any], float]) -> Interval:
        """Any function of the firm, with its error by the delta method. The share price is held throughout."""
        below, above = map(figure, self.neighbours)
        return Interval(
            float(figure(self.model)), abs(above - below) / (2 * STEP * self.asset_vol.value) * self.asset_vol.error
        )

    def long_horizon(self) -> float:
        """Five years, or the debt's maturity where default can come only then."""
        return self.model.horizon() if self.model.defaults_at_maturity() else 5.0

    def probability(self, horizon: float, risk_price: float = 0.0) -> tuple[float, float, float]:
        """The default probability and its 95% interval, formed in log odds. It is real-world given a `risk_price`."""

        def chance(firm: EstimableModel) -> float:
            growth = min(max(firm.rate + risk_price * firm.asset_vol, -1), 1)
            return float(firm.real_world_default_probability(horizon, growth))

        low, high = expit(self.interval(lambda firm: logit(min(max(chance(firm), 1e-300), 1 - 1e-15))).ends)
        return chance(self.model), float(low), float(high)


def estimable_models() -> dict[str, type[EstimableModel]]:
    return {key: model for key, model in MODELS.items() if issubclass(model, EstimableModel)}


def assumptions(kind: type[EstimableModel], case: Case) -> dict[str, Any]:
    """The parameters that the history cannot tell: the user's, or else the case's and the defaults."""
    values = kind.case_values(case) | kind.history_defaults | case.estimation.assumptions.get(kind.key, {})
    return {name: value for name, value in values.items() if name not in ESTIMATED}


def template(case: Case, data: Series, model: str | None = None) -> EstimableModel:
    """The firm's assumptions with the last day's debt. Its assets and volatility are still to be found."""
    kind = model_class(model or case.estimation.model)
    if not issubclass(kind, EstimableModel):
        raise InputError(
            f"{kind.label} cannot be estimated from a history. Use {' or '.join(estimable_models())}.", field="model"
        )
    own = {"risk_price": case.estimation.risk_price} if "risk_price" in kind.case_values(case) else {}
    return kind.in_case(case, assumptions(kind, case) | own | {"debt": data.debt[-1] / data.shares})


def default_chance(model: EstimableModel, distance: Real, vol: Real, risk_price: float) -> Real:
    """The default probability from ln(assets / barrier), by the model's horizon, for arrays of days."""
    horizon, drift = model.horizon(), np.subtract(*model.carry()) + risk_price * vol - vol**2 / 2
    if model.defaults_at_maturity():
        return ndtr(-(distance + drift * horizon) / (vol * np.sqrt(horizon)))
    return passage.hit(distance, drift, vol, horizon)


def estimate(case: Case, model: str | None = None) -> Estimate:
    """Estimate assets and their volatility from the case's history, with the choices in `case.estimation`."""
    data = series(case)
    base = template(case, data, model)
    sample = Sample(base, data.equity[None], data.debt, data.steps, data.counted)
    lowest = (data.equity / data.debt).argmin()
    if data.equity[lowest] <= (floor := base.least_equity() / base.debt * data.debt[lowest]):
        raise InputError(
            f"On {data.dates[lowest]} equity was {Unit.MONEY.show(data.equity[lowest])}, but the model gives "
            f"shareholders {Unit.MONEY.show(floor)} even in default. Lower the equity recovery.",
            field="equity_recovery",
        )
    found = estimators.maximum_likelihood(sample)
    if not np.isfinite(vol := float(found.vol[0])):
        raise InputError(
            "The likelihood has no maximum with these assumptions. Check that the debt and the market cap are in the "
            "same unit, or try another barrier or model.",
            field="model",
        )

    def firm(asset_vol: float) -> EstimableModel:
        return replace(base, asset_vol=asset_vol).at_equity(data.equity[-1] / data.shares)

    implied = base.behind(data.equity / data.debt, vol)
    drift = (np.subtract(*base.carry()) - vol**2 / 2) * base.horizon()
    distance = (implied.log_assets - implied.log_barrier + drift) / (vol * np.sqrt(base.horizon()))
    columns = {"date": data.dates, "equity": data.equity, "debt": data.debt, "distance": distance}
    columns |= {"assets": data.debt * np.exp(implied.log_assets), "barrier": data.debt * np.exp(implied.log_barrier)}
    vol_error, price_error = np.sqrt(np.diag(found.covariance[0]))
    fitted, notes = firm(vol), flags(case).notes + _warnings(case, data)
    if np.isfinite(rival := found.rival[0]):
        notes.append(
            f"The likelihood has a second peak, at an asset volatility of {Unit.PERCENT.show(rival)}, that the prices "
            "do not rule out. The intervals here cover only the first."
        )
    return Estimate(
        model=fitted,
        asset_vol=Interval(vol, float(vol_error)),
        risk_price=Interval(float(found.risk_price[0]), float(price_error)),
        sample=sample,
        days=pd.DataFrame(columns),
        equity_vol=float(sample.equity_vol()[0]),
        warnings=notes + fitted.cautions(),
        neighbours=(firm(vol * (1 - STEP)), firm(vol * (1 + STEP))),
    )


def _warnings(case: Case, data: Series) -> list[str]:
    notes, years, leverage = [], float(data.steps.sum()), data.debt[-1] / data.equity[-1]
    if data.dates.size < 90:
        notes.append(f"With only {data.dates.size} prices, a 95% interval misses the truth about one time in ten.")
    if len(case.balance_sheets) < 2 and years > 0.5:
        notes.append(
            f"One debt figure stands for all {years:.1f} years. If the debt changed, the volatility is biased."
        )
    if abs(((last := data.dates[-1].item()) - case.date).days) > 7:
        notes.append(
            f"The estimate describes the firm on {last}, the last day used, but the case is dated {case.date}."
        )
    if not 1e-3 < leverage < 500:
        notes.append(f"Debt is {leverage:,.2g} times the market cap. Check that the two are in the same unit.")
    return notes + case.assumptions(per_share=False)
