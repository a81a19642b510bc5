"""The oracle for leaves with quantifiers."""

from pathlib import Path

import pytest

from hiddenprove.kernel import quantified
from hiddenprove.kernel.certificate import Instance, Leaf, Lemma, Rejected, Split
from hiddenprove.kernel.checker import admit, certify
from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Fragment
from hiddenprove.logic.diagnostics import Position
from hiddenprove.logic.theory import Claim

TEXT = """
spec* M
pr INT
sort Item
ops a b : -> Item
ops f loop : Item -> Item
op size : Item -> Int
op twice : Nat -> Nat
pred good : Item
pred related : Item Item
pred total : Item
vars X Y : Item
var N : Nat
var K : Int
eq good(a) = true .
ceq f(X) = a if good(X) .
eq size(f(X)) = 1 [nonexec] .
eq (total(X) implies related(X, Y)) = true .
eq (twice(N) >= 0) = true .
eq loop(X) = loop(loop(X)) .
"""
LEAF = Leaf(oracle=quantified.ORACLE)


@pytest.fixture(scope="module")
def notation():
    library = Library()
    library.load_text(TEXT)
    return library.module("M")


def formula(notation, text):
    return notation.condition(Fragment(text, Position("t")), {})


@pytest.mark.parametrize(
    "text",
    [
        "good(X) implies f(X) = a",
        "size(f(f(b))) + K > K",
        "total(b) implies related(b, f(Y)) and related(b, a)",
        "if total(b) then a else b fi = a implies (a = b or related(b, b))",
    ],
)
def test_accepts(notation, text):
    (theorem,) = certify(notation.theory, [formula(notation, text)], LEAF)
    assert theorem.assumes == {"Z3"}


@pytest.mark.parametrize(
    "text",
    [
        "false",
        "f(X) = a",
        "good(b) implies f(X) = a",
        "(good(b) implies true) and f(b) = a",
        "good(a) and good(b)",
        "related(b, Y) implies total(b)",
        "total(X) implies related(Y, X)",
        "twice(K) >= 0",
        "K >= 0",
        "loop(a) = b",
    ],
)
def test_rejects(notation, text):
    with pytest.raises(Rejected):
        certify(notation.theory, [formula(notation, text)], LEAF)


def test_a_cited_claim_must_be_in_scope(notation):
    general, goal = formula(notation, "good(X)"), formula(notation, "good(b)")
    leaf = Leaf((Instance(Claim.closed(general)),), oracle=quantified.ORACLE)
    assert not certify(notation.theory, [goal], leaf, [admit(notation.theory, general, "g")])[
        0
    ].proved
    with pytest.raises(Rejected, match="in scope"):
        certify(notation.theory, [goal], leaf)


@pytest.mark.parametrize("values", [False, True])
def test_a_fixed_variable_is_not_generalised(notation, values):
    fact, goal = formula(notation, "good(X)"), formula(notation, "good(X) implies good(b)")
    pairs = ((fact.args[0], formula(notation, "good(b)").args[0]),) if values else ()
    cited = Leaf((Instance(Claim.fact(fact), pairs),), oracle=quantified.ORACLE)
    with pytest.raises(Rejected):
        certify(notation.theory, [goal], Split(fact, Lemma(Claim.fact(fact), LEAF, cited), LEAF))


def test_it_stays_small():
    sources = [path.read_text("utf-8") for path in Path(quantified.__file__).parent.glob("*.py")]
    assert sum(len(source.splitlines()) for source in sources) < 600
    assert not any("    assert " in source for source in sources)
