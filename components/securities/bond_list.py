"""The model's columns in the case's list of bonds."""

from typing import Any

from components.kit.estimates import interval_text
from components.kit.quote_tables import TABLES, Row
from pricing import Case
from pricing.analysis.bond_valuation import ListedBond, Pricer, listed_bond
from pricing.market.records import BondQuote
from pricing.quantities import Unit

_PRICE = "Model price"
_INTERVAL = "95% interval"
_GAP = "Model less market"
_RECOVERY = "Implied recovery"
_WIDTHS = {_PRICE: 76, _INTERVAL: 118, _GAP: 88, _RECOVERY: 80}  # pixels


def columns(*, intervals: bool) -> list[dict[str, Any]]:
    """Define the bond list's columns, with the model's beside them. A script fills those from `cells`."""
    headers = [header for header in _WIDTHS if intervals or header != _INTERVAL]
    own = [column for column in TABLES["bonds"].columns() if column.get("field") != "redemption"]
    return own + [_computed_column(header) for header in headers]


def _computed_column(header: str) -> dict[str, Any]:
    return {
        "colId": header,
        "headerName": header,
        "valueGetter": {"function": "computedCell(params)"},
        "editable": False,
        "suppressNavigable": True,
        "type": "rightAligned",
        "cellClass": "ag-right-aligned-cell computed",
        "pinned": "right",
        "width": _WIDTHS[header],
        "flex": 0,
    }


def cells(rows: list[Row], case: Case, pricer: Pricer) -> tuple[dict[str, dict[str, str]], list[str]]:
    """Price the valid rows. Return the text by column and row, and a remark for each figure that is missing."""
    texts: dict[str, dict[str, str]] = {header: {} for header in _WIDTHS}
    remarks = []
    for number, row in enumerate(rows, 1):
        valid_rows, _ = TABLES["bonds"].read([row])
        if not valid_rows:
            continue
        quote = BondQuote.from_dict(valid_rows[0])
        bond = listed_bond(quote, case, pricer)
        for header, text in _row_texts(quote, bond).items():
            texts[header][row["row"]] = text
        if bond.remark:
            remarks.append(f"Row {number}: {bond.remark}")
    return texts, remarks


def _row_texts(quote: BondQuote, bond: ListedBond) -> dict[str, str]:
    gap = bond.clean - quote.price if bond.clean and quote.price else None
    return {
        _PRICE: Unit.MONEY.show(bond.clean),
        _INTERVAL: interval_text(bond.interval),
        _GAP: Unit.MONEY.show(gap, signed=True),
        _RECOVERY: Unit.PERCENT.show(bond.implied_recovery),
    }
