"""Twenty users move sliders, over every model, while two fit without a break. The server is our own, on loopback."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice

import numpy as np

from benchmarks.row import Figure, Trial
from pricing import Case
from pricing.analysis.default_fit import starting_model
from pricing.models import MODELS
from tests.servers import dashboard
from tests.wire import Tab, slider_moves

_USERS, _FITTERS, _SECONDS = 20, 2, 30
_PAUSE = 0.15  # seconds between an answer and the next move, about what a browser takes to paint
_PLACES = 12  # a slider's, which is more than any cache of results holds


def _load() -> Iterator[Figure]:
    case = Case.example("gm-2011-04-18")
    with dashboard() as url:
        first = Tab(url)
        models = islice(cycle([starting_model(kind, case) for kind in MODELS.values()]), _USERS)
        bodies = [
            list(map(slider_moves(first.callbacks, model, case), 0.01 * np.arange(_PLACES) + 1e-4 * user))
            for user, model in enumerate(models)
        ]

        def fit(tab: Tab) -> dict:
            return tab.start("fit", case, model="hurd-yi-term", settings={"targets": ["cds", "options"]}).outcome()[0]

        alone, fit_alone = [[first.post(body) for body in moves] for moves in bodies], fit(first)
        assert "value" in fit_alone and all(
            "explore-term" in answer["response"] for answers in alone for answer in answers
        )
        tabs, times, right = [Tab(url) for _ in range(_USERS + _FITTERS)], [], []
        end = time.perf_counter() + _SECONDS

        def use(user: int) -> None:
            """An error raises, and so ends the benchmark."""
            while user >= _USERS and time.perf_counter() < end:
                right.append(fit(tabs[user]) == fit_alone)
            for body, expected in cycle(zip(bodies[user], alone[user], strict=True)) if user < _USERS else ():
                if (start := time.perf_counter()) > end:
                    return
                answer = tabs[user].post(body)
                times.append(time.perf_counter() - start)
                right.append(answer == expected)
                time.sleep(_PAUSE)

        with ThreadPoolExecutor(len(tabs)) as pool:
            list(pool.map(use, range(len(tabs))))
    yield Figure(
        f"Load: answers unlike a lone user's, of {len(times):,} moves and {len(right) - len(times)} fits",
        right.count(False),
        "",
        1,
    )
    yield Figure("Load: median callback", 1e3 * np.median(times), "ms")
    yield Figure("Load: 95th-percentile callback", 1e3 * np.percentile(times, 95), "ms", 500)


def rows() -> Iterator[Trial]:
    yield Trial("Load of 20 users and 2 fits", _load)
