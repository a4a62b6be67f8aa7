"""Which names pass the limits that the user has set."""

from typing import NamedTuple

import pandas as pd

from pricing.analysis.book.settings import Limits

_WHAT_IT_NEEDS = {
    "probability": "a probability of default",
    "change": "an earlier list, or price histories",
    "gap": "market spreads beside the model's",
    "exposure": "exposures",
}


class Breaches(NamedTuple):
    """The names over a limit."""

    table: pd.DataFrame
    """A row a breach: the name, the `limit` by its key, the name's `value`, and the `level` that it passes."""
    by_row: "pd.Series[str]"
    """For each row of the list, the keys of the limits that it passes."""
    measures: pd.DataFrame
    """For each row of the list, its figure for each limit, whether that is set or not."""
    notes: list[str]


def breaches(table: pd.DataFrame, obligors: "pd.Series[int]", limits: Limits) -> Breaches:
    """Hold each row of a book's table to each limit. An exposure counts with the others of the same name."""
    measures = {
        "probability": table["one_year_probability"],
        "change": probability_change(table),
        "gap": table["gap"],
        "exposure": table["exposure"].groupby(obligors).transform("sum").where(table["exposure"].notna()),
    }
    parts = [pd.DataFrame(columns=["name", "value", "limit", "level"])]
    by_row = pd.Series("", index=table.index, dtype="str")
    notes = []
    for key, level in limits.to_dict().items():
        values = measures[key]
        if values.isna().all():
            notes.append(f"The {key} limit was not checked, as it needs {_WHAT_IT_NEEDS[key]}.")
        sizes = values.abs() if key == "gap" else values
        passes = sizes > level
        by_row = by_row.mask(passes, by_row + f", {key}")
        worst_first = sizes[passes].sort_values(ascending=False, kind="stable").index
        rows = worst_first[~obligors[worst_first].duplicated()]
        parts.append(pd.DataFrame({"name": table["name"][rows], "value": values[rows], "limit": key, "level": level}))
    return Breaches(pd.concat(parts, ignore_index=True), by_row.str.removeprefix(", "), pd.DataFrame(measures), notes)


def probability_change(table: pd.DataFrame) -> "pd.Series[float]":
    """Give the rise in the one-year probability since the earlier list, or else over a month of prices."""
    for column in ("probability_change", "one_year_change_month"):
        if column in table:
            return table[column]
    return pd.Series(float("nan"), index=table.index)
