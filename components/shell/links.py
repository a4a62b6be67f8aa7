"""Links that open a page on an example, with a model and its parameters: /explore?example=…&model=…&vol=0.4."""

from typing import Any
from urllib.parse import parse_qsl

from dash import ClientsideFunction, Input, Output, callback, clientside_callback, dcc, html
from dash.development.base_component import Component

from components.shell import session
from components.shell.examples import fitted_example
from components.shell.session import Entry
from pricing import Case, InputError
from pricing.analysis.default_fit import starting_model
from pricing.models import model_class

ADDRESS = "address"
"""The id of the browser's address. Setting its "href" goes to a page."""

_ASKED = "address-asked"


def layout() -> Component:
    """Build what watches the address."""
    return html.Div([dcc.Location(ADDRESS, refresh="callback-nav"), dcc.Store(_ASKED)])


def linked_case(query: dict[str, str]) -> Case:
    """Give the example that a link names, with any parameters that it gives as the explorer's.

    Parameters are decimals, and a term structure has commas between its numbers. Raises InputError for a bad one.
    """
    case = fitted_example(query["example"])
    if "model" not in query:
        return case
    model_type = model_class(query["model"])
    names = [declared.name for declared in model_type.parameters() if declared.name in query]
    if not names:
        return case
    fitted = starting_model(model_type, case).values()
    values = fitted | {name: _value(query[name], like=fitted[name]) for name in names}
    return case.replace(parameters={model_type.key: model_type.in_case(case, values).values()})


def _value(text: str, like: Any) -> Any:
    """Read a number, or several if `like` is a term structure. Other text is a rule, or is left to be refused."""
    try:
        return tuple(float(number) for number in text.split(",")) if isinstance(like, tuple) else float(text)
    except ValueError:
        return text


clientside_callback(ClientsideFunction("links", "takeExample"), Output(_ASKED, "data"), Input(ADDRESS, "search"))


@callback(Input(_ASKED, "data"), prevent_initial_call=True)
def follow(asked: dict[str, Any]) -> None:
    """Open the example that the address named, or say why not."""
    query = dict(parse_qsl(asked["search"].removeprefix("?"), keep_blank_values=True))
    try:
        session.restore(query["example"], Entry.of(linked_case(query)))
    except InputError as error:
        session.announce(f"The link's example was not opened. {error}")
