"""Each way in which an axiom is admitted, beside the slips that must not be."""

import json
import random
from itertools import product

import pytest
from small_theories import SPECS

from hiddenprove.admission.construction import doubts
from hiddenprove.admission.construction.unification import Unifier
from hiddenprove.admission.construction.values import Values
from hiddenprove.languages.library import Library
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.terms import substitute, variable, variables

NUMBERS = "pr INT . ops f g : Nat -> Nat . op h : Nat Nat -> Nat . vars M N : Nat ."
LISTS = """
  pr NAT . sorts Item List . op nil : -> List [ctor] . op cons : Item List -> List [ctor] .
  op app : List List -> List . ops rev f : List -> List . op len : List -> Nat .
  vars X Y : Item . vars K L : List .
  eq app(nil, L) = L . eq app(cons(X, K), L) = cons(X, app(K, L)) .
  eq len(nil) = 0 . eq len(cons(X, L)) = len(L) + 1 .
"""
COLLECTION = """
  pr NAT . sorts Item Many . subsort Item < Many . op none : -> Many [ctor] .
  op _&_ : Many Many -> Many [ctor assoc {} id: none] .
  op has : Item Many -> Bool . op size : Many -> Nat . op first : Many -> Many .
  op drop : Item Many -> Many . vars X Y : Item . vars S T : Many .
"""
SEQUENCE, BAG, SET = (COLLECTION.format(laws) for laws in ("", "comm", "comm idem"))
HAS = "eq has(X, none) = false . eq has(X, Y & S) = (X = Y or has(X, S)) ."
SIZE = "eq size(none) = 0 . eq size(X & S) = size(S) + 1 ."
DROP = "eq drop(X, none) = none . eq drop(X, Y & S) = if X = Y then {} else Y & drop(X, S) fi ."
COUNTER = """
  pr NAT . *[ Sys ]* op init : -> Sys [ctor] . bop tick : Sys -> Sys [ctor] .
  bop count : Sys -> Nat . var S : Sys . eq count(init) = 0 .
"""
STREAMS = """
  pr NAT . *[ Stream ]* bop hd : Stream -> Nat . bop tl : Stream -> Stream .
  op _&_ : Nat Stream -> Stream . ops inc evens : Stream -> Stream . op s : -> Stream .
  var N : Nat . var S : Stream . eq hd(N & S) = N . eq tl(N & S) = S .
  eq hd(inc(S)) = hd(S) + 1 . eq tl(inc(S)) = inc(tl(S)) .
  eq hd(evens(S)) = hd(S) . eq tl(evens(S)) = evens(tl(tl(S))) .
"""
PEANO = """
  sort Num . op z : -> Num [ctor] . op succ : Num -> Num [ctor] . vars M N : Num .
  op _#_ : Num Num -> Num [assoc comm] .
"""
LOOSE = """
  pr NAT . sorts E F . op _~_ : E E -> Bool . op up : E -> E . op key : E -> F . op cap : -> Nat .
  ops a b : -> E . vars X Y Z : E .
"""
STRICT = "eq X ~ X = false . ceq X ~ Z = true if X ~ Y ∧ Y ~ Z [nonexec] ."
WITNESS = f"{LISTS} op ok : List Item -> Bool . op pick : List -> Item . op all : List -> Bool ."

