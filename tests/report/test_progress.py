import io
import sys

import pytest

from hiddenprove.report import progress


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_reaches_only_a_terminal(monkeypatch, is_terminal):
    stream = io.StringIO()
    monkeypatch.setattr(stream, "isatty", lambda: is_terminal, raising=False)
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    with progress.progress_line("[bold]M.tla") as show:
        show("7 states")
    assert ("[bold]M.tla: 7 states" in stream.getvalue()) == is_terminal
