"""Vendors' layouts, with invented values."""

import pandas as pd
import pytest

from pricing import Case, read_quotes
from pricing.intake.merge import merge_quotes
from pricing.intake.selection import combined, select
from pricing.market.options import option_chain

MARKIT = """V5 CDS Composites by Convention

"Date","Ticker","ShortName","Tier","Ccy","DocClause","Spread6m","Spread5y","Recovery","Rating5y","CompositeDepth5y"
"16-OCT-14","ACM","Acme Co","SUBLT2","USD","XR14","1.5%","3%","20%","B","4"
"16-OCT-14","ACM","Acme Co","SNRFOR","USD","XR14","","2%","40%","BB","5"
"17-OCT-14","ACM","Acme Co","SNRFOR","USD","XR14","0.9%","2.1%","40%","BB","5"
"17-OCT-14","BLT","Bolt Inc","SNRFOR","USD","XR14","7%","9%","25%","C","3"
"""
CBOE = """
"Acme, Inc.",Last: 50.5,Change:  1.01
"Date: August 20, 2023 at 10:35 PM EDT",Bid: 50.45,Ask: 50.7,Size: 2*3,"Volume: 1,916,675"
Expiration Date,Calls,Last Sale,Net,Bid,Ask,IV,Strike,Puts,Last Sale,Net,Bid,Ask,IV
Fri Jan 19 2024,ACM240119C00050000,6,0,5.9,6.1,0.41,50.00,ACM240119P00050000,4,0,4.1,4.3,0
Fri Jan 19 2024,ACM240119C00055000,4,0,3.9,4.1,0.4,55.00,ACM240119P00055000,7,0,7.1,7.3,0.4
Fri Jan 19 2024,ACM1240119C00050000,30,0,29,31,0.5,50.00,ACM1240119P00050000,1,0,0,1,0.6
"""
TREASURY = 'Date,"1 Mo","6 Mo","10 Yr"\n08/21/2023,5.1,5.2,4.1\n08/18/2023,5,5,5\n'
VOLS = "PriceDate,symbol,impvol90,impvol30,volume3mo,marketcap,impvol90theta\n2014-10-16,ACM,41,44,7e6,5300.5,39\n"

