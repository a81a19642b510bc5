"""Each step proves what it should, and leaves false statements open."""

import pytest
from proving import results, theorem

from hiddenprove.logic.diagnostics import InputError

SPEC = """
spec! PEANO
  sort N .
  op z : -> N [ctor] .
  op s : N -> N [ctor] .
  ops plus minus : N N -> N .
  op even : N -> Bool .
  op odd : N -> Bool .
  vars X Y Z : N .
  eq [zero]: plus(z, Y) = Y .
  eq plus(s(X), Y) = s(plus(X, Y)) .
  eq even(z) = true .
  eq even(s(X)) = odd(X) .
  eq odd(z) = false .
  eq odd(s(X)) = even(X) .

spec! WORDS
  pr NAT .
  sorts Letter Word .
  subsort Letter < Word .
  op none : -> Word [ctor] .
  op __ : Word Word -> Word [ctor assoc id: none] .
  ops rev : Word -> Word .
  ops length count : Word -> Nat .
  vars L M : Letter .
  vars V W : Word .
  eq rev(none) = none .
  eq rev(L W) = rev(W) L .
  eq length(none) = 0 .
  eq length(L W) = length(W) + 1 .
  eq count(none) = 0 .
  eq count(W L) = count(W) + 1 .

spec* PRINCIPAL
  sort Who .
  op intruder : -> Who [ctor] .
  op trusted : Who -> Bool .
  var P : Who .
  eq trusted(intruder) = true .

spec* GROUP
  sort G .
  op e : -> G .
  op inv : G -> G .
  op _*_ : G G -> G .
  vars X Y Z : G .
  eq e * X = X .
  eq inv(X) * X = e .
  eq (X * Y) * Z = X * (Y * Z) .

spec* LOOP
  sort T .
  ops a b : -> T .
  ops f l r : T -> T .
  op g : T T -> T .
  var X : T .
  eq [grow]: f(X) = g(f(l(X)), f(r(X))) .

spec! MORE
  pr PEANO .
  op omega : -> N [ctor] .

spec* SPY
  *[ Cell ]*
  bop flip : Cell -> Cell .
  bop bit : Cell -> Bool .
  op secret : Cell -> Bool .
  var C : Cell .
  eq bit(flip(C)) = not bit(C) .
"""

PROVED = [
    ("PEANO", "plus(X, z) = X", "induction on X"),
    ("PEANO", "even(X) = not odd(X)", "induction on X; auto"),
    ("PEANO", "plus(plus(X, Y), Z) = plus(X, plus(Y, Z))", "induction on X; case z; case s(K)"),
    ("PEANO", "plus(X, z) = X", "split X = X; case true;   induction on X"),
    ("PEANO", "plus(plus(X, z), z) = X", "have unit : ∀ Y . plus(Y, z) = Y .;   induction on Y"),
    ("PEANO", "plus(z, X) = X", "use zero with Y := X"),
    ("PEANO", "even(X) or not even(X)", "split even(X); case true; case false"),
    ("WORDS", "rev(V W) = rev(W) rev(V)", "induction on V; case none; case L V"),
    ("WORDS", "length(V W) = length(V) + length(W)", "induction on V; auto"),
    ("WORDS", "count(L W) = count(W) + 1", "induction on W from the right; auto"),
    ("WORDS", "length(L W) > 0", "close"),
    ("WORDS", "forall A B : Nat . (A + B) * (A + B) = A * A + 2 * A * B + B * B", "close"),
    ("PRINCIPAL", "trusted(P)", "cases P"),
    ("GROUP", "inv(X) * (X * Y) = Y", "close"),
    ("SPY", "flip(flip(C)) = C", "coinduction by attributes; auto"),
]

OPEN = [
    ("PEANO", "plus(X, z) = X", "auto"),
    ("PEANO", "plus(X, Y) = X", "induction on X; auto"),
    ("PEANO", "even(X)", "induction on X; auto"),
    ("PEANO", "not (z = s(z))", "have bogus : z = s(z) .;   auto; auto"),
    ("PEANO", "not (minus(z, z) == z)", "auto"),
    ("PEANO", "even(X)", "split even(X); case true"),
    ("PEANO", "even(X)", "split even(X); have all : ∀ X . even(X) .;   auto"),
    ("WORDS", "rev(W) = W", "induction on W; auto"),
    ("WORDS", "length(W) > 0", "induction on W; auto"),
    ("WORDS", "forall A B : Nat . (A + B) * (A + B) = A * A + B * B", "auto"),
    ("PRINCIPAL", "trusted(P)", "auto"),
    ("GROUP", "X * Y = Y * X", "close"),
    ("SPY", "flip(C) = C", "coinduction; auto"),
    ("SPY", "flip(C) = C", "coinduction by attributes; auto"),
]


@pytest.mark.parametrize(("module", "sentence", "steps"), PROVED)
def test_proves(tmp_path, module, sentence, steps):
    result = results(tmp_path, theorem(module, sentence, steps), SPEC)["goal"]
    assert (result.verdict, result.open_cases) == ("proved", ())


@pytest.mark.parametrize(("module", "sentence", "steps"), OPEN)
def test_leaves_open(tmp_path, module, sentence, steps):
    result = results(tmp_path, theorem(module, sentence, steps), SPEC)["goal"]
    assert result.verdict == "open"
    assert result.open_cases
    assert result.certificate is None


