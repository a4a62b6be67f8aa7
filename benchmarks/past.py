"""A back-test of many firms, and many years of one."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import seconds
from benchmarks.row import Figure, Trial
from pricing import Case, read_quotes
from pricing.analysis.backtest import backtest
from pricing.analysis.screening import Settings
from pricing.analysis.timeline import timeline
from tests.pricing.panels import random_panel
from tests.pricing.pasts import past_files

_TEN_YEARS = 2610  # weekdays


def _backtest() -> Iterator[Figure]:
    """Each row is a firm of its own, which is the slowest case for the intervals."""
    firms = read_quotes(random_panel(100_000).to_csv(index=False).encode(), "firms").tables["firms"]
    time = seconds(lambda: backtest(firms, Settings()), 1)
    yield Figure("Back-test 100,000 firm-dates at two horizons, with intervals", time, "s", target=10)


def _timeline() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        for name, text in past_files(_TEN_YEARS).items():
            Path(folder, name).write_text(text)
        time = seconds(lambda: timeline(Case.from_files(*Path(folder).iterdir())), 3)
    yield Figure("Ten years of daily CDS curves and estimates, from the files", time, "s", target=3)


def rows() -> Iterator[Trial]:
    """List the back-test and the issuer over time."""
    yield Trial("Past: a back-test", _backtest)
    yield Trial("Past: an issuer over time", _timeline)
