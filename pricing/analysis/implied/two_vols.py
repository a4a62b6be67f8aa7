"""Hull, Nelken and White's fit of Merton's firm to two implied volatilities of one expiry."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from pricing.errors import InputError
from pricing.models import Merton
from pricing.numerics import black
from pricing.quantities import EQUITY_VOL, SHARE_PRICE, STRIKE, TENOR, Array, Real, Unit

_LOG_RATIOS = np.linspace(-7, 7, 22)  # ln(riskless value of the debt / share price)


class TwoVols(NamedTuple):
    """The firms that match the second volatility, and what each gives for the first."""

    leverages: Array
    """The debt's riskless value over the assets."""
    first_vols: Array
    firm: Merton | None
    reason: str


def leverage(firm: Merton) -> Real:
    return firm.debt * np.exp(-firm.rate * firm.maturity) / firm.assets


def search(*, spot: float, strikes: ArrayLike, vols: ArrayLike, expiry: float, maturity: float, rate: float) -> TwoVols:
    spot, base = SHARE_PRICE.check(spot), Merton(maturity=maturity, rate=rate)
    strikes, vols, life = (
        STRIKE.check_all(strikes),
        replace(EQUITY_VOL, name="vols").check_all(vols),
        TENOR.check(expiry),
    )
    if strikes.shape != (2,) or vols.shape != (2,) or strikes[0] == strikes[1]:
        raise InputError("Give two different strikes, and a volatility for each.", field="strikes")
    base.option_prices(1, life)  # refuses an expiry past the debt's maturity
    forward = spot * np.exp(rate * life)
    wanted = np.exp(-rate * life) * black.black(forward, strikes[1], vols[1] * np.sqrt(life))

    def firm(log_ratio: float) -> Merton:
        def at(log_vol: float) -> Merton:
            debt = spot * np.exp(log_ratio + rate * maturity)
            return replace(base, debt=debt, asset_vol=np.exp(log_vol)).at_equity(spot)

        ends = np.log(vols[1] / (3 + 3 * np.exp(log_ratio))), np.log(min(1.5 * vols[1], 20))
        return at(brentq(lambda log_vol: at(log_vol).call(strikes[1], life) - wanted, *ends, xtol=1e-13))

    def first_vol(each: Merton) -> float:
        return float(each.option_prices(strikes[0], life).implied_vol(clamp=True))

    firms = {}
    for log_ratio in _LOG_RATIOS.tolist():
        with suppress(ValueError):
            firms[log_ratio] = firm(log_ratio)
    if not firms:
        raise InputError("No Merton firm gives the second volatility at that strike.", field="vols")
    ratios, found = list(firms), np.array([first_vol(each) for each in firms.values()])
    table = np.array([leverage(each) for each in firms.values()]), found
    if (crossings := np.flatnonzero(np.diff(found > vols[0]))).size:
        root = brentq(
            lambda ratio: first_vol(firm(ratio)) - vols[0], *ratios[crossings[0] : crossings[0] + 2], xtol=1e-10
        )
        return TwoVols(*table, firm(root), "")
    side, points = np.sign(strikes[1] - strikes[0]), Unit.POINTS.show
    skew, most = side * (vols[0] - vols[1]), (side * (found - vols[1])).max()
    if skew <= 0:
        return TwoVols(
            *table, None, "In Merton's firm the lower strike always has the higher volatility, and here it has not."
        )
    if skew < most:
        return TwoVols(*table, None, "The two volatilities are so close that the firm would have next to no debt.")
    return TwoVols(
        *table,
        None,
        f"The quotes differ by {points(skew)}, but Merton's firm gives at most {points(most)} between these strikes, "
        "however much debt it has. The market prices a steeper skew than leverage alone explains.",
    )


def merton_from_vols(
    *, spot: float, strikes: ArrayLike, vols: ArrayLike, expiry: float, maturity: float, rate: float
) -> Merton:
    """The firm that gives both volatilities. There is often none, and a tenth of a point can move its leverage far."""
    found = search(spot=spot, strikes=strikes, vols=vols, expiry=expiry, maturity=maturity, rate=rate)
    if found.firm is None:
        raise InputError(f"No solution. {found.reason}", field="vols")
    return found.firm
