"""What is known of vendors: how to recognise their files, their fixed units, and what their codes mean.

This is data. To add a vendor, add an entry to `VENDORS`. Headers are written as in `schema`, with no case or spaces.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Code:
    """A vendor's way of naming a series or a field.

    `pattern` is searched for in a label, in any letter case. Its named groups may give the series' `name`,
    `currency`, `tier` and `moneyness` in percent, and its tenor as `tenor` (worded), `years`, `months` or `days`.
    """

    pattern: str
    kind: str | None
    """None for a series that no table has a place for."""
    column: str | None = None
    """None where the code names an instrument, and another label gives the field."""
    unit: str | None = None
    basis: str | None = None
    """For rates, "par", "swap" or "zero"."""

    def search(self, label: str) -> re.Match[str] | None:
        """The match in a label, if there is one."""
        return re.search(self.pattern, label, re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Vendor:
    """One vendor's file. It is recognised by all the headers of a signature, or by its `codes`."""

    name: str
    kind: str = ""
    signatures: tuple[str, ...] = ()
    meanings: Mapping[str, str] = field(default_factory=dict)
    """By header, the column of the clean table. An empty one is a look-alike that must not be read."""
    units: Mapping[str, str] = field(default_factory=dict)
    """By header, the unit that the vendor always uses."""
    note: str = ""
    codes: tuple[Code, ...] = ()


def _in_millions(headers: str) -> dict[str, str]:
    return dict.fromkeys(headers.split(), "millions")


def _rate(pattern: str, basis: str) -> Code:
    return Code(pattern, "rates", "rate", "percent", basis)


