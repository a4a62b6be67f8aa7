import os
import sys

import pytest

from pricing import Case, InputError
from pricing.analysis.review.comparison import compared
from pricing.models import MODELS
from pricing.numerics import parallel

HAS_CORES = sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1


def test_tasks_fork_only_when_asked_and_a_refusal_comes_back_whole():
    def refuse():
        raise InputError("No firm.", field="debt")

    assert parallel.in_order([os.getpid] * 2, print) == [os.getpid()] * 2
    with parallel.every_core():
        assert (os.getpid() not in parallel.in_order([os.getpid] * 2, print)) == HAS_CORES
        assert parallel.in_order([lambda n=n: n * n for n in range(5)], print) == [0, 1, 4, 9, 16]
        with pytest.raises(InputError, match="No firm") as refusal:
            parallel.in_order([os.getpid, refuse], print)
    assert refusal.value.field == "debt"


@pytest.mark.xdist_group("review")
def test_a_comparison_is_the_same_on_every_core_and_tells_of_each_model(reviewed):
    told = []
    with parallel.every_core():
        case = compared(Case.example("gm-2011-04-18"), on_entry=lambda key, _: told.append(key))
    assert case == reviewed
    assert sorted(told) == sorted(MODELS)
