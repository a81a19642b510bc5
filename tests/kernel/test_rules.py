"""For each rule, certificates that the kernel accepts and near misses that it must reject."""

import pytest
from kernel_examples import (
    APPEND_NIL,
    FLAG,
    FLAG_PROOF,
    LISTS,
    ONES,
    STREAMS,
    induction,
    ones_proof,
)
from kernel_workbench import Bench

from hiddenprove.kernel.certificate import (
    Attributes,
    Branch,
    Cases,
    Coinduction,
    Grouping,
    Induction,
    InductionCase,
    Leaf,
    Lemma,
    Rejected,
    Split,
)
from hiddenprove.kernel.checker import Theorem, admit, certify
from hiddenprove.kernel.constructors import shapes
from hiddenprove.logic.terms import variable

L, S = LISTS, STREAMS
DONE = Leaf()
SORTED = Bench(
    "A<B C",
    "a: -> A; b: -> B; p: B -> Bool; f: A -> A; m: B B -> B assoc",
    "X: A; x y z w: B; c: C",
    ["p(X)"],
)
M = SORTED.signature.named["m"][0]
NIL_OR_NOT = "l == nil or not empty(l)"
CONS_CASE = L.by(3, X="x", K="k")
TAKE_APART = (Branch((), DONE), Branch(L.terms("x k"), CONS_CASE))
ALL_NIL = L.claim("l == nil")


def cases(*branches, term="l", sort="List"):
    return Cases(L(term), L.sorts[sort], branches)


def circular(text, *proofs):
    claim = S.claim(text)
    branches = (tuple(Branch((), proof) for proof in proofs),)
    return Coinduction((claim,), S("d"), branches, S.by(claim))