ADMITTED = {
    "recursion on a successor": f"{NUMBERS} eq f(0) = 1 . eq f(N + 1) = 2 * f(N) .",
    "lexicographic recursion": f"""{NUMBERS} eq h(0, N) = N + 1 . eq h(M + 1, 0) = h(M, 1) .
        eq h(M + 1, N + 1) = h(M, h(M + 1, N)) .""",
    "mutual recursion": f"{NUMBERS} eq f(0) = 0 . eq f(N + 1) = g(N) . eq g(N) = f(N) + 1 .",
    "counting down": f"{NUMBERS} eq f(N) = if N = 0 then 0 else f(N - 1) fi .",
    "counting up to a bound": f"{NUMBERS} eq h(M, N) = if M < N then h(M + 1, N) else M fi .",
    "disjoint conditions": f"{NUMBERS} ceq f(N) = 0 if N < 3 . ceq f(N) = 1 if N >= 3 .",
    "an overlap that agrees": f"{NUMBERS} ceq f(N) = 3 if N <= 3 . ceq f(N) = N if N >= 3 .",
    "a quotient within its sort": f"{NUMBERS} eq h(M, N) = M quo N .",
    "an open constant as a pattern": f"{NUMBERS} op top : -> Nat . eq f(top) = 0 .",
    "a lemma by induction": f"{LISTS} eq len(app(K, L)) = len(K) + len(L) .",
    "a lemma that looks like a definition": f"{LISTS} eq app(L, nil) = L .",
    "a match that determines": f"{LISTS} ceq f(K) = L if cons(X, L) := K .",
    "injectivity": f"{LISTS} eq (cons(X, K) = cons(Y, L)) = (X = Y and K = L) .",
    "no cycle": f"{LISTS} eq (L = cons(X, L)) = false .",
    "the first of a sequence": f"{SEQUENCE} eq first(X & S) = X .",
    "the size of a bag": f"{BAG} {SIZE}",
    "removal from a bag": f"{BAG} {DROP.format('S')}",
    "membership of a set": f"{SET} {HAS} eq ((X & S) = none) = false .",
    "removal from a set": f"{SET} {DROP.format('drop(X, S)')}",
    "a guarded action": f"""{COUNTER} ceq count(tick(S)) = count(S) + 1 if count(S) < 5 .
        ceq tick(S) = S if count(S) >= 5 .""",
    "a guarded stream": f"{STREAMS} eq s = 0 & inc(s) .",
    "a stream by its observations": f"{STREAMS} eq hd(s) = 1 . eq tl(s) = inc(s) .",
    "attributes of a function": f"{PEANO} eq z # N = N . eq succ(M) # N = succ(M # N) .",
    "an injection": f"{LOOSE} ceq X = Y if key(X) = key(Y) .",
    "a strict order": f"{LOOSE} {STRICT}",
    "an order without end": f"{LOOSE} {STRICT} eq X ~ up(X) = true .",
    "a bound on a constant": f"{LOOSE} eq (cap > 40) = true .",
    "a group": """sort G . op e : -> G . op _*_ : G G -> G [assoc] . op inv : G -> G . var X : G .
        eq e * X = X . eq inv(X) * X = e .""",
    "a witness": f"""{WITNESS} eq all(L) = ok(L, pick(L)) .
        ceq ok(L, X) = true if all(L) [nonexec] .""",
}

DOUBTED = {
    "a recursion that stands still": f"{NUMBERS} eq f(N) = f(N) + 1 .",
    "a recursion that grows": f"{NUMBERS} eq f(N) = f(N + 1) + 1 .",
    "a circle of two": f"{NUMBERS} eq f(N) = g(N) + 1 . eq g(N) = f(N) .",
    "arguments that trade places": f"{NUMBERS} eq h(M + 1, N) = h(N + 1, M) + 1 .",
    "an overlap far away": f"{NUMBERS} eq f(1000) = 0 . eq f(N + 1) = 1 .",
    "conditions that meet": f"{NUMBERS} ceq f(N) = 0 if N <= 70 . ceq f(N) = 1 if N >= 70 .",
    "a variable on the right only": f"{NUMBERS} eq f(N) = M .",
    "a result outside its sort": f"{NUMBERS} op pos : Nat -> NzNat . eq pos(N) = N quo N .",
    "an open constant that may be another": f"""{NUMBERS} op top : -> Nat .
        eq f(top) = 0 . eq f(N) = 1 .""",
    "a false lemma": f"{LISTS} eq app(K, L) = app(L, K) .",
    "constructors that are said to be equal": f"{LISTS} eq cons(X, L) = cons(Y, L) .",
    "injectivity with a part left out": f"{LISTS} eq (cons(X, K) = cons(Y, L)) = (K = L) .",
    "the first of a bag": f"{BAG} eq first(X & S) = X .",
    "any element of a sequence": f"{SEQUENCE} eq first(S & X & T) = X .",
    "an identity that makes patterns meet": f"{SEQUENCE} eq size(X) = 0 . eq size(X & S) = 1 .",
    "the size of a set": f"{SET} {SIZE}",
    "removal that stops at the first match": f"{SET} {DROP.format('S')}",
    "an effect without its guard": f"""{COUNTER} eq count(tick(S)) = count(S) + 1 .
        ceq tick(S) = S if count(S) >= 500 .""",
    "an unguarded stream": f"{STREAMS} eq s = inc(s) .",
    "a guard that is observed away": f"{STREAMS} eq s = tl(0 & inc(s)) .",
    "a stream that reads ahead": f"{STREAMS} eq s = 0 & 0 & inc(evens(s)) .",
    "a stream defined twice": f"{STREAMS} eq s = 0 & s . eq hd(tl(s)) = 1 .",
    "a function that is not commutative": f"{PEANO} eq z # N = z . eq succ(M) # N = N .",
    "a function that is not associative": f"""{PEANO} eq z # z = succ(z) .
        eq succ(M) # N = z .""",
    "a sort of two elements": f"{LOOSE} eq (X = a or X = b) = true .",
    "an order with a cycle": f"{LOOSE} {STRICT} eq a ~ b = true . eq b ~ a = true .",
    "bounds that exclude each other": f"{LOOSE} eq (cap > 40) = true . eq (cap < 41) = true .",
    "a witness that the property rests on": f"""{WITNESS} eq ok(L, X) = (X = pick(L)) .
        ceq ok(L, X) = true if ok(L, pick(L)) [nonexec] .""",
    "one witness for two properties": f"""{WITNESS} eq all(L) = ok(L, pick(L)) .
        ceq ok(L, X) = true if all(L) [nonexec] . ceq all(L) = true if ok(L, X) [nonexec] .
        op c : -> Item . op d : -> Item . eq ok(L, c) = true . eq ok(L, d) = false .""",
    "sorts without a finite term": """sorts A B . op a : B -> A [ctor] . op b : A -> B [ctor] .""",
}


