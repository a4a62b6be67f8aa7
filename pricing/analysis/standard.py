"""The fit that a case gets before anyone has chosen anything."""

from contextlib import suppress

from pricing.analysis.calibration import Fit, best_model
from pricing.analysis.calibration.targets import markets
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.records import FitSettings
from pricing.models import Barone, Merton, Model


def lead_model(case: Case) -> type[Model]:
    """The model that speaks for the case. Perpetual debt needs a positive long rate."""
    return Barone if case.zero_curve().rate(Barone.rate_tenor) > 0 else Merton


def standard_settings(model: type[Model], case: Case) -> FitSettings:
    """The settings last used with this model, as far as they still apply.

    Otherwise one market alone, CDS first: they speak most directly about default, and a model that cannot match
    both markets matches neither when asked to.
    """
    quoted = markets(case)
    if saved := case.fits.get(model.key):
        return saved.settings.replace(
            targets=[market for market in saved.settings.targets if market in quoted] or quoted[:1]
        )
    return FitSettings(targets=quoted[:1])


def current_fit(model: type[Model], case: Case) -> Fit | None:
    """The case's saved fit of this model, unless the market data has changed since."""
    with suppress(InputError):
        if saved := case.fits.get(model.key):
            return Fit.restored(model.key, saved, case)
    return None


def starting_model(model: type[Model], case: Case) -> Model:
    """A firm to begin exploring from: the fitted one, or failing that the defaults at the case's share price."""
    if fit := current_fit(model, case):
        return fit.model
    with suppress(InputError):
        return best_model(model, case, standard_settings(model, case))
    values = {name: value for name, value in model.case_values(case).items() if model.parameter(name).accepts(value)}
    return model.in_case(case, values).matching(case.spot)
