"""One issuer over several dates."""

from collections.abc import Iterable
from contextlib import suppress

from pricing.analysis.calibration import best_model
from pricing.analysis.calibration.targets import markets
from pricing.analysis.default_fit import current_fit, default_settings
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.case import EXAMPLES
from pricing.models import Barone


def over_time(case: Case, others: Iterable[Case] = ()) -> list[tuple[Case, Barone]]:
    """Barone's firm on each date that the case, `others` or the examples have for its issuer, in order."""
    every = (*map(Case.example, EXAMPLES), *others, case)
    named = case.issuer != Case.model_fields["issuer"].default
    by_date = {
        each.date: each
        for each in every
        if named and each.issuer.casefold() == case.issuer.casefold() and markets(each)
    }
    firms = []
    for _, each in sorted(by_date.items()) if len(by_date) > 1 else ():
        with suppress(InputError):
            fit = current_fit(Barone, each)
            firm = fit.model if fit else best_model(Barone, each, default_settings(Barone, each))
            assert isinstance(firm, Barone)
            firms.append((each, firm))
    return firms if len(firms) > 1 else []
