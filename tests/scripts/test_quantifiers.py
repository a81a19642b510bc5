"""`∀` and `∃` inside formulas: reading, proving, refuting and admitting."""

import copy

import pytest
from proving import results, theorem

import hiddenprove
from hiddenprove.kernel.certificate import Instance, Leaf
from hiddenprove.kernel.checker import certify
from hiddenprove.kernel.format import decode, replay
from hiddenprove.kernel.rejection import Rejected
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.terms import variable
from hiddenprove.logic.theory import Claim
from hiddenprove.scripts.statements import Development

SPEC = """
spec* M
  pr NAT .
  sort E .
  op e : -> E .
  pred likes : E E .
  pred even : Nat .
  vars X Y Z : E .
  eq even(A:Nat) = ∃ B:Nat . A = 2 * B .
"""
TRUE = [
    "(∃ X . ∀ Y . likes(X, Y)) → (∀ Y . ∃ X . likes(X, Y))",
    "∃ X . likes(X, X) → (∀ Y . likes(Y, Y))",
    "(forall X, Y . likes(X, Y)) -> likes(e, e)",
    "(¬ (∃ X . likes(X, Z))) = (∀ Y . ¬ likes(Y, Z))",
    "∃ X . likes(X, Y) if likes(Y, Y)",
    "if ∃ X . X = e then 1 else 0 fi = 1",
    "likes(X, X) → (∃ X . likes(X, X))",
]
FALSE = [
    "(∀ Y . ∃ X . likes(X, Y)) → (∃ X . ∀ Y . likes(X, Y))",
    "(∃ X . likes(X, X)) → likes(X, X)",
    "likes(X, Y) → (∀ X . likes(X, Y))",
    "∀ A:Nat, B:Nat . (∃ C:Nat . C < A ∧ C > B) if A > B",
]


def written(folder, sentence, spec=SPEC, steps=None):
    (folder / "m.spec").write_text(spec, encoding="utf-8")
    text = theorem("M", sentence, steps) if steps else f"theorem goal in M : {sentence} .\n"
    (folder / "m.proof").write_text(f"load m.spec\n{text}", encoding="utf-8")
    return folder / "m.proof"


@pytest.mark.parametrize("sentence", TRUE)
def test_auto_proves_and_the_certificate_verifies(tmp_path, sentence):
    report = hiddenprove.check(
        written(tmp_path, sentence, steps="auto"), certificates=tmp_path / "c"
    )
    assert [(r.verdict, r.qualified) for r in report.results] == [("proved", False)]
    assert hiddenprove.verify(tmp_path / "c").exit_code == 0


@pytest.mark.parametrize("sentence", FALSE)
def test_a_false_one_is_refuted(tmp_path, sentence):
    assert hiddenprove.prove(written(tmp_path, sentence)).results[0].verdict == "refuted"


def test_a_witness_beyond_the_small_values_refutes_nothing(tmp_path):
    report = hiddenprove.prove(written(tmp_path, "∃ A:Nat . A * A = 998001"))
    assert report.results[0].verdict != "refuted"


@pytest.mark.parametrize("sentence", [*TRUE, *FALSE])
def test_what_is_printed_reads_back(tmp_path, sentence):
    (first,) = Development(written(tmp_path, sentence)).own
    shown = first.notation.show(first.formula)
    assert "∃" in shown or "∀" in shown
    (second,) = Development(written(tmp_path, f"∀ A:Nat, B:Nat . {shown}")).own
    assert second.notation.show(second.formula) == shown


@pytest.mark.parametrize(
    ("sentence", "steps", "verdict"),
    [
        ("∀ A:Nat . ∃ B:Nat . B > A", "witness A + 1; close", "proved"),
        ("∀ A:Nat . ∃ B:Nat . B > A", "witness A; auto", "open"),
        ("∀ A:Nat . ∃ B:NzNat . B = A", "witness A; auto", "open"),
        (
            "∀ A:Nat . ∃ J:Nat . A + 2 = 2 * J if even(A)",
            "obtain K:Nat . A = 2 * K; witness K + 1; close",
            "proved",
        ),
        ("∀ A:Nat . even(A)", "obtain K:Nat . A = 2 * K; auto", "open"),
        (
            "∃ Z . likes(Z, e) ∨ ¬ likes(Z, e) if ∃ X, Y . likes(X, Y)",
            "obtain X, Y . likes(X, Y);   auto; witness Y; auto",
            "proved",
        ),
    ],
)
def test_steps(tmp_path, sentence, steps, verdict):
    assert results(tmp_path, theorem("M", sentence, steps), SPEC)["goal"].verdict == verdict


@pytest.mark.parametrize(
    ("sentence", "steps", "message"),
    [
        ("likes(X, X)", "witness e", "concludes with `∃`"),
        ("likes(X, X)", "obtain X . likes(X, e)", "already has a constant X"),
        ("(∃ W:E . likes(W, e)) ∧ likes(W, W)", "auto", "unknown name `W`"),
        ("∃ W . likes(W, e)", "auto", "unknown variable `W`"),
        ("∃ X likes(X, e)", "auto", "followed by a period"),
    ],
)
def test_mistakes(tmp_path, sentence, steps, message):
    with pytest.raises(InputError, match=message):
        results(tmp_path, theorem("M", sentence, steps), SPEC)


def test_a_module_keeps_its_own_operator_named_exists(tmp_path):
    spec = f"{SPEC}  pred exists : E .\n  eq exists(X) = ∃ Y . likes(X, Y) .\n"
    found = results(tmp_path, theorem("M", "exists(X) if likes(X, e)", "auto"), spec)
    assert found["goal"].verdict == "proved"


@pytest.mark.parametrize(
    "axioms",
    [
        "pred p : E .\n eq p(Y) = ∀ X . ¬ p(X) .",
        "pred p : Nat .\n eq p(s N:Nat) = ∃ N:Nat . N > 0 ∧ ¬ p(N) .",
        "op _&_ : Bool Bool -> Bool [assoc] .\n eq P:Bool & Q:Bool = ∀ R:Bool . ¬ (R & R) .",
        "eq (∃ X . X ≠ e) = false .",
    ],
)
def test_what_hides_under_a_quantifier_is_not_admitted(tmp_path, axioms):
    report = hiddenprove.check(written(tmp_path, "e = e", f"{SPEC} {axioms}\n", "close"))
    (result,) = report.results
    assert result.verdict != "proved" or result.qualified


def test_the_kernel_grants_the_two_laws_and_no_other(tmp_path):
    (statement,) = Development(written(tmp_path, "∃ X . likes(X, Y)")).own
    theory, binder = statement.notation.theory, statement.formula.op.binder
    for law in binder.laws:
        assert certify(theory, [law.formula], Leaf((Instance(law),)))
    converse = Claim.closed(
        theory.signature.implication([binder.exists(*binder.parameters)], binder.body)
    )
    fixed = Claim(frozenset([variable("#0", binder.bound.sort)]), binder.introduction.formula)
    for claim in (converse, fixed):
        with pytest.raises(Rejected, match="no axiom"):
            certify(theory, [claim.formula], Leaf((Instance(claim),)))


def test_a_certificate_cannot_hide_a_variable_in_a_body(tmp_path):
    path = written(tmp_path, TRUE[4], steps="auto")
    theory = Development(path).own[0].notation.theory
    stored = hiddenprove.check(path).results[0].certificate
    assert replay(theory, decode(theory, stored))
    damaged = copy.deepcopy(stored)
    next(row for row in damaged["ops"] if row[0] == "EXISTS").pop()
    with pytest.raises(Rejected, match="variables of its body"):
        decode(theory, damaged)
