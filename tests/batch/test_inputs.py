import re
from contextlib import suppress
from pathlib import Path

import pytest

import hiddenprove.languages
from hiddenprove.batch.inputs import MISSING, recording, state_of, unchanged
from hiddenprove.languages.library import Library
from hiddenprove.languages.smv.syntax import SmvProgram
from hiddenprove.logic.diagnostics import InputError


def tla(name, body=""):
    return f"---- MODULE {name} ----\n{body}\n====\n"


def inputs_of(files):
    """Writes the files, and reads the first."""
    for name, text in files.items():
        Path(name).write_text(text)
    first = Path(next(iter(files)))
    with recording() as inputs:
        (SmvProgram().read if first.suffix == ".smv" else Library().load)(first)
    return inputs


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_only_what_the_readers_ask_for_is_recorded():
    Path("a.spec").write_text("load b.spec\n")
    with recording() as outer, recording() as inner, suppress(InputError):
        assert not Path("asked by someone else").exists()
        Library().load(Path("a.spec"))
    assert outer == inner == {"a.spec": state_of("a.spec"), "b.spec": MISSING}
    assert unchanged(inner)
    Path("b.spec").write_text("spec B\n")
    assert not unchanged(inner)


@pytest.mark.parametrize(
    "files",
    [
        {"a.spec": "load b.spec\n", "b.spec": "load c.cafe\n", "c.cafe": "mod! C { [S] }\n"},
        {"a.cafe": "in b\n", "b.mod": "require c\n", "c.CAFE": "mod! C { [S] }\n"},
        {"A.tla": tla("A", "EXTENDS B"), "B.TLA": tla("B", "INSTANCE C"), "C.tla": tla("C")},
        {"a.smv": '#include "b.smv"\n', "b.smv": "MODULE main\nVAR x : boolean;\n"},
    ],
    ids=lambda files: next(iter(files)),
)
def test_every_included_file_is_an_input(files):
    inputs = inputs_of(files)
    assert {name for name, state in inputs.items() if state != MISSING} == set(files)


@pytest.mark.parametrize(
    ("files", "later"),
    [
        ({"a.cafe": "in b\n", "b.mod": "mod! B { [S] }\n"}, "b.cafe"),
        ({"a.cafe": "require nat\n"}, "nat.cafe"),
        ({"A.tla": tla("A", "EXTENDS B"), "B.TLA": tla("B")}, "B.tla"),
        ({"A.tla": tla("A", "EXTENDS FiniteSetTheorems")}, "FiniteSetTheorems.tla"),
    ],
)
def test_a_new_file_that_would_be_read_instead_is_a_change(files, later):
    inputs = inputs_of(files)
    assert unchanged(inputs)
    Path(later).write_text("new")
    assert not unchanged(inputs)


def test_no_reader_goes_to_the_disk_by_itself():
    direct = re.compile(
        r"\b(is_?file|is_?dir|stat|r?glob|iterdir|read_bytes)\b|\.exists\(\)|os\.path"
    )
    sources = Path(hiddenprove.languages.__file__).parent.rglob("*.py")
    found = {path.name for path in sources if direct.search(path.read_text("utf-8"))}
    # The others look at the package's own tables and library, and at the places that a user names.
    assert found == {"source.py", "grammars.py", "collections.py", "module_path.py"}
