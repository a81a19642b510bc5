import os
from contextlib import suppress
from pathlib import Path

from hiddenprove.batch.inputs import MISSING, recording, state_of, unchanged
from hiddenprove.languages.library import Library
from hiddenprove.logic.diagnostics import InputError


def test_only_what_the_readers_ask_for_is_recorded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.spec").write_text("load b.spec\n")
    stat = os.stat
    with recording() as outer, recording() as inner, suppress(InputError):
        assert not os.path.exists("asked by someone else")
        Library().load(Path("a.spec"))
    assert outer == inner == {"a.spec": state_of("a.spec"), "b.spec": MISSING}
    assert (os.stat, unchanged(inner)) == (stat, True)
    Path("b.spec").write_text("spec B\n")
    assert not unchanged(inner)
