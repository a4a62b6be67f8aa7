"""The evidence of bonds: the curve that their prices fit, and how far recovery and their scatter move it."""

from dataclasses import replace

import numpy as np

from pricing.analysis.assessment.evidence import (
    Evidence,
    probabilities_over,
    spoken_recovery,
)
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.bond_warnings import FEWEST_RATES, bond_warnings
from pricing.market.bonds import bond_fit, bond_spreads, used_bonds
from pricing.market.cds import HazardCurve
from pricing.market.recoveries import believable_recoveries
from pricing.quantities import counted

_NO_QUOTES = Evidence(market="bonds", label="Bonds", subject="bond prices", to_add="bond prices")
_RATE_REACH = 0.01  # how far a thin curve of rates may be from the true one
_LIQUIDITY = "Bond spreads also pay for liquidity, so they overstate a sound issuer's chance of default."
_OTHER_ENTITY = "The bonds may be a subsidiary's, and the CDS its parent's."


def bond_evidence(case: Case) -> Evidence:
    """What the bond prices say, with no model."""
    if not any(bond.price for bond in case.bonds):
        return _NO_QUOTES
    try:
        central = bond_fit(case, case.recovery)
    except InputError as error:
        return replace(_NO_QUOTES, explanation=f"The bonds give no figure. {error.plain}")
    if not bond_spreads(case):
        explanation = "The bonds give no figure, as they yield no more than the case's riskless rates."
        return replace(_NO_QUOTES, explanation=explanation, to_add="that day's swap curve in the bonds' currency")

    lowest, highest = believable_recoveries(case)
    recovery = f"an assumed recovery of {spoken_recovery(case.recovery)}"
    recoveries = f"recovery from {spoken_recovery(lowest)} to {spoken_recovery(highest)}"
    if any(bond.quote.recovery is not None for bond in used_bonds(case)):
        recovery = f"each bond's own recovery, or else {spoken_recovery(case.recovery)}"
        recoveries = "each recovery 20 points either way"
    range_over = f"{recoveries}, and the bonds' scatter"
    reach = central.scatter
    if len(case.rates) < FEWEST_RATES:
        range_over = f"{recoveries}, the bonds' scatter, and rates a point either way"
        reach += _RATE_REACH
    curves = [
        _shifted(bond_fit(case, lowest).curve, -reach),
        _shifted(bond_fit(case, highest).curve, reach),
    ]
    explanation = (
        f"The bonds' figure is the curve that best fits {counted(len(used_bonds(case)), 'prices')}, at {recovery}. "
        f"{_LIQUIDITY}"
    )
    return replace(
        _NO_QUOTES,
        explanation=f"{explanation} {_OTHER_ENTITY}" if case.cds else explanation,
        probabilities=probabilities_over(central.curve, curves, range_over),
        curve=central.curve,
        warnings=tuple(bond_warnings(case)),
        to_add="",
    )


def _shifted(curve: HazardCurve, spread: float) -> HazardCurve:
    hazards = np.maximum(np.add(curve.hazards, spread / (1 - curve.recovery)), 0)
    return replace(curve, hazards=tuple(hazards.tolist()))
