"""The SEC's Financial_Report.xlsx: a whole filing, of which only the cover and the balance sheet are quotes."""

import re

from pricing.readers import cells, topics
from pricing.readers.headers import title_of, words_of
from pricing.readers.notes import Doubt
from pricing.readers.sheets import Book, Row, Sheet

_STATEMENT_TITLE = re.compile(r" - [A-Z]{3} \(")
_BALANCE_SHEET = re.compile(r"balance sheets?|financial (position|condition)")
_NOT_THE_STATEMENT = re.compile(r"parenthetical|details?|tables?|policies|components")
_COVER = re.compile(r"cover|entity information")


def _title(sheet: Sheet) -> str:
    return title_of(sheet.rows[0][0]) if sheet.rows and sheet.rows[0] else ""


def _is_balance_sheet(sheet: Sheet) -> bool:
    words = words_of(_title(sheet))
    is_statement = _STATEMENT_TITLE.search(_title(sheet)) and not _NOT_THE_STATEMENT.search(words)
    return bool(is_statement and _BALANCE_SHEET.search(words))


def _cover_values(cover: Sheet, label: str) -> list[object]:
    """The first value of each line that starts with these words. A firm has a line for each class of shares."""
    lines = [cells.filled(row) for row in cover.rows]
    return [line[1] for line in lines if len(line) > 1 and words_of(line[0]).startswith(label)]


def _cover_shares(cover: Sheet) -> list[float]:
    scale = topics.share_scale(_title(cover)) or "units"
    counts = cells.numbers(_cover_values(cover, "entity common stock shares outstanding"))
    return [count.value / cells.SCALES[scale] for count in counts]


def balance_sheet_of(sheets: list[Sheet]) -> Book | None:
    """A filing's balance sheet, with the name and the share count from its cover. None for any other workbook."""
    statement = next(filter(_is_balance_sheet, sheets), None)
    cover = next((sheet for sheet in sheets if _COVER.search(words_of(_title(sheet)))), None)
    if statement is None or len(sheets) == 1:
        return None
    notes = [f"This is an SEC filing. Of its {len(sheets)} sheets, only the balance sheet and the cover were read."]
    if cover is None:
        return Book([statement], tuple(notes))

    added: list[Row] = []
    counts = _cover_shares(cover)
    if counts:
        first_period = next((place for place, cell in enumerate(statement.rows[0]) if place and cell != ""), 1)
        # The count is written in thousands with its unit, so that the statement's own scale is not applied to it.
        added.append(["Shares outstanding", *[""] * (first_period - 1), f"{sum(counts) / 1000:.15g}k"])
    if len(counts) > 1:
        notes.append(
            Doubt(f"The cover lists {len(counts)} classes of shares. They were added, though their prices may differ.")
        )
    names = _cover_values(cover, "entity registrant name")
    if names:
        added.append([f"Issuer: {names[0]}"])
    return Book([statement._replace(rows=[*statement.rows, *added])], tuple(notes))
