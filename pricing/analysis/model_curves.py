"""A model's curves, and the market's points to draw them against."""

import datetime as dt
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
import scipy
from pydantic import Field

from pricing.errors import InputError
from pricing.market import Case, ZeroCurve
from pricing.market.bonds import with_bond_spreads
from pricing.market.cds import Convention, Credit
from pricing.market.options import option_chain
from pricing.market.records import Record
from pricing.models import Leland, Merton, Model, StructuralModel
from pricing.quantities import SHARE_PRICE, Array

Measure = Literal["spread", "probability", "intensity"]
Points = Annotated[tuple[tuple[float, float], ...], Field(max_length=200)]

_MAX_EXPIRIES = 5
_MAX_STRIKES = 40
_MAX_TERM_POINTS = 40
_USUAL_LAST_TENOR = 10.0
_LONGEST_TENOR = 100
_SIMULATED_TENORS = (0.25, 0.6, 1.25, 2.5, 5.0, 10.0)

# What is drawn where the case has too few options to set the range.
_FEWEST_SMILES = 3
_USUAL_EXPIRIES = (0.25, 1.0, 2.0)
_USUAL_SURFACE_EXPIRIES = (0.1, 2.0)
_USUAL_MONEYNESS = (0.65, 1.45)
_USUAL_TERM_POINTS = ((0.1, 1.0, np.nan), (0.5, 1.0, np.nan), (2.0, 1.0, np.nan))

_WIDE_MARGIN = 0.1  # of the share price, past the quoted strikes
_NARROW_MARGIN = 0.02
_SMILE_POINTS = 41
_SURFACE_EXPIRIES = 20
_BANDS = 40
_DEVIATIONS_SHOWN = 3
_HIGHEST_SHOWN = 4  # of the share price
_LEAST_EQUITY_SHOWN = 0.15  # of today's: volatility grows without limit towards zero, and would flatten the rest


class Backdrop(Record):
    """As much of a case as a live chart needs: small enough to travel with every move of a slider."""

    quantities = {"spot": SHARE_PRICE}

    spot: float
    priced: bool
    """Whether `spot` is the case's own share price, and not an assumed one."""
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
    at_the_money: Annotated[tuple[tuple[float, float, float], ...], Field(max_length=_MAX_TERM_POINTS)] = ()
    """For each expiry: its years, its at-the-money strike over the share price, and the volatility there."""
    all_at_the_money: bool = False
    """Whether the options are a term structure, and no smile."""

    @classmethod
    def of(cls, case: Case) -> Self:
        """Take from a case what its charts need."""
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
                "credit": _credit_points(case),
                "smiles": _smile_points(case),
                "at_the_money": _at_the_money_points(case),
                "all_at_the_money": option_chain(case).is_all_at_the_money(),
            }
        )

    def model(self, kind: type[Model], values: dict[str, Any]) -> Model:
        """Build the model with these parameters, on the case's curve and convention."""
        tenors = [tenor for tenor, _ in self.rates]
        rates = [rate for _, rate in self.rates]
        curve = ZeroCurve(tenors, rates)
        for name in values:
            kind.parameter(name)  # refuses a name that the model lacks
        return kind(**values, curve=curve, convention=self.convention.on(self.date))


def _credit_points(case: Case) -> dict[Measure, list[tuple[float, float]]]:
    """Give the quoted spreads and, if a hazard curve reprices them, the probabilities and intensities on it."""
    if not case.cds:
        case = with_bond_spreads(case)
    spreads = [(quote.tenor, quote.spread) for quote in case.par_quotes()]
    points: dict[Measure, list[Any]] = {"spread": spreads, "probability": [], "intensity": []}
    try:
        curve = case.hazard_curve()
    except InputError:
        return points
    tenors = [quote.tenor for quote in case.cds]
    for measure in ("probability", "intensity"):
        values = measured(curve, measure, np.array(tenors))
        points[measure] = list(zip(tenors, values, strict=True))
    return points


def _smile_points(case: Case) -> list[tuple[float, list[tuple[float, float]]]]:
    """Thin the option quotes to a few expiries, each with its (strike over share price, volatility)."""
    options = option_chain(case).used
    expiries = options["maturity"].unique()
    thinned = []
    for expiry in expiries[evenly(len(expiries), _MAX_EXPIRIES)]:
        rows = options[options["maturity"] == expiry]
        rows = rows.iloc[evenly(len(rows), _MAX_STRIKES)]
        moneyness = rows["aligned_strike"] / case.spot
        thinned.append((expiry, list(zip(moneyness, rows["vol"], strict=True))))
    return thinned


