import doctest
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from hiddenprove.logic import budget as module
from hiddenprove.logic.budget import Budget, Reason, Stopped, poll, seconds_left, spend


def polling():
    while True:
        poll()


def deaf():
    while True:
        sum(range(100))


def test_the_example_in_the_docstring():
    assert doctest.testmod(module) == (0, 2)


def test_an_inner_budget_ends_its_own_block_and_charges_the_outer():
    with Budget(steps=100) as outer:
        with Budget(steps=10) as inner:
            spend(11)
        spend(1)
    assert (inner.stopped.reason, outer.stopped, outer.spent) == (Reason.STEPS, None, 12)


def test_an_outer_budget_passes_through_inner_blocks():
    with Budget(steps=5) as outer:
        with Budget(steps=5) as inner:
            spend(6)
        pytest.fail("the outer block went on")
    assert (inner.stopped, outer.stopped.reason) == (None, Reason.STEPS)


def test_an_engine_can_count_steps_of_its_own():
    own = Budget(steps=3, unit="states")
    with Budget(steps=1) as outer, pytest.raises(Stopped, match="limit of 3 states"):
        own.spend(4)
    assert outer.spent == 0


@pytest.mark.parametrize("work", [polling, deaf])
def test_time_runs_out_in_any_thread(work):
    def run():
        with Budget(seconds=0.05) as timed, Budget(steps=10) as counted:
            work()
        return timed.stopped.reason, counted.stopped

    with ThreadPoolExecutor() as pool:
        assert pool.submit(run).result() == run() == (Reason.TIME, None)


@pytest.mark.parametrize("work", [polling, deaf])
def test_another_thread_cancels(work):
    with Budget() as budget:
        threading.Timer(0.02, budget.cancel).start()
        work()
    assert budget.stopped.reason is Reason.CANCELLED


def test_a_cancelled_budget_stays_so_and_stops_no_other_thread():
    budget = Budget()
    budget.cancel()
    with ThreadPoolExecutor() as pool, budget:
        assert pool.submit(poll).exception() is None
        poll()
    assert budget.stopped.reason is Reason.CANCELLED
    poll()


def test_memory_runs_out():
    with Budget(megabytes=1) as budget:
        polling()
    assert str(budget.stopped) == "the memory limit of 1 MB was reached"


def test_the_nearest_deadline_counts():
    assert seconds_left() is None
    with Budget(seconds=1000), Budget(seconds=5000), Budget(steps=1):
        assert 0 < seconds_left() <= 1000
