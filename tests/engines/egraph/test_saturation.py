import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest
from kernel_workbench import Bench

import hiddenprove
from hiddenprove.engines.egraph import CaseSearch, Stuck, Tableau
from hiddenprove.kernel.behaviour import behaviour_laws
from hiddenprove.kernel.leaves import check_leaf
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import subterms
from hiddenprove.logic.theory import Sentence, implication_parts

GROUP = Bench(
    "G",
    "e a b c: -> G; i: G -> G; m: G G -> G",
    "X Y Z: G",
    ["m(e, X) == X", "m(i(X), X) == e", "m(m(X, Y), Z) == m(X, m(Y, Z))"],
)
MONOID_GROUP = Bench(
    "G", "e a b c: -> G; i: G -> G; m: G G -> G assoc id=e", "X: G", ["m(i(X), X) == e"]
)
BAGS = Bench(
    "E<B",
    "none: -> B; u: B B -> B assoc comm id=none; has: E B -> Bool; a b c: -> E; p q r: -> B",
    "X: E; S: B",
    ["has(X, u(X, S))", "u(X, X) == X"],
)
STREAMS = Bench(
    "E *S",
    "hd: S -> E bop; tl: S -> S bop; odd even: S -> S; zip: S S -> S; s t: -> S",
    "X Y: S; d: Depth",
    [
        "hd(odd(X)) == hd(X)",
        "tl(odd(X)) == even(tl(X))",
        "even(X) == odd(tl(X))",
        "hd(zip(X, Y)) == hd(X)",
        "tl(zip(X, Y)) == zip(Y, tl(X))",
    ],
)
NUMBERS = Bench(
    "",
    "sum double: Nat -> Nat",
    "N n: Nat; k: Int",
    [
        "sum(0) == 0",
        "sum(succ(N)) == succ(N) + sum(N)",
        "double(N) == (0 if N == 0 else N + N)",
    ],
    numbers="Int",
)
LOCK = Bench(
    "Pid<Queue Label Sys",
    """empty: -> Queue; j: Queue Queue -> Queue assoc id=empty; top get: Queue -> Queue;
    re wt cs: -> Label; pc: Sys Pid -> Label; sq: Sys -> Queue; want tri leave: Sys Pid -> Sys""",
    "S s: Sys; I J a b c: Pid; Q R q: Queue",
    [
        "re != wt and re != cs and wt != cs",
        "top(empty) == empty",
        "top(j(I, Q)) == I",
        "get(j(I, Q)) == Q",
        "j(Q, I, R) != empty",
        "of(top(Q), Pid) >> (top(j(Q, I)) == top(Q))",
        "(pc(S, I) == re and I == J) >> (pc(want(S, I), J) == wt)",
        "(I != J) >> (pc(want(S, I), J) == pc(S, J))",
        "(pc(S, I) != re) >> (pc(want(S, I), J) == pc(S, J))",
        "(pc(S, I) == re) >> (sq(want(S, I)) == j(sq(S), I))",
        "(pc(S, I) != re) >> (sq(want(S, I)) == sq(S))",
        "(pc(S, I) == wt and j(I, Q) == sq(S) and I == J) >> (pc(tri(S, I), J) == cs)",
        "(I != J) >> (pc(tri(S, I), J) == pc(S, J))",
        "(top(sq(S)) != I) >> (pc(tri(S, I), J) == pc(S, J))",
        "sq(tri(S, I)) == sq(S)",
        "(I != J) >> (pc(leave(S, I), J) == pc(S, J))",
        "(pc(S, I) == cs) >> (sq(leave(S, I)) == get(sq(S)))",
    ],
)
AT_TOP = LOCK.claim("(pc(s, I) == cs) >> (top(sq(s)) == I)", "I")
MUTEX = LOCK.claim("(pc(s, I) == cs and pc(s, J) == cs) >> (I == J)", "I J")
ZIP = STREAMS.claim("agree(zip(odd(X), even(X)), X, d)", "X")
EXTRA = {LOCK: [AT_TOP, MUTEX], STREAMS: [ZIP]}