def _at_the_money_points(case: Case) -> list[tuple[float, float, float]]:
    table = option_chain(case).at_the_money()
    table = table.iloc[evenly(len(table), _MAX_TERM_POINTS)]
    return list(zip(table["maturity"], table["aligned_strike"] / case.spot, table["vol"], strict=True))


def evenly(count: int, most: int) -> np.ndarray:
    """Pick up to `most` evenly spaced positions among `count`, from first to last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def measured(credit: Credit, measure: Measure, tenors: Array) -> Array:
    """Give the CDS spread, the default probability or the average default intensity at each tenor."""
    methods = {
        "spread": credit.cds_spread,
        "probability": credit.default_probability,
        "intensity": credit.average_intensity,
    }
    return methods[measure](tenors)


class Curve(NamedTuple):
    """The points of one line on a chart."""

    x: Array
    y: Array


def term_structure(model: Credit, measure: Measure, backdrop: Backdrop) -> Curve:
    """Trace a measure of credit by quarter, out to ten years or to the longest quote."""
    quoted_tenors = [tenor for tenor, _ in backdrop.credit.get("spread", ())]
    last_tenor = min(max([_USUAL_LAST_TENOR, *quoted_tenors]), _LONGEST_TENOR)
    tenors = np.arange(1, np.ceil(4 * last_tenor) + 1) / 4
    if isinstance(model, Model) and model.simulated:
        return Curve(tenors, _interpolated(model, measure, tenors))
    return Curve(tenors, measured(model, measure, tenors))


def _interpolated(model: Model, measure: Measure, tenors: Array) -> Array:
    """Price a simulated model at a few tenors, as each is slow, and join them by a spline that cannot go negative."""
    priced_tenors = np.union1d(_SIMULATED_TENORS, tenors[-1])
    values = measured(model.rough(), measure, priced_tenors)
    root_spline = scipy.interpolate.CubicSpline(np.log(priced_tenors), np.sqrt(values))
    return np.maximum(root_spline(np.log(tenors)), 0) ** 2


def _implied_vols(model: Model, moneyness: Array, expiries: Array) -> Array:
    """Give a row of implied volatilities for each expiry. A simulated model is drawn from its faster, rough copy."""
    if model.simulated:
        model = model.rough()
    return model.option_prices(moneyness * model.equity(), expiries[:, None]).implied_vol()


def _moneyness_grid(backdrop: Backdrop, margin: float, expiry: float | None = None) -> Array:
    """Lay out strikes over the share price that cover today's price and the quotes: those of `expiry`, or else all."""
    quoted_smiles = [points for quoted_expiry, points in backdrop.smiles if quoted_expiry == expiry]
    if not quoted_smiles:
        quoted_smiles = [points for _, points in backdrop.smiles]
    quoted = []
    for points in quoted_smiles:
        quoted += [moneyness for moneyness, _ in points]
    if backdrop.all_at_the_money:
        quoted = []
    covered = [*(quoted or _USUAL_MONEYNESS), 1]
    lowest = max(min(covered) - margin, min(covered) / 2)
    return np.linspace(lowest, max(covered) + margin, _SMILE_POINTS)


def surface(model: Model, backdrop: Backdrop) -> tuple[Array, Array, Array]:
    """Give strikes over the share price, expiries, and a row of implied volatilities for each expiry."""
    quoted = [expiry for expiry, _ in backdrop.smiles] or _USUAL_SURFACE_EXPIRIES
    last = min(max(*quoted, 0.5), model.last_expiry())
    first = min(*quoted, last / 4)
    expiries = np.linspace(np.sqrt(first), np.sqrt(last), _SURFACE_EXPIRIES) ** 2
    expiries = np.minimum(expiries, last)  # squaring a root can round up past the model's last expiry
    moneyness = _moneyness_grid(backdrop, _WIDE_MARGIN)
    return moneyness, expiries, _implied_vols(model, moneyness, expiries)


def smiles(model: Model, backdrop: Backdrop, *, quoted_only: bool = False) -> dict[float, Curve]:
    """Trace implied volatility against strike over share price, by expiry, with gaps where no volatility exists.

    With `quoted_only`, the curves keep close to the quoted strikes, and no expiry is added to those quoted.
    """
    expiries = _smile_expiries(model, backdrop, quoted_only)
    margin = _NARROW_MARGIN if quoted_only else _WIDE_MARGIN
    moneyness = np.array([_moneyness_grid(backdrop, margin, expiry) for expiry in expiries])
    vols = _implied_vols(model, moneyness, np.array(expiries))
    return {expiry: Curve(moneyness[row], vols[row]) for row, expiry in enumerate(expiries)}


