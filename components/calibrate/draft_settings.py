"""The settings that the user has left in the form, fitted or not. The tab keeps them by case and model."""

from typing import Any

from components.shell import session
from components.shell.session import Store
from pricing import Case
from pricing.analysis.calibration.targets import possible_markets
from pricing.analysis.default_fit import default_settings
from pricing.market.settings import FitSettings
from pricing.models import Model


def remember(settings: FitSettings, model_type: type[Model], case: Case, case_id: str) -> None:
    """Keep these settings in the tab, or forget the draft if they are the defaults. Call it from a callback."""
    edited = settings != default_settings(model_type, case)
    draft = settings.to_dict() if edited else None
    session.patch(Store.SETTINGS, {_key(case_id, model_type): draft})


def recall(drafts: dict[str, Any], model_type: type[Model], case: Case, case_id: str) -> FitSettings | None:
    """Return the settings that were left in the form, unless they fit to a market that the case no longer quotes."""
    draft = drafts.get(_key(case_id, model_type))
    if draft and set(draft["targets"]) <= set(possible_markets(case)):
        return FitSettings.from_dict(draft)
    return None


def _key(case_id: str, model_type: type[Model]) -> str:
    return f"{case_id} {model_type.key}"
