"""What each kind of table works out from its other columns, and the checks that its rows must pass.

Each step changes the draft in place, and returns its notes. A row that cannot be used gets its first `fault`.
"""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from pricing.market.conventions import Isda
from pricing.quantities import counted
from pricing.readers import dates, topics
from pricing.readers.contracts import Contract, contract
from pricing.readers.notes import Doubt, spoken
from pricing.readers.parsing import ParsedColumns
from pricing.readers.plans import Plan

NO_QUOTE = "no quote"
"""The fault of a row that is to be passed over."""
FILING_DELAY = pd.Timedelta(days=90)
"""The longest that a US firm may take to publish its accounts."""

_EXPLAINED = 300
_CENTURY = pd.DateOffset(years=100)
_SUMMARY_WORDS = r"(?i)(grand |sub)?totals?:?|sum|summe|gesamt|totale|average|avg|mean|median|portfolio"
_PERIOD_ENDS = re.compile(r"period|fiscal|datadate|enddate|reportdate|asof")
_DAILY_VOL = 0.05
"""No list of shares has a usual yearly volatility below this."""
_OTHER_SCALE = 1e4
"""Debt and equity that usually differ by more than this factor are not in one unit."""

Notes = list[str]


def _fill(draft: pd.DataFrame, name: str, values: object) -> None:
    draft[name] = draft[name].where(draft[name].notna(), values)


def _fail(draft: pd.DataFrame, rows: "pd.Series[bool]", message: str) -> None:
    draft.loc[rows & draft["fault"].isna(), "fault"] = message


def _header_name(plan: Plan, column: str) -> str:
    place = plan.strands[0].places.get(column)
    return "" if place is None else plan.block.header(place).name


def _with_symbols(draft: pd.DataFrame) -> None:
    codes, symbols = pd.factorize(draft["contract"], use_na_sentinel=False)
    terms = pd.DataFrame([contract(symbol) or (None,) * 4 for symbol in symbols], columns=Contract._fields)
    terms = terms.astype({"expiry": "datetime64[s]", "strike": float}).iloc[codes].reset_index(drop=True)
    for name in terms:
        _fill(draft, name, terms[name])
    if draft["ticker"].isna().all() and draft["root"].notna().any():
        draft["ticker"] = draft["root"].mode()[0]


def _with_quote_date(draft: pd.DataFrame) -> Notes:
    if draft.empty or draft["date"].notna().any():
        return []
    implied = (draft["expiry"] - pd.to_timedelta((365 * draft["maturity"].clip(0, 100)).round(), unit="D")).dropna()
    if implied.nunique() == 1:
        draft["date"] = implied.iloc[0]
        return [f"The file has no quote date. The days to expiry give {implied.iloc[0]:%Y-%m-%d}."]
    if draft["last_trade"].notna().any():
        draft["date"] = draft["last_trade"].max()
        latest = draft["last_trade"].max()
        return [f"The file has no quote date, so that of its latest trade, {latest:%Y-%m-%d}, was taken."]
    if draft["expiry"].notna().any():
        return [Doubt("The options have expiries, but no quote date. Give it, or the case's date is used.")]
    return []


def _options(draft: pd.DataFrame, plan: Plan, columns: ParsedColumns) -> Notes:
    if "contract" in columns.places:
        _with_symbols(draft)
    notes = _with_quote_date(draft)
    priced = draft["price"].notna() | (draft["bid"].notna() & draft["ask"].notna())
    is_vendors_mark = (draft["implied_vol"] <= 0) | (draft["implied_vol"] > 20)  # for one that it could not find
    draft.loc[priced & is_vendors_mark, "implied_vol"] = np.nan
    for caption in plan.block.captions:
        sides = set(re.findall(r"(?<![a-z])(call|put)s?(?![a-z])", caption.text.lower()))
        if len(sides) == 1 and draft["type"].isna().all():
            side = sides.pop()
            draft["type"] = side
            notes.append(f"No column gives the type. From {caption.source}, all were taken to be {side}s.")

    lives = (draft["expiry"] - draft["date"]).dt.days / 365
    stated = draft["maturity"].where(draft["expiry"].isna() | (draft["maturity"] > 0))
    draft["maturity"] = lives.where(lives > 0, stated)
    _fail(draft, draft["strike"].isna() & draft["moneyness"].isna(), "Strike is blank.")
    _fail(draft, draft["expiry"].isna() & draft["maturity"].isna(), "It has no expiry date or maturity.")
    _fail(draft, lives < 0, "It expires before its quote date.")
    _fail(draft, ~priced & draft["implied_vol"].isna(), "It has no implied volatility, price, or bid and ask.")
    _fail(draft, draft["implied_vol"].isna() & draft["type"].isna(), "It does not say whether it is a call or a put.")
    return notes


