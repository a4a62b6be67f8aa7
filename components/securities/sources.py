"""What a security is priced under: a model, the estimate from the share's history, or a market's bare curve.

A source is a model's key, `HISTORY`, `CDS_CURVE` or `BOND_CURVE`.
"""

from typing import Any

from dash import dcc

from components.securities import cds_ticket, instruments, term_sheet
from pricing import Case, InputError, estimate
from pricing.analysis.bond_valuation import Pricer
from pricing.analysis.calibration.targets import markets
from pricing.analysis.convertible_valuation import convertible_firm
from pricing.analysis.default_fit import Origin, explored_model, joint_model, lead_model, misfits
from pricing.analysis.model_choice import closest
from pricing.market.bonds import bond_curve, bond_spreads
from pricing.models import AT1P, MODELS, Model, StructuralModel, model_class
from pricing.models.equity.jump import JumpModel
from pricing.models.structural.barrier import BarrierModel
from pricing.quantities import TENOR, Unit

HISTORY = "history"
CDS_CURVE = "cds"
BOND_CURVE = "bonds"

BOND_LIST = "listed"
"""The key of the case's own bonds, in the menu of securities."""

StoredFirm = dict[str, Any]
"""The page's store of its "source". For a model it also has the "values", and whether they are a "placeholder";
or else the "fault" that kept it from being fitted."""

_NEED_NO_ASSETS = (BOND_LIST, "bond", "guarantee", cds_ticket.KEY)
_PLACEHOLDER = "This model has no fit to the case, so the firm is an illustration. Set it in the explorer, or add data."
_NO_FLOOR = "Options only cap default, so these prices rest on one of many good fits. A CDS quote would firm them."


def offered(case: Case, security_key: str = "") -> dict[str, str]:
    """Label each source that gives this case a survival curve. A convertible needs a jump-to-default model."""
    if security_key == term_sheet.KEY:
        return {key: model.source for key, model in MODELS.items() if issubclass(model, JumpModel)}
    labels = {}
    if case.history:
        labels[HISTORY] = "The estimate from the history"
    for key, model in MODELS.items():
        if not model.defaults_at_maturity():
            labels[key] = model.source
    if case.cds:
        labels[CDS_CURVE] = "The CDS curve, with no model"
    if bond_spreads(case):
        labels[BOND_CURVE] = "The bonds' curve, with no model"
    return labels


def usual(case: Case, security_key: str) -> str:
    """Choose the source to start on: one that can price this security, and that fits the case if any does.

    It is the market's curve for a CDS, and the history where the case has no CDS or options.
    """
    if security_key == term_sheet.KEY:
        return joint_model(case).key
    if security_key == cds_ticket.KEY and case.cds:
        return CDS_CURVE
    if case.history and set(markets(case)) <= {"bonds"}:
        return HISTORY
    if security_key in (BOND_LIST, cds_ticket.KEY) and "bonds" in markets(case):
        return BOND_CURVE
    if security_key == BOND_LIST and case.cds:
        return CDS_CURVE
    if markets(case) and security_key in _NEED_NO_ASSETS:
        fitting = lead_model(case)
        shows_assets = issubclass(fitting, StructuralModel) or markets(case) == ("options",)
        return fitting.key if shows_assets else AT1P.key
    with_barrier: list[type[Model]] = [model for model in MODELS.values() if issubclass(model, BarrierModel)]
    perpetual = [model for model in with_barrier if model().last_expiry() >= TENOR.at_most]  # type: ignore[call-arg]
    return closest(perpetual, case).key


def choose_firm(source: str, case: Case, security_key: str = "") -> tuple[StoredFirm, Any]:
    """Return the firm to store for a source, and a line that says where it came from. A model may have to be fitted."""
    if source == HISTORY:
        about = ["With confidence intervals. ", dcc.Link("See the estimate", href="/history")]
        return {"source": source}, about
    if source in (CDS_CURVE, BOND_CURVE):
        recovery = Unit.PERCENT.exact(case.recovery)
        return {"source": source}, f"The hazard that the quotes imply at a recovery of {recovery}."
    if security_key == term_sheet.KEY:
        try:
            found = convertible_firm(case, model_class(source))
        except InputError as error:
            return {"source": source, "fault": error.plain}, ""
        return {"source": source, "values": found.model.values()}, f"{found.origin}."
    model, origin = explored_model(model_class(source), case)
    firm = {"source": source, "values": model.values(), "placeholder": origin is Origin.DEFAULTS}
    return firm, [f"{origin}. ", dcc.Link("Change it", href=f"/explore?model={source}")]


def pricer(firm: StoredFirm, case: Case) -> Pricer:
    """Build the pricer of a stored firm. Raises InputError if the case does not support it."""
    source = firm["source"]
    if "fault" in firm:
        raise InputError(firm["fault"])
    if source == CDS_CURVE:
        return Pricer(case.hazard_curve())
    if source == BOND_CURVE:
        return Pricer(bond_curve(case))
    if source != HISTORY:
        return Pricer(model_class(source).in_case(case, firm["values"]))
    estimated = estimate(case)
    if estimated.model.defaults_at_maturity():
        raise InputError(
            f"{estimated.model.label} has no survival curve to price on. Choose another model on the History page."
        )
    return Pricer(estimated.model, estimated)


def warnings(firm: StoredFirm, firm_pricer: Pricer, case: Case) -> list[str]:
    """List the reasons to distrust prices under this firm."""
    if firm_pricer.estimate:
        return firm_pricer.estimate.warnings
    reasons = []
    if firm.get("placeholder"):
        reasons.append(_PLACEHOLDER)
    if isinstance(firm_pricer.credit, Model):
        reasons += misfits(firm_pricer.credit, case)
        if markets(case) == ("options",) and not firm_pricer.credit.links_share_to_credit:
            reasons.append(_NO_FLOOR)
    return reasons


def first_terms(firm: StoredFirm, case: Case) -> dict[str, str]:
    """Return starting terms that suit the firm's assets. If it has none, the share price sets the scale."""
    try:
        credit = pricer(firm, case).credit
    except InputError:  # pricing fails in the same way, and gives the reason
        credit = None
    if isinstance(credit, StructuralModel):
        return instruments.first_terms(assets=credit.assets, barrier=credit.default_barrier())
    return instruments.first_terms(assets=2 * case.spot, barrier=case.spot)
