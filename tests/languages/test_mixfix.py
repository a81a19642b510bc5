import random

import pytest
from spec_workbench import MIXFIX, fragment, module, refusal, sentence, term

from hiddenprove.languages.lexer import Source
from hiddenprove.languages.mixfix.building import TermBuilder
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.mixfix.parser import TermParser
from hiddenprove.languages.notation import Fragment
from hiddenprove.languages.spec.syntax import DIALECT, LEXER
from hiddenprove.logic.declarations import OpDecl, Role
from hiddenprove.logic.diagnostics import Position
from hiddenprove.logic.terms import variable
from hiddenprove.logic.theory import Sentence

M = module(MIXFIX)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("1 - 2 - 3", "(1 - 2) - 3"),
        ("1 - 2 + 3", "(1 - 2) + 3"),
        ("8 quo 2 * 2", "(8 quo 2) * 2"),
        ("s N + 2 * K", "(s N) + (2 * K)"),
        ("N+1", "N + 1"),
        ("N-1=K", "(N - 1) = K"),
        ("a ^ b ^ c", "a ^ (b ^ c)"),
        ("a % b % c", "(a % b) % c"),
        ("~ a !", "~ (a !)"),
        ("a , b & c , a", "(a , (b & c)) , a"),
        ("f(a, b)", "f((a , b))"),
        ("_#_(a, b)", "a # b"),
        ("{a} {b} none", "{b} {a}"),
        ("N + 1 : a", "(N + 1) : a"),
        ("P ∧ ¬Q ∨ R → P", "((P and (not Q)) or R) implies P"),
        ("P /\\ Q \\/ R -> P", "P and Q or R implies P"),
        ("a ≠ b", "not (a = b)"),
        ("a != b", "not (a = b)"),
        ("a =/= b", "not (a == b)"),
        ("f(a) :: U and P", "(f(a) :: U) and P"),
        ("(none):T", "(none):T.M"),
        ("f(Z:U) # Z", "f(Z:U) # Z:U"),
    ],
)
def test_reads(text, meant):
    assert term(M, text) is term(M, meant)


@pytest.mark.parametrize(
    ("text", "sort"),
    [
        ("0", "Zero"),
        ("-3", "NzInt"),
        ("count(a) * 2", "Int"),
        ("0 + 1", "NzNat"),
        ("0 * 1", "Nat"),
        ("2 quo 3", "Nat"),
        ("p 0", "Int"),
        ("abs(N)", "Nat"),
        ("1 quo N", "?Int"),
        ("only(a)", "?T"),
        ("if P then u else a fi", "T"),
    ],
)
def test_least_sort(text, sort):
    assert term(M, text).sort.name == sort


@pytest.mark.parametrize(
    "text",
    [
        "N + 1",
        "count(a) = N",
        "X = a",
        "N = 0",
        "not (X = Y) and ok(a)",
        "P implies Q implies R",
        "(P implies Q) implies R",
        "N - (K - 1)",
        "N - K - 1",
        "g((a, b), c)",
        "a[N]",
        "next(S) ≈ S",
        "pick((none):Bag)",
    ],
)
def test_prints_as_written(text):
    assert M.show(term(M, text)) == text


