"""A security's price as the page's tables and charts all quote it."""

from pricing.analysis.bond_valuation import flat
from pricing.market.cds import Credit
from pricing.securities import Bond, DollarInDefault, Guarantee
from pricing.securities.security import Security


def needs_flat_rate(security: Security) -> bool:
    """Tell whether the security holds a claim on assets, whose formulas take one rate and not a zero curve.

    The type must match exactly, because a callable or putable bond is a `Bond` that holds such a claim.
    """
    return type(security) not in (Bond, Guarantee, DollarInDefault)


def credit_for(security: Security, credit: Credit) -> Credit:
    """Return the credit to price this security on: at its flat rate if the security needs that, or else as it is."""
    return flat(credit) if needs_flat_rate(security) else credit


def quoted_price(security: Security, credit: Credit) -> float:
    """Price the security as the market quotes it: clean for a bond, and in full for anything else."""
    full_price = security.price(credit_for(security, credit))
    if isinstance(security, Bond):
        return full_price - security.accrued()
    return full_price


def quoted_price_label(security: Security) -> str:
    """Name what `quoted_price` gives for this security."""
    return "Clean price" if isinstance(security, Bond) else "Price"