def _smile_expiries(model: Model, backdrop: Backdrop, quoted_only: bool) -> list[float]:
    """Choose the quoted expiries that the model can price, with much longer ones added where there are few."""
    expiries = [expiry for expiry, _ in backdrop.smiles]
    if not expiries or (len(expiries) < _FEWEST_SMILES and not quoted_only):
        longest = max(expiries, default=0)
        much_longer = [expiry for expiry in _USUAL_EXPIRIES if expiry > 2 * longest]
        expiries += much_longer[: _FEWEST_SMILES - len(expiries)]
    in_reach = [expiry for expiry in expiries if expiry <= model.last_expiry()]
    return in_reach or [model.last_expiry() / 2]


def vol_term_structure(model: Model, backdrop: Backdrop) -> Curve:
    """Trace the at-the-money implied volatility by expiry, over the quoted expiries that the model can price."""
    points = backdrop.at_the_money if len(backdrop.at_the_money) > 1 else _USUAL_TERM_POINTS
    quoted_expiries, quoted_moneyness, _ = np.transpose(points)
    expiries = quoted_expiries
    if not model.simulated:
        between = np.linspace(np.sqrt(expiries[0]), np.sqrt(expiries[-1]), _SURFACE_EXPIRIES)[1:-1] ** 2
        expiries = np.union1d(expiries, between)
    expiries = expiries[expiries <= model.last_expiry()]
    moneyness = np.asarray(np.interp(expiries, quoted_expiries, quoted_moneyness))
    return Curve(expiries, _implied_vols(model, moneyness[:, None], expiries)[:, 0])


class Distribution(NamedTuple):
    """Where the share may end at one expiry, risk-neutrally."""

    prices: Array
    """The middle of each band of share prices. The bands are equally wide, and start from zero."""
    probabilities: Array
    """The chance of surviving and ending in each band."""
    default: float


def distribution(model: Model, expiry: float) -> Distribution:
    """Read the share's distribution from the model's puts, whose slope in the strike is the chance of ending below."""
    spot = model.equity()
    pricer = model.rough() if model.simulated else model
    deviation = pricer.option_prices(spot, expiry).implied_vol(clamp=True) * np.sqrt(expiry)
    highest = spot * min(np.exp(_DEVIATIONS_SHOWN * deviation), _HIGHEST_SHOWN)
    width = highest / _BANDS
    edges: Array = np.linspace(0, highest, _BANDS + 1)
    step = width / 4
    prices = pricer.option_prices(edges[1:] + np.array([[-step], [step]]), expiry)
    put_below, put_above = prices.put / prices.discount
    default = 0.0 if model.defaults_at_maturity() else float(model.default_probability(expiry))
    cumulative = np.maximum.accumulate(np.append(default, (put_above - put_below) / (2 * step)))
    return Distribution((edges[:-1] + edges[1:]) / 2, np.diff(cumulative), default)


def equity_curves(model: StructuralModel) -> tuple[Curve, Curve]:
    """Trace equity against assets from next to nothing, and equity volatility against equity."""
    equity = model.equity() * np.linspace(0.005, np.sqrt(2.5), 80) ** 2
    assets, vols = model.sketch_along_equity(equity)
    shown = equity > _LEAST_EQUITY_SHOWN * model.equity()
    return Curve(assets, equity), Curve(equity[shown], vols[shown])


SHARE_MOVES = np.linspace(0.3, 2.0, 69)
"""The share prices, over today's, at which local hazard and volatility are drawn."""


@lru_cache(maxsize=16)
def structural_vols(spot: float, vol: float, debt: float, rate: float) -> dict[str, Array]:
    """Trace equity volatility at `SHARE_MOVES` for structural firms with this share price, volatility and debt.

    Merton's debt is due in five years. Leland's firm has no tax or payout, and needs a positive rate. A model that
    has no such firm is left out.
    """

    def vols_of(firm: Leland | Merton) -> Array:
        def equity_vol(log_asset_vol: float, share_prices: Array) -> Array:
            _, vols = replace(firm, asset_vol=np.exp(log_asset_vol)).along_equity(share_prices)
            return vols

        def miss(log_asset_vol: float) -> float:
            return float(equity_vol(log_asset_vol, np.asarray(spot)) / vol - 1)

        lowest = np.log(vol / (2 + 4 * debt / spot)) - 3  # far below the equity volatility with its leverage removed
        matching = scipy.optimize.brentq(miss, lowest, np.log(vol), xtol=1e-6)
        return equity_vol(matching, spot * SHARE_MOVES)

    firms: dict[str, Leland | Merton] = {"Merton": Merton(debt=debt, maturity=5, rate=rate)}
    if rate > 0:
        firms["Leland"] = Leland(coupon=rate * debt, rate=rate, payout=0, tax=0)
    curves = {}
    for name, firm in firms.items():
        try:
            curves[name] = vols_of(firm)
        except ValueError:
            continue
    return curves
