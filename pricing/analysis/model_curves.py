"""A model's curves, and the market's points to draw them against."""

import datetime as dt
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from pricing.errors import InputError
from pricing.market import Case, ZeroCurve
from pricing.market.cds import Convention, Credit
from pricing.market.options import option_chain
from pricing.market.records import Record
from pricing.models import Leland, Merton, Model, StructuralModel
from pricing.quantities import SHARE_PRICE, Array

Measure = Literal["spread", "probability", "intensity"]
Points = Annotated[tuple[tuple[float, float], ...], Field(max_length=200)]

_MAX_EXPIRIES = 5
_MAX_STRIKES = 40
_FEW_TENORS = (0.25, 0.6, 1.25, 2.5, 5.0, 10.0)
_USUAL_EXPIRIES = (0.25, 1.0, 2.0)


class Backdrop(Record):
    """As much of a case as a live chart needs: small enough to travel with every move of a slider."""

    quantities = {"spot": SHARE_PRICE}

    spot: float
    priced: bool
    equity_vol: float | None = None
    debt_per_share: float | None = None
    recovery: float
    convention: Convention
    date: dt.date
    rates: Points
    credit: dict[Measure, Points]
    """(tenor, value) for the quoted spreads, and for the probabilities and intensities that they alone imply."""
    smiles: Annotated[tuple[tuple[float, Points], ...], Field(max_length=_MAX_EXPIRIES)]
    """Each expiry with its (strike over share price, volatility)."""

    @classmethod
    def of(cls, case: Case) -> Self:
        tenors = [quote.tenor for quote in case.cds]
        credit = {
            "spread": [(quote.tenor, quote.spread) for quote in case.par_quotes()],
            "probability": [],
            "intensity": [],
        }
        with suppress(InputError):
            implied = case.hazard_curve()
            for measure in ("probability", "intensity"):
                credit[measure] = list(zip(tenors, measured(implied, measure, np.array(tenors)), strict=True))
        chain = option_chain(case).used
        expiries = chain["maturity"].unique()
        smiles = []
        for expiry in expiries[evenly(len(expiries), _MAX_EXPIRIES)]:
            rows = chain[chain["maturity"] == expiry]
            rows = rows.iloc[evenly(len(rows), _MAX_STRIKES)]
            smiles.append((expiry, list(zip(rows["aligned_strike"] / case.spot, rows["vol"], strict=True))))
        curve = case.zero_curve()
        return cls.from_dict(
            {
                "spot": case.spot,
                "priced": case.share_price is not None,
                "equity_vol": case.equity_vol,
                "debt_per_share": case.debt_per_share,
                "recovery": case.recovery,
                "convention": case.convention,
                "date": case.date,
                "rates": list(zip(curve.tenors, curve.rates, strict=True)),
                "credit": credit,
                "smiles": smiles,
            }
        )

    def model(self, kind: type[Model], values: dict[str, Any]) -> Model:
        """The model with these parameters, on the case's curve and convention."""
        curve = ZeroCurve([tenor for tenor, _ in self.rates], [rate for _, rate in self.rates])
        checked = {kind.parameter(name).name: value for name, value in values.items()}
        return kind(**checked, curve=curve, convention=self.convention.on(self.date))


