"""The one answer that the overview and the report both lead with."""

from typing import NamedTuple

from pricing.analysis.calibration import Fit
from pricing.analysis.calibration.targets import markets
from pricing.analysis.history import Estimate, estimate
from pricing.analysis.review.comparison import Entry, entries, is_current, model_range
from pricing.analysis.standard import current_fit, lead_model
from pricing.analysis.verdict import Verdict, history_verdict, spoken_range, verdict
from pricing.errors import InputError
from pricing.market import Case
from pricing.models import Model


class Finding(NamedTuple):
    """It rests on a `fit` or on an `estimate`. `entries` is empty until the models have been compared."""

    verdict: Verdict
    model: Model
    warnings: list[str]
    entries: list[Entry]
    fit: Fit | None = None
    estimate: Estimate | None = None


def model_risk(found: list[Entry]) -> str:
    count = sum(entry.acceptable for entry in found)
    if span := model_range(found, 5):
        subject = (
            f"The {count} models that fit acceptably give" if count > 1 else "The one model that fits acceptably gives"
        )
        return f"{subject} {spoken_range(*span)} over five years."
    return "No model fits these quotes acceptably."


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
    return Finding(said, fit.model, fit.warnings, compared, fit)
