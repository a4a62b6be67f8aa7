"""The one answer that the overview and the report both lead with."""

from contextlib import suppress
from typing import NamedTuple

from pricing.analysis.calibration import Fit
from pricing.analysis.calibration.targets import markets
from pricing.analysis.history import Estimate, estimate
from pricing.analysis.review.comparison import Entry, entries, is_current, model_range
from pricing.analysis.standard import current_fit, lead_model
from pricing.analysis.verdict import Verdict, history_verdict, spoken_range, verdict, whole_percent
from pricing.errors import InputError
from pricing.market import Case
from pricing.models import Model

_UNUSUAL_RECOVERY = 0.1  # away from the case's


class Finding(NamedTuple):
    """It rests on a `fit` or on an `estimate`. `entries` is empty until the models have been compared."""

    verdict: Verdict
    model: Model
    warnings: list[str]
    entries: list[Entry]
    fit: Fit | None = None
    estimate: Estimate | None = None


def model_risk(found: list[Entry]) -> str:
    passed = [entry for entry in found if entry.acceptable and entry.model]
    if (span := model_range(found, 5)) and len(passed) > 1:
        return f"The {len(passed)} models that fit acceptably give {spoken_range(*span)} over five years."
    if span and (only := passed[0].model):
        market = " and ".join(passed[0].fitted_to).replace("cds", "CDS")
        return (
            f"Only {only.label} fits acceptably, judged on the {market}. It gives {spoken_range(*span)} over five "
            f"years, at a recovery of {whole_percent(only.recovery_rate())}."
        )
    return "No model fits these quotes acceptably."


def _on_recovery(fit: Fit, case: Case) -> list[str]:
    """The same spreads mean more defaults where less is lost in each, which is the largest doubt of all."""
    recovery = fit.model.recovery_rate()
    with suppress(InputError):
        if case.cds and abs(recovery - case.recovery) > _UNUSUAL_RECOVERY:
            return [
                f"The figure rests on the model's own recovery of {whole_percent(recovery)}. At the assumed "
                f"{whole_percent(case.recovery)}, the same CDS spreads give "
                f"{whole_percent(case.hazard_curve().default_probability(5))}."
            ]
    return []


def finding(case: Case) -> Finding:
    if not markets(case):
        if not case.history:
            raise InputError("The case has no CDS quotes, option quotes or share history to review.")
        found = estimate(case)
        return Finding(history_verdict(found, case), found.model, found.warnings, entries(case), estimate=found)
    lead, compared = lead_model(case), entries(case) if is_current(case) else []
    if (fit := current_fit(lead, case)) is None:
        reason = next((entry.failure for entry in compared if entry.kind is lead), "")
        raise InputError(f"The {lead.label} model could not be fitted. {reason}".strip())
    said = verdict(fit, case)
    if compared:
        said = said._replace(caveat=f"{model_risk(compared)} {said.caveat}")
    return Finding(said, fit.model, _on_recovery(fit, case) + fit.warnings, compared, fit)
