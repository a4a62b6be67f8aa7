"""The models, and the registry through which the rest of the product finds them."""

from pricing.errors import InputError
from pricing.models.base import Model as Model
from pricing.models.jump import JumpModel as JumpModel
from pricing.models.structural import StructuralModel as StructuralModel

# A line here registers a model. Their order sets the menus and the colours, so a new one goes last.
# isort: off
from pricing.models.barone import Barone as Barone
from pricing.models.merton import Merton as Merton
from pricing.models.hurd_yi import HurdYi as HurdYi
from pricing.models.hurd_yi_term import HurdYiTerm as HurdYiTerm
from pricing.models.jdcev import JDCEV as JDCEV
from pricing.models.hilberink_rogers import HilberinkRogers as HilberinkRogers
from pricing.models.reneby import Reneby as Reneby
from pricing.models.black_cox import BlackCox as BlackCox
from pricing.models.carr import Carr as Carr
from pricing.models.bachelier import Bachelier as Bachelier
from pricing.models.borland import Borland as Borland
from pricing.models.leland import Leland as Leland
from pricing.models.leland_toft import LelandToft as LelandToft
# isort: on

MODELS: dict[str, type[Model]] = {
    value.key: value for value in list(globals().values()) if isinstance(value, type) and hasattr(value, "key")
}


def model_class(model: str | type[Model]) -> type[Model]:
    """A model's class, from its key or as it is."""
    if isinstance(model, type) and issubclass(model, Model):
        return model
    if not isinstance(model, str) or model not in MODELS:
        raise InputError(f"There is no model {model!r:.60}. Choose from {', '.join(MODELS)}.", field="model")
    return MODELS[model]
