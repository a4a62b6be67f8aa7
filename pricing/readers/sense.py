"""Whether a clean table's figures are believable. A doubt here changes nothing, and asks the user to look."""

from collections.abc import Callable

import pandas as pd

from pricing.quantities import Unit, counted
from pricing.readers.notes import Doubt, first_few, quoted

FEWEST_SHARES = 10_000
LOWEST_VOL = 0.05
LEVERAGE_RANGE = (1 / 2000, 200)
"""Debt over equity outside this suggests that the two are in different units."""
_SMALLEST_DEBT = 200_000
_MOST_REPEATED = 0.4  # of the rows, as a filer restates some periods
_USUAL = {
    ("cds", "spread"): (0.0003, 1.5, Unit.BP),
    ("cds", "recovery"): (0.02, 0.95, Unit.PERCENT),
    ("rates", "rate"): (-0.02, 0.25, Unit.PERCENT),
    ("options", "implied_vol"): (0.03, 6, Unit.PERCENT),
    ("bonds", "coupon"): (0.001, 0.25, Unit.PERCENT),
    ("bonds", "price"): (2, 250, Unit.MONEY),
    ("firms", "spread"): (0.0003, 1.5, Unit.BP),
}


def doubts(kind: str, table: pd.DataFrame) -> list[str]:
    """A sentence for each thing about a table that a credit analyst would not believe."""
    notes = _unusual_sizes(kind, table)
    if "shares" in table:
        notes += _share_counts(table)
    if kind in _CHECKS:
        notes += _CHECKS[kind](table)
    return [Doubt(note) for note in notes]


def _typical(values: "pd.Series[float]") -> float | None:
    present = values[values.notna() & (values != 0)]
    return float(present.median()) if len(present) else None


def _unusual_sizes(kind: str, table: pd.DataFrame) -> list[str]:
    notes = []
    for (of_kind, name), (lowest, highest, unit) in _USUAL.items():
        typical = _typical(table[name]) if of_kind == kind else None
        if typical is not None and not lowest <= typical <= highest:
            extreme = "low" if typical < lowest else "high"
            notes.append(
                f"The {name.replace('_', ' ')} is around {unit.show(typical)}, which is very {extreme}. Check its unit."
            )
    return notes


def _share_counts(table: pd.DataFrame) -> list[str]:
    notes = []
    below_zero = int((table["shares"] < 0).sum())
    if below_zero:
        notes.append(f"The share count is below zero in {counted(below_zero, 'rows')}.")
    typical = _typical(table["shares"].where(table["shares"] > 0))
    if typical and typical < FEWEST_SHARES:
        notes.append(
            f"The share count is around {typical:,.0f}, which is too small. If it is in millions, state its unit."
        )
    return notes


def _names(table: pd.DataFrame, rows: "pd.Series[bool]") -> str:
    return first_few([quoted(name, 25) for name in table.loc[rows, "name"].head(1000).unique()], 3)


def _firms(table: pd.DataFrame) -> list[str]:
    notes = []
    leverage = (table["debt"] / table["equity"]).where((table["debt"] > 0) & (table["equity"] > 0))
    typical = _typical(leverage)
    lowest, highest = LEVERAGE_RANGE
    if typical and not lowest < typical < highest:
        notes.append(f"The debt is typically {typical:,.3g} times the equity. Check that they are in the same unit.")
    elif (leverage > 10 * highest).any():
        names = _names(table, leverage > 10 * highest)
        notes.append(f"For {names} the debt is thousands of times the equity. Check that they are in the same unit.")
    too_calm = table["equity_vol"].between(0, LOWEST_VOL, inclusive="neither")
    if too_calm.any():
        notes.append(f"For {_names(table, too_calm)} the volatility is under 5%, which is too low for a year.")
    mismatch = _typical(table["equity"] / (table["price"] * table["shares"]).where(table["shares"] > 0))
    if mismatch and not 0.1 < mismatch < 10:
        notes.append(f"The equity is typically {mismatch:,.3g} times the price by the shares. Check their units.")
    implied_shares = _typical(
        (table["equity"] / table["price"].where(table["price"] > 0)).where(table["shares"].isna())
    )
    if implied_shares and implied_shares < FEWEST_SHARES:
        notes.append(
            f"The equity is typically only {implied_shares:,.3g} times the share price. If it is in millions or "
            "billions, state its unit."
        )
    return notes


def _several_firms(table: pd.DataFrame, figure: str) -> list[str]:
    """A firm has one figure a day. Many days with several mean that a column of names went unrecognised."""
    rows = table[["name", "date", figure]].drop_duplicates()
    repeated = rows.duplicated(["name", "date"])
    if repeated.mean() < _MOST_REPEATED:
        return []
    return ["Many dates have several different figures, as if of several firms. Say which column names the firm."]


def _balance_sheets(table: pd.DataFrame) -> list[str]:
    notes = _several_firms(table, "debt")
    if (table["debt"] < 0.9 * table["long_debt"]).any():
        notes.append("The total debt is less than the long-term debt, so its column may be only a part.")
    typical = _typical(table["debt"])
    if typical and typical < _SMALLEST_DEBT:
        notes.append(f"The debt is only around {typical:,.0f}. If it is in thousands or millions, state its unit.")
    over_parts = _typical(table["debt"] / (table["short_debt"] + table["long_debt"]))
    if over_parts and not 0.8 < over_parts < 1.5:
        notes.append(f"The total debt is typically {over_parts:.2g} times its short-term and long-term parts together.")
    if (table["debt"] > 1.02 * table["liabilities"]).any():
        notes.append("The debt is more than the total liabilities, so a line may have been counted twice.")
    return notes


def _options(table: pd.DataFrame) -> list[str]:
    moneyness = _typical(table["strike"] / table["spot"].where(table["spot"] > 0))
    if moneyness and not 0.05 < moneyness < 20:
        return [f"The strikes are typically {moneyness:,.3g} times the share price. Check their unit."]
    return []


_CHECKS: dict[str, Callable[[pd.DataFrame], list[str]]] = {
    "firms": _firms,
    "balance_sheets": _balance_sheets,
    "history": lambda table: _several_firms(table, "close"),
    "options": _options,
}
