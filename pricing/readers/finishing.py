"""What each kind of table works out from its other columns, and the checks that its rows must pass."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from pricing.market.conventions import Isda
from pricing.readers import cells
from pricing.readers.schema import Kind

Titles = dict[str, str]
"""The normalised header behind each column that the file has."""

NO_QUOTE = "no quote"
"""The fault of a row that is to be passed over."""
_EXPLAINED = 300


def is_par(words: str) -> bool:
    """Whether the words around a table of rates speak of par yields."""
    return not re.search("zero|spot|sveny", words) and bool(
        re.search(r"\bpar\b|par_?yield|yield|treasury|d?gs\d|usgg|cmt|swap|\d mo\b", words)
    )


def _fill(table: pd.DataFrame, name: str, values: object) -> None:
    table[name] = table[name].where(table[name].notna(), values)


def _fail(table: pd.DataFrame, rows: "pd.Series[bool]", message: str) -> None:
    table.loc[rows & table["fault"].isna(), "fault"] = message


def _options(table: pd.DataFrame, titles: Titles, words: str, notes: list[str]) -> None:
    if "contract" in titles:
        codes, symbols = pd.factorize(table["contract"], use_na_sentinel=False)
        parts = pd.DataFrame(
            [cells.contract(symbol) or (None,) * 4 for symbol in symbols], columns=cells.Contract._fields
        )
        parts = parts.astype({"expiry": "datetime64[s]", "strike": float}).iloc[codes].reset_index(drop=True)
        for name in parts:
            _fill(table, name, parts[name])
        if table["ticker"].isna().all() and table["root"].notna().any():
            table["ticker"] = table["root"].mode()[0]
    if table["date"].isna().all() and table["last_trade"].notna().any():
        table["date"] = last = table["last_trade"].max()
        notes.append(f"The file has no quote date, so that of its latest trade, {last:%Y-%m-%d}, was taken.")
    priced = table["price"].notna() | (table["bid"].notna() & table["ask"].notna())
    table.loc[priced & (table["implied_vol"] <= 0), "implied_vol"] = np.nan  # how vendors mark one they could not find
    if table["type"].isna().all() and len(sides := set(re.findall(r"\b(call|put)s?\b", words))) == 1:
        table["type"] = side = sides.pop()
        notes.append(f"No column gives the type. From the title, all were taken to be {side}s.")
    lives = (table["expiry"] - table["date"]).dt.days / 365
    table["maturity"] = lives.where(
        lives > 0, table["maturity"].where(table["expiry"].isna() | (table["maturity"] > 0))
    )
    _fail(table, table["strike"].isna() & table["moneyness"].isna(), "Strike is blank.")
    _fail(table, table["expiry"].isna() & table["maturity"].isna(), "It has no expiry date or maturity.")
    _fail(table, ~priced & table["implied_vol"].isna(), "It has no implied volatility, price, or bid and ask.")
    _fail(table, table["implied_vol"].isna() & table["type"].isna(), "It does not say whether it is a call or a put.")


def _cds(table: pd.DataFrame, titles: Titles, words: str, notes: list[str]) -> None:
    others = table["quoted_spread"].notna() | table["upfront"].notna()
    _fill(table, "spread", ((table["bid"] + table["ask"]) / 2).where(~others))
    dated = table["tenor"].isna() & table["maturity_date"].notna()
    _fail(table, dated & ~(table["date"] < table["maturity_date"]), "A maturity date needs an earlier quote date.")
    dated &= table["fault"].isna() & table["date"].between("1950", "2097")
    pairs = list(zip(table.loc[dated, "date"], table.loc[dated, "maturity_date"], strict=True))
    tenors = {pair: Isda(pair[0].date()).tenor(pair[1].date()) for pair in set(pairs)}
    table.loc[dated, "tenor"] = np.array([tenors[pair] for pair in pairs], dtype=float)
    _fail(table, table["spread"].isna() & ~others, "It has no spread, and not both a bid and an ask.")
    _fail(
        table,
        table["spread"].isna() & table["quoted_spread"].isna() & table["coupon"].isna(),
        "An upfront needs its coupon.",
    )
    _fail(table, table["bid"] > table["ask"], "The bid is above the ask.")
    _fail(table, (table["recovery"] < 0) | (table["recovery"] >= 1), "The recovery is not from 0 to below 100%.")


def _rates(table: pd.DataFrame, titles: Titles, words: str, notes: list[str]) -> None:
    par = is_par(words)
    stated = table["basis"].astype("str").str.lower()
    table["basis"] = stated.where(stated.isin(("par", "zero")), "par" if par else "zero")
    if par:
        notes.append("The rates were taken as par yields, paid twice a year. A case bootstraps them to zero rates.")


def _bonds(table: pd.DataFrame, titles: Titles, words: str, notes: list[str]) -> None:
    _fill(table, "price", (table["bid"] + table["ask"]) / 2)
    if table["frequency"].isna().any():
        notes.append("Bonds that state no frequency were taken to pay twice a year.")
    _fill(table, "frequency", 2.0)
    table.loc[(table["coupon"] == 0) & (table["frequency"] == 0), "frequency"] = 1.0


def _history(table: pd.DataFrame, titles: Titles, words: str, notes: list[str]) -> None:
    if titles.get("close") in ("prc", "dlyprc") and (table["close"] < 0).any():
        table["close"] = table["close"].abs()
        notes.append("A negative PRC is CRSP's mark for a midpoint, so its sign was dropped.")
    if titles.get("shares") == "shrout":
        notes.append("SHROUT was read in thousands, as CRSP writes it.")
    _fill(table, "market_cap", (table["close"] * table["shares"]).where(table["shares"] > 0))


def _firms(table: pd.DataFrame, titles: Titles, words: str, notes: list[str]) -> None:
    names, figures = table["name"].fillna(table["ticker"]).astype("str"), table.select_dtypes(float)
    footer = figures.isna().all(axis=1) & table["fault"].isna() & ~names.str.fullmatch(r"\w[^:]{0,40}")
    table.loc[footer | names.str.fullmatch(r"(?i)(grand |sub)?totals?:?|sum|average"), "fault"] = NO_QUOTE
    _fill(table, "equity", table["price"] * table["shares"])
    if "debt" not in titles and titles.keys() & {"short_debt", "long_debt"}:
        table["debt"] = table[["short_debt", "long_debt"]].sum(axis=1, min_count=1)
        notes.append("The debt is the short-term and the long-term debt together.")


_FINISHERS: dict[str, Callable[[pd.DataFrame, Titles, str, list[str]], None]] = {
    "options": _options, "cds": _cds, "rates": _rates, "bonds": _bonds, "history": _history, "firms": _firms,
}  # fmt: skip


def finish(kind: Kind, table: pd.DataFrame, titles: Titles, words: str, notes: list[str]) -> None:
    """Completes the table in place, and gives each row that cannot be used its first `fault`."""
    if kind.name in _FINISHERS:
        _FINISHERS[kind.name](table, titles, words, notes)
    if "ticker" in table:
        _fill(table, "name", table["ticker"])
    for name, field in kind.record.model_fields.items() if kind.record else ():
        if field.is_required():
            _fail(table, table[name].isna(), f"Its {name.replace('_', ' ')} is blank.")
    for name, quantity in kind.record.quantities.items() if kind.record else ():
        values = table[name].to_numpy()
        wrong = np.flatnonzero(~np.isnan(values) & ~quantity.accepts(values) & table["fault"].isna().to_numpy())
        messages = [f"Its {name.replace('_', ' ')} is out of range."] * wrong.size
        for number, at in enumerate(wrong[:_EXPLAINED]):
            title = table[f"@{name}"].iloc[at] if f"@{name}" in table else None
            messages[number] = f"In column {title}: " * isinstance(title, str) + quantity.fault(float(values[at]))
        table.loc[wrong, "fault"] = np.array(messages, dtype=object)
