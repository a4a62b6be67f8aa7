"""The form for a watchlist's assumptions, and for the one shock that all its firms take."""

from typing import Any

from dash.development.base_component import Component

from components.kit import blocks, forms, shocks
from pricing.analysis.screening.settings import DEFAULT_POINTS, SHOCKS, Settings

_SHOCK_SLIDERS = [declared for declared in shocks.SHOCKS if declared.name in SHOCKS]


def layout(form: str, shock_form: str, settings: Settings) -> list[Component]:
    """Build a box for each assumption and a slider for each shock."""
    fields = []
    for name, quantity in Settings.quantities.items():
        fields.append(forms.field(form, quantity, forms.on_screen(quantity, getattr(settings, name))))
    sliders = []
    for declared in _SHOCK_SLIDERS:
        sliders.append(forms.slider_field(shock_form, declared, getattr(settings.shock, declared.name), live=False))
    return [blocks.section("Assumptions", *fields), blocks.section("One shock for all", *sliders)]


def read_assumptions(shown: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the good assumptions, and a message for each box at fault. Those with no default may be left blank."""
    quantities = dict(Settings.quantities)
    for optional in ("equity_vol", "risk_premium"):
        if not shown[optional].strip():
            del quantities[optional]
    return forms.read(quantities.values(), shown)


def read_shock(shown: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the good parts of the shock, and a message for each box at fault."""
    return forms.read(_SHOCK_SLIDERS, shown)


def default_point_menu(offered: list[str], last_chosen: str | None) -> tuple[list[dict[str, str]], str | None]:
    """Return the menu's entries and the one to select: the last chosen if it is still offered, or else the first."""
    labels = {}
    for key in offered:
        label, _weights = DEFAULT_POINTS[key]
        labels[key] = label
    selected = last_chosen if last_chosen in offered else next(iter(offered), None)
    return forms.select_options(labels), selected
