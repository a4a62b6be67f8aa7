"""What a title, a sheet's name, a file's name or a series' label is about, from its words."""

import re
from functools import lru_cache
from typing import NamedTuple

from pricing.readers.headers import words_of

OTHER = "other"
"""The topic of figures that no table has a place for, such as returns or ratings."""
FOREIGN = "foreign"
"""The topic of things that have prices and are not shares, such as currencies."""


class Topic(NamedTuple):
    """A kind of table or one of the two above, the column if the words say which, and those words."""

    kind: str
    column: str | None
    words: str


def _phrases(text: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(text.split('; '))})\b")


# Earlier phrases hide their words from later ones, so that a credit default swap is no interest-rate swap.
_CLEAR = (
    ("cds", None, _phrases("credit default swaps?(?: rates?| prices?)?; cdss?(?: rates?| prices?| premi\\w*)?")),
    ("cds", None, _phrases("cdx; i ?traxx")),
    ("options", "implied_vol", _phrases("impl(?:ied)? vol(?:atilit(?:y|ies)|s)?; impvol; ivs?; atm(?: vols?)?")),
    ("history", "market_cap", _phrases("(?:market|mkt) (?:caps?|values?); (?:market )?capitali[sz]ations?; mcaps?")),
    (FOREIGN, None, _phrases("vix; fx; forex; exchange rates?; currenc(?:y|ies); crypto; bitcoin; futures")),
    (FOREIGN, None, _phrases("(?:usd|eur|gbp|btc|eth|xau|aud) ?(?:usd|eur|gbp|jpy|chf|cad|cny|inr|try|brl)")),
    (FOREIGN, None, _phrases("(?:bond|house|home|oil|gas|gold|commodity|electricity|consumer|option) prices?")),
    (OTHER, None, _phrases("(?:bond|yield|term|swap|z|g|ted|bid ask|option adjusted) spreads?; oas; high yield")),
    (
        OTHER,
        None,
        _phrases("(?:dividend|earnings|real|corporate|corporate bond) yields?; forwards?; inflation; indexed"),
    ),
    (OTHER, None, _phrases("(?:default|hazard|recovery|growth|mortgage|unemployment|tax) rates?; breakeven; tips")),
    (
        "rates",
        None,
        _phrases("yields?(?: curves?)?; treasur(?:y|ies); (?:zero|spot|interest|swap|par) (?:rates?|curves?)"),
    ),
    ("rates", None, _phrases("risk ?free; zero coupon; swaps?; sofr; libor; euribor; ois; gilts?; bunds?; jgbs?")),
    ("rates", None, _phrases("government bonds?; t ?bills?; rendite; zinsstruktur\\w*; taux; rendement")),
    ("history", "close", _phrases("(?:share|stock|equity|closing|close|adjusted) prices?; closes?; aktienkurse?")),
    ("balance_sheets", "liabilities", _phrases("liabilities")),
    ("balance_sheets", "long_debt", _phrases("long term debt")),
    ("balance_sheets", "short_debt", _phrases("short term debt")),
    (OTHER, None, _phrases("net debt; debt to \\w+; shares outstanding; book (?:value|equity)")),
    ("balance_sheets", "debt", _phrases("(?:total )?debt")),
    (OTHER, None, _phrases("returns?; rets?; changes?; growth; diffs?; residuals?; correlations?; betas?; weights?")),
    (OTHER, None, _phrases("volumes?; turnover; dividends?; splits?; ratings?; scores?; ranks?; factors?; counts?")),
    (OTHER, None, _phrases("assets; equity$; eps; earnings; sales; revenues?; income; profits?; ebitda?; cash")),
    (OTHER, None, _phrases("probabilit(?:y|ies); pds?; edfs?; distances?; leverage; ratios?; survival; accounts")),
    (OTHER, None, _phrases("(?:reali[sz]ed|historical) vol\\w*; variances?; sentiment; holdings; positions; flows?")),
    (OTHER, None, _phrases("gdp; cpi; unemployment; population; temperatures?; temp; rain\\w*; weather; demand")),
)
_VAGUE = (
    ("cds", None, _phrases("spreads?")),
    ("rates", None, _phrases("rates?")),
    ("options", "implied_vol", _phrases("vols?; volatilit(?:y|ies)")),
    ("history", "close", _phrases("prices?; stocks?; shares; equities; kurse?; cours")),
)


