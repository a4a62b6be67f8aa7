"""The choice of model, which follows the user from page to page."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html, set_props
from dash.development.base_component import Component

from components.kit import forms
from components.shell.session import Store
from pricing import Case
from pricing.analysis.default_fit import default_model_key
from pricing.models import MODELS, model_class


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

    def layout(self, asked: str | None) -> Component:
        """Build the list, with the chosen model's summary beneath it. `asked` is the key that the link gave."""
        labels = {key: model.source for key, model in MODELS.items()}
        model_list = forms.select(self.id, "Model", labels, size="sm")
        summary = html.Div(id=self._summary, className="help summary")
        return html.Div([model_list, summary, dcc.Store(self._asked, data=asked)])
