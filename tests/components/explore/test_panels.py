import json

import pytest
from plotly.utils import PlotlyJSONEncoder

from components.explore.panels import PANELS
from pricing import Case
from pricing.analysis.model_curves import Backdrop
from pricing.models import MODELS

BACKDROP = Backdrop.of(Case.example("gm-2011-04-18"))


def figures(node):
    if isinstance(node, dict) and "figure" in node:
        yield node["figure"]
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from figures(child)


@pytest.mark.parametrize("key", MODELS)
def test_every_view_of_every_model_has_something_in_every_chart(key):
    for panel in (panel for panel in PANELS.values() if issubclass(MODELS[key], panel.models)):
        fields = {quantity.name: value for quantity, value in panel.fields.items()}
        body = json.loads(json.dumps(panel.render(MODELS[key](), BACKDROP, **fields), cls=PlotlyJSONEncoder))
        assert "nan" not in json.dumps(body).split('"')
        for figure in figures(body):
            assert sum(value is not None for value in figure["data"][0]["y"]) > 2
