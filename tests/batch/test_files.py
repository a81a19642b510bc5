import pytest

from hiddenprove.batch.files import find_files, write_atomically
from hiddenprove.batch.recorder import Recorder
from hiddenprove.logic.diagnostics import InputError


def found(top, *names):
    recorder = Recorder()
    files = find_files(recorder, [top / name for name in names], ".proof")
    messages = [diagnostic.message for diagnostic in recorder.report.diagnostics]
    return [file.relative_to(top).as_posix() for file in files], messages


def touch(top, *names):
    for name in names:
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).touch()


def test_folders_are_searched_in_order_and_each_file_is_taken_once(tmp_path):
    touch(tmp_path, "b.proof", "a b/X.PROOF", "a.proof", "a.spec", ".git/c.proof", ".#a.proof")
    (tmp_path / "a b" / "loop").symlink_to(tmp_path)
    assert found(tmp_path, "b.proof", ".") == (["b.proof", "a.proof", "a b/X.PROOF"], [])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("gone.proof", "no such file or folder"),
        ("specs", "this folder has no .proof file"),
        ("specs/a.spec", "expected a .proof file or a folder"),
    ],
)
def test_a_bad_path_does_not_hide_the_good_ones(tmp_path, name, message):
    touch(tmp_path, "a.proof", "specs/a.spec")
    assert found(tmp_path, name, "a.proof") == (["a.proof"], [message])


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(28, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch, failure, raised):
    def fail(descriptor):
        raise failure

    write_atomically(tmp_path / "out", "old")
    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(raised):
        write_atomically(tmp_path / "out", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]