def _cds(draft: pd.DataFrame, plan: Plan, columns: ParsedColumns) -> Notes:
    otherwise_quoted = draft["quoted_spread"].notna() | draft["upfront"].notna()
    _fill(draft, "spread", ((draft["bid"] + draft["ask"]) / 2).where(~otherwise_quoted))
    by_date = draft["tenor"].isna() & draft["maturity_date"].notna()
    _fail(draft, by_date & ~(draft["date"] < draft["maturity_date"]), "A maturity date needs an earlier quote date.")
    by_date &= draft["fault"].isna() & draft["date"].between("1950", "2097")
    pairs = list(zip(draft.loc[by_date, "date"], draft.loc[by_date, "maturity_date"], strict=True))
    tenors = {(date, maturity): Isda(date.date()).tenor(maturity.date()) for date, maturity in set(pairs)}
    draft.loc[by_date, "tenor"] = np.array([tenors[pair] for pair in pairs], dtype=float)

    only_upfront = draft["spread"].isna() & draft["quoted_spread"].isna()
    _fail(draft, draft["spread"].isna() & ~otherwise_quoted, "It has no spread, and not both a bid and an ask.")
    _fail(draft, only_upfront & draft["coupon"].isna(), "An upfront needs its coupon.")
    _fail(draft, draft["bid"] > draft["ask"], "The bid is above the ask.")
    _fail(draft, (draft["recovery"] < 0) | (draft["recovery"] >= 1), "The recovery is not from 0 to below 100%.")
    return []


def _rates(draft: pd.DataFrame, plan: Plan, columns: ParsedColumns) -> Notes:
    headers = " ".join(plan.block.header(place).title for place in columns.places["rate"][:5])
    corner = plan.block.header(0).title
    said = (topics.rate_basis(text) for text in (headers, corner, *(caption.text for caption in plan.block.captions)))
    basis = next(filter(None, said), None)
    stated = draft["basis"].astype("str").str.lower()
    is_stated = stated.isin(("par", "swap", "zero"))
    draft["basis"] = stated.where(is_stated, basis or "zero")
    if basis is None and len(plan.strands) > 1 and not is_stated.any():
        return [Doubt("Nothing says whether these are par yields or zero rates. They were taken as zero rates.")]
    if (draft["basis"] == "swap").any():
        return ["The rates were taken as swaps, paid yearly at Actual/360. A case bootstraps them to zero rates."]
    if (draft["basis"] == "par").any():
        return ["The rates were taken as par yields, paid twice a year. A case bootstraps them to zero rates."]
    return []


def _bonds(draft: pd.DataFrame, plan: Plan, columns: ParsedColumns) -> Notes:
    notes = []
    _fill(draft, "price", (draft["bid"] + draft["ask"]) / 2)
    if draft["frequency"].isna().any():
        notes.append("Bonds that state no frequency were taken to pay twice a year.")
    _fill(draft, "frequency", 2.0)
    draft.loc[(draft["coupon"] == 0) & (draft["frequency"] == 0), "frequency"] = 1.0
    _fail(draft, draft["maturity_date"] < draft["date"], "It matures before its quote date.")
    return notes


def _history(draft: pd.DataFrame, plan: Plan, columns: ParsedColumns) -> Notes:
    notes = []
    if _header_name(plan, "close") in ("prc", "dlyprc") and (draft["close"] < 0).any():
        draft["close"] = draft["close"].abs()
        notes.append("A negative PRC is CRSP's mark for a midpoint, so its sign was dropped.")
    _fill(draft, "market_cap", (draft["close"] * draft["shares"]).where(draft["shares"] > 0))
    return notes


