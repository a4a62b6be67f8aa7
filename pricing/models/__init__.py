"""The models, and the registry through which the rest of the product finds them."""

from pricing.errors import InputError
from pricing.models.bachelier import Bachelier
from pricing.models.barone import Barone
from pricing.models.base import Model
from pricing.models.black_cox import BlackCox
from pricing.models.borland import Borland
from pricing.models.carr import Carr
from pricing.models.hilberink_rogers import HilberinkRogers
from pricing.models.hurd_yi import HurdYi
from pricing.models.hurd_yi_term import HurdYiTerm
from pricing.models.jdcev import JDCEV
from pricing.models.jump import JumpModel
from pricing.models.leland import Leland
from pricing.models.leland_toft import LelandToft
from pricing.models.merton import Merton
from pricing.models.reneby import Reneby
from pricing.models.structural import StructuralModel

__all__ = [
    "JDCEV",
    "MODELS",
    "Bachelier",
    "Barone",
    "BlackCox",
    "Borland",
    "Carr",
    "HilberinkRogers",
    "HurdYi",
    "HurdYiTerm",
    "JumpModel",
    "Leland",
    "LelandToft",
    "Merton",
    "Model",
    "Reneby",
    "StructuralModel",
]

_REGISTERED: tuple[type[Model], ...] = (
    Barone,
    Merton,
    HurdYi,
    HurdYiTerm,
    JDCEV,
    HilberinkRogers,
    Reneby,
    BlackCox,
    Carr,
    Bachelier,
    Borland,
    Leland,
    LelandToft,
)
MODELS: dict[str, type[Model]] = {model.key: model for model in _REGISTERED}


def model_class(model: str | type[Model]) -> type[Model]:
    """A model's class, from its key or as it is."""
    if isinstance(model, type) and issubclass(model, Model):
        return model
    if not isinstance(model, str) or model not in MODELS:
        raise InputError(f"There is no model {model!r:.60}. Choose from {', '.join(MODELS)}.", field="model")
    return MODELS[model]
