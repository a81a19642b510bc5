import random
import re

import pytest
from spec_workbench import BANK, LISTS, MIXFIX, library, refusal

from hiddenprove.languages import source
from hiddenprove.languages.lexer import strip_comments
from hiddenprove.languages.library import Library
from hiddenprove.logic.diagnostics import InputError, Position

ASCII = BANK
for symbol, spelling in {"→": "->", "∀": "forall ", "∧": "/\\", "¬": "not "}.items():
    ASCII = ASCII.replace(symbol, spelling)


def axioms(loaded):
    bank = loaded.module("BANK")
    return [(bank.show_sentence(axiom), axiom.position.line) for axiom in bank.theory.sentences]


@pytest.mark.parametrize(
    "data",
    [
        BANK.encode("utf-8-sig"),
        BANK.encode("utf-16"),
        BANK.encode("utf-16-le"),
        BANK.encode("utf-16-be"),
        BANK.replace("\n", "\r\n").encode(),
        BANK.replace("\n", "\r").encode(),
        BANK.replace(" ", "\xa0").replace("→", "⟶").rstrip().encode(),
        BANK.replace(" ", "\t").encode(),
        "-- déjà vu".encode("latin-1") + BANK.encode(),
        BANK.encode().replace(b"[rigid]", b"[rigid] -- caf\xe9"),
        ("-- 相互排除のソース" + ASCII).encode("shift-jis"),
        ("-- 相互排除のソース" + BANK.replace("¬", "not ")).encode("euc-jp"),
    ],
    ids=range(12),
)
def test_files_as_people_save_them(tmp_path, data):
    path = tmp_path / "my bank.SPEC"
    path.write_bytes(data)
    loaded = Library()
    loaded.load(path)
    assert axioms(loaded) == axioms(library(BANK))


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.spec", None, "no such file"),
        ("a.spec", b" \n", "is empty"),
        ("a.spec", b"\x7fELF\x02\x01\x00\xff\xfe", "binary"),
        ("a.spec", b"-" * 200, "larger than the limit"),
        ("a.txt", b"spec A", "extension"),
    ],
)
def test_bad_files(tmp_path, monkeypatch, name, data, cause):
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 100)
    if data is not None:
        (tmp_path / name).write_bytes(data)
    at = Position("main.proof", 3, 6)
    error = refusal(Library().load, tmp_path / name, at)
    assert (cause in error.message, error.position) == (True, at)


def test_a_folder_is_not_a_file(tmp_path):
    assert "not a file" in refusal(source.read_source, tmp_path).message


def test_loads_are_relative_and_happen_once(tmp_path):
    (tmp_path / "the parts").mkdir()
    (tmp_path / "base.spec").write_text("spec BASE\nsort A")
    (tmp_path / "the parts/mid.spec").write_text("load ../base.spec .\nspec MID\npr BASE")
    (tmp_path / "top.spec").write_text('load "base.spec" -- c\nload the parts/mid.spec\n')
    loaded = Library()
    loaded.load(tmp_path / "top.spec")
    assert [path.name for path in loaded.files] == ["top.spec", "base.spec", "mid.spec"]
    assert loaded.module("MID").theory.name == "MID"


def test_a_cycle_is_an_error(tmp_path):
    (tmp_path / "a.spec").write_text("load b.spec")
    (tmp_path / "b.spec").write_text("\nload a.spec")
    error = refusal(Library().load, tmp_path / "a.spec")
    assert "a.spec -> b.spec -> a.spec" in error.message
    assert error.position == Position(str(tmp_path / "b.spec"), 2, 1)


def test_modules_by_name():
    loaded = library(BANK)
    assert loaded.module("NAT") is loaded.module("NAT")
    assert "did you mean `BANK`" in refusal(loaded.module, "bank").message


def test_stripping_comments_keeps_positions():
    text = 'a -- x\n*[ b ]* ** y\nc--d "-- e" *** z\n---'
    assert strip_comments(text) == 'a     \n*[ b ]*     \nc--d "-- e"      \n   '


@pytest.mark.parametrize("seed", range(3))
def test_mutated_files_load_or_get_an_error_with_a_position(seed):
    chance = random.Random(seed)
    instances = "spec N\npr LIST{COLOUR{sort Elt -> Colour}} * {op nil -> e} + LIST(X <= NAT)"
    texts = [BANK, LISTS + instances, MIXFIX + "ceq [l]: f(< a, X >) = a[1] if X :: U [nonexec] ."]
    vocabulary = [word for text in texts for word in re.findall(r"\w+|\s|.", text)]
    outcomes = set()
    for _ in range(250):
        words = re.findall(r"\w+|\s|.", chance.choice(texts))
        for _ in range(chance.randint(1, 3)):
            place = chance.randrange(len(words))
            words[place : place + chance.randrange(3)] = chance.sample(
                vocabulary, chance.randrange(3)
            )
        try:
            library("".join(words))
            outcomes.add("loaded")
        except InputError as error:
            assert error.diagnostic.position.line > 0
            outcomes.add("refused")
    assert outcomes == {"loaded", "refused"}


def test_the_manuals_modules_load(project):
    page = (project / "docs/reference/spec-language.md").read_text("utf-8")
    loaded = library("\n".join(re.findall(r"```\n(spec.*?)```", page, re.S)))
    assert len(loaded.module("COUNTER").theory.sentences) == 2
    assert loaded.warnings == []