def _balance_sheets(draft: pd.DataFrame, plan: Plan, columns: ParsedColumns) -> Notes:
    notes: Notes = []
    parts = draft[["short_debt", "long_debt"]].sum(axis=1, min_count=1)
    summed = draft["debt"].isna() & parts.notna()
    if summed.any() and {"short_debt", "long_debt"} <= columns.places.keys():
        notes.append("The debt is the short-term and the long-term debt together.")
    elif summed.any():
        given, missing = ("long", "short") if "long_debt" in columns.places else ("short", "long")
        notes.append(Doubt(f"The file gives no {missing}-term debt, so the debt is the {given}-term debt alone."))
    _fill(draft, "debt", parts)
    if draft["debt"].isna().all() and draft["liabilities"].notna().any():
        draft["debt"] = draft["liabilities"]
        notes.append(Doubt("The file gives no debt, so the total liabilities were taken as the debt."))

    debt_free = draft["debt"] == 0
    _fail(draft, debt_free, NO_QUOTE)
    if debt_free.any():
        note = f"The debt is nil on {counted(int(debt_free.sum()), 'dates')}, which a case cannot hold."
        is_latest = (draft.loc[debt_free, "date"] == draft["date"].max()).any()
        notes.append(Doubt(f"{note} The latest date is among them.") if is_latest else note)

    if (draft["filed"] < draft["date"]).any():
        notes.append(Doubt("Some filing dates are before their period's end, and were not used."))
        draft["filed"] = draft["filed"].where(draft["filed"] >= draft["date"])
    _fill(draft, "known_from", draft["filed"])
    # A list of dates and debts is the user's own record of what was known when. A statement is dated by its period.
    is_statement = bool(_PERIOD_ENDS.search(_header_name(plan, "date"))) or len(plan.block.headers) > len(plan.places)
    is_statement = is_statement or (bool(columns.places.keys() & {"long_debt", "liabilities"}) and parts.notna().any())
    has_both_dates = columns.places.keys() & {"period_end", "known_from"}
    if is_statement and not has_both_dates and draft["known_from"].isna().any():
        _fill(draft, "known_from", draft["date"] + FILING_DELAY)
        notes.append("Where there is no filing date, a balance sheet is taken to be known 90 days after its period.")
    _fill(draft, "period_end", draft["date"].where(draft["known_from"].notna()))
    _fill(draft, "known_from", draft["date"])
    if (draft["shares"] <= 0).any():
        notes.append(Doubt("Some share counts are zero or below, and were not used."))
        draft["shares"] = draft["shares"].where(draft["shares"] > 0)
    return notes


def _summary_rows(draft: pd.DataFrame) -> "pd.Series[bool]":
    """Footers, and totals. A firm may be called SUM or Total, so a name is not enough to make a row one."""
    names = draft["name"].fillna(draft["ticker"]).astype("str")
    figures = draft.select_dtypes(float)
    counts = figures.notna().sum(axis=1)
    is_footer = (counts == 0) & draft["fault"].isna() & ~names.str.fullmatch(r"\w[^:]{0,40}")
    is_suspect = names.str.fullmatch(_SUMMARY_WORDS) | names.isna()
    sizes = [draft["equity"].fillna(draft["price"]), draft["exposure"]]
    has_firms = any(column[~is_suspect].notna().any() for column in sizes)
    summary = is_footer.copy()
    for row in draft.index[is_suspect & ~is_footer][:_EXPLAINED]:
        adds_up = any(_sums_up_the_others(column, row, is_suspect) for column in sizes)
        name = names[row]
        if pd.isna(name):
            summary[row] = adds_up and (~is_suspect).sum() > 1
            continue
        has_own_ticker = pd.notna(draft["name"][row]) and pd.notna(draft["ticker"][row])
        could_be_firm = name.upper() in ("SUM", "TOTAL", "AVG") and counts[row] >= counts[~is_suspect].median()
        summary[row] = not has_own_ticker and (adds_up or (has_firms and not could_be_firm))
    return summary


def _sums_up_the_others(sizes: "pd.Series[float]", row: int, is_suspect: "pd.Series[bool]") -> bool:
    """Whether a row's figure is the total, the mean or the median of the firms' figures."""
    firms = sizes[~is_suspect].dropna()
    if firms.empty:
        return False
    candidates = [sizes.drop(row).sum(), firms.sum(), firms.mean(), firms.median()]
    return bool(np.isclose(sizes[row], candidates, rtol=2e-3).any())


