import sys

import pytest

from hiddenprove import Diagnostic, Position
from hiddenprove.batch.recorder import Recorder
from hiddenprove.logic.diagnostics import InputError


class Panic(BaseException):
    pass


@pytest.mark.parametrize(
    ("failure", "said"),
    [
        (InputError("bad", Position("b", 2, 3)), "b:2:3: error: bad"),
        (InputError("bad"), "a:1: error: bad"),
        (MemoryError(), "a:1: error: out of memory"),
        (PermissionError(13, "Permission denied", "f"), "a:1: error: f: Permission denied"),
        (KeyError("k"), "a:1: error: internal error: KeyError: 'k'"),
        (Panic("p"), "a:1: error: internal error: Panic: p"),
    ],
)
def test_a_failure_becomes_one_diagnostic(failure, said):
    recorder = Recorder()
    with recorder.guard(Position("a", 1)):
        raise failure
    (diagnostic,) = recorder.report.diagnostics
    assert str(diagnostic).startswith(said)
    assert recorder.report.exit_code == 2


def test_a_repeated_diagnostic_is_said_once():
    heard = []
    Recorder(heard.append).add(Diagnostic("warning", "w"), Diagnostic("warning", "w"))
    assert heard == [Diagnostic("warning", "w")]


def test_a_job_recurses_deeply_and_the_limit_is_put_back():
    def depth(n):
        return n and 1 + depth(n - 1)

    before, depths = sys.getrecursionlimit(), []
    Recorder().run(lambda recorder: depths.append(depth(2000)))
    assert (depths, sys.getrecursionlimit()) == ([2000], before)
