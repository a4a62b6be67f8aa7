"""A model's outputs are finite, or else a clear error, whatever its formulas do at the far ends of its ranges."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numpy as np

from pricing.errors import InputError
from pricing.models.core.option_prices import OptionPrices
from pricing.quantities import Metric

_SHARE_PRICE_TOLERANCE = 1e-6
"""The relative error allowed in the share price of a firm that was moved to a given price."""

ModelClass = TypeVar("ModelClass", bound=type)

Check = Callable[..., bool]
"""Takes a method's result, then the arguments that gave it, and says whether the result can be right."""


def _all_true(flags: Any) -> bool:
    """Do what `np.all` does, without its cost for a single number."""
    return bool(flags.all() if isinstance(flags, np.ndarray) else flags)


def _is_finite(result: Any, *_: Any, **__: Any) -> bool:
    """Check that a number, an array, or a dict or tuple of them holds no NaN and no infinity."""
    if result is None:
        return True
    if isinstance(result, float):
        return math.isfinite(result)
    if isinstance(result, dict):
        return all(map(_is_finite, result.values()))
    if isinstance(result, tuple):
        return all(map(_is_finite, result))
    return bool(np.isfinite(result).all())


def _is_amount(result: Any, *_: Any, **__: Any) -> bool:
    """Check that a number or an array is finite and not negative."""
    return _all_true((result >= 0) & (result < math.inf))


def _may_have_gaps(*_: Any, **__: Any) -> bool:
    """Accept any result, so that only an exception becomes a refusal."""
    return True


def _are_finite_prices(prices: OptionPrices, *_: Any, **__: Any) -> bool:
    return _is_finite(prices.call + prices.put + prices.forward)


def _has_share_price(firm: Any, equity: Any) -> bool:
    relative_error = abs(firm.equity() / np.asarray(equity) - 1)
    return _all_true(relative_error <= _SHARE_PRICE_TOLERANCE)


OUTPUTS: dict[str, Check] = {
    "equity": _is_amount,
    "equity_vol": _is_amount,
    "default_probability": _is_amount,
    "real_world_default_probability": _is_amount,
    "cds_spread": _is_amount,
    "recovery_rate": _is_amount,
    "__post_init__": _is_finite,
    "greeks": _is_finite,
    "claims": _is_finite,
    "debt_value": _is_finite,
    "leverage": _is_finite,
    "delta": _is_finite,
    "metrics": _may_have_gaps,
    "along_equity": _may_have_gaps,
    "sketch_along_equity": _may_have_gaps,
    "option_prices": _are_finite_prices,
    "at_equity": _has_share_price,
}
"""The methods whose results are checked, each with its check."""


def checked_outputs(model: ModelClass) -> ModelClass:
    """Decorate a finished model's class, so that each of its `OUTPUTS` is sound or else raises InputError.

    A base class must not take it: its wrapped method would hide that of a later base.
    """
    for name, check in OUTPUTS.items():
        if hasattr(model, name):
            setattr(model, name, _with_check(getattr(model, name), check))
    return model


def _with_check(method: Callable[..., Any], check: Check) -> Callable[..., Any]:
    """Wrap a method so that an arithmetic failure, or a result that fails `check`, raises InputError."""

    @wraps(method)
    def checked(model: Any, *arguments: Any, **keywords: Any) -> Any:
        try:
            with np.errstate(all="ignore"):
                result = method(model, *arguments, **keywords)
                if isinstance(result, list):  # only `metrics` gives a list
                    return [_blank_unless_finite(metric) for metric in result]
                if check(result, *arguments, **keywords):
                    return result
        except InputError:  # it is a ValueError too, but already says what is wrong
            raise
        except (ArithmeticError, ValueError) as error:
            raise _too_extreme(model) from error
        raise _too_extreme(model) from None

    return checked


def _blank_unless_finite(metric: Metric) -> Metric:
    """Blank a metric that has no finite value, so that the others can still be shown."""
    return metric if _is_finite(metric.value) else metric._replace(value=None)


def _too_extreme(model: Any) -> InputError:
    return InputError(
        f"{model.label} cannot compute with parameters this extreme. Move the largest or the smallest nearer to "
        "its usual range."
    )