ACCEPTED = {
    "leaf: tautology": (L, "empty(l) or not empty(l)", DONE),
    "leaf: congruence": (L, "(l == k) >> (app(l, l) == app(k, l))", DONE),
    "leaf: instance": (L, "app(nil, l) == l", L.by(0, K="l")),
    "leaf: distinct literals": (Bench(numbers="Int"), "1 + 1 != 3", DONE),
    "leaf: guarded instance": (SORTED, "of(b, A) >> p(b)", SORTED.by(0, X="b")),
    "leaf: sort through equality": (SORTED, "(b == a) >> p(f(b))", SORTED.by(0, X="f(b)")),
    "leaf: grouping": (
        SORTED,
        "(m(x, y) == w) >> (m(x, y, z) == m(w, z))",
        Leaf((), (Grouping(M, (SORTED("m(x, y)"), SORTED("z"))),)),
    ),
    "split": (L, "(l if empty(k) else l) == l", Split(L("empty(k)"), DONE, DONE)),
    "cases": (L, NIL_OR_NOT, cases(*TAKE_APART)),
    "lemma": (
        L,
        "app(nil, nil) == nil",
        Lemma(c := L.claim("app(nil, k) == k"), L.by(0, K="k"), L.by(c, k="nil")),
    ),
    "induction": (L, "app(l, nil) == l", induction()),
    "coinduction": (S, "ones @ more", ones_proof()),
    "attributes": (FLAG, "flip(flip(f)) @ f", FLAG_PROOF),
}
REJECTED = {
    "leaf: no instance": (L, "app(nil, l) == l", DONE),
    "leaf: wrong instance": (L, "app(nil, l) == l", L.by(0, K="k")),
    "leaf: cites its own goal": (L, "l == nil", L.by(ALL_NIL)),
    "leaf: value of another kind": (L, "app(nil, l) == l", L.by(0, K="x")),
    "leaf: value for no variable": (L, "app(nil, l) == nil", L.by(0, K="l", nil="l")),
    "leaf: value of a greater sort": (SORTED, "p(b)", SORTED.by(0, X="b")),
    "leaf: ill-sorted value": (SORTED, "p(f(b))", SORTED.by(0, X="f(b)")),
    "leaf: constructors are not free": (L, "cons(x, l) != nil", DONE),
    "leaf: unknown oracle": (L, "l == l", Leaf(oracle="Tarot")),
    "leaf: ill-kinded grouping": (SORTED, "x == x", Leaf((), (Grouping(M, SORTED.terms("x c")),))),
    "leaf: short grouping": (SORTED, "x == x", Leaf((), (Grouping(M, SORTED.terms("x")),))),
    "goal: no formula": (L, "nil", DONE),
    "step: unknown": (L, "l == l", Branch((), DONE)),
    "split: one side only": (L, "empty(l)", Split(L("empty(l)"), DONE, DONE)),
    "split: no formula": (L, "l == l", Split(L("l"), DONE, DONE)),
    "cases: one missing": (L, "l == nil", cases(TAKE_APART[0])),
    "cases: constant of the goal": (
        L,
        NIL_OR_NOT,
        cases(TAKE_APART[0], Branch(L.terms("x l"), L.by(3, X="x", K="l"))),
    ),
    "cases: constant of a fact": (
        L,
        NIL_OR_NOT,
        Split(L("empty(k)"), cases(*TAKE_APART), cases(*TAKE_APART)),
    ),
    "cases: no variable": (L, "l == l", cases(TAKE_APART[0], Branch(L.terms("x nil"), DONE))),
    "cases: reserved name": (
        L,
        "l == l",
        cases(TAKE_APART[0], Branch((L("x"), variable("#1", L.sorts["List"])), DONE)),
    ),
    "cases: another sort": (L, "l == l", cases(*TAKE_APART, term="x")),
    "cases: arbitrary sort": (L, "false", cases(term="x", sort="Elt")),
    "lemma: proves itself": (L, "l == nil", Lemma(ALL_NIL, L.by(ALL_NIL), L.by(ALL_NIL))),
    "lemma: generalises a fact": (
        L,
        "(l == nil) >> (k == nil)",
        Split(L("l == nil"), Lemma(ALL_NIL, DONE, L.by(ALL_NIL, l="k")), DONE),
    ),
    "lemma: instantiates a constant": (
        L,
        "(l == nil) >> (k == nil)",
        Split(L("l == nil"), Lemma(c := L.claim("l == nil", ""), DONE, L.by(c, l="k")), DONE),
    ),
    "induction: no step": (L, "app(l, nil) == l", induction(keep=1)),
    "induction: hypothesis for all": (L, "app(l, nil) == l", induction(hypothesis=APPEND_NIL)),
    "induction: claim left out": (
        L,
        "l == nil",
        Induction(
            (ALL_NIL,),
            L.terms("l"),
            (InductionCase((), ((0, DONE),)), InductionCase(L.terms("x k"), ())),
            L.by(ALL_NIL),
        ),
    ),
    "induction: on a constant": (L, "app(l, nil) == l", induction(on="k")),
    "induction: fresh is fixed": (
        L,
        "app(l, nil) == l",
        Split(L("empty(k)"), induction(), induction()),
    ),
    "coinduction: observer left out": (S, "ones @ more", ones_proof(keep=1)),
    "coinduction: hypothesis under an observer": (
        S,
        "agree(s, t, d)",
        circular("agree(s, t, d)", *[S.by(S.claim("agree(s, t, d)", "s t"))] * 2),
    ),
    "coinduction: hypothesis under a context": (
        S,
        "agree(s, t, d)",
        circular(
            "agree(s, t, d)", DONE, S.by(S.claim("agree(s, t, d)", "s t"), s="tl(s)", t="tl(t)")
        ),
    ),
    "coinduction: strict equality": (S, "s == s", circular("s == s", DONE, DONE)),
    "coinduction: depth in a negation": (
        S,
        "s == s",
        circular("(not agree(s, t, d)) >> agree(s, s, d)", DONE, DONE),
    ),
    "coinduction: depth is fixed": (S, "ones @ more", Split(S(ONES), ones_proof(), ones_proof())),
    "coinduction: nothing to see": (
        blind := Bench("*S", "tl: S -> S bop", "s t: S; d: Depth"),
        "agree(s, t, d)",
        Coinduction(
            (c := blind.claim("agree(s, t, d)"),),
            blind("d"),
            ((Branch((), blind.by(blind.claim("agree(s, t, d)", "s t"), s="tl(s)", t="tl(t)")),),),
            blind.by(c),
        ),
    ),
    "attributes: methods left out": (
        FLAG,
        "flip(flip(f)) @ f",
        Attributes(FLAG_PROOF.equal, FLAG_PROOF.states, ()),
    ),
    "attributes: one state twice": (
        S,
        "(hd(s) == hd(t)) >> (s @ t)",
        Attributes((Branch((), DONE),), S.terms("s s"), (Branch((), DONE),)),
    ),
    "attributes: not preserved": (
        S,
        "(hd(s) == hd(t)) >> (s @ t)",
        Attributes((Branch((), DONE),), S.terms("s t"), (Branch((), DONE),)),
    ),
}


