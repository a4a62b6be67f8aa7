"""The menus that choose an issuer, a date or a kind of contract among those that the files hold."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from components.kit import forms
from components.kit.forms import part
from pricing.intake.selection import Choice

_MOST_OPTIONS = 20_000


def picker(form: str, key: str, choice: Choice) -> Component:
    """A labelled menu. That of the date also steps to the day before and the day after."""
    options = dict(list(choice.options.items())[-_MOST_OPTIONS:])
    options[choice.chosen] = choice.options[choice.chosen]
    width = 260 if key == "issuer" else 125
    menu = forms.select(
        part("pick", form, key), choice.label, options, choice.chosen, searchable=True, limit=100, w=width
    )
    controls = [menu]
    if key == "date":
        controls = [_step(form, choice, -1, "‹", "Earlier date"), menu, _step(form, choice, 1, "›", "Later date")]
    return html.Div([html.Span(choice.label, className="name"), *controls], className="pair")


def _step(form: str, choice: Choice, move: int, sign: str, label: str) -> Component:
    days = list(choice.options)
    target = days.index(choice.chosen) + move
    exists = 0 <= target < len(days)
    button_id = part("press", form, f"date {days[target] if exists else label}")
    return dmc.Button(sign, id=button_id, variant="default", px=9, disabled=not exists, **{"aria-label": label})
