"""The choice of model, which follows the user from page to page."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html, set_props
from dash.development.base_component import Component

from components.kit import forms
from components.shell.session import Store
from pricing import Case
from pricing.analysis.default_fit import usual_key
from pricing.models import MODELS, model_class


class ModelPicker:
    """Starts on the model that a link asked for, else the last one chosen, else the case's lead model."""

    def __init__(self, page: str) -> None:
        self.id, self._asked, self._summary = (f"{page}-model{suffix}" for suffix in ("", "-asked", "-summary"))

        @callback(
            Output(self.id, "value"), Input(self._asked, "data"), State(Store.MODEL, "data"), State(Store.CASE, "data")
        )
        def begin(asked: str | None, last: str, case: dict[str, Any]) -> str:
            return next((key for key in (asked, last) if key in MODELS), None) or usual_key(Case.from_dict(case))

        @callback(Output(self._summary, "children"), Input(self.id, "value"), State(Store.CASE, "data"))
        def remember(key: str, case: dict[str, Any]) -> str:
            """The lead model is no choice to carry to another case, which has a lead of its own."""
            set_props(Store.MODEL, {"data": "" if key == usual_key(Case.from_dict(case)) else key})
            return model_class(key).summary

    def layout(self, asked: str | None) -> Component:
        choice = forms.select(self.id, "Model", {key: model.source for key, model in MODELS.items()}, size="sm")
        return html.Div(
            [choice, html.Div(id=self._summary, className="help summary"), dcc.Store(self._asked, data=asked)]
        )
