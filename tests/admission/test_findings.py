import re

import pytest
from small_theories import MUTEX, SPECS, shipped, workspace

from hiddenprove.admission import contradictions, inspect
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.languages.library import Library

STAYS = "@_{exit(S, A)} @_B pc = @_S @_B pc if ¬(A = B ∧ @_S @_A pc = cs)"
FORGETS_THE_STATE = STAYS.replace("= @_S @_B pc", "= @_B pc")
COLOURS = """
spec! COLOUR
  sort Colour . ops red blue : -> Colour [ctor] .
  op mix : Colour Colour -> Colour . var C : Colour .
  eq [left]: mix(red, C) = red .
  eq [right]: mix(C, blue) = blue .
"""


def findings(file, module, old, new):
    return inspect(workspace(shipped(file, old, new), module).notation)


@pytest.mark.parametrize("path", sorted(SPECS.glob("*.spec")), ids=lambda path: path.name)
def test_shipped_specifications_give_no_finding(path):
    library = Library()
    library.load(path)
    for name in re.findall(r"^spec[!*] ([\w-]+)", path.read_text(encoding="utf-8"), re.M):
        found = inspect(library.module(name))
        assert (found.inconsistency, found.warnings) == (None, [])


def test_a_state_left_unfixed_is_inconsistent_with_one_agent():
    found = findings("qlock.spec", "QLOCK", STAYS, FORGETS_THE_STATE).inconsistency
    assert found.axioms[0] == "(15)"
    assert "two elements" not in found.message


def test_a_contradiction_that_needs_two_agents_says_so():
    found = findings("qlock.spec", "QLOCK", "@_{want(S, A)} @_A pc", "@_{want(S, A)} @_B pc")
    assert {"(6)", "(7)"} <= set(found.inconsistency.axioms)
    assert "as soon as Agent has two elements" in found.inconsistency.message


def test_sequences_are_told_apart_by_their_parts():
    found = findings("qlock.spec", "QLOCK", "@_A pid) if @_S @_A pc = re", "@_A pid)")
    assert {"(8)", "(9)"} <= set(found.inconsistency.axioms)


def test_an_effect_that_ignores_its_guard_contradicts_doing_nothing():
    found = findings("ticket.spec", "TICKET", "+ 1 if may-draw(S, P)", "+ 1 if true")
    assert "next(draw(" in found.inconsistency.message


def test_constructors_differ_only_if_an_axiom_says_so():
    found = inspect(workspace(COLOURS, "COLOUR").notation)
    assert found.inconsistency is None
    assert found.conflict.endswith("mix(red, blue) is red by left but blue by right")
    distinct = inspect(workspace(COLOURS + "eq [apart]: (red = blue) = false .", "COLOUR").notation)
    assert set(distinct.inconsistency.axioms) == {"left", "right", "apart"}


@pytest.mark.parametrize(
    "axioms",
    [
        "ceq X = Y if true [nonexec] .",
        "eq (pick(X, Y) = X) = false . eq (pick(X, Y) = Y) = false .",
    ],
)
def test_axioms_about_a_sorts_size_are_no_contradiction(axioms):
    text = f"spec* SIZE\n sort E . op pick : E E -> E . vars X Y : E .\n {axioms}"
    assert inspect(workspace(text, "SIZE").notation).inconsistency is None


def test_nothing_is_inconsistent_without_the_kernel(monkeypatch):
    def reject(*_):
        raise Rejected("no")

    monkeypatch.setattr(contradictions, "certify", reject)
    assert findings("qlock.spec", "QLOCK", STAYS, FORGETS_THE_STATE).inconsistency is None


def test_definitions_that_force_a_sort_to_be_small_are_inconsistent():
    text = """spec* SEATS
      pr NAT . sort E . op seats : E E E -> Nat . vars X Y Z : E .
      eq seats(X, Y, Z) = 2 . ceq seats(X, Y, Z) = 3 if X ≠ Y ∧ Y ≠ Z ∧ X ≠ Z ."""
    assert (
        "as soon as E has three elements"
        in inspect(workspace(text, "SEATS").notation).inconsistency.message
    )


def test_a_conflict_at_the_end_of_a_long_run_is_certified():
    old = "ceq served(leave(S, P)) = served(S) + 1 if may-leave(S, P) ."
    wraps = "ceq served(leave(S, P)) = 0 if may-leave(S, P) and served(S) = 15 ."
    found = findings("ticket.spec", "TICKET", old, f"{old}\n  {wraps}")
    assert "is 16 by" in found.inconsistency.message


def test_a_result_outside_its_sort_is_inconsistent():
    text = "spec! M\n pr NAT . op half : Nat -> NzNat . var N : Nat . eq half(N) = N quo sd(N, 3) ."
    found = inspect(workspace(text, "M").notation)
    assert found.inconsistency.axioms == ("model.spec:2",)


def test_an_axiom_in_doubt_is_a_caveat_at_its_line():
    text = "spec* M\n pr NAT . op f : Nat -> Nat . var N : Nat .\n eq f(N) = f(N + 1) + 1 ."
    found = inspect(workspace(text, "M").notation)
    assert (found.inconsistency, found.conflict) == (None, "")
    assert [(caveat.kind, caveat.line) for caveat in found.caveats] == [("axiom", 3)]
    assert "its recursion through `f` was not shown to end" in found.caveats[-1].message


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("sq = (@_S sq, @_A pid)", "sq = (sq, @_A pid)", "the Sys of `sq` in the right side"),
        ("@_{try(S, A)} @_A pc = cs", "@_{try(S, A)} pc = cs", "the Agent of `pc` in the left"),
    ],
)
def test_a_forgotten_nominal_is_named_at_its_axiom(old, new, named):
    found = findings("qlock.spec", "QLOCK", old, new)
    (warning,) = found.warnings
    assert found.inconsistency and named in warning.message
    assert new in shipped("qlock.spec", old, new).splitlines()[warning.position.line - 1]


def test_an_undefined_observer():
    (warning,) = findings("ticket.spec", "TICKET", "eq next(leave(S, P)) = next(S) .", "").warnings
    assert warning.message.startswith("observer next is undefined after leave: no equation gives")
    assert warning.position.line


def test_an_action_that_never_fires():
    old = "@_{try(S, A)} @_A pc = cs if"
    found = findings("qlock.spec", "QLOCK", old, old.replace("cs", "wt"))
    assert [warning.message.split(":")[0] for warning in found.warnings] == [
        "action try never fires",
        "action exit never fires",
    ]


def test_an_endless_system_is_only_sampled():
    old = "may-leave(S, P) = (phase(S, P) = inside)"
    text = shipped("ticket.spec", old, "may-leave(S, P) = (next(S) < served(S))")
    text = text.replace("may-draw(S, P) = (phase(S, P) = idle)", "may-draw(S, P) = true")
    (warning,) = inspect(workspace(text, "TICKET").notation).warnings
    assert warning.message.startswith("action leave changes no observer in a sample")


def test_check_proves_nothing_from_contradictory_axioms(cli, tmp_path):
    spec = shipped("qlock.spec", STAYS, FORGETS_THE_STATE)
    (tmp_path / "lock.spec").write_text(spec, encoding="utf-8")
    proof = f"load lock.spec\ntheorem mutex in QLOCK : {MUTEX} .\n"
    proof += "theorem same in QLOCK : A = A .\nproof\n  close\nqed\n"
    (tmp_path / "lock.proof").write_text(proof, encoding="utf-8")
    run = cli("check", "--json", tmp_path / "lock.proof")
    assert run.verdicts == {"mutex": "inconsistent", "same": "inconsistent"}