def _on_one_scale(draft: pd.DataFrame, columns: ParsedColumns) -> Notes:
    """Bring the equity or the debts up from millions, if only that puts the two in one unit."""
    debts = [name for name in ("debt", "short_debt", "long_debt", "liabilities") if draft[name].notna().any()]
    if not debts:
        return []
    ratios = (draft[debts[0]] / draft["equity"])[draft["fault"].isna()]
    ratios = ratios[(ratios > 0) & np.isfinite(ratios)]
    ratio = float(ratios.median()) if len(ratios) else 1.0
    if 1 / _OTHER_SCALE < ratio < _OTHER_SCALE:
        return []
    smaller = ["equity"] if ratio > 1 else debts
    mended = ratio / 1e6 if ratio > 1 else ratio * 1e6
    read = [name for name in smaller if name in columns.places]
    if not read or not set(read) <= columns.guessed or not 1e-2 < mended < 1e2:
        return []
    draft[smaller] = draft[smaller] * 1e6
    columns.units.update(dict.fromkeys(read, "millions"))
    return [
        Doubt(
            f"As written, the debt and the equity are not on one scale. The {spoken(smaller[0])} was read as millions, "
            f"which makes the debt typically {mended:.2g} times the equity."
        )
    ]


def _firms(draft: pd.DataFrame, plan: Plan, columns: ParsedColumns) -> Notes:
    notes: Notes = []
    draft.loc[_summary_rows(draft), "fault"] = NO_QUOTE
    _fill(draft, "equity", draft["price"] * draft["shares"])
    if "debt" not in columns.places and columns.places.keys() & {"short_debt", "long_debt"}:
        draft["debt"] = draft[["short_debt", "long_debt"]].sum(axis=1, min_count=1)
        notes.append("The debt is the short-term and the long-term debt together.")
    notes += _on_one_scale(draft, columns)
    _fill(draft, "lgd", 1 - draft["recovery"])

    vols = draft["equity_vol"][draft["equity_vol"] > 0]
    hints = plan.block.hints
    is_users_word = "equity_vol" in hints.units or "equity_vol" in hints.columns
    if len(vols) and vols.median() < _DAILY_VOL and not is_users_word:
        draft["equity_vol"] = np.nan
        notes.append(
            Doubt(
                f"The volatilities are around {vols.median():.1%}, which is too low for a year and looks daily. They "
                "were not read. To use them as they are, state their unit."
            )
        )
    return notes


_FINISHERS: dict[str, Callable[[pd.DataFrame, Plan, ParsedColumns], Notes]] = {
    "options": _options,
    "cds": _cds,
    "rates": _rates,
    "bonds": _bonds,
    "history": _history,
    "balance_sheets": _balance_sheets,
    "firms": _firms,
}


def _in_the_right_century(draft: pd.DataFrame, columns: ParsedColumns) -> None:
    """Two digits leave a year's century open. A quote is not from the future, and a maturity is not before it."""

    def has_short_years(name: str) -> bool:
        places = columns.places.get(name, ())
        return any(dates.has_short_year(cell) for place in places for cell in columns.raw[place][:50])

    if has_short_years("date"):
        in_future = draft["date"] > pd.Timestamp.now() + pd.DateOffset(years=10)
        draft.loc[in_future, "date"] -= _CENTURY
    for name in ("maturity_date", "expiry"):
        if has_short_years(name):
            quoted_on = draft["date"].fillna(pd.Timestamp("2000-01-01"))
            too_early = (draft[name] < quoted_on) & (draft[name] < pd.Timestamp("2000-01-01"))
            draft.loc[too_early, name] += _CENTURY


def _check_ranges(draft: pd.DataFrame, plan: Plan) -> None:
    if plan.is_series:
        _fail(draft, draft["date"].isna(), "Its date is blank.")
    record = plan.kind.record
    if record is None:
        return
    for name, declared in record.model_fields.items():
        if declared.is_required():
            _fail(draft, draft[name].isna(), f"Its {spoken(name)} is blank.")
    for name, quantity in record.quantities.items():
        values = draft[name].to_numpy()
        wrong = np.flatnonzero(~np.isnan(values) & ~quantity.accepts(values) & draft["fault"].isna().to_numpy())
        messages = [f"Its {spoken(name)} is out of range."] * wrong.size
        for number, row in enumerate(wrong[:_EXPLAINED]):
            source = draft[f"@{name}"].iloc[row] if f"@{name}" in draft else None
            fault = quantity.fault(float(values[row]))
            messages[number] = f"In column {source}: {fault}" if isinstance(source, str) else fault
        draft.loc[wrong, "fault"] = np.array(messages, dtype=object)


def finish(draft: pd.DataFrame, plan: Plan, columns: ParsedColumns) -> Notes:
    """Complete a draft table in place, and give each row that cannot be used its first `fault`."""
    _in_the_right_century(draft, columns)
    notes = _FINISHERS[plan.kind.name](draft, plan, columns)
    if "ticker" in draft:
        _fill(draft, "name", draft["ticker"])
    _check_ranges(draft, plan)
    return notes