def _mentions(words: str, vocabulary: tuple[tuple[str, str | None, re.Pattern[str]], ...]) -> tuple[Topic, ...]:
    mentioned: dict[str, Topic] = {}
    for kind, column, phrases in vocabulary:
        match = phrases.search(words)
        if match:
            mentioned.setdefault(kind, Topic(kind, column, match[0]))
            words = phrases.sub("|", words)
    return tuple(mentioned.values())


@lru_cache(maxsize=8192)
def topics_in(text: str) -> tuple[Topic, ...]:
    """What a text mentions. A vague word such as "prices" counts only where nothing clearer stands."""
    words = words_of(text)
    return _mentions(words, _CLEAR) or _mentions(words, _VAGUE)


def topic_of(text: str) -> Topic | None:
    """The one thing that a text is about. "CDS returns" are returns, and "CDS and share prices" are no one thing."""
    mentioned = topics_in(text)
    for topic in mentioned:
        if topic.kind in (OTHER, FOREIGN):
            return topic
    return mentioned[0] if len(mentioned) == 1 else None


def is_vague(topic: Topic) -> bool:
    """Whether the words behind a topic are among those that often mean something else."""
    return any(phrases.fullmatch(topic.words) for _, _, phrases in _VAGUE)


def rate_basis(text: str) -> str | None:
    """Whether words about rates speak of "zero" rates, "par" yields or an overnight-index "swap", if of any."""
    words = words_of(text)
    if re.search(r"\b(zero|spot)", words):
        return "zero"
    if re.search(r"\b(ois|sofr|estr)\b", words) and re.search(r"\b(ois|swaps?)\b", words):
        return "swap"
    if re.search(r"\b(par|yields?|treasury|cmt|ust|swaps?|government|gilts?|bunds?|jgbs?)\b|paryield", words):
        return "par"
    return None


def ratio_unit(text: str) -> str | None:
    """The unit of ratios that a title states, as in "Spreads in basis points"."""
    words = words_of(text)
    if re.search(r"\b(bps?|basis points?)\b", words):
        return "bp"
    if re.search(r"\b(per ?cent|prozent)\b", words) or re.search(r"\(%\)|\bin %|: ?%|% p\.? ?a", text):
        return "percent"
    return None


_SCALE = r"(thousand|million|billion)s?"
_SHORT_SCALES = {
    "thousands": r"[$€£' (]000s?\b(?![,.]\d)",
    "millions": r"[$€£] ?mm?\b|\b(?:usd|eur|gbp) ?m[mn]?\b|\bmio\b",
}


def money_scale(text: str) -> str | None:
    """The scale of money that a title states, as in "$ in Millions"."""
    plain = re.sub(rf"shares?[a-z ]* in {_SCALE}", "", text.lower())
    worded = re.search(rf"\b{_SCALE}\b", plain)
    if worded:
        return f"{worded[1]}s"
    return next((scale for scale, pattern in _SHORT_SCALES.items() if re.search(pattern, plain)), None)


def share_scale(text: str) -> str | None:
    """The scale of share counts under a title. It is that of money, unless the title sets shares apart."""
    plain = text.lower()
    own = re.search(rf"shares?[a-z, ]* in {_SCALE}", plain)
    if own:
        return f"{own[1]}s"
    set_apart = re.search(r"[$€£] in |except (?:for )?(?:number of )?shares?\b", plain)
    return None if set_apart else money_scale(text)
