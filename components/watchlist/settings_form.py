"""The boxes for a watchlist's assumptions, its scenario, its book and its limits.

They are one form. A box's name is its group and its field, such as "shock rate", as two groups may share a field.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from dash import html
from dash.development.base_component import Component

from components.kit import blocks, forms, shocks
from components.watchlist.listing import Choices
from pricing.analysis.book.settings import BookSettings, Limits
from pricing.analysis.screening.settings import DEFAULT_POINTS, SHOCKS, Settings
from pricing.market.settings import Shock
from pricing.quantities import Quantity

FORM = "watchlist-form"

_Declared = TypeVar("_Declared", bound=Quantity)
_SHOCK_SLIDERS = [declared for declared in shocks.SHOCKS if declared.name in SHOCKS]
_BY_SECTOR = [Shock.quantities["share"], Shock.quantities["vol"]]
_MAY_BE_BLANK = ("equity_vol", "risk_premium", "book correlation", "limit ", "sector ")
_SECTORS_HELP = "Each box replaces the shock above for one sector. A blank one takes the shock above."


class Entries(NamedTuple):
    """The form's good values as parts of `Choices`, and a message for each box at fault."""

    settings: dict[str, Any]
    book: dict[str, Any]
    errors: dict[str, str]


def _in_group(group: str, quantity: _Declared) -> _Declared:
    return replace(quantity, name=f"{group} {quantity.name}".strip())


def for_views(views: str, *children: Any) -> Component:
    """Wrap controls that only some views need. `views` names those, such as "names scenario"."""
    return html.Div(list(children), className=" ".join(["for-view", *(f"for-{view}" for view in views.split())]))


def _fields(group: str, record: Settings | BookSettings | Limits) -> list[Component]:
    fields = []
    for name, quantity in record.quantities.items():
        fields.append(forms.field(FORM, _in_group(group, quantity), forms.on_screen(quantity, getattr(record, name))))
    return fields


def layout(choices: Choices) -> list[Component]:
    """Build a box for each assumption and limit, and a slider for each shock."""
    sliders = []
    for declared in _SHOCK_SLIDERS:
        size = getattr(choices.settings.shock, declared.name)
        sliders.append(forms.slider_field(FORM, _in_group("shock", declared), size, live=False))
    *of_the_models, volatility = _fields("", choices.settings)  # every view may need the volatility
    return [
        for_views("names", blocks.section("Assumptions", *of_the_models)),
        blocks.section("Where the list has none", volatility),
        for_views("names scenario", blocks.section("One shock for all", *sliders)),
        for_views("book", blocks.section("The book's assumptions", *_fields("book", choices.book))),
        for_views("changes", blocks.section("Limits", *_fields("limit", choices.book.limits))),
    ]


def _of_sector(position: int, sector: str) -> list[Quantity]:
    return [
        replace(_in_group(f"sector {position}", quantity), label=f"{sector}: {quantity.label.lower()}")
        for quantity in _BY_SECTOR
    ]


def sector_fields(sectors: list[str], settings: Settings) -> Component | None:
    """Build a row for each sector, with a box for its share prices and one for its volatility."""
    if not sectors:
        return None
    headings = html.Div([html.Span("Share price"), html.Span("Volatility")], className="pair-headings dim")
    rows = []
    for position, sector in enumerate(sectors):
        own = settings.sector_shocks.get(sector, {})
        boxes = [
            forms.box(FORM, named, forms.on_screen(quantity, own.get(quantity.name)))
            for quantity, named in zip(_BY_SECTOR, _of_sector(position, sector), strict=True)
        ]
        rows.append(forms.labelled(FORM, f"sector {position}", sector, html.Div(boxes, className="pair")))
    return blocks.section("By sector", headings, *rows, html.Div(_SECTORS_HELP, className="help"))


def read(shown: dict[str, Any], sectors: list[str]) -> Entries:
    """Read every box. One with no default may be left blank."""
    errors: dict[str, str] = {}

    def read_group(group: str, quantities: Iterable[Quantity]) -> dict[str, Any]:
        named = [_in_group(group, quantity) for quantity in quantities]
        values, faults = forms.read([quantity for quantity in named if _must_be_read(quantity, shown)], shown)
        errors.update(faults)
        return {name.rpartition(" ")[2]: value for name, value in values.items()}

    sector_shocks = {}
    for position, sector in enumerate(sectors):
        own = read_group("", _of_sector(position, sector))
        if own:
            sector_shocks[sector] = own
    settings = read_group("", Settings.quantities.values())
    settings |= {"shock": read_group("shock", _SHOCK_SLIDERS), "sector_shocks": sector_shocks}
    book = read_group("book", BookSettings.quantities.values())
    book["limits"] = read_group("limit", Limits.quantities.values())
    return Entries(settings, book, {_error_line(name): message for name, message in errors.items()})


def _must_be_read(quantity: Quantity, shown: dict[str, Any]) -> bool:
    is_blank = not str(shown.get(quantity.name) or "").strip()
    return not (is_blank and quantity.name.startswith(_MAY_BE_BLANK))


def _error_line(name: str) -> str:
    """Name the line that shows a box's error. A sector's two boxes share one."""
    return name.rpartition(" ")[0] if name.startswith("sector ") else name


def default_point_menu(offered: list[str], last_chosen: str | None) -> tuple[list[dict[str, str]], str | None]:
    """Return the menu's entries and the one to select: the last chosen if it is still offered, or else the first."""
    labels = {}
    for key in offered:
        label, _weights = DEFAULT_POINTS[key]
        labels[key] = label
    selected = last_chosen if last_chosen in offered else next(iter(offered), None)
    return forms.select_options(labels), selected
