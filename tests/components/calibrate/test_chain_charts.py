import numpy as np
import pytest
from scipy.stats import norm

from components.calibrate import chain_charts
from components.kit.charts import curves, market
from pricing import Case
from pricing.analysis.model_curves import Backdrop, distribution
from pricing.models import Bates

FIRM = Bates(hazards=0.05)
RATES = [{"tenor": 1, "rate": FIRM.rate}]


def test_each_expiry_gets_a_panel_of_its_own_with_the_model_through_its_bars():
    quotes = [
        {"type": "call", "maturity": years, "strike": strike, "bid": 0.98 * price, "ask": 1.02 * price}
        for years in np.linspace(0.3, 2, 8)
        for strike in (115, 125, 140)
        for price in [FIRM.call(strike, years)]
    ]
    case = Case(share_price=100, rates=RATES, options=quotes, chain={"exercise": "european"})
    figure = chain_charts.panels(FIRM, case)
    quoted = [trace for trace in figure["data"] if "error_y" in trace]
    lines = {trace["xaxis"]: trace for trace in figure["data"] if trace["name"].startswith("Bates ")}
    assert len({trace["xaxis"] for trace in quoted}) == 8
    for trace in quoted:
        assert min(trace["error_y"]["array"]) > 0
        assert lines[trace["xaxis"]]["y"][0] == pytest.approx(trace["y"][0], abs=1e-3)


def test_the_distribution_is_lognormal_beside_its_mass_at_default_when_variance_is_steady():
    shares = distribution(Bates(hazards=0.05, vol_of_vol=0, jump_rate=0), 2)
    edges = shares.prices + shares.prices[0]
    survival = np.exp(-0.1)
    below = norm.cdf(np.log(edges / 100), (0.05 + 0.05 - 0.3**2 / 2) * 2, 0.3 * np.sqrt(2))
    assert shares.default == pytest.approx(1 - survival)
    assert np.cumsum(shares.probabilities) == pytest.approx(survival * below, abs=1e-3)


def test_quotes_that_are_all_at_the_money_are_drawn_by_expiry():
    strikes = {0.1: 100, 0.5: 102, 1: 104}
    quotes = [{"maturity": t, "strike": k, "implied_vol": FIRM.implied_vol(k, t)} for t, k in strikes.items()]
    case = Case(share_price=100, rates=RATES, options=quotes)
    quoted, line = curves.quoted_volatilities(FIRM, Backdrop.of(case))["data"]
    assert quoted["x"] == market.options(case)["data"][0]["x"] == list(strikes)
    assert np.interp(quoted["x"], line["x"], line["y"]) == pytest.approx(quoted["y"], abs=1e-4)
