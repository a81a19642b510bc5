"""The systems in the short notation: their proofs, their translations, and what a user is told."""

import re

import pytest
from proving import results, theorem

import hiddenprove
from hiddenprove.logic.diagnostics import InputError

NAMES = ("qlock", "bakery", "commit", "cache", "channel")
BROKEN = {
    "qlock": (" ∧ head(queue) = A", ""),
    "bakery": ("number(B) < N", "number(B) <= N"),
    "commit": ("∀ R . R in votes", "∃ R . R in votes"),
    "cache": (" ∧ (∀ D . mode(D) ≠ modified)", ""),
    "channel": ("length(buffer) < capacity", "length(buffer) <= capacity"),
}
LIMITS = {"bakery": {"sizes": {"Nat": 3}}}


def source(project, name):
    return (project / f"specs/systems/{name}.spec").read_text(encoding="utf-8")


def proof_over(project, folder, name, spec):
    text = (project / f"proofs/systems/{name}.proof").read_text(encoding="utf-8")
    (folder / "m.spec").write_text(spec, encoding="utf-8")
    (folder / "m.proof").write_text(re.sub("load .*", "load m.spec", text), encoding="utf-8")
    return folder / "m.proof"


def test_they_are_proved_with_no_caveat(project):
    report = hiddenprove.check(project / "proofs/systems", strict=True)
    assert (report.exit_code, report.diagnostics, len(report.results)) == (0, [], 18)
    assert len(source(project, "qlock").splitlines()) < 25


@pytest.mark.parametrize("name", NAMES)
def test_a_broken_guard_is_refuted(project, tmp_path, name):
    path = proof_over(project, tmp_path, name, source(project, name).replace(*BROKEN[name]))
    assert hiddenprove.check(path).exit_code == 3
    assert "refuted" in {
        r.verdict
        for r in hiddenprove.explore(path, max_states=3000, **LIMITS.get(name, {})).results
    }


@pytest.mark.parametrize("name", NAMES)
def test_the_translation_takes_the_same_proofs(project, tmp_path, name):
    text = hiddenprove.translate(project / f"specs/systems/{name}.spec").text
    assert not re.search(r"^\s*(state|observe|(fair )?action) ", text, re.M)
    report = hiddenprove.check(proof_over(project, tmp_path, name, text))
    assert {result.verdict for result in report.results} == {"proved"}


def test_membership_is_conjectured_though_the_model_never_says_it(project, tmp_path):
    sentence = "∀ A:Agent, B:Agent . A = B if at(A) = inside ∧ at(B) = inside"
    load = f'load "{project}/specs/systems/qlock.spec"'
    (tmp_path / "m.proof").write_text(
        f"{load}\ntheorem t in QLOCK : {sentence} .\n", encoding="utf-8"
    )
    assert hiddenprove.prove(tmp_path / "m.proof", output=tmp_path / "found.proof").exit_code == 0
    found = (tmp_path / "found.proof").read_text(encoding="utf-8")
    assert " in queue" in found
    assert "induction on Sys" in found
    assert "@" not in found


def test_a_stuck_invariant_shows_a_state_and_a_step(project, tmp_path):
    sentence = "∀ C:Core . copy(C) = latest if mode(C) ≠ invalid"
    steps = "induction on Sys; case fetch(S, C1);   split mode(C1) = invalid;   auto; auto"
    found = results(tmp_path, theorem("MSI", sentence, steps), source(project, "cache"))
    (case,) = found["goal"].open_cases
    state, step = case.example
    values = dict(cell.split(" = ") for cell in state.split(", "))
    assert values["memory"] != values["latest"]
    assert step.startswith("fetch(core1) breaks the goal")


def test_a_case_stuck_on_lists_is_shown_before_they_were_unrolled(tmp_path):
    spec = "spec* M\n sort E .\n var L : List{E} .\n var X : E ."
    found = results(tmp_path, theorem("M", "length(remove(X, L)) <= length(L)", "auto"), spec)
    (case,) = found["goal"].open_cases
    assert "cons" not in " ".join([*case.assumptions, case.goal])


@pytest.mark.parametrize("sentence", ["red = green", "red ≠ green"])
def test_constructors_that_nothing_tells_apart(tmp_path, sentence):
    spec = "spec! M\n sort Colour .\n ops red green : -> Colour [ctor] ."
    (case,) = results(tmp_path, theorem("M", sentence, "auto"), spec)["goal"].open_cases
    assert "differ only under `data` or an axiom" in case.reason


@pytest.mark.parametrize(
    ("lines", "cure"),
    [
        ("pr NAT .\n op f : Nat -> Nat .\n eq f(N:Nat) = N - 1 .", r"`sd\(M, N\)`"),
        ("state S .\n observe p : Set[Bool] .", r"write `Set\{...\}`"),
        ("state S .\n action a if true", "begins with `when`"),
        ("state S .\n action a()", "leave out the parentheses"),
        ("state S .\n observe p : Bool .\n action a when p\n  p = false .", "written with `:=`"),
        ("pr STRING .", "no strings"),
        ("op f : Nat -> Nat .", "add `pr NAT`"),
        ("enum Colour = red | green .", "write `data"),
        ("ops p q : -> Bool .\n eq p = (p => q) .", "write `→`"),
        ("ops p q : -> Bool .\n eq p = (p && q) .", "write `∧`"),
        ("ops p q : -> Bool .\n eq p = if q then p else q .", "has no `fi`"),
        ("state S .\n observe p : Bool .\n action a\n  p := if p then p else p .", "has no `fi`"),
    ],
)
def test_errors_give_the_cure(tmp_path, lines, cure):
    with pytest.raises(InputError, match=cure):
        results(tmp_path, "", f"spec* M\n {lines}\n")
