"""The loader of lark grammars, and the tables that it keeps."""

import sys

import pytest

from hiddenprove.languages.grammars import load_grammar

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="sets XDG_CACHE_HOME")


@pytest.fixture
def tables(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "hiddenprove" / "grammars"


def reads(folder, word):
    """Whether a grammar of that one word, loaded as by a new process, reads it."""
    path = folder / "word.lark"
    path.write_text(f'!start: "{word}"')
    return load_grammar.__wrapped__(path).parse(word).children == [word]


def test_a_table_is_kept_for_each_text_of_a_grammar(tmp_path, tables):
    assert reads(tmp_path, "a") and reads(tmp_path, "b") and reads(tmp_path, "a")
    assert len(list(tables.iterdir())) == 2
    assert not tables.stat().st_mode & 0o077


def test_a_damaged_table_is_built_again(tmp_path, tables):
    assert reads(tmp_path, "a")
    (kept,) = tables.iterdir()
    kept.write_bytes(kept.read_bytes()[:200])
    assert reads(tmp_path, "a")


def test_a_folder_that_others_can_write_is_not_used(tmp_path, tables):
    tables.mkdir(parents=True)
    tables.chmod(0o777)
    assert reads(tmp_path, "a")
    assert not list(tables.iterdir())


def test_a_folder_that_cannot_be_made_is_done_without(tmp_path, tables):
    tables.parent.write_text("")
    assert reads(tmp_path, "a")
