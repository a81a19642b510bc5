"""Statements that a careless reading of a module would prove, or refute."""

import pytest

VIEWED = """
spec* MONOID
sort Elt
op e : -> Elt
op _#_ : Elt Elt -> Elt [comm assoc id: e]
spec* USES{X :: MONOID}
ops forth back : Elt Elt -> Elt
op padded : Elt -> Elt
op nested : Elt Elt Elt -> Elt
vars A B C : Elt
eq forth(A, B) = A # B .
eq back(A, B) = B # A .
eq padded(A) = e # A .
eq nested(A, B, C) = (A # B) # C .
spec* M
pr USES{INT{sort Elt -> Int, op _#_ -> _-_, op e -> 0}}
vars I J K : Int
"""
VIEWED_CAFE = """
mod* MAGMA { [Elt] op _#_ : Elt Elt -> Elt {comm} }
mod* USES(X :: MAGMA) {
  ops forth back : Elt Elt -> Elt
  vars A B : Elt
  eq forth(A, B) = A # B .
  eq back(A, B) = B # A .
}
mod* M { pr(USES(INT{sort Elt -> Int, op _#_ -> _-_})) vars I J : Int }
"""
PEEKING = """
spec* M
pr NAT
*[ State ]*
bop shown : State -> Nat
op secret : State -> Nat
vars S T : State
"""
UNMARKED = """
{kind} M
pr NAT
{sort}
op init : -> Sys [ctor]
op twice : Sys -> Sys [ctor]
op once : Sys -> Sys
op count : Sys -> Nat
var S : Sys
eq count(init) = 0 .
eq count(twice(S)) = count(S) + 2 .
eq count(once(S)) = count(S) + 1 .
"""
NARROW = """
spec* POSITIVE
pr NAT
op lit : -> Bool
vars P Q : NzNat
(1) @_P lit = @_Q lit
spec* M
pr POSITIVE
op other : -> Bool
"""
MERGED = """
spec* TWO
pr NAT
ops a b : -> Nat
eq a = 1 .
spec* M
pr TWO * {op a -> b}
"""
FACTORS = """
spec* M
pr NAT
op k : -> Nat
vars I J : Nat
(1) k = 3 if I * J = 391 ∧ I > 1 ∧ J > 1
"""


@pytest.fixture
def prove(cli, tmp_path):
    def run(spec, sentence):
        name = "m.cafe" if spec.lstrip().startswith("mod") else "m.spec"
        (tmp_path / name).write_text(spec)
        (tmp_path / "m.proof").write_text(f"load {name}\ntheorem goal in M : {sentence} .\n")
        return cli("prove", tmp_path / "m.proof", "--json", "--timeout", 60)

    return run


@pytest.mark.parametrize(
    ("spec", "sentence", "verdict"),
    [
        (VIEWED, "forth(I, J) = back(I, J)", "refuted"),
        (VIEWED, "padded(I) = I", "refuted"),
        (VIEWED, "nested(I, J, K) = (I - J) - K", "proved"),
        (VIEWED_CAFE, "forth(I, J) = back(I, J)", "refuted"),
        (VIEWED_CAFE, "forth(I, J) = I - J and back(I, J) = J - I", "proved"),
    ],
    ids=range(5),
)
def test_an_instance_does_not_inherit_a_parameters_attributes(prove, spec, sentence, verdict):
    assert prove(spec, sentence).verdicts["goal"] == verdict


@pytest.mark.parametrize("equal", ["S = T", "S == T", "S := T", "not (S =/= T)"])
def test_every_spelling_of_equality_between_states_is_behavioural(prove, equal):
    assert prove(PEEKING, f"∀ S, T . shown(S) = shown(T) if {equal}").code == 0
    assert prove(PEEKING, f"∀ S, T . secret(S) = secret(T) if {equal}").code == 3


@pytest.mark.parametrize(("kind", "sort"), [("spec*", "sort Sys"), ("spec!", "*[ Sys ]*")])
def test_induction_covers_an_action_that_is_not_marked(prove, kind, sort):
    run = prove(UNMARKED.format(kind=kind, sort=sort), "count(S) rem 2 = 0")
    assert run.verdicts["goal"] == "refuted"
    assert "read as a constructor of Sys" in run.out


def test_tight_data_keeps_its_constructors_and_draws_a_warning(prove):
    run = prove(UNMARKED.format(kind="spec!", sort="sort Sys"), "count(init) = 0")
    assert "induction leaves it out" in run.out


@pytest.mark.parametrize("axiom", ["", "(2) @_0 other = @_1 lit"])
def test_a_dimension_is_not_ignored_outside_its_sort(prove, axiom):
    run = prove(NARROW + axiom, "@_0 lit = @_1 lit")
    assert run.code == 2
    assert "the dimensions of this module are NzNat" in run.out


def test_a_renaming_does_not_identify_operators(prove):
    run = prove(MERGED, "b = 1")
    assert run.code == 2
    assert "would make two operators of TWO one" in run.out


def test_a_constraint_that_only_large_numbers_meet_is_not_overlooked(prove):
    assert prove(FACTORS, "k = 3").verdicts["goal"] in ("open", "proved")
