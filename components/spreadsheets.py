"""Writing a table so that a spreadsheet keeps its text as text."""

from typing import IO

import pandas as pd


def write_csv(table: pd.DataFrame, stream: IO[str]) -> None:
    """An apostrophe goes before any text that could be read as a formula."""
    texts = {
        name: table[name].str.replace(r"^([=+\-@\t\r])", r"'\1", regex=True) for name in table.select_dtypes("str")
    }
    table.assign(**texts).to_csv(stream, index=False, float_format="%.12g", lineterminator="\n")
