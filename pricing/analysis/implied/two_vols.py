"""Hull, Nelken and White's fit of Merton's firm to two implied volatilities of one expiry.

At each level of debt, one asset volatility matches the second quote. The search is for the debt at which that firm
matches the first quote too. Its `log_debt` is ln(riskless value of the debt / share price).
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.models import Merton
from pricing.numerics import black
from pricing.quantities import EQUITY_VOL, SHARE_PRICE, STRIKE, TENOR, Array, Real, Unit

_LOG_DEBTS = np.linspace(-7, 7, 22)
_VOLS = replace(EQUITY_VOL, name="vols")
_HIGHEST_ASSET_VOL = 20


class TwoVols(NamedTuple):
    """The firms that match the second volatility, and what each gives for the first."""

    leverages: Array
    """The debt's riskless value over the assets."""
    first_vols: Array
    firm: Merton | None
    """The firm that matches both, if there is one."""
    reason: str
    """Why there is no `firm`. Empty if there is."""


def leverage(firm: Merton) -> Real:
    """Give the debt's riskless value over the assets."""
    return firm.debt * np.exp(-firm.rate * firm.maturity) / firm.assets


def search(*, spot: float, strikes: ArrayLike, vols: ArrayLike, expiry: float, maturity: float, rate: float) -> TwoVols:
    """Look for the firm that gives both volatilities, or say why there is none. See `merton_from_vols`."""
    spot = SHARE_PRICE.check(spot)
    base = Merton(maturity=maturity, rate=rate)
    strikes = STRIKE.check_all(strikes)
    vols = _VOLS.check_all(vols)
    expiry = TENOR.check(expiry)
    if strikes.shape != (2,) or vols.shape != (2,) or strikes[0] == strikes[1]:
        raise InputError("Give two different strikes, and a volatility for each.", field="strikes")
    base.option_prices(1, expiry)  # refuses an expiry past the debt's maturity

    def firm_at(log_debt: float) -> Merton:
        return _matching_one_vol(base, log_debt, spot=spot, strike=strikes[1], vol=vols[1], expiry=expiry)

    def first_vol(firm: Merton) -> float:
        return float(firm.option_prices(strikes[0], expiry).implied_vol(clamp=True))

    def first_miss(log_debt: float) -> float:
        return first_vol(firm_at(log_debt)) - vols[0]

    firms = _scan(firm_at)
    log_debts = list(firms)
    first_vols = np.array([first_vol(firm) for firm in firms.values()])
    leverages = np.array([leverage(firm) for firm in firms.values()])
    crossings = np.flatnonzero(np.diff(first_vols > vols[0]))
    if not crossings.size:
        return TwoVols(leverages, first_vols, None, _why_no_firm(strikes, vols, first_vols))
    before = crossings[0]
    root = scipy.optimize.brentq(first_miss, log_debts[before], log_debts[before + 1], xtol=1e-10)
    return TwoVols(leverages, first_vols, firm_at(root), "")


def _matching_one_vol(
    base: Merton, log_debt: float, *, spot: float, strike: float, vol: float, expiry: float
) -> Merton:
    """Find the firm with this debt and share price whose option has this implied volatility."""
    debt = spot * np.exp(log_debt + base.rate * base.maturity)
    forward = spot * np.exp(base.rate * expiry)
    call = np.exp(-base.rate * expiry) * black.black(forward, strike, vol * np.sqrt(expiry))

    def firm_with(log_vol: float) -> Merton:
        return replace(base, debt=debt, asset_vol=np.exp(log_vol)).at_equity(spot)

    def miss(log_vol: float) -> float:
        return firm_with(log_vol).call(strike, expiry) - call

    # The asset volatility lies between vol / (1 + debt / equity) and vol. The bracket is wider, to allow for skew.
    lowest = np.log(vol / (3 + 3 * np.exp(log_debt)))
    highest = np.log(min(1.5 * vol, _HIGHEST_ASSET_VOL))
    return firm_with(scipy.optimize.brentq(miss, lowest, highest, xtol=1e-13))


def _scan(firm_at: Callable[[float], Merton]) -> dict[float, Merton]:
    """Solve for the firm at each level of debt that has one."""
    firms = {}
    for log_debt in _LOG_DEBTS.tolist():
        try:
            firms[log_debt] = firm_at(log_debt)
        except ValueError:
            continue
    if not firms:
        raise InputError("No Merton firm gives the second volatility at that strike.", field="vols")
    return firms


def _why_no_firm(strikes: Array, vols: Array, first_vols: Array) -> str:
    """Say why the quoted skew, the lower strike's volatility less the higher's, is out of the model's reach."""
    order = np.sign(strikes[1] - strikes[0])
    skew = order * (vols[0] - vols[1])
    steepest = (order * (first_vols - vols[1])).max()
    if skew <= 0:
        return "In Merton's firm the lower strike always has the higher volatility, and here it has not."
    if skew < steepest:
        return "The two volatilities are so close that the firm would have next to no debt."
    return (
        f"The quotes differ by {Unit.POINTS.show(skew)}, but Merton's firm gives at most {Unit.POINTS.show(steepest)} "
        "between these strikes, however much debt it has. The market prices a steeper skew than leverage alone "
        "explains."
    )


def merton_from_vols(
    *, spot: float, strikes: ArrayLike, vols: ArrayLike, expiry: float, maturity: float, rate: float
) -> Merton:
    """Find Merton's firm from two implied volatilities of one expiry, as Hull, Nelken and White do.

    There is often no such firm, and a tenth of a point of volatility can move its leverage far.

    Args:
        spot: The share price.
        strikes: Two different strikes, in the share price's unit.
        vols: The implied volatility at each strike, as decimals.
        expiry: The years until the options expire.
        maturity: The years until the debt is due, after `expiry`.
        rate: The riskless rate, as a decimal, continuously compounded.

    Returns:
        The `Merton` firm, per share, that gives both volatilities.

    Raises:
        InputError: No firm gives both. The message says why, such as how much skew the model can reach.

    Example:
        merton_from_vols(spot=10, strikes=[9, 10], vols=[0.405, 0.4], expiry=0.5, maturity=5, rate=0.03)
    """
    result = search(spot=spot, strikes=strikes, vols=vols, expiry=expiry, maturity=maturity, rate=rate)
    if result.firm is None:
        raise InputError(f"No solution. {result.reason}", field="vols")
    return result.firm
