import pytest
from rewriting_workbench import Workbench

from hiddenprove.engines.rewriting import Options

LOOP = "h(X) -> f(h(X))"
CASES = {
    "first equation wins": (["f(X) -> c", "f(a) -> d"], "f(a)", "c"),
    "otherwise is last": (["[otherwise] f(X) -> c", "f(a) -> d"], "pair(f(a), f(b))", "pair(d, c)"),
    "nonexec": (["[nonexec] a -> b"], "a", "a"),
    "transitions are no equations": (["[transition] a -> b"], "a", "a"),
    "left sides are not reduced": (["f(a) -> c", "a -> b"], "f(a)", "f(b)"),
    "variable arguments are lazy": (["g(X) -> c", LOOP], "g(h(a))", "c"),
    "lazy arguments are retried": (["k(X, X) -> d", "a -> b"], "k(a, b)", "d"),
    "strategy": (["a -> b"], "lazy(a, a)", "lazy(b, a)"),
    "if is lazy": ([LOOP], "if true then a else h(a) fi", "a"),
    "stuck if": (["a -> b"], "if good(a) then a else c fi", "if good(b) then a else c fi"),
    "stuck if shares": (
        ["a -> b", "g(X) -> if good(X) then X else a fi"],
        "g(a)",
        "if good(b) then b else a fi",
    ),
    "subject variables": (["f(a) -> b", "g(X) -> X"], "g(f(Y))", "f(Y)"),
    "unbound right side": (["f(X) -> Y"], "f(a)", "f(a)"),
    "ill-sorted": (["f(X) -> a"], "f(box(nil))", "f(box(nil))"),
    "sort recovers": (["f(E) -> a", "g(X) -> b"], "f(box(g(nil)))", "a"),
    "ill-sorted formula": ([], "false and fine(nil)", "false and fine(nil)"),
    "equality": ([], "(a = b) and (c = c)", "b = a"),
    "equal literals": ([], "1 = 2", "1 = 2"),
    "true is not false": ([], "true = false", "false"),
    "same": (["a -> b"], "(a == b) and not (a == c)", "true"),
    "sort test": (["f(X) -> a when X :: Elt"], "pair(f(b), f(nil))", "pair(a, f(nil))"),
    "backtracking :=": (["f(X) -> E when bag(E, Y) := X; E == c"], "f(bag(a, b, c, d))", "c"),
    ":= in a conjunction": (["f(X) -> Y when (Y == a) and (g(Y) := X)"], "f(g(a))", "a"),
    "backtracking match": (["f(heap(X, Y)) -> X when X == d"], "f(heap(b, c, d))", "d"),
    "bag extension": (["heap(a, b) -> c"], "heap(a, d, b, a)", "heap(a, c, d)"),
    "word extension": (["word(c, d) -> b"], "word(d, c, d, c)", "word(d, b, c)"),
    "duplicates": (["bag(X, X) -> X"], "bag(a, a, a, b, b, c)", "bag(a, b, c)"),
    "left side collapses": (["bag(c, X) -> d"], "f(c)", "f(d)"),
    "identity": (["f(seq(X, Y)) -> pair(X, Y)"], "f(c)", "pair(c, nil)"),
    "nonempty first": (["f(seq(X, E, Y)) -> pair(X, Y)"], "f(seq(a, b, c))", "pair(a, c)"),
    "idempotent set": (["a -> b"], "set(a, b, c, c)", "set(b, c)"),
    "idempotent word": ([], "band(a, b, a, b, b)", "band(a, b)"),
    "not": ([], "not p", "true xor p"),
    "or": ([], "p or q", "p xor q xor (p and q)"),
    "equation on or": (["p or q -> true"], "(p or q) and r", "r"),
    "equation on and": (["p and q -> false"], "(p or r) and q", "q and r"),
    "equation on xor": (["p xor q -> true"], "p or q", "true xor (p and q)"),
    "equation on not": (["not p -> true"], "not not not p", "true"),
    "not is not xor": (["not p -> true"], "p xor true", "p xor true"),
    "open equation on and": (
        ["(X = a) and (X = b) -> false"],
        "(c = a) implies not (c = b)",
        "true",
    ),
    "formula as an argument": ([], "(not not p) = (not q)", "p = (true xor q)"),
    "numerals": ([], "add(mul(2, 3), sub(1, 9), div(1, 2))", "-3/2"),
    "truncation": ([], "pair(item(quo(-7, 2)), item(rem(-7, 2)))", "pair(item(-3), item(-1))"),
    "partial sum": ([], "add(1, N, s(1))", "add(3, N)"),
    "division by zero": ([], "quo(3, 0)", "quo(3, 0)"),
    "order": ([], "less(1, 2) and not less(2, 2)", "true"),
    "numerals are not successors": (["n(s(N)) -> N"], "n(3)", "n(3)"),
}
LOGICAL_CASES = {
    "same": ([], "a == b", "a = b"),
    "otherwise": (["[otherwise] f(X) -> c"], "f(a)", "f(a)"),
    "sort test": ([], "X :: Elt", "X :: Elt"),
    "literals": ([], "1 = 2", "false"),
    "successors": (["n(0) -> 0", "n(s(N)) -> add(s(N), n(N))"], "n(10)", "55"),
}


@pytest.mark.parametrize("name", CASES)
def test_normal_form(name):
    equations, subject, expected = CASES[name]
    bench = Workbench()
    assert bench.rewriter(*equations).normalize(bench.term(subject)) is bench.term(expected)


@pytest.mark.parametrize("name", LOGICAL_CASES)
def test_logical_normal_form(name):
    equations, subject, expected = LOGICAL_CASES[name]
    bench = Workbench()
    rewriter = bench.rewriter(*equations, options=Options(logical=True))
    assert rewriter.normalize(bench.term(subject)) is bench.term(expected)


@pytest.mark.parametrize(
    ("subject", "red", "bred"),
    [
        ("s1", "s1", "s2"),
        ("act(s1)", "act(s2)", "act(s2)"),
        ("f(see(act(s1)))", "f(see(act(s2)))", "f(see(act(s2)))"),
        ("peek(s1)", "peek(s1)", "peek(s1)"),
        ("s1 == s2", "false", "true"),
    ],
)
def test_behavioural_equations_apply_only_where_observed(subject, red, bred):
    bench = Workbench()
    rewriter = bench.rewriter("[behavioural] s1 -> s2")
    assert rewriter.normalize(bench.term(subject)) is bench.term(red)
    assert rewriter.normalize(bench.term(subject), behavioural=True) is bench.term(bred)
