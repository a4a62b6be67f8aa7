"""A wrapper for charts and grids, which are slow to draw. Its other half is assets/in_view_first.js."""

from typing import Any

from dash.development.base_component import Component


class InViewFirst(Component):
    """Draws its child at once if it is in view, and otherwise once the rest of the page is done.

    Until then an empty box with the child's class and style keeps its place. The child starts from the props that it
    is given here, so do not wrap one that a callback fills as the page opens.
    """

    _namespace = "firmlens_components"
    _type = "InViewFirst"

    def __init__(self, child: Any) -> None:
        self._prop_names = ["children", "className", "style"]
        self._valid_wildcard_attributes: list[str] = []
        self.available_properties = self._prop_names
        self.available_wildcard_properties: list[str] = []
        class_name = getattr(child, "className", None)
        style = getattr(child, "style", None)
        super().__init__(children=child, className=class_name, style=style)
