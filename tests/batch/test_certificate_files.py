import json

import pytest

from hiddenprove.batch.certificates import load_certificate, save_certificate
from hiddenprove.logic.diagnostics import InputError


def test_saving_again_replaces_only_that_theorems_file(tmp_path):
    folder = tmp_path / "out"
    folder.mkdir()
    (folder / "p.t.cert").write_text("notes")
    for version in (1, 2):
        paths = [
            save_certificate(folder, tmp_path / d / "p.proof", "t", {d: version}) for d in "ab"
        ]
    assert [load_certificate(path).proof for path in paths] == [{"a": 2}, {"b": 2}]
    assert json.loads(paths[0].read_text())["source"] == "../a/p.proof"
    assert (folder / "p.t.cert").read_text() == "notes"
    assert len(list(folder.iterdir())) == 3


@pytest.mark.parametrize("name", ["../../up", "a/b", "é" * 500, "x:*?"])
def test_any_theorem_name_stays_in_the_folder(tmp_path, name):
    path = save_certificate(tmp_path / "out", tmp_path / "p.proof", name, {})
    assert path.parent == tmp_path / "out"
    assert load_certificate(path).theorem == name


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not valid JSON"),
        (b"\xff\x00\x01", "not valid JSON"),
        (b"[]", "it needs format"),
        (b'{"format": 1, "source": 3, "theorem": "t", "proof": {}}', "it needs format"),
        (b'{"format": 2}', "has format 2, not 1"),
    ],
)
def test_other_files_are_refused(tmp_path, content, message):
    (tmp_path / "a.cert").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_certificate(tmp_path / "a.cert")