CASES = {
    "markit": (
        MARKIT,
        "cds",
        7,
        {"name": "Bolt Inc", "date": "2014-10-17", "tenor": 5, "spread": 0.09, "recovery": 0.25},
    ),
    "bloomberg": (
        "Start,01/01/2000\n\n,ACME CDS USD SR 5Y D14 Corp ,BOLT CDS USD SR 3Y D14 Corp\n,Last Price,Last Price\n"
        "Dates,PX_LAST,PX_LAST\n2011-01-03,106.5,#N/A N/A\n2011-01-04,107,250\n",
        "cds",
        3,
        {"name": "BOLT", "date": "2011-01-04", "tenor": 3, "spread": 0.025},
    ),
    "bloomberg pairs": (
        "ACM US Equity,,,BLT US Equity,\nDate,PX_LAST,,Date,PX_LAST\n2011-01-03,10,,2011-01-05,20\n2011-01-04,11,,,\n",
        "history",
        3,
        {"name": "ACM", "date": "2011-01-04", "close": 11},
    ),
    "cboe": (
        CBOE,
        "options",
        6,
        {"root": "ACM1", "type": "put", "strike": 50, "ask": 1, "spot": 50.5, "date": "2023-08-20"},
    ),
    "marked sides": (
        "Expiry,Call Bid,Call Ask,Strike,Put Bid,Put Ask\n2024-06-21,5,5.2,40,1,1.1\n",
        "options",
        2,
        {"type": "put", "bid": 1, "ask": 1.1, "expiry": "2024-06-21"},
    ),
    "yfinance chain": (
        "contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,impliedVolatility\n"
        "ACM250228P00000500,2025-01-31 19:07:30+00:00,0.5,0.01,0,0.01,7.0\n"
        "ACM250228P00003500,2025-02-21 20:07:30+00:00,3.5,0.2,0.2,0.25,1.45\n",
        "options",
        2,
        {"type": "put", "expiry": "2025-02-28", "maturity": 7 / 365, "implied_vol": 1.45},
    ),
    "optionmetrics": (
        "secid,date,exdate,cp_flag,strike_price,best_bid,best_offer,impl_volatility\n"
        "1,18/9/08,18/10/08,P,45000,1,1.2,-99.99\n1,1/12/08,31/12/08,C,47500,2,2.2,0.55\n",
        "options",
        2,
        {"date": "2008-12-01", "strike": 47.5, "type": "call", "implied_vol": 0.55},
    ),
    "term vols": (VOLS, "options", 2, {"maturity": 90 / 365, "moneyness": 1, "implied_vol": 0.41}),
    "market cap": (VOLS, "history", 1, {"market_cap": 5.3005e9}),
    "grid": (
        "Strike,2024-06-21,2024-12-20\n40,35,33\n45,32,31\n",
        "options",
        4,
        {"strike": 45, "expiry": "2024-12-20", "implied_vol": 0.31},
    ),
    "turned grid": (
        "Vols\n,90%,100%\n3M,0.4,0.35\n1Y,0.37,0.34\n",
        "options",
        4,
        {"moneyness": 1, "maturity": 1, "implied_vol": 0.34},
    ),
    "yfinance history": (
        "Price,Close,Close,Volume,Volume\nTicker,ACM,BLT,ACM,BLT\nDate,,,,\n2021-01-04,24,7,100,200\n",
        "history",
        2,
        {"name": "BLT", "date": "2021-01-04", "close": 7},
    ),
    "nasdaq": (
        'Date,Close/Last,Volume\n03/14/2024,"$1,012.45","48,761"\n',
        "history",
        1,
        {"date": "2024-03-14", "close": 1012.45},
    ),
    "investing": (
        '\ufeff"Date","Price","Vol.","Change %"\n"04/13/2026","34.9","51.3M","0.9%"\n',
        "history",
        1,
        {"close": 34.9},
    ),
    "crsp": (
        "PERMNO,date,COMNAM,PRC,RET,SHROUT\n1,20140609,ACME,-20,C,1500\n",
        "history",
        1,
        {"close": 20, "market_cap": 3e7},
    ),
    "price matrix": ("Date,ACM,BLT\n2024-01-02,10,20\n2024-01-03,11,21\n", "history", 4, {"name": "BLT", "close": 21}),
    "treasury": (TREASURY, "rates", 6, {"date": "2023-08-18", "tenor": 10, "rate": 0.05, "basis": "par"}),
    "fred": ("observation_date,DGS3MO\n2020-05-14,.\n2020-05-15,0.12\n", "rates", 1, {"tenor": 0.25, "rate": 0.0012}),
    "bonds": (
        "ticker,isin,name,type,coupon,cpn_freq,start_date,maturity,term,date,bidPrice,askPrice\n"
        "ACM,XS1,ACME,GLOBAL,4.25,1,2017-01-09,2027-01-09,10,2024-04-08,95,96\n",
        "bonds",
        1,
        {"id": "XS1", "maturity_date": "2027-01-09", "coupon": 0.0425, "frequency": 1, "price": 95.5},
    ),
    "firms": (
        "Ticker,Market cap ($m),ShortTermDebt,LongTermDebt,Volatility,Sector\nT,1500,2bn,3bn,35%,Cars\n"
        "Total,1500,,,,\nSource: none\n",
        "firms",
        1,
        {"name": "T", "equity": 1.5e9, "debt": 5e9, "equity_vol": 0.35, "sector": "Cars"},
    ),
    "upfronts": (
        "Date,Maturity,Points upfront,Coupon\n2024-04-08,2029-06-20,12.5,500\n",
        "cds",
        1,
        {"tenor": 5, "upfront": 0.125, "coupon": 0.05},
    ),
    "tenors down": (
        "CDS curves\nTenor,Acme,Bolt\n1Y,50,60\n5Y,150,160\n",
        "cds",
        4,
        {"name": "Bolt", "tenor": 5, "spread": 0.016},
    ),
    "shared rows": (
        "Tenor,CDS (bp),Zero rate (%)\n1Y,50,3\n5Y,,4\n",
        "rates",
        2,
        {"tenor": 5, "rate": 0.04, "basis": "zero"},
    ),
    "side by side": ("Tenor,Spread,,Maturity,Rate\n1Y,50,,6M,3\n,,,2Y,4\n", "rates", 2, {"tenor": 2, "rate": 0.04}),
    "one above another": (
        "Tenor,Spread\n1Y,50\n\nRates\nTenor,Rate\n,%\n2Y,0.1\n",
        "rates",
        1,
        {"tenor": 2, "rate": 0.001},
    ),
    "facts above": ("Issuer,Acme\nRecovery,25%\n\nTenor,Spread\n1Y,50\n", "cds", 1, {"name": "Acme", "recovery": 0.25}),
}


