import sys

import pytest
from rewriting_workbench import ELT, Workbench

from hiddenprove.engines.rewriting import BudgetExceeded, Options
from hiddenprove.logic.declarations import OpDecl
from hiddenprove.logic.theory import Claim


@pytest.fixture
def bench():
    return Workbench()


def items(bench, count):
    return [bench.term(f"item({number})") for number in range(count)]


def test_a_passage_comes_first_and_leaves_its_parent_alone(bench):
    parent = bench.rewriter("f(X) -> a", "g(X) -> f(X)")
    assert parent.normalize(bench.term("g(b)")) is bench.term("a")
    bench.signature = bench.signature.extended([OpDecl("fresh", (), ELT)])
    passage = parent.extended(bench.signature, [bench.sentence("f(b) -> fresh")])
    assert passage.normalize(bench.term("pair(g(b), g(c))")) is bench.term("pair(fresh, a)")
    assert parent.normalize(bench.term("f(b)")) is bench.term("a")


def test_fixed_variables_are_constants(bench):
    sentences = [bench.sentence("k(X, Y) -> Y"), bench.sentence("Z -> a")]
    fixed = [bench.term("X"), bench.term("Z")]
    rewriter = bench.rewriter().extended(bench.signature, sentences, fixed)
    assert rewriter.normalize(bench.term("pair(k(X, Z), k(b, c))")) is bench.term(
        "pair(a, k(b, c))"
    )


def test_claims_are_directed_towards_constructors(bench):
    facts = Claim.fact(bench.term("(X = wrap(Y)) and (f(Y) = Y) and not good(Y)"))
    lemma = Claim.closed(bench.term("(not good(Z)) implies (g(Z) = a)"))
    rewriter = bench.rewriter().assuming([facts, lemma])
    subject = bench.term("pair(X, pair(g(f(Y)), g(Z)))")
    assert rewriter.normalize(subject) is bench.term("pair(wrap(Y), pair(a, g(Z)))")


def test_trace(bench):
    steps = []
    rewriter = bench.rewriter("f(a) -> g(b)", "b -> c", trace=lambda *step: steps.append(step))
    rewriter.normalize(bench.term("f(a)"))
    assert [(s.label, repr(redex), repr(result)) for s, redex, result in steps] == [
        ("f(a) -> g(b)", "f(a)", "g(b)"),
        ("b -> c", "b", "c"),
    ]


def test_a_native_sees_normal_arguments_and_may_rewrite(bench):
    def twice(rewriter, term):
        return bench.op("pair")(term.args[0], rewriter.normalize(bench.op("f")(*term.args)))

    rewriter = bench.rewriter("a -> b", "f(b) -> c", options=Options(natives={"native": twice}))
    assert rewriter.normalize(bench.term("native(a)")) is bench.term("pair(b, c)")


def test_transitions(bench):
    rewriter = bench.rewriter(
        "[transition] f(E) -> g(E) when good(E)", "good(a) -> true", "g(a) -> c"
    )
    state = bench.term("bag(f(a), f(a), f(b))")
    assert [step.result for step in rewriter.successors(state)] == [
        bench.term("bag(c, f(a), f(b))")
    ]
    unchecked = rewriter.successors(state, checked=False)
    assert {repr(step.conditions) for step in unchecked} == {"(good(a),)", "(good(b),)"}
    assert rewriter.execute(state) is bench.term("bag(c, c, f(b))")


