import pytest

SPEC = """\
spec! PEANO
  sort Peano .
  op z : -> Peano [ctor] .
  op s : Peano -> Peano [ctor] .
  op add : Peano Peano -> Peano .
  vars M N : Peano .
  eq add(z, N) = N .
  eq add(s(M), N) = s(add(M, N)) .
"""
PROOF = """\
load peano.spec

lemma unit in PEANO : forall N . add(N, z) = N .
proof
  induction on N
qed

theorem twice in PEANO : forall N . add(add(N, z), z) = N .
proof
  use unit
  auto
qed
"""


@pytest.fixture
def work(tmp_path, monkeypatch):
    """The current folder, holding a specification and the proofs of `unit` and `twice`."""
    folder = tmp_path / "my work"
    folder.mkdir()
    (folder / "peano.spec").write_text(SPEC)
    (folder / "peano.proof").write_text(PROOF)
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def edit(work):
    def edit(name, old, new):
        text = (work / name).read_text()
        assert old in text
        (work / name).write_text(text.replace(old, new))

    return edit


@pytest.fixture
def start():
    """Starts a process, which does not outlive the test."""
    import batch_workbench

    started = []

    def start(*words, **options):
        started.append(batch_workbench.start(*words, **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()
