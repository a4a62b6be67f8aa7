"""Barone's (2011) inverse problem: the firm behind a share's price, volatility, leverage and dividend yield.

Leverage fixes the assets, so everything here is per unit of assets. Two nested roots remain: the debt matches the
share price, and the asset volatility matches the share's.
"""

from dataclasses import dataclass

import scipy

from pricing.models.structural.firm import no_firm_error
from pricing.numerics import passage

_DEBT_FREE_LEVERAGE = 1 + 1e-7
_JUST_BELOW = 1 - 1e-9  # keeps rounding from putting a root outside its bracket
_MOST_DEBT = 1e12
_VOL_BRACKET_GROWTH = 1.5
_ROOT_TOLERANCE = 1e-16


@dataclass(frozen=True, kw_only=True)
class InverseProblem:
    """What is known of the share, from which `solve` finds the debt and the asset volatility."""

    equity_vol: float
    leverage: float
    dividends: float
    """The gross dividends of a year, per unit of assets."""
    rate: float

    def solve(self) -> tuple[float, float]:
        """Return the debt per unit of assets, and the asset volatility. Raises InputError if there are none."""
        if self.leverage < _DEBT_FREE_LEVERAGE:
            return 0.0, self.equity_vol
        low, high = self._asset_vol_bracket()
        asset_vol = scipy.optimize.brentq(self._equity_vol_miss, low, high, xtol=_ROOT_TOLERANCE)
        return self._debt_for(asset_vol), asset_vol

    def payout(self, debt: float) -> float:
        """Return the payout rate that covers the dividends and the interest on `debt`."""
        return self.dividends + self.rate * debt

    def _default_option(self, debt: float, asset_vol: float) -> tuple[float, float]:
        """Return the option to default, P = (Z - Vb) (V / Vb)^g with V = 1, and its exponent g."""
        drift = self.rate - self.payout(debt) - asset_vol**2 / 2
        g = float(passage.exponent(drift, asset_vol, self.rate))
        barrier = debt * g / (g - 1)
        if barrier >= 1:  # already in default
            return debt - 1, g
        return (debt - barrier) * barrier**-g, g

    def _debt_for(self, asset_vol: float) -> float:
        """Solve for the debt Z at which the equity before tax, 1 - Z + P, is 1 / leverage."""

        def equity_miss(debt: float) -> float:
            option, _ = self._default_option(debt, asset_vol)
            return 1 - debt + option - 1 / self.leverage

        low = (1 - 1 / self.leverage) * _JUST_BELOW
        high = 2.0
        while equity_miss(high) > 0:
            high *= 2
            if high > _MOST_DEBT:
                raise no_firm_error(self.leverage, self.equity_vol)
        return scipy.optimize.brentq(equity_miss, low, high, xtol=_ROOT_TOLERANCE)

    def _equity_vol_miss(self, asset_vol: float) -> float:
        """Return the model's equity volatility, (1 + g P) × leverage × asset volatility, less the share's."""
        option, g = self._default_option(self._debt_for(asset_vol), asset_vol)
        return (1 + g * option) * self.leverage * asset_vol - self.equity_vol

    def _asset_vol_bracket(self) -> tuple[float, float]:
        """Bracket the asset volatility, which lies between the share's over the leverage and the share's own."""
        low = self.equity_vol / self.leverage * _JUST_BELOW
        high = low
        while high < self.equity_vol and self._equity_vol_miss(high) < 0:
            low = high
            high = min(_VOL_BRACKET_GROWTH * high, self.equity_vol)
        if self._equity_vol_miss(high) < 0:
            raise no_firm_error(self.leverage, self.equity_vol)
        return low, high