@pytest.mark.parametrize(
    ("culprit", "subject"),
    [
        ("f(X) -> f(g(X))", "f(a)"),
        ("f(X) -> g(f(X))", "f(a)"),
        ("f(X) -> a when f(X) == a", "f(a)"),
        ("f(seq(E, X)) -> f(seq(E, E, X))", "f(a)"),
        ("f(bag(E, X)) -> f(bag(E, E, X, X))", "f(a)"),
        ("swap(X, Y) -> swap(g(Y), X)", "swap(a, b)"),
        ("n(N) -> n(mul(N, N)) when less(1, N)", "n(2)"),
        ("p -> not p", "p"),
        ("f(X) -> f(seq(X, X))", "f(a)"),
        ("n(N) -> n(add(N, 1))", "n(0)"),
        ("[transition] f(X) -> f(X)", "f(a)"),
    ],
)
def test_a_loop_names_its_equation(bench, culprit, subject):
    rewriter = bench.rewriter("b -> c", culprit, budget=5000)
    limit = sys.getrecursionlimit()
    with pytest.raises(BudgetExceeded) as caught:
        rewriter.execute(bench.term(subject))
    assert [s.label for s in caught.value.busiest] == [bench.sentence(culprit).label]
    assert sys.getrecursionlimit() == limit
    assert rewriter.normalize(bench.term("b")) is bench.term("c")


def test_an_exploding_match_names_its_equation(bench):
    rewriter = bench.rewriter("f(bag(X, Y, Z)) -> a when X == d", budget=20_000)
    with pytest.raises(BudgetExceeded, match=r"f\(bag\(X, Y, Z\)\)"):
        rewriter.normalize(bench.op("f")(bench.op("bag")(*items(bench, 60))))


def test_large_sets_need_no_subsets(bench):
    rewriter = bench.rewriter(
        "size(nil) -> 0",
        "size(bag(E, X)) -> s(size(X))",
        "bag(E, E) -> E",
        "bag(item(N), X) -> X when less(N, 0)",
        budget=500_000,
    )
    subject = bench.op("size")(bench.op("bag")(*items(bench, 120), *items(bench, 20)))
    assert rewriter.normalize(subject) is bench.term("120")


def test_a_lazy_counter_takes_linear_work(bench):
    rewriter = bench.rewriter("n(N) -> if less(N, 3000) then n(add(N, 1)) else N fi", budget=50_000)
    assert rewriter.normalize(bench.term("n(0)")) is bench.term("3000")


def test_deep_terms(bench):
    deep, expected = bench.term("a"), bench.term("b")
    for _ in range(100_000):
        deep, expected = bench.op("f")(deep), bench.op("g")(expected)
    rewriter = bench.rewriter("h(a) -> b", "h(f(X)) -> g(Y) when Y := h(X)")
    assert (rewriter.simplify(bench.op("h")(deep)) is expected) is True


def test_formulas_need_no_polynomial(bench):
    atoms = [bench.op("good")(item) for item in items(bench, 200)]
    wide = bench.op("_or_")(*atoms)
    rewriter = bench.rewriter(budget=50_000)
    assert rewriter.normalize(bench.op("_implies_")(atoms[7], wide)) is bench.signature.true
    assert rewriter.simplify(wide) is wide
    with pytest.raises(BudgetExceeded):
        rewriter.normalize(wide)


@pytest.mark.parametrize("text", ["not p", "p or q", "(p and q) implies r", "not (p and q)"])
def test_readable(bench, text):
    rewriter = bench.rewriter()
    assert rewriter.readable(rewriter.normalize(bench.term(text))) is bench.term(text)


def test_primes_from_an_infinite_stream(bench):
    rewriter = bench.rewriter(
        "from(N) -> stream(item(N), from(add(N, 1)))",
        "drop(stream(item(N), X), M) -> drop(X, M) when rem(N, M) == 0",
        "drop(stream(E, X), M) -> stream(E, drop(X, M))",
        "f(stream(item(N), X)) -> stream(item(N), f(drop(X, N)))",
        "take(X, 0) -> nil",
        "take(stream(E, X), N) -> force(E, take(X, sub(N, 1)))",
        "force(X, Y) -> stream(X, Y)",
    )
    primes = [n for n in range(2, 230) if all(n % divisor for divisor in range(2, n))]
    result = rewriter.normalize(bench.term("take(f(from(2)), 50)"))
    assert [item.args[0].op.value for item in result.args] == primes
