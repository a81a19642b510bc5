import importlib
import sys
import time

import pytest

from hiddenprove.search.limits import Clock, OutOfTime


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


def import_slowly():
    importlib.import_module("slow_to_import")
    time.sleep(5)


def test_a_time_limit_lets_an_import_finish(monkeypatch, tmp_path):
    (tmp_path / "slow_to_import.py").write_text("import time\ntime.sleep(0.2)\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(OutOfTime), Clock(0.05).running():
        import_slowly()
    assert sys.modules.pop("slow_to_import", None) is not None