@cache
def tableau(bench):
    """With each equation as a sentence `left = right if conditions`, as a reader would give it."""
    sentences = []
    for claim in bench.axioms:
        premises, conclusion = implication_parts(claim.formula)
        sides = conclusion, bench.signature.true
        if conclusion.op.role is Role.EQUAL:
            sides = sorted(
                conclusion.args,
                key=lambda side: (side.op.role is not Role.FREE, -len(list(subterms(side)))),
            )
        sentences.append(Sentence(*sides, tuple(premises)))
    return Tableau(replace(bench.theory, sentences=tuple(sentences)))


def run(bench, goal, *facts, alone=True):
    """The leaf that egglog finds `alone`, or else that `close` does."""
    sequent, lemmas = bench.sequent(goal, *facts), EXTRA.get(bench, [])
    search, leaf = CaseSearch(tableau(bench), sequent, lemmas), None
    with suppress(Stuck):
        leaf = search.saturate(far=True) if alone else search.run_with_saturation(splitting=False)
    if leaf is not None:
        check_leaf(sequent, leaf, [*bench.axioms, *lemmas, *behaviour_laws(bench.signature)])
    return leaf


CLOSED = [
    (GROUP, "m(a, i(a)) == e"),
    (GROUP, "m(a, e) == a"),
    (GROUP, "i(i(a)) == a"),
    (GROUP, "i(e) == e"),
    (GROUP, "b == c", "m(a, b) == m(a, c)"),
    (GROUP, "i(m(a, b)) == m(i(b), i(a))"),
    (MONOID_GROUP, "m(a, i(a)) == e"),
    (MONOID_GROUP, "i(m(a, b)) == m(i(b), i(a))"),
    (BAGS, "has(a, a)"),
    (BAGS, "has(b, u(a, b, c, p))"),
    (BAGS, "has(b, u(p, r))", "p == u(q, b)"),
    (BAGS, "u(a, b, a, p) == u(p, b, a)"),
    (BAGS, "u(p, q) == q", "p == none"),
    (STREAMS, "hd(zip(odd(s), even(s))) == hd(s)"),
    (STREAMS, "agree(tl(zip(odd(s), even(s))), tl(s), d)"),
    (STREAMS, "hd(tl(tl(s))) == hd(tl(tl(t)))", "s @ t"),
    (STREAMS, "agree(tl(s), tl(t), d)", "s @ t"),
    (NUMBERS, "sum(4) == 10"),
    (NUMBERS, "sum(n + 1) == sum(n) + n + 1"),
    (NUMBERS, "double(3) == 6"),
    (NUMBERS, "double(k) == k + k", "of(k, Nat)", "k != 0"),
    (LOCK, "top(a) == a"),
    (LOCK, "get(a) == empty"),
    (LOCK, "get(j(q, b)) == j(c, b)", "q == j(a, c)"),
    (LOCK, "q != empty", "top(q) == a"),
    (LOCK, "a == b", "pc(s, a) == cs", "pc(s, b) == cs"),
    (LOCK, "pc(tri(s, a), a) == cs", "pc(s, a) == wt", "sq(s) == a"),
    (LOCK, "top(sq(want(s, a))) == b", "pc(want(s, a), b) == cs", "pc(s, a) == re", "a != b"),
    (LOCK, "top(sq(want(s, a))) == b", "pc(want(s, a), b) == cs", "pc(s, a) != re"),
    (LOCK, "top(sq(tri(s, a))) == a", "pc(tri(s, a), a) == cs"),
    (LOCK, "top(sq(leave(s, a))) == b", "pc(leave(s, a), b) == cs", "pc(s, a) == cs", "a != b"),
]
OPEN = [
    (GROUP, "m(a, b) == m(b, a)"),
    (BAGS, "has(a, u(b, p))"),
    (BAGS, "u(p, p) == p"),
    (STREAMS, "agree(odd(s), odd(t), d)", "agree(s, t, d)"),
    (STREAMS, "hd(even(s)) == hd(s)"),
    (NUMBERS, "double(k) == k + k", "k != 0"),
    (LOCK, "top(j(q, a)) == top(q)"),
    (LOCK, "pc(want(s, a), b) == pc(s, b)"),
]


