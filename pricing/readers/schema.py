"""The kinds of table that can be read: their columns, and the headers that name them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from pricing.market.records import BalanceSheet, BondQuote, CdsQuote, OptionQuote, PricePoint, RatePoint, Record

Holds = Literal["text", "date", "tenor", "number", "type", "frequency"]
Guesses = tuple[tuple[float, str], ...]


@dataclass(frozen=True)
class Column:
    """One column of a clean table."""

    name: str
    holds: Holds
    synonyms: str = ""
    """Headers without case, spaces or units, best first. One that ends in "?" is doubtful, and its use is noted."""
    guesses: Guesses = ()
    """What settles an unstated unit: the first (threshold, unit) that the column's typical size reaches."""
    family: str = ""
    """Columns of one family share a unit."""
    is_total: bool = False
    """Whether it is a whole firm's money or shares, which may come in thousands or millions."""
    is_extra: bool = False
    """Whether a row can do without it, so that a bad cell there is left blank and costs no row."""

    @cached_property
    def spellings(self) -> tuple[str, ...]:
        """Its own name, its synonyms, and then their plurals."""
        singular = [self.name.replace("_", ""), *self.synonyms.replace("?", "").split()]
        plural = [_plural(word) for word in singular if len(word) > 2]
        return tuple(dict.fromkeys(singular + plural))

    def is_doubtful(self, spelling: str) -> bool:
        """Whether a header with this spelling often means something else."""
        doubtful = [word.removesuffix("?") for word in self.synonyms.split() if word.endswith("?")]
        return spelling in doubtful or spelling in map(_plural, doubtful)

    @property
    def is_ratio(self) -> bool:
        """Whether it is a rate, a spread, a volatility or the like."""
        return bool(self.guesses) and self.guesses[0][1] in ("bp", "percent")

    @property
    def units(self) -> tuple[str, ...]:
        """The units that the user may say the column is in."""
        if self.holds == "tenor":
            return ("y", "m", "d")
        if self.is_ratio:
            return ("bp", "percent", "decimal")
        return ("units", "thousands", "millions", "billions", "thousandths") if self.holds == "number" else ()


def _plural(word: str) -> str:
    return f"{word[:-1]}ies" if word.endswith("y") else f"{word}s"


@dataclass(frozen=True)
class Kind:
    """A table is of this kind if it has one column from each group in `needs`, the last of which holds the quotes."""

    name: str
    label: str
    columns: tuple[Column, ...]
    needs: tuple[tuple[str, ...], ...]
    needs_in_words: tuple[str, ...]
    record: type[Record] | None
    unless: str = ""
    """Headers that show a table to be of another kind."""
    companions: str = ""
    """Headers that are not read, but that usually stand beside this kind."""
    stems: dict[str, str] = field(default_factory=dict)
    """For headers that hold a tenor, the column that each stem stands for."""

    @cached_property
    def by_name(self) -> dict[str, Column]:
        """Its columns, by name."""
        return {column.name: column for column in self.columns}

    @property
    def quote_columns(self) -> tuple[str, ...]:
        """The columns of which a row needs one to hold a quote."""
        return self.needs[-1]

    def column(self, name: str) -> Column:
        """The column with this name."""
        return self.by_name[name]

    def is_needed(self, name: str) -> bool:
        """Whether a column is in one of the groups of `needs`."""
        return any(name in group for group in self.needs)


def _stems(**columns: str) -> dict[str, str]:
    return {stem: column for column, stems in columns.items() for stem in stems.split()}


def _percent_from(size: float) -> Guesses:
    return ((size, "percent"), (0.0, "decimal"))


def _total(name: str, synonyms: str, *, is_extra: bool = False) -> Column:
    return Column(name, "number", synonyms, is_total=True, is_extra=is_extra)


