"""A file's own rows with our reading over them, and the controls that correct it in place."""

from dataclasses import dataclass

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from components.kit import forms
from components.kit.file_reading import AUTO, NONE, File
from components.kit.forms import part
from pricing.readers import Unreadable
from pricing.readers.hints import GIVEN
from pricing.readers.reading import Excerpt, Reading
from pricing.readers.schema import KINDS, Column
from pricing.readers.units import unit_name

_WORKED_OUT = "Worked out"
_ORDERS = {"day": "Day first", "month": "Month first"}
_ENCODINGS = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "gbk": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
    "mac-roman": "Mac",
}
_GIVEN_LABELS = {"name": "Issuer", "date": "Quote date", "spot": "Spot price", "type": "Call or put"}
_HEADER_ROWS = 60
_MOST_TABLES = 4
_LONGEST_CELL = 32
_ABBREVIATIONS = ("lgd", "pd")


def capitalised(text: str) -> str:
    """A label with its first letter in upper case, and no underscores."""
    if text in _ABBREVIATIONS:
        return text.upper()
    return text[:1].upper() + text[1:].replace("_", " ")


@dataclass(frozen=True)
class FileView:
    """The controls of one file. Each is a "pick" of `form`, named by the file's number and the control."""

    form: str
    number: int
    file: File
    offers_kinds: bool = True

    def layout(self) -> Component:
        """The settings for the whole file, the facts that it may lack, and each table's first rows."""
        fields = [*self._settings(), *self._facts()]
        tables = [self._table(index, excerpt) for index, excerpt in enumerate(self.file.excerpts[:_MOST_TABLES])]
        return html.Div([html.Div(fields, className="overrides"), *tables], className="file-view")

    def _id(self, control: str, table: int | None = None) -> dict[str, str]:
        """Two tables of one file may have the same control, so its id also holds the table's number."""
        owner = str(self.number) if table is None else f"{self.number}.{table}"
        return part("pick", self.form, f"{owner} {control}")

    def _menu(self, control: str, label: str, options: dict[str, str], worked_out: str | None = None) -> Component:
        """A setting's menu. Until the user chooses, it shows the option that was `worked_out`, if there is one."""
        value = self.file.overrides.get(control, AUTO)
        automatic = (
            f"{options[worked_out]} (auto)" if value == AUTO and worked_out and worked_out in options else _WORKED_OUT
        )
        menu = forms.select(self._id(control), label, {AUTO: automatic} | options, value)
        return html.Div([html.Div(label, className="name"), menu])

    def _settings(self) -> list[Component]:
        menus = []
        only = self.file.readings[0] if len(self.file.readings) == 1 and self.file.quotes else None
        if self.offers_kinds:
            kinds = {name: capitalised(kind.label) for name, kind in KINDS.items()}
            menus.append(self._menu("kind", "Kind", kinds, only.kind if only else None))
        sheets = self.file.outcome.sheets if self.file.outcome else []
        if len(sheets) > 1 or "sheet" in self.file.overrides:
            menus.append(self._menu("sheet", "Sheet", {name: name for name in sheets}))
        header_rows = {"0": "No header"} | {str(row): f"Row {row}" for row in range(1, _HEADER_ROWS + 1)}
        menus.append(self._menu("header", "Header row", header_rows, str(only.excerpt.header_row) if only else None))
        menus.append(self._menu("order", "Date order", _ORDERS))
        if not sheets:
            menus.append(self._menu("encoding", "Text encoding", _ENCODINGS))
        return menus

    def _lacking_facts(self) -> list[str]:
        """The facts that some table has a place for and no column of, and any that the user has given."""
        lacking = {name for name in GIVEN if f"given {name}" in self.file.overrides}
        for reading in self.file.readings:
            has = {*reading.places, *reading.constants}
            if has & {"contract", "maturity"}:
                has |= {"expiry"}
            if "contract" in has:
                has |= {"type"}
            if "ticker" in has:
                has |= {"name"}
            lacking |= (GIVEN.keys() & KINDS[reading.kind].by_name.keys()) - has
        return [name for name in GIVEN if name in lacking]

    def _facts(self) -> list[Component]:
        needed = self.file.refusal.lacks if isinstance(self.file.refusal, Unreadable) else []
        fields = []
        for name in self._lacking_facts():
            label = _GIVEN_LABELS.get(name, name.capitalize())
            box = dmc.TextInput(
                id=self._id(f"given {name}"),
                value=self.file.overrides.get(f"given {name}", ""),
                placeholder=f"Such as {GIVEN[name]}",
                debounce=True,
                error=name in needed,
                **{"aria-label": f"{label} for the file"},
            )
            fields.append(html.Div([html.Div(f"{label}, not in the file", className="name"), box]))
        return fields

    def _table(self, index: int, excerpt: Excerpt) -> Component:
        readings = [
            reading
            for reading in self.file.readings
            if (reading.excerpt.sheet, reading.excerpt.header_row) == (excerpt.sheet, excerpt.header_row)
        ]
        roles = _roles(readings)
        width = len(excerpt.rows[0]) if excerpt.rows else 0
        # What was read comes first, so that it is in view in a wide file.
        places = sorted(range(width), key=lambda place: place not in roles)
        options = self._role_options(readings)
        role_cells = [
            html.Th(self._role(index, excerpt.titles[place], roles.get(place), place, options)) for place in places
        ]
        head = html.Thead(html.Tr([html.Th("Read as", className="row-number"), *role_cells]))
        body = html.Tbody([_row(excerpt, offset, places, roles) for offset in range(len(excerpt.rows))])
        caption = f"Sheet “{excerpt.sheet}”. " if excerpt.sheet else ""
        if excerpt.turned:
            caption += "The statement is shown on its side, with a row for each date. "
        caption += "The columns that are read come first."
        return html.Div([html.Div(html.Table([head, body]), className="raw"), html.Div(caption, className="help")])

    def _role_options(self, readings: list[Reading]) -> dict[str, str]:
        kinds = [KINDS[reading.kind] for reading in readings]
        if "kind" in self.file.overrides:
            kinds = [KINDS[self.file.overrides["kind"]]]
        elif self.file.refusal:
            kinds += KINDS.values()
        names = [column.name for kind in kinds for column in kind.columns]
        return {NONE: "Not read"} | {name: capitalised(name) for name in names}

    def _role(
        self, index: int, title: str, role: "_Role | None", place: int, options: dict[str, str]
    ) -> list[Component]:
        """The menus over one column. One of many like it, as in a column for each tenor, only says what it is."""
        name = role.column.name if role else self._named_by_user(title)
        controls: list[Component] = [html.Div(capitalised(name), className="role")]
        if role is None or len(role.reading.places[name]) == 1:
            menu_id = self._id(f"role {name} {title}", index)
            controls = [forms.select(menu_id, f"Read “{title}” as", options, name, comboboxProps={"width": 170})]
        if role and name in role.reading.units and role.reading.places[name][0] == place:
            controls.append(self._unit(index, role))
        return controls

    def _named_by_user(self, title: str) -> str:
        """The meaning that the user gave a column of a file that is still refused."""
        for control, value in self.file.overrides.items():
            if control.startswith("column ") and value == title:
                return control.removeprefix("column ")
        return NONE

    def _unit(self, index: int, role: "_Role") -> Component:
        name = role.column.name
        control = f"unit {name}"
        units = {unit: unit_name(unit).capitalize() for unit in role.column.units}
        worked_out = _WORKED_OUT if control in self.file.overrides else units.get(role.reading.units[name], "As stated")
        label = f"{capitalised(name)} unit"
        value = self.file.overrides.get(control, AUTO)
        return forms.select(self._id(control, index), label, {AUTO: worked_out} | units, value, variant="filled")


@dataclass(frozen=True)
class _Role:
    """What one of the file's columns is read as."""

    reading: Reading
    column: Column


def _roles(readings: list[Reading]) -> dict[int, _Role]:
    roles: dict[int, _Role] = {}
    for reading in readings:
        for name, places in reading.places.items():
            for place in places:
                roles.setdefault(place, _Role(reading, KINDS[reading.kind].column(name)))
    return roles


def _row(excerpt: Excerpt, offset: int, places: list[int], roles: dict[int, _Role]) -> Component:
    number = excerpt.first_row + offset
    header_number = 1 if excerpt.turned else excerpt.header_row
    style = "titles" if number == header_number else ""
    if number < header_number:
        style = "above"
    cells = [html.Td("" if excerpt.turned else number, className="row-number")]
    for place in places:
        text = excerpt.rows[offset][place]
        shown = text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"
        cells.append(html.Td(shown, title=text, className="" if place in roles else "unread"))
    return html.Tr(cells, className=style)