def goal_of(case):
    return case[1]


@pytest.mark.parametrize("case", CLOSED, ids=goal_of)
def test_closes_with_few_instances(case):
    leaf = run(*case, alone=False)
    assert leaf is not None
    assert len(leaf.instances) <= 60


@pytest.mark.parametrize("case", OPEN, ids=goal_of)
def test_leaves_open_what_does_not_follow(case):
    assert run(*case, alone=False) is None


def test_a_cubic_rule_keeps_to_the_budget():
    axiom = "(p(X) and p(Y) and p(Z)) >> p(g(X, g(Y, Z)))"
    bench = Bench("S", "a b c d: -> S; g: S S -> S; p: S -> Bool", "X Y Z: S", [axiom])
    assert run(bench, "p(d)", "p(a) and p(b) and p(c)") is None


def test_threads_keep_their_own_graphs():
    with ThreadPoolExecutor(2) as pool:
        assert all(pool.map(lambda case: run(*case), [CLOSED[3], CLOSED[-1]]))


@pytest.mark.parametrize(
    "axiom",
    [
        "f(X) == g(f(h(X)), f(g(X, X)))",
        "f(X) == g(f(h(X)), g(f(f(X)), f(u(X, X))))",
        "f(u(X, Y)) == f(u(X, h(Y), h(X), Y))",
    ],
)
def test_explosive_rules_keep_to_the_budget(axiom):
    operators = "a b: -> S; f h: S -> S; g: S S -> S; u: S S -> S assoc comm; p: S -> Bool"
    bench = Bench("S", operators, "X Y Z: S", [axiom])
    assert run(bench, "f(u(a, b)) == b", "p(a)") is None


def test_earlier_calls_do_not_change_the_result():
    first = [run(*case) for case in CLOSED[-8:]]
    assert [run(*case) for case in reversed(CLOSED[-8:])] == first[::-1]


@pytest.mark.parametrize("seed", range(40))
def test_finds_a_short_chain_of_random_equations(seed):
    chance = random.Random(seed)

    def term(depth, *leaves):
        if not depth:
            return chance.choice(leaves)
        return f"{chance.choice('gu')}({term(depth - 1, *leaves)}, f({term(0, *leaves)}))"

    sides = [f"k{n}(X, {term(1, 'X', 'Y')}, Y)" for n in range(4)]
    axioms = [f"{left} == {right}" for left, right in pairwise(sides)]
    operators = "a b: -> S; f: S -> S; g: S S -> S; u: S S -> S assoc comm; k0 k1 k2 k3: S S S -> S"
    x, y = term(1, "a", "b"), term(chance.randrange(2), "a", "b")
    first, last = (side.replace("X", x).replace("Y", y) for side in (sides[0], sides[-1]))
    leaf = run(Bench("S", operators, "X Y: S", axioms), f"f({first}) == f({last})")
    assert len(leaf.instances) == 3


def test_reasons_for_a_narrowed_sort_do_not_multiply():
    operators = "a: -> A; c: -> C; h: C -> C; h: B -> B; h: A -> A; p: C -> Bool"
    bench = Bench("A<B B<C", operators, "X: A", ["p(X)"])
    assert run(bench, f"p({'h(' * 40}c{')' * 40})", "c == a") is not None


def test_a_theory_with_hundreds_of_operators(tmp_path):
    """Their tables must not take the names of egglog's own sorts, nor memory by the square."""
    count = 300
    lines = [f"op f{n} : T -> T . eq f{n}(X) = f{n + 1}(X) ." for n in range(count)]
    declared = f"spec* M\nsort T . var X : T . op f{count} : T -> T .\n"
    (tmp_path / "m.spec").write_text(declared + "\n".join(reversed(lines)))
    (tmp_path / "m.proof").write_text(
        "load m.spec\ntheorem t in M : f0(X) = X .\nproof\nclose\nqed"
    )
    report = hiddenprove.check(tmp_path / "m.proof")
    assert (report.diagnostics, [r.verdict for r in report.results]) == ([], ["open"])
