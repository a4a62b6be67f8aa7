"""What makes a bond curve doubtful."""

from pricing.market.bonds import bond_fit, priced_bonds, used_bonds
from pricing.market.case import Case
from pricing.quantities import Unit, counted

FEWEST_RATES = 3
_WIDE_SCATTER = 0.25  # of the five-year spread
_LEAST_WIDE_SCATTER = 0.002
_SHORT_LIST = 4  # years to the longest bond
_LONG_LIST = 7  # years to the shortest bond


def bond_warnings(case: Case) -> list[str]:
    """Say what to know before relying on the bond curve. The case must have a bond that can be used."""
    warnings = []
    if len(case.rates) < FEWEST_RATES:
        has = counted(len(case.rates), "rates") if case.rates else "no rates"
        warnings.append(
            f"A bond's spread is its yield less the riskless rate, and the case has {has}. That can halve or double "
            "it. Add the whole swap or Treasury curve."
        )
    maturities = [bond.maturity for bond in used_bonds(case)]
    if max(maturities) < _SHORT_LIST:
        warnings.append(f"The longest bond has {max(maturities):.1f} years to run, so five years is an extrapolation.")
    if min(maturities) > _LONG_LIST:
        warnings.append(
            f"The shortest bond has {min(maturities):.1f} years to run. Figures for less time assume an even rate of "
            "default, which overstates a sound issuer's."
        )
    fit = bond_fit(case, case.recovery)
    if fit.scatter > max(_WIDE_SCATTER * float(fit.curve.cds_spread(5)), _LEAST_WIDE_SCATTER):
        warnings.append(
            f"The bonds lie {Unit.BP.show(fit.scatter)} from their curve on average. Check for stale prices, and for "
            "junior, floating or convertible bonds."
        )
    unknown_calls = [bond for bond in priced_bonds(case) if bond.quote.is_callable and not bond.quote.call_date]
    if any(not bond.quote.amount for bond in unknown_calls):
        warnings.append(
            "Some bonds are callable, and have neither a call date nor an amount. Small callable notes look cheap, "
            "and will pull the curve up."
        )
    return warnings
