"""Whole calibrations, the range of the default probability included."""

from collections.abc import Iterator
from functools import partial
from itertools import count

import numpy as np

from benchmarks.chain import listed_chain
from benchmarks.row import Row
from pricing import Case, calibrate
from pricing.analysis.calibration.targets import Targets
from pricing.analysis.implied import least_squares_route
from pricing.market.settings import FitSettings
from pricing.models import HurdYi


def _pricing_row(ford: Case) -> Row:
    """Time what a search does at each of its steps."""
    firm = HurdYi.from_paper(a=3.6421, b=23.593, c=0.2923, p=1.8751, spot=7.55, rate=0.0518)
    options = Targets(ford, FitSettings(targets=("options",)))
    quarterly_tenors = np.arange(1, 41) / 4
    price = partial(firm.quotes, quarterly_tenors, options.strikes, options.expiries)
    return Row("Price 35 options and a 10-year CDS curve, hurd-yi", price, target=0.01, repeats=50)


def _listed_chain_row() -> Row:
    case = listed_chain()
    runs = count()

    def clean_and_fit() -> None:
        fresh = case.replace(share_price=case.spot + 1e-9 * next(runs))  # so that the cleaned chain is not cached
        calibrate("hurd-yi", fresh)

    name = f"Clean and fit an American chain of {len(case.options):,} quotes, hurd-yi"
    return Row(name, clean_and_fit, target=10.0, repeats=3)


def rows() -> Iterator[Row]:
    """List the calibrations to time."""
    for model in ("barone", "merton"):
        for example in ("lehman-2008-09-12", "ford-2007-03-16", "gm-2011-04-18"):
            fit = partial(calibrate, model, Case.example(example))
            yield Row(f"Fit {model} to every quote of {example}", fit, target=1.0)

    ford = Case.example("ford-2007-03-16")
    gm = Case.example("gm-2011-04-18")
    yield _pricing_row(ford)
    yield Row("Fit hurd-yi to Ford", partial(calibrate, "hurd-yi", ford), target=1.0)
    yield Row("Fit hurd-yi-term to both of GM's markets", partial(calibrate, "hurd-yi-term", gm), target=3.0)
    for name, case in (("Ford", ford), ("GM", gm)):
        yield Row(f"Carr's least-squares route on {name}", partial(least_squares_route, case), target=1.5)
    yield _listed_chain_row()
