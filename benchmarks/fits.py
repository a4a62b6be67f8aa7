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


def rows() -> Iterator[Row]:
    for model in ("barone", "merton"):
        for example in ("lehman-2008-09-12", "ford-2007-03-16", "gm-2011-04-18"):
            yield Row(f"Fit {model} to every quote of {example}", partial(calibrate, model, Case.example(example)), 1.0)

    ford, gm = Case.example("ford-2007-03-16"), Case.example("gm-2011-04-18")
    firm = HurdYi.from_paper(a=3.6421, b=23.593, c=0.2923, p=1.8751, spot=7.55, rate=0.0518)
    options = Targets(ford, FitSettings(targets=("options",)))
    yield Row(
        "Price 35 options and a 10-year CDS curve, hurd-yi",
        partial(firm.quotes, np.arange(1, 41) / 4, options.strikes, options.expiries),
        0.01,
        50,
    )
    yield Row("Fit hurd-yi to Ford", partial(calibrate, "hurd-yi", ford), 1.0)
    yield Row("Fit hurd-yi-term to both of GM's markets", partial(calibrate, "hurd-yi-term", gm), 3.0)

    for name, case in (("Ford", ford), ("GM", gm)):
        yield Row(f"Carr's least-squares route on {name}", partial(least_squares_route, case), 1.5)

    chain, runs = listed_chain(), count()

    def clean_and_fit() -> None:
        fresh = chain.replace(share_price=chain.spot + 1e-9 * next(runs))  # so that the cleaned chain is not cached
        calibrate("hurd-yi", fresh)

    yield Row(f"Clean and fit an American chain of {len(chain.options):,} quotes, hurd-yi", clean_and_fit, 10.0, 3)