def test_behavioural_equality_does_not_pass_through_other_operators(tmp_path):
    text = theorem("SPY", "flip(flip(C)) = C", "coinduction by attributes; auto", "twice")
    text += theorem("SPY", "bit(flip(flip(flip(C)))) = bit(flip(C))", "use twice; auto", "seen")
    text += theorem("SPY", "secret(flip(flip(C))) = secret(C)", "use twice; auto", "unseen")
    found = results(tmp_path, text, SPEC)
    assert [result.verdict for result in found.values()] == ["proved", "proved", "open"]


def test_oracles_are_named(tmp_path):
    text = theorem("WORDS", "length(L W) > 0", "close", "order")
    text += theorem("WORDS", "forall A : Nat . A * (A + 1) = A * A + A", "close", "ring")
    text += theorem("WORDS", "length(L) > 0", "use order", "citing")
    found = results(tmp_path, text, SPEC)
    assert (found["order"].assumes, found["ring"].assumes) == (("Z3",), ("SymPy",))


def test_a_theorem_that_rests_on_an_admitted_lemma_is_open(tmp_path):
    text = theorem("PEANO", "even(X)", "admit", "wish")
    text += theorem("PEANO", "even(s(z))", "use wish")
    result = results(tmp_path, text, SPEC)["goal"]
    assert (result.verdict, result.assumes) == ("open", ("admitted: wish",))


def test_a_failed_lemma_proves_nothing(tmp_path):
    text = theorem("PEANO", "even(X)", "induction on X", "wish")
    text += theorem("PEANO", "even(s(z))", "use wish")
    assert results(tmp_path, text, SPEC)["goal"].verdict == "open"


def test_a_simultaneous_induction_stands_or_falls_whole(tmp_path):
    text = "lemma false-one in PEANO : odd(X) .\n"
    text += theorem("PEANO", "plus(X, z) = X", "induction on X with false-one; auto")
    assert {result.verdict for result in results(tmp_path, text, SPEC).values()} == {"open"}


def test_a_loop_runs_out_of_budget_and_is_named(tmp_path):
    (case,) = results(tmp_path, theorem("LOOP", "f(a) = b", "auto"), SPEC)["goal"].open_cases
    assert "budget" in case.reason
    assert case.busiest[0].startswith("grow")


def test_a_lemma_follows_an_instantiation(tmp_path, project):
    spec = f'load "{project / "specs/data.spec"}"\nspec! NUMBERS\n pr LIST{{NAT}} .\n'
    text = f'load "{project / "proofs/data.proof"}"\n'
    text += theorem(
        "NUMBERS", "forall L : List . reverse(reverse(1 ; L)) = 1 ; L", "use reverse-reverse"
    )
    assert results(tmp_path, text, spec)["goal"].verdict == "proved"


MISTAKES = [
    (theorem("PEANO", "even(X)", "induction on Q"), "unknown variable `Q`"),
    (theorem("PEANO", "even(X)", "induction on X; case one"), "the cases left are: z; s(X)"),
    (theorem("PEANO", "even(X)", "split even(Y)"), "`Y` does not occur in this case"),
    (theorem("PEANO", "even(X)", "use zerro"), "did you mean `zero`"),
    (theorem("PEANO", "even(X)", "use zero with Q := X"), "unknown variable of zero `Q`"),
    (theorem("PEANO", "even(X)", "auto; auto"), "no case is left"),
    (theorem("PEANO", "even(X)", "coinduction"), "two hidden states"),
    (theorem("PEANO", "X = Y", "induction on X; case s(Y)"), "`Y` is taken"),
    (theorem("PEANO", "even(X)", "use goal"), "circle: goal → goal"),
    (
        theorem("PEANO", "even(X)", "use b", "a") + theorem("PEANO", "odd(X)", "use a", "b"),
        "a → b → a",
    ),
    (theorem("PEANO", "even(X)", "induction on X with other"), "unknown theorem `other`"),
    (theorem("PEANO", "even(X)", "inducton on X"), "did you mean `induction`"),
    (theorem("PEANO", "even(X)", "induction X"), "expected `induction on VARIABLE"),
    (theorem("PEANO", "even(X)", "close") * 2, "already stated"),
    (theorem("GROUP", "X = e", "induction on X"), "has no constructors"),
    (
        theorem("PEANO", "plus(X, z) = X", "induction on X", "unit")
        + theorem("MORE", "plus(omega, z) = omega", "use unit"),
        "does not carry over from PEANO to MORE",
    ),
    ("theorem t in PEANO : even(X) .\nproof\n  auto\n", "has no `qed`"),
    ("theorem t in PEANO : even(X) .\n  auto\n", "between `proof` and `qed`"),
    ("theorem t : even(X) .\n", "theorem NAME in MODULE"),
    ("load model.proof\n", "loads itself"),
]


@pytest.mark.parametrize(("text", "message"), MISTAKES)
def test_mistakes_are_errors_with_a_place(tmp_path, text, message):
    with pytest.raises(InputError) as caught:
        results(tmp_path, text, SPEC)
    assert message in caught.value.diagnostic.message
    assert caught.value.diagnostic.position.line > 1


def test_the_tree_shows_each_hypothesis_where_it_arises(tmp_path):
    text = theorem("PEANO", "plus(X, z) = X", "induction on X; split even(z)")
    base, step = results(tmp_path, text, SPEC)["goal"].tree.children
    assert (base.assumptions, step.assumptions) == ((), ("goal : plus(X, z) = X",))
    assert step.children[0].assumptions == ("even(z)",)
