"""A case's tables on the data page, each beside a chart of how it was read and above what is odd about it."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from components.data import chain_editor
from components.kit import blocks
from components.kit.forms import part
from components.kit.quote_tables import GROUPS, TABLES
from components.shell import table_editor
from pricing import Case, InputError
from pricing.analysis.estimation.series import flags


def layout(form: str, group: str, stored_case: dict[str, Any], draft: dict[str, Any]) -> list[Component]:
    """Build an editor and a chart for each table of the group. The options also get their cleaning rules."""
    case = Case.from_dict(stored_case)
    cards = []
    for name in GROUPS[group].tables:
        warnings_slot = html.Div(id=part("findings", form, name))
        editor = table_editor.layout(name, stored_case, draft, warnings_slot)
        table = TABLES[name]
        chart = blocks.chart(f"{table.title} as read", table.chart(case), id=part("chart", form, name), at_once=True)
        cards.append(html.Div([editor, chart], className="grid editor"))
        if name == "options":
            cards.append(chain_editor.layout(stored_case, draft))
    return cards


def warnings(table_name: str, case: Case) -> list[str]:
    """Say what is odd about a table as a whole, though each of its rows is valid."""
    if table_name == "cds":
        return _bootstrap_failure(case)
    if table_name == "bonds":
        return _matured_bonds(case)
    if table_name == "history":
        return flags(case).notes
    return []


def _bootstrap_failure(case: Case) -> list[str]:
    if not case.cds:
        return []
    try:
        case.hazard_curve()
    except InputError as error:
        return [error.plain]
    return []


def _matured_bonds(case: Case) -> list[str]:
    return [
        f"Row {number} has matured." for number, bond in enumerate(case.bonds, 1) if bond.maturity_date <= case.date
    ]
