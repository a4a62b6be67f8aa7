"""Market data: the case, zero curves, CDS conventions, option quotes and the readers for uploads."""

from pricing.market.case import Case
from pricing.market.curves import ZeroCurve

__all__ = ["Case", "ZeroCurve"]
