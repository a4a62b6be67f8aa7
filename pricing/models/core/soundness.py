"""A model's outputs are finite, or else a clear error, whatever its formulas do at the far ends of its ranges."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numpy as np

from pricing.errors import InputError
from pricing.models.core.option_prices import OptionPrices

_MATCH = 1e-6

ModelClass = TypeVar("ModelClass", bound=type)

Check = Callable[..., Any]
"""From a result, and the arguments that gave it, to whether it can be right."""


def _is_finite(result: Any, *_: Any, **__: Any) -> bool:
    if isinstance(result, dict | tuple):
        return all(map(_is_finite, result.values() if isinstance(result, dict) else result))
    return result is None or (math.isfinite(result) if isinstance(result, float) else bool(np.isfinite(result).all()))


def _is_amount(result: Any, *_: Any, **__: Any) -> bool:
    within = (result >= 0) & (result < math.inf)
    return bool(within.all() if isinstance(within, np.ndarray) else within)


def _may_have_gaps(*_: Any, **__: Any) -> bool:
    return True


def _are_prices(prices: OptionPrices, *_: Any, **__: Any) -> bool:
    return _is_finite(prices.call + prices.put + prices.forward)


def _has_price(firm: Any, equity: Any) -> bool:
    return _is_amount(_MATCH - abs(firm.equity() / np.asarray(equity) - 1))


_CHECKED: dict[Check, str] = {
    _is_amount: "equity equity_vol default_probability real_world_default_probability cds_spread recovery_rate",
    _is_finite: "__post_init__ greeks claims debt_value leverage delta",
    _may_have_gaps: "metrics along_equity sketch_along_equity",
    _are_prices: "option_prices",
    _has_price: "at_equity",
}
OUTPUTS = {name: check for check, names in _CHECKED.items() for name in names.split()}


def checked_outputs(model: ModelClass) -> ModelClass:
    """Decorate a finished model's class, so that each of its `OUTPUTS` is sound or else raises InputError.

    A base class must not take it: its wrapped method would hide that of a later base.
    """
    for name, check in OUTPUTS.items():
        if hasattr(model, name):
            setattr(model, name, _sound(getattr(model, name), check))
    return model


def _sound(method: Callable[..., Any], check: Check) -> Callable[..., Any]:
    @wraps(method)
    def checked(model: Any, *arguments: Any, **named: Any) -> Any:
        cause = None
        try:
            with np.errstate(all="ignore"):
                result = method(model, *arguments, **named)
                if isinstance(result, list):  # a metric that has no value leaves the others standing
                    return [each if _is_finite(each.value) else each._replace(value=None) for each in result]
                if check(result, *arguments, **named):
                    return result
        except InputError:
            raise
        except (ArithmeticError, ValueError) as error:
            cause = error
        raise InputError(
            f"{model.label} cannot compute with parameters this extreme. Move the largest or the smallest nearer to "
            "its usual range."
        ) from cause

    return checked
