"""What the label above a series says: whose it is, what it measures, and in which unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from pricing.readers import cells, dates, topics
from pricing.readers.headers import header, words_of
from pricing.readers.schema import KINDS
from pricing.readers.topics import FOREIGN, OTHER
from pricing.readers.vendors import VENDORS, Code

QUOTE = "quote"
"""The column of a field such as "Last", which is whatever the instrument is quoted in."""

_QUOTE_FIELDS = {*KINDS["history"].column("close").spellings, "mid", "pxmid", "midprice", "midspread", "spreadmid"}
_QUOTE_FIELDS -= {"adjclose", "adjustedclose"}
_SIDES = {"bid": "bid", "pxbid": "bid", "bidprice": "bid", "ask": "ask", "pxask": "ask", "askprice": "ask"}
_UNREAD_FIELD = re.compile(r"\b(open|high|low|volume|vol|adj|adjusted|chg|change|flags?)\b")
_FIELD_AFTER_TICKER = re.compile(r"(?P<name>.+?)[\s._:-]+(?:close|price|last|px_last)", re.IGNORECASE)
_FIELD_BEFORE_TICKER = re.compile(r"(?:close|price)[\s._:-]+(?P<name>.+)", re.IGNORECASE)
_MNEMONIC = re.compile(r"[A-Z0-9%.]+(?:_[A-Z0-9%.]+)+")
_TICKER = re.compile(r"\^?(?:[A-Z]{1,5}|[A-Z]{4}\d{1,2})(?:[-/.][A-Z]{1,2}){0,2}|[A-Z0-9&-]{1,10}\.[A-Z]{1,2}")
_CURRENCIES = "USD EUR GBP JPY CHF CAD AUD NZD CNY HKD SEK NOK DKK INR BRL MXN ZAR KRW SGD RUB PLN BTC ETH"
_OF_CREDIT = "AAA BBB CCC BAA IG HY PD LGD EAD EDF VAR"
_FACTORS = "SMB HML RMW CMA MKT MOM UMD RF"
_INDICATORS = "EFFR DFF FFR TED MOVE GDP GNP CPI PPI PCE PMI ISM HICP RPI WTI BRENT ROE ROA EPS PE NAV AUM"
_WEATHER = "TMAX TMIN TAVG PRCP SNOW WIND"
_COLUMN_WORDS = "VALUE INDEX LEVEL TOTAL COUNT DATA YEAR MONTH WEEK DAY HOUR TIME ID QTY UNITS COST LOAD"
_FIELD_WORDS = "MEAN STD MIN MAX OPEN HIGH LOW CLOSE LAST BID ASK MID RATE YIELD"
_COUNTRIES = "USA UK EU GER FRA ITA ESP DEU GBR JPN"
_NOT_TICKERS = {
    word
    for words in (_CURRENCIES, _OF_CREDIT, _FACTORS, _INDICATORS, _WEATHER, _COLUMN_WORDS, _FIELD_WORDS, _COUNTRIES)
    for word in words.split()
}
_SERIES_WORDS = re.compile(
    r"(?i)(?<![a-z])(credit default swaps?|cds|spreads?|mid|bid|ask|par|senior|snr|sr|usd|eur|bps?|in|"
    r"(share|stock|equity|closing|close)[\s_]*prices?|close|market[\s_]*cap\w*|mcap|implied vol\w*|iv|atm|"
    r"total|debt|\d+[\s_-]*(years?|yrs?|y|months?|m|days?|d))(?![a-z])"
)


@dataclass(frozen=True, kw_only=True)
class Meaning:
    """What one label says. Each part is empty where the label is silent."""

    label: str
    kind: str | None = None
    column: str | None = None
    """A column of the clean table, `QUOTE`, or `OTHER` for a field that is not to be read."""
    facts: Mapping[str, Any] = field(default_factory=dict)
    unit: str | None = None
    vendor: str = ""

    @property
    def is_silent(self) -> bool:
        """Whether the label names neither a kind nor a field."""
        return self.kind is None and self.column is None


def is_ticker(label: str) -> bool:
    """Whether a label has the form of a share's ticker, and is no well-known abbreviation."""
    if not _TICKER.fullmatch(label) or label in _NOT_TICKERS:
        return False
    return len(label) < 3 or not topics.topics_in(label)