VENDORS = (
    Vendor(
        name="OptionMetrics",
        kind="options",
        signatures=("strikeprice exdate", "strikeprice cpflag", "strikeprice secid"),
        units={"strikeprice": "thousandths", "implvolatility": "decimal"},
    ),
    Vendor(
        name="Barchart",
        kind="options",
        signatures=("price moneyness strike latest", "price moneyness strike last", "price moneyness strike bid"),
        meanings={"price": "spot", "moneyness": ""},
    ),
    Vendor(
        name="NSE India",
        kind="options",
        signatures=("chngoi ltp strike",),
        units={"iv": "percent"},
    ),
    Vendor(
        name="Bloomberg OMON",
        kind="options",
        signatures=("ivm strike",),
        units={"ivm": "percent"},
    ),
    Vendor(
        name="CRSP",
        kind="history",
        signatures=("shrout", "permno prc", "dlycaldt"),
        meanings={"dlycap": "market_cap"},
        units={"shrout": "thousands", "dlycap": "thousands"},
    ),
    Vendor(
        name="Euronext",
        kind="history",
        signatures=("numberofshares numberoftrades",),
        meanings={"numberofshares": ""},
        note="“Number of Shares” is the volume traded, and was not read as the share count.",
    ),
    Vendor(
        name="Finviz",
        kind="firms",
        signatures=("ticker marketcap relvolume", "ticker marketcap atr", "no ticker marketcap"),
        meanings={"volatility": ""},
        units={"marketcap": "millions", "sharesoutstanding": "millions"},
        note="Finviz's volatility is a daily range, and is not read as a yearly volatility.",
    ),
    Vendor(
        name="Compustat",
        kind="balance_sheets",
        signatures=("dlttq", "dlcq", "datadate ltq"),
        meanings={
            "datadate": "date",
            "dlcq": "short_debt",
            "dlttq": "long_debt",
            "ltq": "liabilities",
            "cshoq": "shares",
            "rdq": "filed",
        },
        units=_in_millions("dlcq dlttq ltq cshoq"),
    ),
    Vendor(
        name="Compustat",
        kind="balance_sheets",
        signatures=("datadate dltt", "datadate dlc", "datadate lt"),
        meanings={"datadate": "date", "dlc": "short_debt", "dltt": "long_debt", "lt": "liabilities", "csho": "shares"},
        units=_in_millions("dlc dltt lt csho"),
    ),
    Vendor(
        name="Alpha Vantage",
        kind="balance_sheets",
        signatures=("fiscaldateending shortlongtermdebttotal",),
        meanings={"shorttermdebt": "short_debt", "currentdebt": "", "currentlongtermdebt": ""},
    ),
    Vendor(
        name="Bloomberg",
        codes=(
            Code(
                r"^(?P<name>.+?) CDS (?:(?P<currency>[A-Z]{3}) )?(?:(?P<tier>SR|SUB|SLA) )?"
                r"(?P<tenor>\d+[MY])\b(?: D\d\d)?(?: Corp| Curncy)?$",
                "cds",
            ),
            Code(r"^(?P<name>.+?)(?: [A-Z]{2})? Equity$", "history", unit="units"),
            Code(r"^(?:USGG|GDBR|GUKG|GJGB|GFRN)(?P<tenor>\d+(?:M|YR))\b", "rates", unit="percent", basis="par"),
            Code(r"^(?:USGG|GDBR|GUKG|GJGB|GFRN)(?P<years>\d+) Index", "rates", unit="percent", basis="par"),
            Code(r"^(?:USSW|USSWAP|EUSA|BPSWS)(?P<years>\d+)\b", "rates", unit="percent", basis="par"),
            Code(r"^(?:USOSFR|USSO|EESWE)(?P<years>\d+)\b", "rates", unit="percent", basis="swap"),
            Code(r"^CUR_MKT_CAP$|^HISTORICAL_MARKET_CAP$", "history", "market_cap", "millions"),
            Code(r"^EQY_SH_OUT$", "history", "shares", "millions"),
            Code(r"^(?P<days>\d+)DAY_IMPVOL_(?P<moneyness>[\d.]+)%MNY", "options", "implied_vol", "percent"),
            Code(r"^(?P<months>\d+)MTH_IMPVOL_(?P<moneyness>[\d.]+)%MNY", "options", "implied_vol", "percent"),
            Code(r"^BS_ST_BORROW$", "balance_sheets", "short_debt", "millions"),
            Code(r"^BS_LT_BORROW$", "balance_sheets", "long_debt", "millions"),
            Code(r"^BS_TOT_LIAB2$", "balance_sheets", "liabilities", "millions"),
            Code(r"^SHORT_AND_LONG_TERM_DEBT$", "balance_sheets", "debt", "millions"),
        ),
    ),
    Vendor(
        name="Datastream",
        codes=(
            Code(
                r"^(?P<name>.+?) (?P<tier>SNR|SEN|SUB)\b.*? (?P<tenor>\d+[MY])R?\b.*CDS PREM\.? MID",
                "cds",
                "spread",
                "bp",
            ),
            Code(r"^(?P<name>.+?) - MARKET VALUE$", "history", "market_cap", "millions"),
            Code(r"^[\w:@.]+\(MV\)$", "history", "market_cap", "millions"),
            Code(r"^[\w:@.]+\((?:P|UP|P#T)\)$", "history", "close", "units"),
            Code(r"^[\w:@.]+\((?:RI|VO|DY|PE|PI|NOSH|PH|PL|PO|WC\d+)\)$", None),
        ),
    ),
    Vendor(
        name="Refinitiv",
        codes=(Code(r"^(?P<name>[A-Z]+?)(?P<tenor>\d+[MY])(?:US|EU|JP)[A-Z]{2}=(?:R|MG)$", "cds"),),
    ),
    Vendor(
        name="FRED",
        codes=(
            _rate(r"^[DW]?GS(?P<months>\d+)MO?$", "par"),
            _rate(r"^[DW]?GS(?P<years>\d+)(?:YR)?$", "par"),
            _rate(r"^(?:DSWP|MSWP)(?P<years>\d+)$", "par"),
            _rate(r"^DTB(?P<years>1)YR$", "par"),
            _rate(r"^(?:DTB|TB)(?P<months>[36])(?:MS)?$", "par"),
            _rate(r"^THREEFY(?P<years>\d+)$", "zero"),
        ),
    ),
    Vendor(
        name="the Federal Reserve",
        codes=(
            _rate(r"^SVENY(?P<years>\d+)$", "zero"),
            _rate(r"^SVENPY(?P<years>\d+)$", "par"),
            _rate(r"RIFLGFCY(?P<years>\d\d)_N", "par"),
            _rate(r"RIFLGFCM(?P<months>\d\d)_N", "par"),
        ),
    ),
    Vendor(
        name="the US Treasury",
        codes=(_rate(r"(?:^|[:.])BC_(?P<tenor>\d+(?:MONTH|YEAR))$", "par"), _rate(r"^(?P<months>[1-3]) Mo$", "par")),
    ),
    Vendor(
        name="the ECB",
        codes=(
            _rate(r"SV_C_YM\.SR_(?P<tenor>(?:\d+[YM])+)", "zero"),
            _rate(r"SV_C_YM\.PY_(?P<tenor>(?:\d+[YM])+)", "par"),
            Code(r"SV_C_YM\.(?:IF_|BETA|TAU)", None),
        ),
    ),
    Vendor(
        name="the Bank of Canada",
        codes=(_rate(r"^BD\.CDN\.(?P<years>\d+)YR", "par"), _rate(r"^TB\.CDN\.(?P<tenor>\d+[DY])\.MID", "par")),
    ),
    Vendor(
        name="the Bundesbank",
        codes=(_rate(r"\.ZST\.ZI\..*\.R(?P<years>\d\d)XX\.[^_]*(?:_Z\.)*A$", "zero"),),
    ),
)


def vendor_of(names: Iterable[str], kind: str) -> Vendor | None:
    """The vendor of this kind of table whose signature is among a header row's names."""
    present = set(names)
    for vendor in VENDORS:
        if vendor.kind == kind and any(set(signature.split()) <= present for signature in vendor.signatures):
            return vendor
    return None