def theory_of(text):
    library = Library()
    library.load_text(f"spec* M\n{text}\n")
    return library.module("M").theory


@pytest.mark.parametrize("name", ADMITTED)
def test_admitted(name):
    assert [doubt.reason for doubt in doubts(theory_of(ADMITTED[name]))] == []


@pytest.mark.parametrize("name", DOUBTED)
def test_doubted(name):
    assert doubts(theory_of(DOUBTED[name]))


def test_an_obligation_is_not_proved_from_the_equations_that_owe_it():
    (doubt,) = doubts(theory_of(f"{NUMBERS} eq [one]: f(N) = 1 . eq [two]: f(N) = 2 ."))
    assert doubt.sentence.label == "two"
    assert doubt.reason == "it overlaps with one, and the values were not shown to agree"


@pytest.mark.parametrize(
    "path", sorted([*SPECS.rglob("*.spec"), SPECS / "lock" / "lock.cafe"]), ids=lambda p: p.name
)
def test_every_shipped_module_is_admitted(path):
    library = Library()
    library.load(path)
    assert library.module_names
    for name in library.module_names:
        assert (name, doubts(library.module(name).theory)) == (name, [])


def test_the_published_protocols_are_admitted(shared):
    folder = shared / "corpus" / "cafeobj"
    for case in json.loads((folder / "invariants.json").read_text(encoding="utf-8")):
        library = Library()
        library.load(folder / case["files"][0])
        assert (case["name"], doubts(library.module(case["module"]).theory)) == (case["name"], [])


@pytest.mark.parametrize("text", [SEQUENCE, BAG])
def test_every_common_instance_of_two_patterns_has_a_unifier(text):
    signature = theory_of(text).signature
    (join,) = signature.named["_&_"]
    item, many = (next(s for s in join.kind.members if s.name == n) for n in ("Item", "Many"))
    atoms = [variable(name, item) for name in "ab"]
    words = list({join(*word): 0 for n in range(4) for word in product(atoms, repeat=n)})
    work, dice = Budget(70_000), random.Random(11)
    unifier = Unifier(Values(signature, []), work)
    met = 0
    for _ in range(25):
        sides = [
            join(*(variable(f"{side}{n}", dice.choice([item, many])) for n in range(size)))
            for side, size in (("L", dice.randint(1, 3)), ("R", dice.randint(1, 2)))
        ]
        work.renewed()
        unknowns, unifiers = variables(*sides), unifier.solve([tuple(sides)])
        assert all(substitute(sides[0], u) is substitute(sides[1], u) for u in unifiers)
        for _ in range(60):
            row = {v: dice.choice(atoms if v.sort is item else words) for v in unknowns}
            if substitute(sides[0], row) is substitute(sides[1], row):
                met += 1
                work.renewed()
                problems = ([(u[v], row[v]) for v in unknowns] for u in unifiers)
                assert any(unifier.solve(problem, atoms) for problem in problems)
    assert met > 50