def _coded_facts(code: Code, match: re.Match[str]) -> dict[str, Any]:
    groups = {name: text for name, text in match.groupdict().items() if text}
    facts: dict[str, Any] = {name: groups[name] for name in ("name", "currency", "tier") if name in groups}
    if "tenor" in groups:
        facts["tenor"] = cells.worded_tenor(groups["tenor"])
    for period in ("years", "months", "days"):
        if period in groups:
            facts["tenor"] = float(groups[period]) / cells.PER_YEAR[period[0]]
    if "moneyness" in groups:
        facts["moneyness"] = float(groups["moneyness"]) / 100
    if code.basis:
        facts["basis"] = code.basis
    return facts


def coded(label: str) -> Meaning | None:
    """The meaning of a label that is one of a vendor's codes."""
    for vendor in VENDORS:
        for code in vendor.codes:
            match = code.search(label)
            if match is None:
                continue
            if code.kind is None:
                return Meaning(label=label, column=OTHER, vendor=vendor.name)
            try:
                facts = _coded_facts(code, match)
            except ValueError:  # such as a moneyness of 1.0.0
                continue
            return Meaning(
                label=label, kind=code.kind, column=code.column, facts=facts, unit=code.unit, vendor=vendor.name
            )
    return None


def _field(label: str) -> Meaning | None:
    """The meaning of a label that is only a field, or a field joined to a ticker."""
    name = header(label).name
    if name in _QUOTE_FIELDS:
        return Meaning(label=label, column=QUOTE, unit=header(label).unit)
    if name in _SIDES:
        return Meaning(label=label, column=_SIDES[name], unit=header(label).unit)
    joined = _FIELD_AFTER_TICKER.fullmatch(label) or _FIELD_BEFORE_TICKER.fullmatch(label)
    if joined is None:
        return None
    instrument = coded(joined["name"])
    if instrument:
        return replace(instrument, column=QUOTE)
    if is_ticker(joined["name"]):
        return Meaning(label=label, kind="history", column="close", facts={"name": joined["name"]}, unit="units")
    return None


def _described(label: str) -> Meaning:
    """The meaning of a label in ordinary words, such as "Acme 5Y CDS (bp)"."""
    words = words_of(label)
    topic = topics.topic_of(label)
    if topic and topic.kind in (OTHER, FOREIGN):
        return Meaning(label=label, column=OTHER)
    is_clear = topic is not None and not topics.is_vague(topic)
    if _UNREAD_FIELD.search(words) and not (topic and topic.kind == "options" and is_clear):
        return Meaning(label=label, column=OTHER)

    facts: dict[str, Any] = {}
    tenor = cells.tenor_within(words)
    if tenor:
        facts["tenor"] = tenor
    unit = topics.ratio_unit(label) or topics.money_scale(label)
    if topic is None or not (is_clear or (tenor and topic.kind in ("cds", "rates"))):
        is_unknown_field = _MNEMONIC.fullmatch(label) and not tenor
        return Meaning(label=label, column=OTHER if is_unknown_field else None, facts=facts, unit=unit)

    name = " ".join(re.sub(r"[_()%,:|]|\s-\s", " ", _SERIES_WORDS.sub(" ", label)).split()).strip("-. ")
    if name and topic.kind != "rates":
        facts["name"] = name
    basis = topics.rate_basis(label)
    if basis and topic.kind == "rates":
        facts["basis"] = basis
    side = next((side for side in ("bid", "ask") if side in words.split()), None)
    return Meaning(label=label, kind=topic.kind, column=side or topic.column, facts=facts, unit=unit)


@lru_cache(maxsize=8192)
def meaning(label: str) -> Meaning:
    """What a label says, as a vendor's code, as a field, or in ordinary words."""
    is_figure = cells.is_number(label) and not cells.worded_tenor(label)
    if not label or is_figure or dates.is_date(label):
        return Meaning(label=label)
    if cells.worded_tenor(label):
        return _described(label)
    if is_ticker(label) and not coded(label) and header(label).name not in _QUOTE_FIELDS:
        return Meaning(label=label)
    return coded(label) or _field(label) or _described(label)