@pytest.mark.parametrize("name", ACCEPTED)
def test_accepts(name):
    bench, goal, proof = ACCEPTED[name]
    (theorem,) = certify(bench.theory, [bench(goal)], proof)
    assert (theorem.proved, theorem.claim) == (True, bench.claim(goal))


@pytest.mark.parametrize("name", REJECTED)
def test_rejects(name):
    bench, goal, proof = REJECTED[name]
    with pytest.raises(Rejected):
        certify(bench.theory, [bench(goal)], proof)


def test_an_admitted_lemma_taints_only_what_cites_it():
    lemma = admit(L.theory, L("l == nil"), "all-nil")
    assert not certify(L.theory, [L("k == nil")], L.by(ALL_NIL, l="k"), [lemma])[0].proved
    assert certify(L.theory, [L("k == k")], DONE, [lemma])[0].proved


def test_a_lemma_of_another_theory_is_rejected():
    with pytest.raises(Rejected):
        certify(L.theory, [L("k == k")], DONE, [admit(S.theory, S("s == s"), "other")])


def test_only_the_kernel_makes_theorems():
    with pytest.raises(Rejected):
        Theorem(L.theory, ALL_NIL, frozenset(), object())


@pytest.mark.parametrize(
    ("sorts", "operators", "expected"),
    [
        ("S", "z: -> S ctor; s: S -> S ctor", "z s(#0)"),
        ("P<S", "none: -> S ctor", "#0 none"),
        ("A<S B<S", "a: -> A ctor; b: -> B ctor", "a b"),
        ("A<S B<S", "a: -> A ctor", "#0 a"),
        ("E N<S", "z: -> S ctor; c: E S -> N ctor", "z c(#0,#1)"),
        ("E<S", "z: -> S ctor; j: S S -> S ctor assoc id=z", "z j(#0,#1)"),
        ("E<S", "j: S S -> S ctor assoc", "#0 j(#0,#1)"),
        ("E<S", "z: -> S ctor; z: -> E", "#0"),
    ],
)
def test_shapes_cover_the_sort(sorts, operators, expected):
    bench = Bench(sorts, operators)
    found = [repr(s.pattern).replace(" ", "") for s in shapes(bench.signature, bench.sorts["S"])]
    assert found[: len(expected.split())] == expected.split()


@pytest.mark.parametrize(
    ("sorts", "operators"),
    [
        ("S", "a: -> S"),
        ("S", "s: S -> S ctor"),
        ("Null<S", "null: -> Null ctor"),
        ("S<T", "c: -> T ctor; c: -> S"),
    ],
)
def test_a_sort_without_constructors_of_its_own_has_no_shapes(sorts, operators):
    bench = Bench(sorts, operators)
    with pytest.raises(Rejected):
        shapes(bench.signature, bench.sorts["S"])
