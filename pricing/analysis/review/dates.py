"""One issuer over several dates."""

from collections.abc import Iterable

from pricing.analysis.calibration import best_model
from pricing.analysis.calibration.targets import markets
from pricing.analysis.default_fit import current_fit, default_settings
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.case import EXAMPLES
from pricing.models import Barone


def over_time(case: Case, others: Iterable[Case] = ()) -> list[tuple[Case, Barone]]:
    """Fit Barone's firm on each date that the case, `others` or the examples have for its issuer, in order.

    The list is empty unless at least two dates can be fitted.
    """
    dated_cases = _same_issuer(case, others)
    if len(dated_cases) < 2:
        return []
    firms = []
    for dated_case in dated_cases:
        firm = _fitted_firm(dated_case)
        if firm is not None:
            firms.append((dated_case, firm))
    return firms if len(firms) > 1 else []


def _same_issuer(case: Case, others: Iterable[Case]) -> list[Case]:
    """List by date the issuer's cases that have quotes. On one date, `case` beats `others`, which beat an example."""
    is_unnamed = case.issuer == Case.model_fields["issuer"].default
    if is_unnamed:
        return []
    examples = [Case.example(name) for name in EXAMPLES]
    by_date = {}
    for candidate in (*examples, *others, case):
        if candidate.issuer.casefold() == case.issuer.casefold() and markets(candidate):
            by_date[candidate.date] = candidate
    return [by_date[date] for date in sorted(by_date)]


def _fitted_firm(case: Case) -> Barone | None:
    """Give the case's saved firm, or else fit one, or give None if none fits."""
    fit = current_fit(Barone, case)
    try:
        firm = fit.model if fit else best_model(Barone, case, default_settings(Barone, case))
    except InputError:
        return None
    assert isinstance(firm, Barone)
    return firm
