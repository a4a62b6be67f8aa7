"""What a reader says about a file, besides its tables."""

from collections.abc import Sequence

_SPOKEN = {
    "shares": "share count",
    "liabilities": "total of liabilities",
    "implied_vol": "implied volatility",
    "lgd": "loss given default",
    "pd": "probability of default",
}


class Doubt(str):
    """A note that needs the user's attention, because the reading may be wrong or a row was lost."""


def quoted(title: object, most: int = 40) -> str:
    """A cell of the file in quotation marks, cut short if it is long."""
    text = str(title)
    if len(text) > most:
        text = text[: most - 1] + "…"
    return f"“{text}”"


def first_few(items: Sequence[str], most: int) -> str:
    """Such as "a, b, c and 4 more"."""
    shown = ", ".join(items[:most])
    if len(items) <= most:
        return shown
    return f"{shown} and {len(items) - most:,} more"


def spoken(column: str) -> str:
    """A clean table's column as a sentence names it."""
    return _SPOKEN.get(column, column.replace("_", " "))
