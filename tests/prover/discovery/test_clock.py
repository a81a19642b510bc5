import sys
import time

import pytest

from hiddenprove.prover.discovery.limits import Clock, OutOfTime


class SlowToFree:
    def __del__(self):
        time.sleep(1)


def free_slowly():
    SlowToFree()
    time.sleep(5)


def test_a_time_limit_leaves_no_error_from_a_finaliser(monkeypatch):
    lost = []
    monkeypatch.setattr(sys, "unraisablehook", lost.append)
    with pytest.raises(OutOfTime), Clock(0.05).running():
        free_slowly()
    assert not lost
