"""The back-test view: our measured results, or those of a panel that the user uploads."""

import datetime as dt
from dataclasses import replace
from functools import lru_cache
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html
from dash.development.base_component import Component

from components.kit import blocks, file_reading, forms, item_cards, uploads
from components.kit.forms import part
from components.methods import backtest_items
from components.shell import session
from pricing import InputError
from pricing.analysis.backtest import HORIZONS, Backtest, backtest
from pricing.analysis.backtest.measured import SAMPLES, measured
from pricing.analysis.screening.settings import Settings
from pricing.quantities import counted

UPLOAD = uploads.Upload("backtest-panel")

_FORM = "backtest-form"
_SAMPLE = "backtest-sample"
_HORIZON = "backtest-horizon"
_REFIT = "backtest-refit"
_EXPORT = "backtest-export"
_BUSY = "backtest-busy"
_NOTICE = "backtest-notice"
_RESULTS = "backtest-results"

_YOURS = "yours"
_TITLES = {key: sample.title for key, sample in SAMPLES.items()}
_COLUMNS = (
    "A panel has a row for each firm on each date: name, date, equity, equity_vol, debt and default_date, which is "
    "blank for a survivor."
)


def controls() -> list[Component]:
    """Build the choice of panel and horizon, and the settings for the user's own panel."""
    horizons = {str(years): counted(years, "years") for years in HORIZONS}
    buttons = [
        UPLOAD.layout(dmc.Button("Upload a panel")),
        dmc.Button("Download results", id=_EXPORT, variant="default"),
    ]
    return [
        blocks.section("Panel", forms.select(_SAMPLE, "Panel", _TITLES, next(iter(_TITLES)), size="sm")),
        blocks.section("Default within", forms.segments(_HORIZON, "Default within", horizons, "1", fullWidth=True)),
        blocks.section(
            "Your own panel",
            html.Div(_COLUMNS, className="help summary"),
            html.Div(buttons, className="buttons"),
            forms.text_field(_FORM, "since", "First date", "", help="Blank means every row."),
            forms.text_field(_FORM, "followed_to", "Defaults known to", "", help="Blank means the file's last date."),
            dmc.Switch(id=_REFIT, label="Refit the map to it", checked=False),
        ),
    ]


def body() -> list[Component]:
    """Build the spaces that the results fill."""
    return [blocks.busy(_BUSY, "Testing every measure"), html.Div(id=_NOTICE), html.Div(id=_RESULTS, className="stack")]


@callback(Output(_SAMPLE, "data"), Output(_SAMPLE, "value"), UPLOAD.received, prevent_initial_call=True)
def offer_upload(files: list[dict[str, Any]]) -> tuple[Any, str]:
    """Add the uploaded panel to the list, and choose it."""
    return forms.select_options({_YOURS: files[0]["name"]} | _TITLES), _YOURS


@lru_cache(maxsize=1)
def _of_upload(
    name: str, size: float, contents: str | None, dates: tuple[dt.date | None, ...], refit: bool
) -> Backtest:
    """Test an uploaded panel. The last result is remembered, as a change of horizon needs no new test."""
    file = file_reading.read({"name": name, "size": size, "contents": contents}, {"kind": "firms"})
    if file.quotes is None:
        raise InputError(f"“{name}” was not read. {file.refusal.plain if file.refusal else ''}")
    since, followed_to = dates
    result = backtest(file.quotes.tables["firms"], Settings(), since=since, followed_to=followed_to, refit=refit)
    return replace(result, notes=result.notes + file.quotes.notes)


def _result(sample: str, files: list[dict[str, Any]] | None, boxes: dict[str, str], refit: bool) -> Backtest:
    if sample in SAMPLES or not files:
        return measured(sample if sample in SAMPLES else next(iter(SAMPLES)))
    dates = []
    for name in ("since", "followed_to"):
        try:
            dates.append(forms.typed_date(boxes[name]) if boxes[name].strip() else None)
        except ValueError:
            raise InputError("Enter a date such as 2024-06-21, or leave it blank.", field=name) from None
    return _of_upload(files[0]["name"], files[0]["size"], files[0]["contents"], tuple(dates), refit)


@callback(
    *forms.outcome_outputs(_RESULTS, _NOTICE, _FORM),
    Input(part("box", _FORM, ALL), "value"),
    Input(_SAMPLE, "value"),
    Input(_HORIZON, "value"),
    Input(_REFIT, "checked"),
    State(UPLOAD.store, "data"),
    running=[(Output(_BUSY, "hidden"), False, True)],
)
def show(_boxes: list, sample: str, horizon: str, refit: bool, files: list[dict[str, Any]] | None) -> tuple[Any, ...]:
    """Show the chosen panel's results at the chosen horizon."""

    def draw(_values: dict[str, Any]) -> list[Component]:
        result = _result(sample, files, forms.by_name(ctx.inputs_list[0]), refit)
        return item_cards.cards(backtest_items.items(result, int(horizon)))

    return forms.outcome({}, {}, draw)


@callback(
    Input(_EXPORT, "n_clicks"),
    State(part("box", _FORM, ALL), "value"),
    State(_SAMPLE, "value"),
    State(_REFIT, "checked"),
    State(UPLOAD.store, "data"),
    prevent_initial_call=True,
)
def export(clicks: int | None, _boxes: list, sample: str, refit: bool, files: list[dict[str, Any]] | None) -> None:
    """Hand the user every table of the results on show."""
    if clicks:
        result = _result(sample, files, forms.by_name(ctx.states_list[0]), refit)
        session.download(backtest_items.as_file(result, ".xlsx"), "backtest.xlsx")