def test_prints_a_bounded_view_in_brackets():
    signature = M.theory.signature
    agreement = signature.agree(term(M, "next(S)"), term(M, "S"), variable("d", signature.depth))
    assert M.show(agreement) == "⟦next(S)⟧ = ⟦S⟧"


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("a & (b # < c , cuont(a) : a >) & a", 16, ["unknown name `cuont`", "`count`"]),
        ("g(a, 1)", 6, ["argument 2 of `g`", "NzNat", "T is expected"]),
        ("ok(a) and a = N", 13, ["sorts T and Int"]),
        ("a # b # c", 7, ["ambiguous", "`(a # b) # c`", "`a # (b # c)`"]),
        ("f(a # b , c)", 1, ["ambiguous", "`f((a # b), c)`", "`f(a # (b, c))`"]),
        ("g(a, b, c)", 1, ["ambiguous"]),
        ("none", 1, ["ambiguous", "sort Bag", "sort T"]),
        ("count(a", 6, ["never closed"]),
        ("a)", 2, ["closes nothing"]),
        ("a #", 3, ["incomplete"]),
        ("f", 1, ["needs its arguments"]),
        ("f()", 2, ["expected a term"]),
        ("sd(1)", 1, ["takes 2 arguments, not 1"]),
        ("a :: Bga", 6, ["unknown sort", "`Bag`"]),
        ("(a):Bag", 4, ["sort T, not Bag"]),
        ("9" * 5000, 1, ["limit"]),
        ("(" * 200_001 + "a" + ")" * 200_001, 200_001, ["limit"]),
        (" # ".join("a" * 500), 1, ["too many readings"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refuses(text, column, words):
    error = refusal(term, M, text)
    assert all(word in error.message for word in words), error
    assert error.position.column == column


def test_positions_count_from_the_fragment():
    text = Fragment("f(a) #\n  oops", Position("p.proof", 7, 20))
    assert refusal(M.term, text, {}).position == Position("p.proof", 8, 3)


def test_an_expected_sort_chooses_among_overloads():
    bag = term(M, "{a}").sort
    assert M.term(fragment("none"), {}, bag).sort is bag
    assert "Bag is expected" in refusal(M.term, fragment("a"), {}, bag).message


def test_scope_hides_variables_and_constants():
    sort = term(M, "a").sort
    scope = {name: variable(name, sort) for name in ("N", "a", "S'", "s")}
    assert term(M, "g(N # a, S' # s)", scope).args[0].args == (scope["N"], scope["a"])


@pytest.mark.parametrize(
    "text",
    ["f(" * 100_000 + "a" + ")" * 100_000, "~ " * 20_000 + "a", ", ".join("ab" * 10_000)],
    ids=["calls", "prefixes", "chain"],
)
def test_huge_terms_need_no_stack(text):
    assert M.show(term(M, text)) == text


def test_an_extended_grammar_shares_terms_and_leaves_its_base_alone():
    base = Grammar(M.theory.signature, DIALECT)
    sort = term(M, "a").sort.declaration
    larger = base.extended([OpDecl("k", (), sort), OpDecl("_<>_", (sort, sort), sort)])
    tokens = LEXER.tokens(Source("f(a) <> k", Position("t")))
    builder = TermBuilder(larger)
    built = builder.term(builder.choose(TermParser(larger, {}).readings(tokens)))
    assert built.args[0] is term(M, "f(a)")
    assert "unknown name `<>`" in refusal(TermParser(base, {}).readings, tokens).message


def random_term(chance, kind, depth):
    signature = M.theory.signature
    ops = [op for op in signature.operators() if op.kind is kind]
    leaves = [op() for op in ops if not op.ranks[0].arguments]
    leaves += [v for v in M.theory.variables.values() if v.sort.kind is kind]
    if kind is signature.builtin["Int"].kind:
        leaves += map(signature.literal, (-2, 0, 7))
    if depth == 0:
        return chance.choice(leaves)
    ops = [op for op in ops if op.ranks[0].arguments] + [signature.generic(Role.IF, kind)]
    if kind is signature.bool.kind:
        for sample in M.theory.variables.values():
            roles = Role.EQUAL, Role.SAME, Role.MEMBER
            ops.append(signature.generic(chance.choice(roles), sample.sort))
    op = chance.choice(ops)
    return op(
        *(random_term(chance, s.kind, chance.randrange(depth)) for s in op.ranks[0].arguments)
    )


@pytest.mark.parametrize("seed", range(4))
def test_terms_read_back(seed):
    chance = random.Random(seed)
    kinds = [sample.sort.kind for sample in M.theory.variables.values()]
    for _ in range(500):
        original = random_term(chance, chance.choice(kinds), 5)
        assert term(M, M.show(original)) is original, M.show(original)


@pytest.mark.parametrize("seed", range(2))
def test_sentences_read_back(seed):
    chance = random.Random(seed)
    signature = M.theory.signature
    kinds = [sample.sort.kind for sample in M.theory.variables.values()]
    for _ in range(400):
        kind = chance.choice(kinds)
        left, right = (random_term(chance, kind, chance.randrange(4)) for _ in "lr")
        tests = [random_term(chance, signature.bool.kind, 3) for _ in range(chance.randrange(3))]
        conditions = tuple(test for test in tests if test.op.role is not Role.AND)
        original = Sentence(left, right, conditions, behavioural=chance.random() < 0.5)
        text = M.show_sentence(original)
        assert sentence(M, text).claim(signature) == original.claim(signature), text