def tables(text):
    return read_quotes(text.encode()).tables


@pytest.mark.parametrize("layout", CASES)
def test_layout(layout):
    text, kind, count, last = CASES[layout]
    table = tables(text)[kind]
    assert len(table) == count
    for column, value in last.items():
        found = table[column].iloc[-1]
        assert (str(found.date()) if isinstance(found, pd.Timestamp) else found) == pytest.approx(value), column


def test_a_new_case_takes_the_last_date_and_the_senior_tier_and_can_pick_others():
    found = tables(MARKIT)
    case, notes = merge_quotes(Case(), found)
    assert (case.issuer, case.ticker, str(case.date), case.convention) == ("Acme Co", "ACM", "2014-10-17", "isda")
    assert "2 issuers" in notes[0]
    choices = select(Case(), found, {"date": "2014-10-16"}).choices
    assert {key: choice.chosen for key, choice in choices.items()} == {
        "issuer": "ACM",
        "date": "2014-10-16",
        "tier": "SNRFOR",
    }
    junior = merge_quotes(Case(), found, {"date": "2014-10-16", "tier": "SUBLT2"})[0]
    assert (junior.recovery, [quote.spread for quote in junior.cds]) == (0.2, [0.015, 0.03])
    assert merge_quotes(Case(issuer="bolt inc"), found)[0].cds[0].spread == 0.07
    assert "the case is named “Cogs”" in " ".join(merge_quotes(Case(issuer="Cogs"), found)[1])


def test_files_dropped_together_agree_on_a_date():
    case, _ = merge_quotes(Case(), combined([tables(TREASURY), tables(CBOE)]))
    assert (case.issuer, str(case.date), case.share_price, len(case.options)) == ("Acme, Inc.", "2023-08-18", 50.5, 4)
    assert case.zero_curve().discount(0.5) == pytest.approx(1 / 1.025)
    case, _ = merge_quotes(Case(), combined([tables(MARKIT), tables(VOLS)]))
    assert (str(case.date), len(case.cds)) == ("2014-10-16", 1)
    assert option_chain(case.replace(share_price=8)).used["strike"].tolist() == [8, 8]


def test_quotes_of_another_day_are_flagged_until_they_are_replaced():
    def merged(case, text):
        return merge_quotes(case, read_quotes(text.encode()).tables)[0]

    case = merged(Case(share_price=10), "Date,Tenor,Zero rate (%)\n2023-01-05,1Y,3\n")
    case = merged(case, "Date,Tenor,Spread (bp)\n2024-05-03,5Y,150\n")
    assert case.assumptions() == ["The rates are of 2023-01-05, but the case is dated 2024-05-03."]
    assert merged(case, "Date,Tenor,Zero rate (%)\n2024-05-02,1Y,5\n").assumptions() == []