_BP = ((1.0, "bp"), (0.0, "decimal"))
_NAME = Column(
    "name",
    "text",
    "issuer issuername company companyname comnam conm shortname entity entityname referenceentity firm longname "
    "emittent emetteur country",
)
_TICKER = Column("ticker", "text", "underlying underlyingsymbol tic symbol stock permno ric stockcode code")
_DATE = Column(
    "date",
    "date",
    "asof asofdate quotedate tradedate pricedate valuationdate observationdate datadate dlycaldt businessdate "
    "clearingdate tradingdate exchangedate quotedatetime datetime timestamp datum fecha data tarih day "
    "time timeperiod period periodend reportdate",
)
_TENOR = Column(
    "tenor", "tenor", "maturity term horizon t timetomaturity tomaturity ttm laufzeit echeance maturite plazo time"
)
_RECOVERY = Column(
    "recovery",
    "number",
    "recoveryrate cdsassumedrecovery assumedrecovery realrecovery rec",
    _percent_from(1),
    is_extra=True,
)
_SHARES = _total(
    "shares",
    "sharesoutstanding sharecount shrout sharesout outstandingshares numberofshares?",
    is_extra=True,
)
_BID = "bestbid bidprice pxbid bidpx"
_ASK = "offer bestoffer bestask askprice offerprice pxask askpx"
_CAPS = "marketcap marketcapitalisation marketcapitalization mktcap mcap curmktcap marketvalue"
_PRICE = "price shareprice stockprice currentprice"
_CONTRACT_TERMS = "strike strikeprice coupon tenor"

