"""Damaged files get a result or an error, and no input runs code."""

import builtins
import random

import pytest
from input_samples import JOBS, copy_samples, crashes, mutated, perform

import hiddenprove


def exit_codes(command, given, files, rounds):
    chance, codes = random.Random(command), set()
    for _ in range(rounds):
        path = chance.choice(files)
        text = path.read_text("utf-8")
        path.write_text(damaged := mutated(text, chance), "utf-8")
        report = perform(command, given)
        assert crashes(report) == [], damaged
        codes.add(report.exit_code)
        path.write_text(text, "utf-8")
    return codes


@pytest.mark.parametrize("job", JOBS)
def test_mutated_sources(tmp_path, job):
    folder = copy_samples(tmp_path)
    command, given, others = JOBS[job]
    files = [folder / name for name in (*given, *others)]
    assert {0, 2} <= exit_codes(command, files[: len(given)], files, 80)


def test_mutated_certificates(tmp_path):
    folder = copy_samples(tmp_path)
    hiddenprove.check(folder / "pairs.proof", certificates=folder)
    certificates = list(folder.glob("*.cert"))
    assert {2, 3} <= exit_codes("verify", certificates, certificates, 80)


TLA = r"""---- MODULE exec_marked ----
EXTENDS Naturals, TLC
CONSTANT marked_value
VARIABLE __import__marked
marked_text == "marked\"); raise SystemExit #\n'''⟦0¦«u0»⟧{0}"
Init == __import__marked = [marked_field |-> marked_text, __class__ |-> marked_value]
Next == \E marked_bound \in {marked_text} :
          __import__marked' = [__import__marked EXCEPT !.marked_field = marked_bound]
Inv == /\ Assert(__import__marked.__class__ = marked_value, "marked message")
       /\ CASE __import__marked["marked_field"] = "marked" -> FALSE [] OTHER -> TRUE
====
"""
SMV = """MODULE marked_cell(marked_input)
VAR __import__marked : {marked_a, marked$b#};
ASSIGN next(__import__marked) := case marked_input : marked_a; TRUE : marked$b#; esac;
MODULE main
VAR marked : array 0..1 of marked_cell(TRUE);
DEFINE marked_test := marked[0].__import__marked in {marked_a, marked$b#};
"""


@pytest.mark.parametrize("given", [["m.tla"], ["f.hq", "m.smv"]])
def test_generated_python_holds_no_word_of_the_input(tmp_path, monkeypatch, given):
    files = {
        "m.tla": TLA,
        "m.cfg": "INIT Init NEXT Next INVARIANT Inv CONSTANT marked_value = marked_atom",
        "m.smv": SMV,
        "f.hq": "forall marked_A . G marked_test[marked_A]",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    generated = []

    def listening(real):
        def listen(source, *arguments):
            generated.extend([source] * isinstance(source, str))
            return real(source, *arguments)

        return listen

    for home, name in (
        ("languages.smv.code", "exec"),
        ("models.tla.evaluation.program", "compile"),
    ):
        spy = listening(getattr(builtins, name))
        monkeypatch.setattr(f"hiddenprove.{home}.{name}", spy, raising=False)
    report = perform("explore", [tmp_path / name for name in given])
    assert (report.exit_code, report.diagnostics) == (0, [])
    assert generated
    assert [text for text in generated if "marked" in text or "__" in text] == []
