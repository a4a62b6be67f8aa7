"""The choice of model, which follows the user from page to page."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, dcc, html, set_props
from dash.development.base_component import Component

from components.shell.examples import fitted_example
from components.shell.session import Store
from pricing import Case
from pricing.analysis.default_fit import default_model_key
from pricing.analysis.model_choice import matched_markets
from pricing.market.case import EXAMPLES
from pricing.models import MODELS, Model, StructuralModel, model_class

_AT_A_BARRIER = "Firms that default at a barrier"
_BY_A_JUMP = "Shares that can jump to default"
_WHEN_DUE = "Firms that default only when their debt is due"
_MARKET_NAMES = {"cds": "CDS", "bonds": "bonds", "options": "options"}


def _family(model: type[Model]) -> str:
    if model.defaults_at_maturity():
        return _WHEN_DUE
    return _AT_A_BARRIER if issubclass(model, StructuralModel) else _BY_A_JUMP


def _marks(case: Case) -> dict[str, str]:
    """Word, by model, which of the case's markets it is known to match."""
    marks = {}
    for key, matched in matched_markets(case).items():
        if len(matched) > 1:
            marks[key] = "Fits both"
        elif matched:
            marks[key] = f"Fits {_MARKET_NAMES[matched[0]]}"
    return marks


def _groups(marks: dict[str, str]) -> list[dict[str, Any]]:
    """List the models by family, as Mantine's list takes them. `modelOption` in the assets draws each."""
    families: dict[str, list[dict[str, str]]] = {_AT_A_BARRIER: [], _BY_A_JUMP: [], _WHEN_DUE: []}
    for key, model in MODELS.items():
        option = {"value": key, "label": model.source, "goodFor": model.good_for, "mark": marks.get(key, "")}
        families[_family(model)].append(option)
    return [{"group": family, "items": options} for family, options in families.items()]


class ModelPicker:
    """A page's list of models.

    It starts on the model that a link asked for, else the last one chosen, else the case's lead model.
    """

    def __init__(self, page: str) -> None:
        self.id = f"{page}-model"
        self._asked = f"{page}-model-asked"
        self._summary = f"{page}-model-summary"

        @callback(
            Output(self.id, "value"), Input(self._asked, "data"), State(Store.MODEL, "data"), State(Store.CASE, "data")
        )
        def begin(asked: str | None, last: str, case: dict[str, Any]) -> str:
            """Choose the model that the page opens on."""
            if asked and asked in MODELS:
                return asked
            if last in MODELS:
                return last
            return default_model_key(Case.from_dict(case))

        @callback(Output(self._summary, "children"), Input(self.id, "value"), State(Store.CASE, "data"))
        def remember(key: str, case: dict[str, Any]) -> str:
            """Remember the choice for the other pages, and return the model's summary.

            The lead model is no choice to carry to another case, which has a lead of its own.
            """
            is_lead = key == default_model_key(Case.from_dict(case))
            set_props(Store.MODEL, {"data": "" if is_lead else key})
            return model_class(key).summary

        @callback(Output(self.id, "data"), Input(Store.CASE, "data"), Input(self.id, "value"))
        def mark(case: dict[str, Any], _key: str) -> list[dict[str, Any]]:
            """Mark the models that are known to fit the open case.

            It waits for the choice, because Mantine's list forgets a value that arrives together with new options.
            """
            return _groups(_marks(Case.from_dict(case)))

    def layout(self, asked: str | None, example: str | None) -> Component:
        """Build the list, with the chosen model's summary beneath it.

        `asked` and `example` are what the link gave. Its example may open only after the model has been chosen.
        """
        if not asked and example in EXAMPLES:
            asked = default_model_key(fitted_example(example))
        model_list = dmc.Select(
            id=self.id,
            data=_groups({}),
            renderOption={"function": "modelOption"},
            allowDeselect=False,
            maxDropdownHeight="calc(100vh - 140px)",
            comboboxProps={"width": 420, "position": "bottom-start"},
            size="sm",
            **{"aria-label": "Model"},
        )
        summary = html.Div(id=self._summary, className="help summary")
        return html.Div([model_list, summary, dcc.Store(self._asked, data=asked)])
