"""The models, and the registry through which the rest of the product finds them."""

from pricing.errors import InputError
from pricing.models.core.model import Model as Model
from pricing.models.equity.jump import JumpModel as JumpModel
from pricing.models.structural.firm import StructuralModel as StructuralModel

# A line here registers a model. Their order sets the menus and the colours, so a new one goes last.
# isort: off
from pricing.models.structural.barone import Barone as Barone
from pricing.models.structural.merton import Merton as Merton
from pricing.models.equity.hurd_yi import HurdYi as HurdYi
from pricing.models.equity.hurd_yi_term import HurdYiTerm as HurdYiTerm
from pricing.models.equity.jdcev import JDCEV as JDCEV
from pricing.models.equity.hilberink_rogers import HilberinkRogers as HilberinkRogers
from pricing.models.structural.reneby import Reneby as Reneby
from pricing.models.structural.black_cox import BlackCox as BlackCox
from pricing.models.equity.carr import Carr as Carr
from pricing.models.equity.bachelier import Bachelier as Bachelier
from pricing.models.structural.borland import Borland as Borland
from pricing.models.structural.leland import Leland as Leland
from pricing.models.structural.leland_toft import LelandToft as LelandToft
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
