"""The certificates in stored/ stand for those that users keep. Never write them again."""

import shutil
from pathlib import Path

import pytest

import hiddenprove
from hiddenprove.languages.library import Library

STORED = Path(__file__).parent / "stored"


def verdicts(folder):
    report = hiddenprove.verify(folder)
    assert report.diagnostics == []
    return {result.name: result.verdict for result in report.results}


def edited(tmp_path, name, change):
    folder = Path(shutil.copytree(STORED, tmp_path / "stored"))
    text = (folder / name).read_text("utf-8")
    assert change(text) != text
    (folder / name).write_text(change(text), "utf-8")
    return folder


def test_stored_certificates_still_verify():
    assert verdicts(STORED) == dict.fromkeys(["right-unit", "invert-twice", "add-two"], "proved")


def test_a_changed_axiom_is_noticed(tmp_path):
    folder = edited(tmp_path, "lists.spec", lambda text: text.replace("(K ++ L)", "(L ++ K)"))
    assert verdicts(folder)["right-unit"] == "open"


def test_the_order_of_a_generic_modules_axioms_does_not_matter(tmp_path):
    def backwards(text):
        *declarations, first, second = text.splitlines()
        return "\n".join([*declarations, second, first])

    assert verdicts(edited(tmp_path, "lists.spec", backwards))["right-unit"] == "proved"


def sorts_of(text):
    library = Library()
    library.load_text(text)
    return [(sort.name, sort.module) for sort in library.module("M").theory.signature.sorts]


def test_a_key_ignores_the_replacement_of_other_modules():
    own = "spec NAT\nsort Own\nspec M\npr NAT"
    assert sorts_of(own) == sorts_of(f"spec INT\nsort Other\n{own}")


@pytest.mark.parametrize(("second", "instances"), [("NAT, BOOL", 1), ("BOOL, NAT", 2)])
def test_instances_are_one_only_if_their_arguments_are(second, instances):
    pair = "spec PAIR{X :: TRIV, Y :: TRIV}\nsort Pair\n"
    sorts = sorts_of(f"{pair}spec M\npr PAIR{{NAT, BOOL}}\npr PAIR{{{second}}}")
    assert [name for name, _ in sorts].count("Pair") == instances
