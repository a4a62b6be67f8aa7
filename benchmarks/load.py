"""Twenty users move sliders, over every model, while two fit without a break. The server is our own, on loopback."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from benchmarks.row import Figure, Trial
from pricing import Case
from pricing.analysis.default_fit import starting_model
from pricing.models import MODELS
from tests.servers import dashboard
from tests.wire import Tab, slider_moves

_USERS = 20
_FITTERS = 2
_SECONDS = 30
_PAUSE = 0.15  # seconds between an answer and the next move, about what a browser takes to paint
_POSITIONS = 12  # of each slider, which is more than any cache of results holds


class _Move(NamedTuple):
    """The request that moves a slider, and the answer that it gets from an idle server."""

    body: dict
    lone_answer: dict


class _TimedAnswer(NamedTuple):
    """How long a move took under load, and whether its answer was the idle server's."""

    seconds: float
    is_right: bool


def _rehearse_moves(tab: Tab, case: Case) -> list[list[_Move]]:
    """Give each user a model and slider positions of their own, and record the idle server's answers."""
    models = [starting_model(model_class, case) for model_class in MODELS.values()]
    moves_by_user = []
    for user, model in enumerate(islice(cycle(models), _USERS)):
        request_body = slider_moves(tab.callbacks, model, case)
        shifts = 0.01 * np.arange(_POSITIONS) + 1e-4 * user
        bodies = [request_body(shift) for shift in shifts]
        moves = [_Move(body, tab.post(body)) for body in bodies]
        assert all("explore-moved" in move.lone_answer["response"] for move in moves)
        moves_by_user.append(moves)
    return moves_by_user


def _fit(tab: Tab, case: Case) -> dict:
    job = tab.start("fit", case, model="hurd-yi-term", settings={"targets": ["cds", "options"]})
    return job.outcome()[0]


def _keep_moving(tab: Tab, moves: list[_Move], deadline: float) -> list[_TimedAnswer]:
    answers = []
    for move in cycle(moves):
        start = time.perf_counter()
        if start > deadline:
            break
        answer = tab.post(move.body)
        seconds = time.perf_counter() - start
        answers.append(_TimedAnswer(seconds, answer == move.lone_answer))
        time.sleep(_PAUSE)
    return answers


def _keep_fitting(tab: Tab, case: Case, deadline: float) -> list[dict]:
    fits = []
    while time.perf_counter() < deadline:
        fits.append(_fit(tab, case))
    return fits


def _load() -> Iterator[Figure]:
    """Run the users and the fitters at once. An error in any of them ends the benchmark."""
    case = Case.example("gm-2011-04-18")
    with dashboard() as url:
        lone_tab = Tab(url)
        moves_by_user = _rehearse_moves(lone_tab, case)
        lone_fit = _fit(lone_tab, case)
        assert "value" in lone_fit

        user_tabs = [Tab(url) for _ in range(_USERS)]
        fitter_tabs = [Tab(url) for _ in range(_FITTERS)]
        deadline = time.perf_counter() + _SECONDS
        with ThreadPoolExecutor(_USERS + _FITTERS) as pool:
            users = [
                pool.submit(_keep_moving, tab, moves, deadline)
                for tab, moves in zip(user_tabs, moves_by_user, strict=True)
            ]
            fitters = [pool.submit(_keep_fitting, tab, case, deadline) for tab in fitter_tabs]
        answers = [answer for user in users for answer in user.result()]
        fits = [fit for fitter in fitters for fit in fitter.result()]

    wrong_answers = sum(not answer.is_right for answer in answers)
    wrong_fits = sum(fit != lone_fit for fit in fits)
    name = f"Load: answers unlike a lone user's, of {len(answers):,} moves and {len(fits)} fits"
    yield Figure(name, wrong_answers + wrong_fits, "", target=1)

    times = [answer.seconds for answer in answers]
    yield Figure("Load: median callback", 1e3 * np.median(times), "ms")
    yield Figure("Load: 95th-percentile callback", 1e3 * np.percentile(times, 95), "ms", target=165)


def rows() -> Iterator[Trial]:
    """List the load test."""
    yield Trial("Load of 20 users and 2 fits", _load)
