"""The fit that a case gets before anyone has chosen anything."""

from contextlib import suppress
from enum import StrEnum

from pricing.analysis.calibration import Fit, best_model, calibrate
from pricing.analysis.calibration.fit_warnings import miss_warnings
from pricing.analysis.calibration.targets import Targets, markets
from pricing.analysis.estimation import estimate
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.settings import FitSettings
from pricing.models import Barone, HurdYi, HurdYiTerm, Merton, Model


def lead_model(case: Case) -> type[Model]:
    """The model that the model pages open with.

    Options need a jump to default to explain their skew, and both markets need a hazard with a term structure. CDS
    alone go to Barone, whose perpetual debt needs a positive long rate.
    """
    if "options" in (quoted := markets(case)):
        return HurdYiTerm if "cds" in quoted else HurdYi
    return Barone if case.zero_curve().rate(Barone.rate_tenor) > 0 else Merton


def usual_key(case: Case) -> str:
    """The model to offer first: the lead, or the estimate's where there is only a history."""
    return case.estimation.model if case.history and not markets(case) else lead_model(case).key


def default_settings(model: type[Model], case: Case) -> FitSettings:
    """The settings last used with this model, as far as they still apply, or else every market that the case has.

    A model with a `first_market` gets just one: asked to match both, it matches neither.
    """
    quoted = markets(case)
    usual = (model.first_market,) if model.first_market and len(quoted) > 1 else quoted
    if saved := case.fits.get(model.key):
        unchanged = saved.settings.targets if saved.markets == quoted else usual
        return saved.settings.replace(targets=unchanged)
    return FitSettings(targets=usual)


def current_fit(model: type[Model], case: Case) -> Fit | None:
    """The case's saved fit of this model, unless the market data has changed since."""
    with suppress(InputError):
        if saved := case.fits.get(model.key):
            return Fit.restored(model.key, saved, case)
    return None


def with_lead_fit(case: Case) -> Case:
    """The case with a current fit of its lead model, if it can have one."""
    lead = lead_model(case)
    with suppress(InputError):
        fit = current_fit(lead, case) or calibrate(lead, case, **dict(default_settings(lead, case)))
        return case.replace(fits=case.fits | {lead.key: fit.saved(case)})
    return case


def misfits(model: Model, case: Case) -> list[str]:
    """A sentence if this firm, however it was found, misses the CDS, or the options where there are no CDS."""
    with suppress(InputError):
        return list(miss_warnings(model, Targets(case, FitSettings(targets=markets(case)[:1])).table(model)))
    return []


class Origin(StrEnum):
    """Where a firm's parameters come from."""

    EXPLORER = "As you left it in the explorer"
    QUOTES = "Fitted to the case's quotes"
    CDS = "Fitted to the CDS alone"
    OPTIONS = "Fitted to the options alone"
    HISTORY = "Estimated from the share's history"
    DEFAULTS = "Not fitted"


def _fitted_to(settings: FitSettings, case: Case) -> Origin:
    if not settings.targets or set(settings.targets) == set(markets(case)):
        return Origin.QUOTES
    return Origin.CDS if "cds" in settings.targets else Origin.OPTIONS


def _start(model: type[Model], case: Case) -> tuple[Model, Origin]:
    if fit := current_fit(model, case):
        return fit.model, _fitted_to(fit.settings, case)
    with suppress(InputError):
        return best_model(model, case, settings := default_settings(model, case)), _fitted_to(settings, case)
    with suppress(InputError):
        return estimate(case, model.key).model, Origin.HISTORY
    values = model.case_values(case)
    if not model.parameter("rate").accepts(values["rate"]):
        del values["rate"]
    return model.in_case(case, values).matching(case.spot), Origin.DEFAULTS


def starting_model(model: type[Model], case: Case) -> Model:
    """A firm to begin exploring from: fitted to quotes, else to the history, else the defaults at the share price."""
    return _start(model, case)[0]


def explored_model(model: type[Model], case: Case) -> tuple[Model, Origin]:
    """The firm as the user left it in the explorer, or else the one that the explorer starts from."""
    with suppress(InputError):
        if model.key in case.parameters:
            return model.in_case(case, case.parameters[model.key]), Origin.EXPLORER
    return _start(model, case)
