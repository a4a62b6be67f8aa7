"""What share options alone imply about default: Carr's (2013) inverse problem, and Merton's firm from two quotes."""

from pricing.analysis.implied.explicit import explicit_route
from pricing.analysis.implied.least_squares import least_squares_route, tail_range
from pricing.analysis.implied.two_vols import merton_from_vols

__all__ = ["explicit_route", "least_squares_route", "merton_from_vols", "tail_range"]
