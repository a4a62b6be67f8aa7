"""Simulates the complete example: first its quote files, and then the case that Firmlens reads from them.

The share is a random walk, and the spreads follow it with the usual elasticity and noise of their own. The options are
priced by Bates's model at the hazard of the CDS, and the bonds on the CDS curve. Run
`python -m components.shell.examples` afterwards, to fit it.
"""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd

from pricing import Case, assess
from pricing.analysis.review.standing import standing
from pricing.analysis.timeline.past_day import case_on
from pricing.market.case import COMPLETE
from pricing.market.records import BondQuote
from pricing.market.settings import MEASURED_ELASTICITY
from pricing.models import Bates
from pricing.securities import Bond

_EXAMPLES = Path(__file__).parent.parent / "pricing" / "market" / "examples"
_FILES = _EXAMPLES / "complete"
_ISSUER = "Tarnwick Industries (simulated)"
_DATE = dt.date(2024, 6, 28)
_EARLIER_REVIEW = dt.date(2024, 3, 28)
_DAYS = pd.bdate_range(end=_DATE, periods=380)
_SHARE_PRICE = 24.0
_SHARE_VOL = 0.4
_SHARES = 200_000_000
_RATES = {1: 0.05, 2: 0.047, 3: 0.045, 5: 0.043, 7: 0.043, 10: 0.043}
_SPREADS = {1: 0.0175, 3: 0.0205, 5: 0.0225, 7: 0.0238, 10: 0.0248}
_EXPIRIES = [dt.date(2024, 9, 20), dt.date(2024, 12, 20), dt.date(2025, 6, 20), dt.date(2026, 1, 16)]
_STRIKES = np.array([12.5, 15, 17.5, 20, 22.5, 25, 27.5, 30, 35])
_BONDS = {2026: 0.0525, 2027: 0.04, 2028: 0.065, 2029: 0.0575, 2030: 0.07, 2031: 0.045, 2033: 0.0675}
_SOURCE = "Simulated, not a real company. Every price, balance sheet and review is invented."


def _closes(random: np.random.Generator) -> np.ndarray:
    """Walk at random, and tilt the walk so that it falls by a quarter to today's price."""
    walk = np.cumsum(random.normal(0, _SHARE_VOL / np.sqrt(261), len(_DAYS)))
    tilt = np.linspace(0, walk[-1] - walk[0] - np.log(0.75), len(_DAYS))
    log_prices = walk - tilt
    return np.round(_SHARE_PRICE * np.exp(log_prices - log_prices[-1]), 2)


def _cds_curves(closes: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    own_walk = np.cumsum(random.normal(0, 0.008, len(_DAYS)))
    level = (closes / _SHARE_PRICE) ** MEASURED_ELASTICITY * np.exp(own_walk - own_walk[-1])
    spreads = {f"{tenor}Y (bp)": np.round(1e4 * spread * level, 1) for tenor, spread in _SPREADS.items()}
    return pd.DataFrame({"Date": _DAYS, "Name": _ISSUER, "Recovery": "40%", **spreads})


def _balance_sheets() -> pd.DataFrame:
    quarters = pd.date_range("2022-09-30", "2024-03-31", freq="QE")
    long_debt = np.linspace(4.4e9, 5.0e9, len(quarters)).round()
    columns = {
        "Date": quarters,
        "Filing date": quarters + pd.Timedelta(days=40),
        "Short-term debt": 900_000_000,
        "Long-term debt": long_debt.astype(int),
    }
    return pd.DataFrame(columns | {"Shares outstanding": _SHARES})


def _chain(credit: Case) -> pd.DataFrame:
    curve = credit.hazard_curve()
    given = {"vol": 0.38, "long_vol": 0.37, "vol_of_vol": 0.6, "tenors": curve.tenors, "hazards": curve.hazards}
    model = Bates.in_case(credit, Bates.case_values(credit) | given)
    tables = []
    for expiry in _EXPIRIES:
        years = (expiry - _DATE).days / 365
        for kind, prices in (("Call", model.call(_STRIKES, years)), ("Put", model.put(_STRIKES, years))):
            half_width = 0.01 + 0.015 * prices
            quotes = {"Bid": np.maximum(prices - half_width, 0).round(2), "Ask": (prices + half_width).round(2)}
            contracts = {"Date": _DATE, "Expiry": expiry, "Type": kind, "Strike": _STRIKES, "Exercise": "European"}
            tables.append(pd.DataFrame(contracts | quotes))
    return pd.concat(tables)


def _bonds(credit: Case, random: np.random.Generator) -> pd.DataFrame:
    rows = []
    for year, coupon in _BONDS.items():
        quote = BondQuote(maturity_date=dt.date(year, 9, 15), coupon=coupon)
        bond = Bond.quoted(quote, _DATE, credit.recovery)
        price = bond.price(credit.hazard_curve()) - bond.accrued()
        extra_yield = random.normal(0.0015, 0.0006)
        quoted = round(float(price * np.exp(-extra_yield * bond.maturity)), 3)
        rows.append(
            {"Date": _DATE, "Maturity": quote.maturity_date, "Coupon (%)": round(100 * coupon, 3), "Price": quoted}
        )
    return pd.DataFrame(rows)


def _write_files() -> list[Path]:
    random = np.random.default_rng(11)
    closes = _closes(random)
    credit = Case.from_dict(
        {
            "date": _DATE,
            "share_price": _SHARE_PRICE,
            "convention": "isda",
            "rates": [{"tenor": tenor, "rate": rate} for tenor, rate in _RATES.items()],
            "cds": [{"tenor": tenor, "spread": spread} for tenor, spread in _SPREADS.items()],
        }
    )
    rates = {
        "Tenor": [f"{tenor}Y" for tenor in _RATES],
        "Zero rate (%)": np.round(100 * np.array([*_RATES.values()]), 2),
    }
    tables = {
        "cds_spreads": _cds_curves(closes, random),
        "share_prices": pd.DataFrame({"Date": _DAYS, "Close": closes}),
        "balance_sheets": _balance_sheets(),
        "option_chain": _chain(credit),
        "bonds": _bonds(credit, random),
        "zero_rates": pd.DataFrame({"Date": _DATE} | rates),
    }
    _FILES.mkdir(exist_ok=True)
    for name, table in tables.items():
        table.to_csv(_FILES / f"{name}.csv", index=False, lineterminator="\n")
    return [_FILES / f"{name}.csv" for name in tables]


def main() -> None:
    """Write the files, and the case with what no quote file holds: a convertible, a position and the review."""
    case = Case.from_files(*_write_files())
    then = case_on(case, _EARLIER_REVIEW)
    earlier = standing(then, assess(then)).replace(exposure=20e6, decision="The limit was raised to 25 m.")
    convertible = {
        "maturity_date": "2029-06-15",
        "coupon": 0.025,
        "conversion_price": 32,
        "calls": [{"date": "2027-06-15", "price": 100, "trigger": 41.6}],
    }
    advice = "Keep the limit at 25 m, and review it again if the five-year spread passes 300 bp."
    review = {"exposure": 25e6, "earlier": earlier, "recommendation": advice}
    position = {"notional": 5e6, "coupon": 0.01, "tenor": 5, "side": "buyer"}
    complete = case.replace(source=_SOURCE, convertible=convertible, position=position, review=review)
    complete.save(_EXAMPLES / f"{COMPLETE}.json")


if __name__ == "__main__":
    main()
