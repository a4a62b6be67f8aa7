"""The fit that a case gets before anyone has chosen anything."""

from enum import StrEnum

from pricing.analysis.calibration import Fit, best_model, calibrate
from pricing.analysis.calibration.fit_warnings import miss_warnings
from pricing.analysis.calibration.targets import Targets, comparison_inputs, has_spreads, markets, possible_markets
from pricing.analysis.estimation import estimate
from pricing.analysis.phrases import quality
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.options import option_chain
from pricing.market.settings import FitSettings, SavedEntry, SavedFit
from pricing.models import AT1P, Barone, Bates, HurdYi, HurdYiTerm, Merton, Model


def joint_model(case: Case) -> type[Model]:
    """Choose the model that can match all of the case's markets at once, and link the share to credit."""
    return HurdYiTerm if has_spreads(case) else HurdYi


def lead_model(case: Case) -> type[Model]:
    """Choose the model that the model pages open with: a paper's where that is known to fit, or else one that will.

    Bates matches any options, with or without CDS, and AT1P any CDS. With no quotes there is nothing to miss, but
    Barone's perpetual debt needs a positive long rate.
    """
    quoted = markets(case)
    if not quoted:
        return Barone if case.zero_curve().rate(Barone.rate_tenor) > 0 else Merton
    papers_model = _papers_model(case)
    fit = current_fit(papers_model, case)
    if fit and set(fit.settings.targets) == set(quoted) and quality(fit) == "Close":
        return papers_model
    return Bates if "options" in quoted else AT1P


def possible_leads(case: Case) -> set[type[Model]]:
    """Give the models that `with_lead_fit` may fit, whichever of them turns out to lead."""
    return {_papers_model(case), lead_model(case), Bates if "options" in markets(case) else AT1P}


def _papers_model(case: Case) -> type[Model]:
    """Choose the papers' model that has the best chance of matching the case's quotes."""
    return joint_model(case) if "options" in markets(case) else Barone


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
        targets = quoted[-1:] if model.first_market == "options" else quoted[:1]
    saved = case.fits.get(model.key)
    if saved is None:
        return FitSettings(targets=targets)
    if saved.markets == quoted and set(saved.settings.targets) <= set(possible_markets(case)):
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
    """Give the case with a current fit of its lead model, if it can have one.

    The papers' model is tried first, except on a listed chain, which it is slow to fit and never matches.
    """
    if not option_chain(case).is_listed():
        case = _with_fit(_papers_model(case), case)
    return _with_fit(lead_model(case), case)


def _with_fit(model: type[Model], case: Case) -> Case:
    if current_fit(model, case):
        return case
    settings = default_settings(model, case)
    saved = case.chain_fits.get(model.key)
    try:
        if not (saved and saved.inputs == case.fingerprint() and saved.settings == settings):
            saved = calibrate(model, case, **dict(settings)).saved(case)
        return case.replace(fits=case.fits | {model.key: saved})
    except InputError:
        # The model cannot be fitted, or the case cannot hold the result.
        return case


def misfits(model: Model, case: Case) -> list[str]:
    """Give a sentence if this firm, however it was found, misses the case's most direct market."""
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
    BONDS = "Fitted to the bonds alone"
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
        firm = _from_earlier_fit(model, case, settings) or best_model(model, case, settings)
    except InputError:
        return None
    return firm, _fitted_to(settings, case)


def _from_earlier_fit(model: type[Model], case: Case, settings: FitSettings) -> Model | None:
    """Give the firm that the comparison or the assessment has already fitted with these settings, if one has."""
    inputs = case.fingerprint()
    earlier: list[SavedEntry | SavedFit] = []
    if case.comparison and case.comparison.inputs == comparison_inputs(case) and model.key in case.comparison.entries:
        earlier.append(case.comparison.entries[model.key])
    if model.key in case.chain_fits and case.chain_fits[model.key].inputs == inputs:
        earlier.append(case.chain_fits[model.key])
    for saved in earlier:
        if saved.parameters and saved.settings == settings:
            return model.in_case(case, saved.parameters)
    return None


def _fitted_to(settings: FitSettings, case: Case) -> Origin:
    if not settings.targets or set(settings.targets) == set(markets(case)):
        return Origin.QUOTES
    if "bonds" in settings.targets:
        return Origin.QUOTES if "options" in settings.targets else Origin.BONDS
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
