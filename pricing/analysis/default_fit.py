"""The fit that a case gets before anyone has chosen anything."""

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
    """Choose the model that the model pages open with.

    Options need a jump to default to explain their skew, and both markets need a hazard with a term structure. CDS
    alone go to Barone, whose perpetual debt needs a positive long rate.
    """
    quoted = markets(case)
    if "options" in quoted:
        return HurdYiTerm if "cds" in quoted else HurdYi
    long_rate = case.zero_curve().rate(Barone.rate_tenor)
    return Barone if long_rate > 0 else Merton


def default_model_key(case: Case) -> str:
    """Give the key of the model to offer first: the lead, or the estimate's where there is only a history."""
    if case.history and not markets(case):
        return case.estimation.model
    return lead_model(case).key


def default_settings(model: type[Model], case: Case) -> FitSettings:
    """Give the settings last used with this model, as far as they still apply, or else every market that the case has.

    A model with a `first_market` gets just one: asked to match both, it matches neither.
    """
    quoted = markets(case)
    targets = quoted
    if model.first_market and len(quoted) > 1:
        targets = (model.first_market,)
    saved = case.fits.get(model.key)
    if saved is None:
        return FitSettings(targets=targets)
    if saved.markets == quoted:
        targets = saved.settings.targets
    return saved.settings.replace(targets=targets)


def current_fit(model: type[Model], case: Case) -> Fit | None:
    """Give the case's saved fit of this model, unless the market data has changed since or it no longer holds."""
    saved = case.fits.get(model.key)
    if saved is None:
        return None
    try:
        return Fit.restored(model.key, saved, case)
    except InputError:
        return None


def with_lead_fit(case: Case) -> Case:
    """Give the case with a current fit of its lead model, if it can have one."""
    lead = lead_model(case)
    try:
        saved = _current_or_new_fit(lead, case).saved(case)
        return case.replace(fits=case.fits | {lead.key: saved})
    except InputError:
        # The model cannot be fitted, or the case cannot hold the result.
        return case


def _current_or_new_fit(model: type[Model], case: Case) -> Fit:
    fit = current_fit(model, case)
    if fit:
        return fit
    settings = default_settings(model, case)
    return calibrate(model, case, **dict(settings))


def misfits(model: Model, case: Case) -> list[str]:
    """Give a sentence if this firm, however it was found, misses the CDS, or the options where there are no CDS."""
    most_direct = FitSettings(targets=markets(case)[:1])
    try:
        quotes = Targets(case, most_direct).table(model)
    except InputError:
        return []
    return list(miss_warnings(model, quotes))


class Origin(StrEnum):
    """Where a firm's parameters come from."""

    EXPLORER = "As you left it in the explorer"
    QUOTES = "Fitted to the case's quotes"
    CDS = "Fitted to the CDS alone"
    OPTIONS = "Fitted to the options alone"
    HISTORY = "Estimated from the share's history"
    DEFAULTS = "Not fitted"


def starting_model(model: type[Model], case: Case) -> Model:
    """Find a firm to explore from: fitted to the quotes, else to the history, else the defaults at the share price."""
    firm, _ = _start(model, case)
    return firm


def explored_model(model: type[Model], case: Case) -> tuple[Model, Origin]:
    """Give the firm as the user left it in the explorer, or else the one that the explorer starts from."""
    return _from_explorer(model, case) or _start(model, case)


def _start(model: type[Model], case: Case) -> tuple[Model, Origin]:
    return _from_quotes(model, case) or _from_history(model, case) or _from_defaults(model, case)


def _from_explorer(model: type[Model], case: Case) -> tuple[Model, Origin] | None:
    if model.key not in case.parameters:
        return None
    try:
        return model.in_case(case, case.parameters[model.key]), Origin.EXPLORER
    except InputError:
        return None


def _from_quotes(model: type[Model], case: Case) -> tuple[Model, Origin] | None:
    fit = current_fit(model, case)
    if fit:
        return fit.model, _fitted_to(fit.settings, case)
    settings = default_settings(model, case)
    try:
        firm = best_model(model, case, settings)
    except InputError:
        return None
    return firm, _fitted_to(settings, case)


def _fitted_to(settings: FitSettings, case: Case) -> Origin:
    if not settings.targets or set(settings.targets) == set(markets(case)):
        return Origin.QUOTES
    return Origin.CDS if "cds" in settings.targets else Origin.OPTIONS


def _from_history(model: type[Model], case: Case) -> tuple[Model, Origin] | None:
    try:
        return estimate(case, model.key).model, Origin.HISTORY
    except InputError:
        return None


def _from_defaults(model: type[Model], case: Case) -> tuple[Model, Origin]:
    values = model.case_values(case)
    if not model.parameter("rate").accepts(values["rate"]):
        del values["rate"]  # the model's own default then stands in
    return model.in_case(case, values).matching(case.spot), Origin.DEFAULTS