def evenly(count: int, most: int) -> np.ndarray:
    """Up to `most` positions among `count`, from first to last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def measured(credit: Credit, measure: Measure, tenors: Array) -> Array:
    methods = {
        "spread": credit.cds_spread,
        "probability": credit.default_probability,
        "intensity": credit.average_intensity,
    }
    return methods[measure](tenors)


class Curve(NamedTuple):
    x: Array
    y: Array


def term_structure(model: Credit, measure: Measure, backdrop: Backdrop) -> Curve:
    """Quarterly out to ten years, or to the longest quote."""
    last = max([10.0, *(tenor for tenor, _ in backdrop.credit.get("spread", ()))])
    tenors = np.arange(1, np.ceil(4 * min(last, 100)) + 1) / 4
    if isinstance(model, Model) and model.simulated:
        few = np.union1d(_FEW_TENORS, tenors[-1])
        values = measured(model.rough(), measure, few)
        return Curve(tenors, np.maximum(CubicSpline(np.log(few), np.sqrt(values))(np.log(tenors)), 0) ** 2)
    return Curve(tenors, measured(model, measure, tenors))


def _drawn(model: Model) -> Model:
    return model.rough() if model.simulated else model


def _strikes(backdrop: Backdrop, margin: float, expiry: float | None = None) -> Array:
    """Strikes over the share price that cover the quotes: those of `expiry`, if it has any, or else all."""
    shown = [points for life, points in backdrop.smiles if life == expiry] or dict(backdrop.smiles).values()
    quoted = [moneyness for points in shown for moneyness, _ in points] or [0.65, 1.45]
    return np.linspace(max(min(*quoted, 1) - margin, min(*quoted, 1) / 2), max(*quoted, 1) + margin, 41)


def surface(model: Model, backdrop: Backdrop) -> tuple[Array, Array, Array]:
    """Strikes over the share price, expiries, and a row of implied volatilities for each expiry."""
    quoted = [expiry for expiry, _ in backdrop.smiles] or [0.1, 2.0]
    last = min(max(*quoted, 0.5), model.last_expiry())
    moneyness, expiries = _strikes(backdrop, 0.1), np.linspace(np.sqrt(min(*quoted, last / 4)), np.sqrt(last), 20) ** 2
    expiries = np.minimum(expiries, last)
    model = _drawn(model)
    return moneyness, expiries, model.option_prices(moneyness * model.equity(), expiries[:, None]).implied_vol()


def smiles(model: Model, backdrop: Backdrop, *, quoted_only: bool = False) -> dict[float, Curve]:
    """Implied volatility against strike over share price, by expiry, with gaps where no volatility exists."""
    expiries = [expiry for expiry, _ in backdrop.smiles]
    if not expiries or (len(expiries) < 3 and not quoted_only):
        expiries += [expiry for expiry in _USUAL_EXPIRIES if expiry > 2 * max(expiries, default=0)][: 3 - len(expiries)]
    expiries = [expiry for expiry in expiries if expiry <= model.last_expiry()] or [model.last_expiry() / 2]
    model, margin = _drawn(model), 0.02 if quoted_only else 0.1
    moneyness = np.array([_strikes(backdrop, margin, expiry) for expiry in expiries])
    vols = model.option_prices(moneyness * model.equity(), np.array(expiries)[:, None]).implied_vol()
    return dict(zip(expiries, map(Curve, moneyness, vols), strict=True))


def equity_curves(model: StructuralModel) -> tuple[Curve, Curve]:
    """Equity against assets from next to nothing, and equity volatility against equity."""
    equity = model.equity() * np.linspace(0.005, np.sqrt(2.5), 80) ** 2
    assets, vols = model.sketch_along_equity(equity)
    shown = equity > 0.15 * model.equity()  # volatility grows without limit towards zero, and would flatten the rest
    return Curve(assets, equity), Curve(equity[shown], vols[shown])


SHARE_MOVES = np.linspace(0.3, 2.0, 69)
"""The share prices, over today's, at which local hazard and volatility are drawn."""


@lru_cache(maxsize=16)
def structural_vols(spot: float, vol: float, debt: float, rate: float) -> dict[str, Array]:
    """Equity volatility at `SHARE_MOVES` for structural firms with this share price, volatility and debt.

    Merton's debt is due in five years. Leland's firm has no tax or payout, and needs a positive rate.
    """

    def matched(firm: Leland | Merton) -> StructuralModel:
        def miss(log_vol: float) -> float:
            return float(replace(firm, asset_vol=np.exp(log_vol)).along_equity(np.asarray(spot))[1] / vol - 1)

        return replace(
            firm, asset_vol=np.exp(brentq(miss, np.log(vol / (2 + 4 * debt / spot)) - 3, np.log(vol), xtol=1e-6))
        )

    firms: dict[str, Leland | Merton] = {"Merton": Merton(debt=debt, maturity=5, rate=rate)}
    if rate > 0:
        firms["Leland"] = Leland(coupon=rate * debt, rate=rate, payout=0, tax=0)
    curves = {}
    for name, firm in firms.items():
        with suppress(ValueError):  # no such firm
            curves[name] = matched(firm).along_equity(spot * SHARE_MOVES)[1]
    return curves
