"""Facts that hold for a whole table, from its titles, its footer and its file's name."""

import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any, NamedTuple

from pricing.readers import cells, dates, labels
from pricing.readers.blocks import Block
from pricing.readers.headers import header, title_of, words_of
from pricing.readers.sheets import Row

_LABELS = {
    "spot": "last spot spotprice shareprice stockprice underlyingprice lastprice",
    "date": "date asof asofdate quotedate valuationdate tradedate pricingdate curvedate datum stand fecha data",
    "name": "name issuer company ticker underlying symbol referenceentity entity security",
    "recovery": "recovery recoveryrate assumedrecovery",
    "tenor": "tenor term maturity",
    "expiry": "expiry expiration expirydate expirationdate expires",
}
_FACT_OF = {label: name for name, words in _LABELS.items() for label in words.split()}
_OF_EXPIRY = re.compile(r"\b(expir\w*|exp|verfall\w*|echeance|vencimiento|scadenza|(calls|puts) for)\b")
_AS_OF = re.compile(r"(?i)\bas (?:of|at) (.+)")
_NOT_OF_QUOTES = re.compile(r"\b(start|end|from|since|inicial|final|updated?|created|printed)\b")
ABOVE = "above the table"
FILE_NAME = "the file's name"


class Fact(NamedTuple):
    """A column's value for every row, as it was written, and where that was."""

    name: str
    cell: Any
    source: str


def is_setting(row: Row) -> bool:
    """Whether a row is a label and its value, such as "Tenor, 5Y", and so no header."""
    pair = cells.filled(row)
    if len(pair) != 2 or header(pair[0]).name not in _FACT_OF:
        return False
    return header(pair[0]).name != "date" and (cells.is_number(pair[1]) or cells.worded_tenor(pair[1]) is not None)


def _labelled_values(row: Row) -> Iterator[tuple[Any, Any]]:
    """Pairs from cells such as "Last: 105.6", and from labels with their values in the next cell."""
    present = cells.filled(row)
    for cell in present:
        label, colon, value = str(cell).partition(":")
        if colon and value.strip():
            yield label, value.strip()
    pairs = list(zip(present[::2], present[1::2], strict=False))
    are_settings = all(header(label).name in _FACT_OF for label, _ in pairs) and not len(present) % 2
    for label, value in pairs:
        is_header = header(value).name in _FACT_OF
        if not is_header and (are_settings or str(label).endswith(":")):
            yield label, value


def _labelled(row: Row, source: str) -> Iterator[Fact]:
    first = cells.filled(row)[0]
    for label, value in _labelled_values(row):
        name = _FACT_OF.get(header(label).name)
        if name is None:
            continue
        yield Fact(name, _value_of(name, value), source)
        leads_a_quote = name == "spot" and ":" not in str(first) and first != label
        if leads_a_quote:  # as in "Acme Inc, Last: 52.31"
            yield Fact("name", first, source)


def _value_of(name: str, cell: Any) -> Any:
    """The part of a cell that is the fact: the date without its time, or the name within a vendor's code."""
    if name in ("date", "expiry") and isinstance(cell, str):
        return next(iter(dates.dates_within(cell)), cell)
    instrument = labels.coded(title_of(cell)) if name == "name" else None
    return instrument.facts.get("name", cell) if instrument else cell


def _in_sentence(text: str, source: str, *, unlabelled: bool) -> Iterator[Fact]:
    """The dates in a title such as "Calls for 19 April 2024, as of 14 March 2024"."""
    as_of = _AS_OF.search(text)
    if as_of and re.search(r"\d", as_of[1]):
        yield Fact("date", _value_of("date", as_of[1]), source)
        text = text[: as_of.start()]
    mentioned = dates.dates_within(text)
    words = words_of(text)
    if len(mentioned) != 1 or _NOT_OF_QUOTES.search(words):
        return
    if _OF_EXPIRY.search(words):
        yield Fact("expiry", mentioned[0], source)
    elif unlabelled:
        yield Fact("date", mentioned[0], source)


def _every_fact(block: Block) -> Iterator[Fact]:
    for row in block.above:
        yield from _labelled(row, ABOVE)
    for row in block.above:
        present = cells.filled(row)
        for cell in present:
            yield from _in_sentence(title_of(cell), ABOVE, unlabelled=len(present) == 1)
        if len(present) == 2:  # as in "Holdings as of", with the date in the next cell
            yield from _in_sentence(" ".join(map(title_of, present)), ABOVE, unlabelled=False)
        instrument = labels.coded(title_of(present[0])) if len(present) == 1 else None
        if instrument and "name" in instrument.facts:
            yield Fact("name", instrument.facts["name"], ABOVE)
    for footer in block.footers:
        yield from (fact for fact in _labelled([footer], "below the table") if fact.name == "name")
        yield from _in_sentence(footer, "below the table", unlabelled=False)


def facts_around(block: Block) -> dict[str, Fact]:
    """By column, the first fact that the rows around a table state."""
    facts: dict[str, Fact] = {}
    for fact in _every_fact(block):
        facts.setdefault(fact.name, fact)
    return facts


def dates_in_file_name(block: Block) -> list[str]:
    """The dates that the file's name mentions. A chain is often named after its expiry or its day."""
    return dates.dates_within(PurePath(block.hints.file_name).stem)
