"""Market data: the case and its saved format, zero curves, CDS conventions and option chains."""

from pricing.market.case import Case
from pricing.market.curves import ZeroCurve

__all__ = ["Case", "ZeroCurve"]
