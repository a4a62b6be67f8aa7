"""With any one slider at either end, the explorer gives its charts or a clear error. Long runs try every view."""

from itertools import cycle

import numpy as np
import pytest

import app  # noqa: F401 (a page needs the app)
from components.explore.panels import PANELS
from components.explore.views import ChartChoices
from components.kit import forms
from pages.explore import _results
from pricing import Case
from pricing.analysis.model_choice import best_firm
from pricing.analysis.model_curves import Backdrop
from pricing.models import MODELS
from tests.properties import LENGTH
from tests.properties.firms import answer

GM = Case.example("gm-2011-04-18")


@pytest.mark.parametrize("key", MODELS)
def test_the_ends_of_every_slider(key):
    kind, backdrop, drawn = MODELS[key], Backdrop.of(GM), 0
    beside = best_firm(GM)
    choices = cycle([ChartChoices("intensity"), ChartChoices("spread", "expiry", "volatility")])
    values = kind.in_case(GM, kind.case_values(GM)).matching(GM.spot).values()
    for declared in (p for p in kind.parameters() if not p.rules and p.over != p.name):
        slider = forms.slider_field("form", declared, float(np.mean(values[declared.name])), GM.spot).children[1]
        for end in (slider.min, slider.max):
            if firm := answer(backdrop.model, kind, values | {declared.name: end / declared.unit.factor}):
                drawn += bool(answer(_results, firm, backdrop, next(choices), None, beside))
                for panel in (panel for panel in PANELS.values() if isinstance(firm, panel.models) and LENGTH > 1):
                    answer(panel.render, firm, backdrop, **{q.name: value for q, value in panel.fields.items()})
    assert drawn > len(kind.parameters())
