"""The models, and the registry through which the rest of the product finds them."""

from pricing.errors import InputError
from pricing.models.core.model import Model
from pricing.models.equity.bachelier import Bachelier
from pricing.models.equity.bates import Bates
from pricing.models.equity.carr import Carr
from pricing.models.equity.hilberink_rogers import HilberinkRogers
from pricing.models.equity.hurd_yi import HurdYi
from pricing.models.equity.hurd_yi_term import HurdYiTerm
from pricing.models.equity.jdcev import JDCEV
from pricing.models.equity.jump import JumpModel
from pricing.models.structural.at1p import AT1P
from pricing.models.structural.barone import Barone
from pricing.models.structural.black_cox import BlackCox
from pricing.models.structural.borland import Borland
from pricing.models.structural.creditgrades import CreditGrades
from pricing.models.structural.firm import StructuralModel
from pricing.models.structural.leland import Leland
from pricing.models.structural.leland_toft import LelandToft
from pricing.models.structural.merton import Merton
from pricing.models.structural.reneby import Reneby

__all__ = [
    "AT1P",
    "JDCEV",
    "MODELS",
    "Bachelier",
    "Barone",
    "Bates",
    "BlackCox",
    "Borland",
    "Carr",
    "CreditGrades",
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
    "model_class",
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
    Bates,
    CreditGrades,
    AT1P,
)
"""Their order sets the menus and the colours, so a new model goes last."""

MODELS: dict[str, type[Model]] = {model.key: model for model in _REGISTERED}
"""Every model's class, by its key."""


def model_class(model: str | type[Model]) -> type[Model]:
    """A model's class, from its key or as it is."""
    if isinstance(model, type) and issubclass(model, Model):
        return model
    if not isinstance(model, str) or model not in MODELS:
        raise InputError(f"There is no model {model!r:.60}. Choose from {', '.join(MODELS)}.", field="model")
    return MODELS[model]