_OPTIONS = Kind(
    "options",
    "option quotes",
    (
        _NAME,
        _DATE,
        Column("expiry", "date", "expiration expirydate expirationdate exdate expiredate expirdate expdate exp"),
        Column(
            "maturity",
            "tenor",
            "maturitydate tenor t term timetoexpiry timetomaturity ttm toexpiry toexpiration tomaturity dte time",
        ),
        Column("type", "type", "optiontype callput putcall cpflag cp pc right callorput opttype optiontyp side"),
        Column("strike", "number", "strikeprice strikepr exerciseprice k"),
        Column("bid", "number", _BID),
        Column("ask", "number", _ASK),
        Column(
            "price",
            "number",
            "mid midprice mark optionprice premium last lastprice lastsale latest ltp pxlast settle close",
        ),
        Column(
            "implied_vol",
            "number",
            "impliedvolatility implvolatility implvol impvol ivol iv ivm midiv ivmean markiv volatility sigma vol?",
            _percent_from(8),
        ),
        Column(
            "spot",
            "number",
            "priceofunderlying "
            "underlyingprice underlyinglast spotprice shareprice stockprice stkpx underlyingclose underlyingvalue s",
            is_extra=True,
        ),
        Column("moneyness", "number", "oroftheshare ks", _percent_from(8)),
        _TICKER,
        Column("root", "text", "optionroot"),
        Column("exercise", "text", "exercisestyle style"),
        Column("contract", "text", "contractsymbol optionsymbol contractname occsymbol option"),
        Column("last_trade", "date", "lasttradedate", is_extra=True),
    ),
    needs=(
        ("strike", "moneyness", "contract"),
        ("expiry", "maturity", "contract"),
        ("bid", "ask", "price", "implied_vol"),
    ),
    needs_in_words=("a strike", "an expiry", "a price or volatility"),
    record=OptionQuote,
    companions="delta gamma vega theta openinterest openint oi inthemoney",
    stems=_stems(implied_vol="impliedvol impliedvolatility impvol implvol ivol iv atm atmvol atmiv ivatm"),
)
_CDS = Kind(
    "cds",
    "CDS quotes",
    (
        _NAME,
        _DATE,
        _TENOR,
        Column(
            "spread",
            "number",
            "parspread cds cdsspread cdsparspread midspread cdsmid cdsrate cdspremium mid? level? quote? premium? "
            "pxlast? last?",
            _BP,
            "spread",
        ),
        _RECOVERY,
        Column("bid", "number", f"bidspread cdsbid {_BID}", _BP, "spread"),
        Column("ask", "number", f"askspread cdsask {_ASK}", _BP, "spread"),
        Column("quoted_spread", "number", "conventionalspread convspread convspreard flatspread", _BP, "spread"),
        Column("upfront", "number", "pointsupfront upfrontpoints upfrontpts puf points", _percent_from(1)),
        Column(
            "coupon",
            "number",
            "runningcoupon fixedcoupon running runningspread",
            ((20.0, "bp"), *_percent_from(0.25)),
        ),
        Column("maturity_date", "date", "enddate terminationdate"),
        _TICKER,
        Column("tier", "text", "seniority"),
        Column("currency", "text", "ccy"),
        Column("clause", "text", "docclause restructuring"),
    ),
    needs=(("tenor", "maturity_date"), ("spread", "bid", "ask", "quoted_spread", "upfront")),
    needs_in_words=("a tenor", "a spread"),
    record=CdsQuote,
    unless="strike strikeprice isin cusip",
    companions="redcode contributor impliedrating avrating",
    stems=_stems(
        spread="spread parspread cds cdsspread cdsmid mid midspread",
        bid="bid cdsbid bidspread",
        ask="ask offer cdsask askspread",
        quoted_spread="quotedspread conventionalspread convspread",
        upfront="upfront pointsupfront puf",
    ),
)
_RATES = Kind(
    "rates",
    "rates",
    (
        replace(_DATE, synonyms=f"{_DATE.synonyms} effectivedate"),  # a contract's is the day that it started
        _TENOR,
        Column(
            "rate",
            "number",
            "zerorate zero spotrate zerocouponrate zeroyield paryield interestrate riskfreerate riskfree rf yield "
            "swaprate? sofr? ois? libor? euribor? estr? sonia? r?",
            ((50.0, "bp"), *_percent_from(0.25)),
        ),
        Column("basis", "text"),
    ),
    needs=(("tenor",), ("rate",)),
    needs_in_words=("a tenor", "a rate"),
    record=RatePoint,
    unless="strike strikeprice isin cusip coupon issuer rating",
    companions="discountfactor discount df",
    stems=_stems(rate="rate zero zerorate yield paryield cmt ust us treasury swap"),
)
_BONDS = Kind(
    "bonds",
    "bonds",
    (
        _NAME,
        Column("id", "text", "isin cusip figi bondid bond security description"),
        _DATE,
        Column("maturity_date", "date", "maturity matdate maturitydt redemptiondate falligkeit"),
        Column("coupon", "number", "couponrate cpn kupon", _percent_from(0.25)),
        Column("frequency", "frequency", "paymentsa paymentsper freq cpnfreq couponfrequency couponfreq"),
        Column("price", "number", "cleanprice midprice mid pxmid pxlast lastprice lastsaleprice last", is_extra=True),
        _RECOVERY,
        Column("bid", "number", _BID, is_extra=True),
        Column("ask", "number", _ASK, is_extra=True),
        _TICKER,
        Column("redemption", "text", "mtytyp maturitytype callable"),
        Column(
            "amount",
            "number",
            "amtout amountoutstanding amtoutstanding outstandingamount outstanding issuesize amountissued amtissued",
            is_extra=True,
        ),
        Column("call_date", "date", "parcalldate firstcalldate nextcalldate nxtcalldt firstcalldt", is_extra=True),
    ),
    needs=(("maturity_date",), ("coupon",)),
    needs_in_words=("a maturity", "a coupon"),
    record=BondQuote,
    unless="upfront pointsupfront upfrontpoints puf quotedspread conventionalspread parspread cdsspread",
    companions="yield ytm yieldtomaturity duration accrued issuedate",
)
_FIRMS = Kind(
    "firms",
    "firms",
    (
        replace(_NAME, synonyms=f"{_NAME.synonyms.removesuffix(' country')} obligor borrower counterparty security"),
        _total("equity", f"equityvalue marketequity marketvalueofequity {_CAPS}"),
        Column(
            "equity_vol",
            "number",
            "equityvolatility volatility sigmae sigma stockvol impliedvol vol histvol historicalvol "
            "historicalvolatility realizedvol realisedvol annualvol 1yvol vol1y 1yvolatility volatility1y "
            "volatility260d volatility360d volatility90d",
            _percent_from(8),
        ),
        _total("debt", "totaldebt defaultpoint facevalue debtvalue grossdebt shortandlongtermdebt"),
        Column("price", "number", f"{_PRICE} close last"),
        replace(_SHARES, is_extra=False),
        _total("short_debt", "shorttermdebt stdebt currentdebt dlc bsstborrow"),
        _total("long_debt", "longtermdebt ltdebt dltt bsltborrow"),
        _total("liabilities", "totalliabilities"),
        Column("spread", "number", "cdsspread cds cds5y 5ycds spread5y 5yspread marketspread", _BP, is_extra=True),
        Column("sector", "text", "gicssector industry"),
        _TICKER,
        Column("date", "date", "asof asofdate datadate observationdate reportdate valuationdate", is_extra=True),
        Column("default_date", "date", "defaulted defaultedon bankruptcydate failuredate eventdate", is_extra=True),
        Column("last_date", "date", "followedto followeduntil lastobserved censordate", is_extra=True),
        _total(
            "exposure",
            "exposureatdefault ead netexposure totalexposure creditexposure exposureamount grossexposure "
            "notional? position? drawn? loanbalance? loanamount?",
            is_extra=True,
        ),
        Column(
            "lgd", "number", "lossgivendefault downturnlgd lossseverity severity?", _percent_from(1.5), is_extra=True
        ),
        _RECOVERY,
        Column(
            "pd",
            "number",
            "pd1y 1ypd 1pd pd1 onepd 12mpd pd12m internalpd ownpd probabilityofdefault defaultprobability defaultprob "
            "1yprobabilityofdefault 1probabilityofdefault 1ydefaultprobability 1defaultprobability edf edf1y 1yedf",
            ((100.5, "bp"), *_percent_from(0.06)),
            is_extra=True,
        ),
    ),
    needs=(("name", "ticker"), ("equity", "price", "shares", "exposure")),
    needs_in_words=("a name", "an equity value or an exposure"),
    record=None,
    unless=f"{_CONTRACT_TERMS} isin",
)
_HISTORY = Kind(
    "history",
    "share prices",
    (
        _NAME,
        _DATE,
        Column(
            "close",
            "number",
            f"closelast closeprice closingprice {_PRICE} pxlast prc dlyprc prccd last lastprice schlusskurs schluss "
            "zuletzt cloture dernier cierre ultimo chiusura fechamento slotkoers closing zamkniecie "
            "adjclose? adjustedclose?",
        ),
        replace(_total("market_cap", f"{_CAPS} equityvalue equity?"), guesses=((5e6, "units"), (0.0, "millions"))),
        _SHARES,
        _TICKER,
    ),
    needs=(("date",), ("close", "market_cap")),
    needs_in_words=("a date", "a close"),
    record=PricePoint,
    unless=f"{_CONTRACT_TERMS} contractsymbol maturity maturitydate expiry expiration yield ytm",
    companions="volume vol adjclose adjustedclose dividends stocksplits turnover vwap volumen ret",
)
_BALANCE_SHEETS = Kind(
    "balance_sheets",
    "balance sheets",
    (
        _NAME,
        replace(_DATE, synonyms=f"fiscaldateending periodenddate periodending enddate {_DATE.synonyms}"),
        _total("debt", "totaldebt"),
        _total("short_debt", "shorttermdebt", is_extra=True),
        _total("long_debt", "longtermdebt", is_extra=True),
        _total("liabilities", "totalliabilities", is_extra=True),
        _SHARES,
        Column("filed", "date", "filingdate fillingdate datefiled filedon publishdate accepteddate", is_extra=True),
        Column("period_end", "date", is_extra=True),
        Column("known_from", "date", is_extra=True),
        _TICKER,
    ),
    needs=(("date",), ("debt", "short_debt", "long_debt", "liabilities")),
    needs_in_words=("a date", "the debt"),
    record=BalanceSheet,
    companions="totalassets totalequity totalcurrentliabilities cash inventory retainedearnings bookequity",
)
KINDS = {kind.name: kind for kind in (_OPTIONS, _CDS, _RATES, _BONDS, _FIRMS, _HISTORY, _BALANCE_SHEETS)}
