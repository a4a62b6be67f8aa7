"""The kinds of table that can be read: their columns, and the headers that name them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from pricing.market.records import BalanceSheet, BondQuote, CdsQuote, OptionQuote, PricePoint, RatePoint, Record

Holds = Literal["text", "date", "tenor", "number", "type", "frequency"]


@dataclass(frozen=True)
class Column:
    """`synonyms` are normalised headers, best first. One that ends in "?" is doubtful, and its use is noted.

    `guesses` settles an unstated unit: the first (threshold, unit) that the column's median size passes. Columns of
    one `family` share a unit.
    """

    name: str
    holds: Holds
    synonyms: str = ""
    guesses: tuple[tuple[float, str], ...] = ()
    family: str = ""

    @cached_property
    def spellings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([self.name.replace("_", ""), *self.synonyms.replace("?", "").split()]))

    @property
    def units(self) -> tuple[str, ...]:
        """Those that the column may be in."""
        if self.holds == "tenor":
            return ("y", "m", "d")
        if self.guesses and self.guesses[0][1] in ("bp", "percent"):
            return ("bp", "percent", "decimal")
        return ("units", "thousands", "millions", "billions", "thousandths") if self.holds == "number" else ()


@dataclass(frozen=True)
class Kind:
    """A table is of this kind if it has one column from each group in `needs`, the last of which holds the quotes."""

    name: str
    label: str
    columns: tuple[Column, ...]
    needs: tuple[tuple[str, ...], ...]
    record: type[Record] | None
    unless: str = ""
    """Headers that show a table to be of another kind."""
    stems: dict[str, str] = field(default_factory=dict)
    """For headers that hold a tenor, the column that each stem stands for."""

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def complete(self, names: set[str]) -> bool:
        return all(names & set(group) for group in self.needs)


def _stems(**columns: str) -> dict[str, str]:
    return {stem: column for column, stems in columns.items() for stem in stems.split()}


_PERCENT_FROM = {size: ((size, "percent"), (0.0, "decimal")) for size in (0.25, 1.0, 8.0)}
_BP = ((1.0, "bp"), (0.0, "decimal"))
_CAP = ((5e6, "units"), (0.0, "millions"))

_NAME = Column(
    "name", "text", "issuer issuername company companyname comnam conm shortname entity referenceentity firm longname"
)
_TICKER = Column("ticker", "text", "underlying underlyingsymbol tic symbol stock permno")
_DATE = Column(
    "date",
    "date",
    "asof asofdate quotedate tradedate pricedate valuationdate observationdate datadate dlycaldt dates businessdate "
    "quotedatetime datetime timestamp datum fecha data day time period periodend reportdate",
)
_TENOR = Column("tenor", "tenor", "maturity term horizon tenors t timetomaturity ttm")
_RECOVERY = Column(
    "recovery", "number", "recoveryrate cdsassumedrecovery assumedrecovery realrecovery rec", _PERCENT_FROM[1]
)
_BID, _ASK = "bestbid bidprice pxbid bidpx", "offer bestoffer bestask askprice offerprice pxask askpx"
_SPREAD = "parspread cds cdsspread midspread cdsmid mid cdsrate level? quote? premium? pxlast? last?"
_VOL = "impliedvolatility implvolatility implvol impvol ivol iv midiv volatility sigma vol?"
_RATE = (
    "zerorate zero spotrate zerocouponrate zeroyield paryield interestrate riskfreerate riskfree rf yield swaprate? r?"
)
_CAPS = "marketcap marketcapitalisation marketcapitalization mktcap mcap curmktcap marketvalue"
_SHARES = Column("shares", "number", "sharesoutstanding sharecount shrout sharesout numberofshares outstandingshares")
_PRICE = "price shareprice stockprice currentprice"

_KINDS = (
    Kind(
        "options",
        "option quotes",
        (
            _NAME,
            _DATE,
            Column("expiry", "date", "expiration expirydate expirationdate exdate expiredate expdate exp maturitydate"),
            Column(
                "maturity", "tenor", "tenor t term timetoexpiry timetomaturity ttm toexpiry toexpiration tomaturity dte"
            ),
            Column("type", "type", "optiontype callput putcall cpflag cp pc right callorput opttype"),
            Column("strike", "number", "strikeprice strikes exerciseprice k"),
            Column("bid", "number", _BID),
            Column("ask", "number", _ASK),
            Column(
                "price", "number", "mid midprice mark optionprice premium last lastprice lastsale pxlast settle close"
            ),
            Column("implied_vol", "number", _VOL, _PERCENT_FROM[8]),
            Column(
                "spot", "number", "underlyingprice underlyinglast spotprice shareprice stockprice underlyingclose s"
            ),
            Column("moneyness", "number", "oroftheshare ks", _PERCENT_FROM[8]),
            _TICKER,
            Column("root", "text", "optionroot"),
            Column("exercise", "text", "exercisestyle style"),
            Column("contract", "text", "contractsymbol optionsymbol contractname occsymbol option"),
            Column("last_trade", "date", "lasttradedate"),
        ),
        needs=(
            ("strike", "moneyness", "contract"),
            ("expiry", "maturity", "contract"),
            ("bid", "ask", "price", "implied_vol"),
        ),
        record=OptionQuote,
        stems=_stems(implied_vol="impliedvol impliedvolatility impvol implvol ivol iv atm atmvol atmiv ivatm"),
    ),
    Kind(
        "cds",
        "CDS quotes",
        (
            _NAME,
            _DATE,
            _TENOR,
            Column("spread", "number", _SPREAD, _BP, "spread"),
            _RECOVERY,
            Column("bid", "number", f"bidspread cdsbid {_BID}", _BP, "spread"),
            Column("ask", "number", f"askspread cdsask {_ASK}", _BP, "spread"),
            Column("quoted_spread", "number", "conventionalspread convspread flatspread", _BP, "spread"),
            Column("upfront", "number", "pointsupfront upfrontpoints puf points", _PERCENT_FROM[1]),
            Column(
                "coupon",
                "number",
                "runningcoupon fixedcoupon running runningspread",
                ((20.0, "bp"), *_PERCENT_FROM[0.25]),
            ),
            Column("maturity_date", "date", "enddate terminationdate"),
            _TICKER,
            Column("tier", "text", "seniority"),
            Column("currency", "text", "ccy"),
            Column("clause", "text", "docclause restructuring"),
        ),
        needs=(("tenor", "maturity_date"), ("spread", "bid", "ask", "quoted_spread", "upfront")),
        record=CdsQuote,
        unless="strike strikeprice isin cusip",
        stems=_stems(
            spread="spread parspread cds cdsspread mid midspread",
            bid="bid cdsbid bidspread",
            ask="ask offer cdsask askspread",
            quoted_spread="quotedspread conventionalspread convspread",
            upfront="upfront pointsupfront puf",
        ),
    ),
    Kind(
        "rates",
        "rates",
        (_DATE, _TENOR, Column("rate", "number", _RATE, ((50.0, "bp"), *_PERCENT_FROM[0.25])), Column("basis", "text")),
        needs=(("tenor",), ("rate",)),
        record=RatePoint,
        unless="strike strikeprice isin cusip",
        stems=_stems(rate="rate zero zerorate yield paryield dgs gs cmt ust us usgg treasury bc sveny swap usggindex"),
    ),
    Kind(
        "bonds",
        "bonds",
        (
            _NAME,
            Column("id", "text", "isin cusip figi bondid bond security description"),
            _DATE,
            Column("maturity_date", "date", "maturity matdate maturitydt redemptiondate"),
            Column("coupon", "number", "couponrate cpn", _PERCENT_FROM[0.25]),
            Column("frequency", "frequency", "paymentsa paymentsper freq cpnfreq couponfrequency couponfreq"),
            Column("price", "number", "cleanprice midprice mid pxmid pxlast lastprice last"),
            _RECOVERY,
            Column("bid", "number", _BID),
            Column("ask", "number", _ASK),
            _TICKER,
            Column("redemption", "text", "mtytyp maturitytype callable"),
        ),
        needs=(("maturity_date",), ("coupon",)),
        record=BondQuote,
        unless="upfront pointsupfront puf quotedspread conventionalspread parspread cdsspread",
    ),
    Kind(
        "firms",
        "firms",
        (
            replace(_NAME, synonyms=f"{_NAME.synonyms} security"),
            Column("equity", "number", f"equityvalue marketequity marketvalueofequity {_CAPS} curmktcap"),
            Column(
                "equity_vol",
                "number",
                "equityvolatility volatility sigmae sigma stockvol impliedvol vol histvol historicalvol "
                "historicalvolatility "
                "realizedvol realisedvol annualvol 1yvol vol1y 1yvolatility volatility1y volatility260d "
                "volatility360d volatility90d",
                _PERCENT_FROM[8],
            ),
            Column("debt", "number", "totaldebt defaultpoint facevalue debtvalue grossdebt shortandlongtermdebt"),
            Column("price", "number", f"{_PRICE} close last"),
            _SHARES,
            Column("short_debt", "number", "shorttermdebt stdebt currentdebt dlc bsstborrow"),
            Column("long_debt", "number", "longtermdebt ltdebt dltt bsltborrow"),
            Column("liabilities", "number", "totalliabilities"),
            Column("spread", "number", "cdsspread cds cds5y 5ycds spread5y 5yspread marketspread", _BP),
            Column("sector", "text", "gicssector industry"),
            _TICKER,
        ),
        needs=(("name", "ticker"), ("equity", "price", "shares")),
        record=None,
        unless="strike strikeprice coupon tenor isin",
    ),
    Kind(
        "history",
        "share prices",
        (
            _NAME,
            _DATE,
            Column(
                "close",
                "number",
                f"closelast closeprice closingprice {_PRICE} pxlast prc dlyprc prccd last lastprice schlusskurs "
                "adjclose? adjustedclose?",
            ),
            Column("market_cap", "number", f"{_CAPS} equityvalue equity?", _CAP),
            _SHARES,
            _TICKER,
        ),
        needs=(("date",), ("close", "market_cap")),
        record=PricePoint,
        unless="strike strikeprice coupon tenor contractsymbol",
    ),
    Kind(
        "balance_sheets",
        "balance sheets",
        (_NAME, _DATE, Column("debt", "number", "totaldebt totalliabilities?"), _TICKER),
        needs=(("date",), ("debt",)),
        record=BalanceSheet,
    ),
)
KINDS = {kind.name: kind for kind in _KINDS}
