"""The stress page's controls: where the central value comes from, the shock, the elasticity and the target."""

from typing import Any

from dash import set_props
from dash.development.base_component import Component

from components.kit import blocks, forms
from components.kit.forms import part
from components.kit.shocks import SHOCKS
from pricing.analysis.stress.basis import stress_models
from pricing.market.settings import ReviewSettings, Shock

_TARGET = ReviewSettings.quantities["target_spread"]
_ELASTICITY = ReviewSettings.quantities["elasticity"]
_EVIDENCE = "evidence"


def sources() -> dict[str, str]:
    """Label each source of the central value: the markets' evidence, or one model by its key."""
    models = {key: model_type.source for key, model_type in stress_models().items()}
    return {_EVIDENCE: "Let the quotes choose the link"} | models


def chosen_source(settings: ReviewSettings) -> str:
    """Return the one of the `sources` that the settings ask for."""
    return settings.stress_model if settings.stress_model in stress_models() else _EVIDENCE


def layout(form: str, settings: ReviewSettings) -> list[Component]:
    """Build a slider for each shock, and the boxes for the elasticity and the target spread."""
    sliders = []
    for declared in SHOCKS:
        sliders.append(forms.slider_field(form, declared, getattr(settings.shock, declared.name), live=False))
    elasticity = forms.field(form, _ELASTICITY, forms.on_screen(_ELASTICITY, settings.elasticity))
    target = forms.field(form, _TARGET, forms.on_screen(_TARGET, settings.target_spread))
    return [
        blocks.section("Change in", *sliders),
        blocks.section("From the share to the spread", elasticity),
        blocks.section("The reverse question", target),
    ]


def set_shock(form: str, shock: Shock) -> None:
    """Move every slider and its box to this shock, from any callback."""
    for declared in SHOCKS:
        shown = forms.on_screen(declared, getattr(shock, declared.name))
        set_props(part("box", form, declared.name), {"value": shown})
        set_props(part("slider", form, declared.name), {"value": float(shown)})


def read(shown: dict[str, Any]) -> tuple[dict[str, float], dict[str, str]]:
    """Return the form's good values, and a message for each box at fault. The target may be left blank."""
    quantities = [*SHOCKS, _ELASTICITY]
    if shown[_TARGET.name].strip():
        quantities.append(_TARGET)
    return forms.read(quantities, shown)


def applied(settings: ReviewSettings, values: dict[str, float], source: str) -> ReviewSettings:
    """Return the settings with the form's values and the chosen source in them."""
    return settings.replace(
        shock={name: values[name] for name in Shock.quantities},
        elasticity=values[_ELASTICITY.name],
        target_spread=values.get(_TARGET.name),
        stress_model=None if source == _EVIDENCE else source,
    )
