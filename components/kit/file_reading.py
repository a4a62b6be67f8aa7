"""A received file as the user has asked for it to be read, and the controls through which they ask."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import pandas as pd
from dash import html
from dash.development.base_component import Component

from components.kit import blocks, forms, uploads
from components.kit.forms import part
from pricing import InputError, read_quotes
from pricing.quantities import Unit, tenor_name
from pricing.readers import Quotes, Unreadable
from pricing.readers.schema import KINDS
from pricing.readers.sheets import BROWSER_LIMITS
from pricing.readers.table import UNIT_NAMES, Reading

AUTO, NONE = "(auto)", "(none)"
_ORDERS = {AUTO: "Worked out", "day": "Day first", "month": "Month first"}
_ENCODINGS = {
    AUTO: "Worked out", "cp1252": "Western", "cp1250": "Central European", "cp1251": "Cyrillic", "cp1253": "Greek",
    "cp1254": "Turkish", "cp932": "Japanese", "gbk": "Chinese, simplified", "cp950": "Chinese, traditional",
    "cp949": "Korean", "mac-roman": "Mac",
}  # fmt: skip
_SHOWN_ROWS = 200


class File(NamedTuple):
    name: str
    overrides: dict[str, str]
    """By control: "kind", "order", "encoding", and "column NAME" or "unit NAME"."""
    quotes: Quotes | None
    refusal: InputError | None = None


@lru_cache(maxsize=4)
def _read(content: bytes, overrides: tuple[tuple[str, str], ...]) -> Quotes:
    """Stepping through dates sends the same file again."""
    chosen = dict(overrides)

    def named(prefix: str) -> dict[str, str]:
        return {key.removeprefix(prefix): value.replace(NONE, "") for key, value in overrides if key.startswith(prefix)}

    return read_quotes(
        content,
        chosen.get("kind"),
        columns=named("column "),
        units=named("unit "),
        day_first=chosen["order"] == "day" if "order" in chosen else None,
        encoding=chosen.get("encoding"),
        limits=BROWSER_LIMITS,
    )


def read(file: dict[str, Any], overrides: dict[str, str]) -> File:
    try:
        return File(file["name"], overrides, _read(uploads.content(file), tuple(sorted(overrides.items()))))
    except InputError as error:
        return File(file["name"], overrides, None, error)


def overridden(overrides: dict[str, str], control: str, value: str) -> dict[str, str]:
    """Another kind has other columns, so choosing one forgets what was said of them."""
    kept = {key: old for key, old in overrides.items() if key != control and not (control == "kind" and " " in key)}
    return kept | ({control: value} if value != AUTO else {})


def controls(form: str, number: int, file: File, *, opened: bool, kinds: bool = True) -> Component | None:
    """Without `kinds`, the kind of file cannot be changed."""
    if not (file.quotes or isinstance(file.refusal, Unreadable) or file.overrides):
        return None
    readings: list[Reading] = getattr(file.quotes or file.refusal, "readings", [])
    titles = [title for reading in readings for title in reading.titles] or getattr(file.refusal, "titles", [])

    def select(control: str, label: str, options: dict[str, str]) -> Component:
        value = file.overrides.get(control, AUTO)
        return forms.select(
            part("pick", form, f"{number} {control}"), label, options, value, comboboxProps={"width": 230}
        )

    names = {AUTO: "Worked out"} | {name: kind.label[0].upper() + kind.label[1:] for name, kind in KINDS.items()}
    general = {"kind": ("Kind", names), "order": ("Date order", _ORDERS), "encoding": ("Text encoding", _ENCODINGS)}
    fields = [
        html.Div([html.Div(label, className="name"), select(key, label, options)])
        for key, (label, options) in general.items()
        if kinds or key != "kind"
    ]
    seen = set()
    for kind in dict.fromkeys([reading.kind for reading in readings] or filter(None, [file.overrides.get("kind")])):
        reading = next((each for each in readings if each.kind == kind), Reading(kind, [], {}, {}))
        for column in (column for column in KINDS[kind].columns if column.name not in seen):
            seen.add(column.name)
            label, behind = column.name.replace("_", " ").capitalize(), reading.columns.get(column.name, [])
            found = (
                f"{len(behind)} columns"
                if len(behind) > 1
                else (behind[0] or "Untitled")
                if behind
                else "Not in the file"
            )
            options = {AUTO: found if f"column {column.name}" not in file.overrides else "Worked out"}
            options |= {NONE: "None"} | {title: title for title in titles[:300] if len(behind) < 2}
            pair = [select(f"column {column.name}", f"{label} column", options)]
            if column.name in reading.units and column.units:
                used = reading.units[column.name]
                units = {unit: UNIT_NAMES.get(unit, unit).capitalize() for unit in column.units}
                auto = "Worked out" if f"unit {column.name}" in file.overrides else units.get(used, "As stated")
                pair.append(select(f"unit {column.name}", f"{label} unit", {AUTO: auto} | units))
            fields.append(html.Div([html.Div(label, className="name"), html.Div(pair, className="two")]))
    summary = html.Summary(f"Change how “{file.name}” is read")
    return html.Details([summary, html.Div(fields, className="overrides")], open=opened or not file.quotes)


def _texts(kind: str, name: str, values: "pd.Series[Any]") -> Iterable[str]:
    column = KINDS[kind].column(name)
    if column.holds == "date":
        return values.dt.strftime("%Y-%m-%d").fillna("")
    if column.holds in ("text", "type"):
        return values.fillna("").str[:40]
    unit = (
        Unit.NUMBER
        if "percent" not in column.units
        else Unit.BP
        if column.guesses[0][1] == "bp" and name != "rate"
        else Unit.PERCENT
    )
    show = tenor_name if column.holds == "tenor" else unit.exact if unit is not Unit.NUMBER else _amount
    return [
        "" if pd.isna(value) else show(float(f"{value:.6g}") if unit is not Unit.NUMBER else value) for value in values
    ]


def _amount(value: float) -> str:
    return Unit.MONEY.brief(value) if abs(value) >= 1e6 else f"{value:,.6g}"


def clean_table(kind: str, table: pd.DataFrame) -> Component:
    """The first rows, in screen units, without the columns that are empty."""
    rows, hidden = table.iloc[:_SHOWN_ROWS], ("ticker", "contract", "last_trade", "currency", "clause")
    columns = [c for c in KINDS[kind].columns if c.name not in hidden and rows[c.name].notna().any()]
    texts = list(zip(*(_texts(kind, c.name, rows[c.name]) for c in columns), strict=True))
    words = [at for at, column in enumerate(columns) if column.holds in ("text", "type", "date")]
    return blocks.long_table(
        [c.name.replace("_", " ").capitalize() for c in columns], texts, most=7, text_columns=words
    )
