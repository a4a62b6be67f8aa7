"""What the share says of credit, against what the CDS say."""

from typing import NamedTuple

import numpy as np

from pricing.analysis.calibration import Fit
from pricing.analysis.review.comparison import EQUITY_MODEL
from pricing.analysis.verdict import spoken_range
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.cds import SurvivalCurve
from pricing.market.options import option_chain
from pricing.models import Merton, Model
from pricing.quantities import Array, Unit, tenor_name
from pricing.securities.cds import clean_value, ticket

_AGREEMENT = 0.1  # of the quoted spread


class Gap(NamedTuple):
    model: Model
    tenors: Array
    quoted: Array
    implied: Array
    sentences: list[str]

    @property
    def benchmark(self) -> int:
        """The position of the tenor nearest five years."""
        return int(np.abs(self.tenors - 5).argmin())


def gap(case: Case) -> Gap:
    """From the options where there are any, and else from the share's volatility and the debt."""
    if not case.cds:
        raise InputError("This needs CDS quotes to set the share against.")
    saved, doubt = case.comparison and case.comparison.equity_side, []
    skewed = option_chain(case).used["maturity"].duplicated().any()
    if saved and skewed and (fit := Fit.restored(EQUITY_MODEL.key, saved, case)):
        model, source = fit.model, "The share and its options imply"
        doubt = [
            f"In the {fit.model.label} model, options alone allow a 5-year default probability of "
            f"{spoken_range(*fit.probability_range)}, and part of "
            "their skew is fear of a fall rather than of default. The gap is no trade on its own."
        ]
    elif case.equity_vol and case.debt_per_share:
        rate = float(case.zero_curve().rate(5))
        model = Merton.from_equity(
            equity=case.spot, equity_vol=case.equity_vol, debt=case.debt_per_share, maturity=5, rate=rate
        )
        source = "In Merton's model, the share's volatility and the debt imply"
    else:
        raise InputError(
            "This needs options at several strikes, or else the share's volatility, the share count and the debt."
        )
    tenors, quoted = np.transpose([(quote.tenor, quote.spread or 0) for quote in case.par_quotes()])
    found = Gap(model, tenors, quoted, model.cds_spread(tenors), [])
    at = found.benchmark
    ours, theirs = found.implied[at], quoted[at]
    worried = "The two markets broadly agree."
    if (np.abs(found.implied / quoted - 1) > _AGREEMENT).any():
        worried = "The two markets agree there, but not along the curve."
    if abs(ours / theirs - 1) > _AGREEMENT:
        worried = (
            f"The {'equity' if ours > theirs else 'credit'} market is the more worried, by "
            f"{Unit.BP.show(abs(ours - theirs))}."
        )
    first = (
        f"{source} a {tenor_name(tenors[at])} spread of {Unit.BP.show(ours)}, against {Unit.BP.show(theirs)} quoted."
    )
    if (widest := int(np.abs(found.implied - quoted).argmax())) != at:
        difference = Unit.BP.show(found.implied[widest] - quoted[widest], signed=True)
        worried += f" The widest gap is {difference}, at {tenor_name(tenors[widest])}."
    return found._replace(sentences=[f"{first} {worried}", *doubt])


def hedge(case: Case, model: Model) -> tuple[float, float]:
    """The shares to hold against the case's CDS position: for a small move of the share, and for a sudden default."""
    if not isinstance(model, SurvivalCurve) or case.share_price is None:
        raise InputError("A hedge needs the share price, and a model that can default at any time.")
    down, up = (clean_value(case.position, model.at_equity(case.spot * move), case.date) for move in (0.99, 1.01))
    return (down - up) / (0.02 * case.spot), ticket(case.position, model, case.date).jump_to_default / case.spot
