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
SYSTEM = """
{kind} M
{sort}
op init : -> Sys [ctor]
ops wait rest : Sys -> Sys [ctor]
op other : -> Sys
op break : Sys -> Sys
op merge : Sys Sys -> Sys
ops ok armed : Sys -> Bool
vars S T : Sys
eq ok(init) = true .
eq ok(wait(S)) = ok(S) .
eq ok(rest(S)) = ok(S) .
"""
STREAMS = """
spec* M
pr NAT
*[ Stream ]*
op _&_ : Nat Stream -> Stream [ctor]
op zeros : -> Stream
bop last : Stream -> Nat
var S : Stream
eq last(zeros) = 0 .
eq last(N:Nat & S) = last(S) .
"""
LONG = """
spec! M
pr NAT
sort List
op nil : -> List [ctor]
op cons : Bool List -> List [ctor]
op length : List -> Nat
op found : -> Bool
var L : List
eq length(nil) = 0 .
eq length(cons(B:Bool, L)) = length(L) + 1 .
(1) found if length(L) > 30
"""
WORDS = """
spec! M
sorts Letter Word
subsort Letter < Word
op __ : Word Word -> Word [ctor assoc {idem}]
vars X Y Z : Letter
{axiom}
"""
WIDER = """
spec* M
pr NAT
sort Value
subsort Nat < Value
op _+_ : Value Value -> Value
vars V W : Value
"""
UNITAL = """
spec! M
pr NAT
sorts Item List
subsort Item < List
op nil : -> List [ctor]
op _;_ : Item List -> List [ctor id: nil]
op length : List -> Nat
var L : List
eq length(nil) = 0 .
eq length(I:Item ; L) = length(L) + 1 .
"""
INTRUDER = """
{kind} M
sort Prin
op intruder : -> Prin [ctor]
op honest : Prin -> Bool
var P : Prin
eq honest(P) = {honest} .
"""
FLEXIBLE = """
spec* M
sort Sys
op init : -> Sys {attributes}
op step : Sys -> Sys [ctor]
op before : -> Sys
op lit : -> Bool
var S : Sys
(1) @_{{step(S)}} lit = true
(2) @_{{step(S)}} before = S
(3) @_init lit = true
"""
CIRCULAR = """
spec* M
pr NAT
ops f g : Nat -> Nat
var N : Nat
eq f(N) = {right} + 1 .
eq g(N) = f(N) .
"""
TAGGED = """
spec* TAGS{X :: TRIV, Y :: TRIV}
op tag : X$Elt -> Bool
ops tag second : Y$Elt -> Bool
eq tag(A:X$Elt) = true .
eq second(B:Y$Elt) = tag(B:Y$Elt) .
spec* M
pr TAGS{NAT, NAT}
"""
PAIRS = """
spec! M
sort Tree
ops a b : -> Tree [ctor]
op pair : Tree Tree -> Tree [ctor comm idem]
op all-a : Tree -> Bool
vars X Y : Tree
eq all-a(a) = true .
eq all-a(b) = false .
eq all-a(pair(X, Y)) = all-a(X) and all-a(Y) .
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
    assert prove(PEEKING, f"∀ S, T . secret(S) = secret(T) if {equal}").code == 1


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


def test_a_constraint_that_only_long_lists_meet_is_not_overlooked(prove):
    assert prove(LONG, "found").verdicts["goal"] in ("open", "proved")


@pytest.mark.parametrize(("kind", "sort"), [("spec!", "sort Sys"), ("spec*", "*[ Sys ]*")])
@pytest.mark.parametrize(
    "axioms",
    [
        "eq ok(other) = false .",
        "eq ok(merge(S, T)) = false .",
        "(1) not ok(break(S))",
        "(1) ok(S) = not ok(break(S))",
        "eq ok(break(S)) = false if armed(S) .\neq break(S) = wait(S) if not armed(S) .",
        "eq ok(break(wait(S))) = false .\neq break(init) = init .",
    ],
    ids=["initial", "binary", "negated", "on the right", "conditional", "idle"],
)
def test_induction_covers_every_way_to_describe_an_unmarked_state(prove, kind, sort, axioms):
    run = prove(SYSTEM.format(kind=kind, sort=sort) + axioms, "ok(S)")
    assert run.verdicts["goal"] in ("refuted", "open")
    assert "read as a constructor of Sys" in run.out


def test_an_observed_stream_does_not_become_a_base_case(prove):
    run = prove(STREAMS, "last(S) = 0")
    assert run.verdicts["goal"] != "proved"
    assert "read as a constructor" not in run.out


@pytest.mark.parametrize(
    ("spec", "sentence"),
    [
        (WORDS.format(idem="idem", axiom=""), "X Y Z Y X Y Z = X Y Z"),
        (WORDS.format(idem="", axiom="eq W:Word W:Word = W:Word ."), "X X X X X X X = X"),
        (WIDER, "V + W = 3 if V = 1 ∧ W = 2"),
    ],
    ids=["idem", "repeats", "overloads"],
)
def test_two_spellings_of_one_value_refute_nothing(prove, spec, sentence):
    assert prove(spec, sentence).verdicts["goal"] in ("open", "proved")


def test_an_identity_without_associativity_does_not_stop_the_search(prove):
    assert prove(UNITAL, "length(L) <= 1").verdicts["goal"] == "refuted"


@pytest.mark.parametrize(
    ("kind", "honest", "closed"),
    [("spec!", "P != intruder", True), ("spec*", "P != intruder", False), ("spec!", "true", False)],
)
def test_a_tight_sort_of_one_element_gives_a_caveat_if_it_matters(prove, kind, honest, closed):
    run = prove(INTRUDER.format(kind=kind, honest=f"({honest})"), "not honest(P)")
    assert ("every Prin to be `intruder`" in run.out) == closed


@pytest.mark.parametrize(("attributes", "warned"), [("", 1), ("[ctor]", 0), ("[rigid]", 0)])
def test_a_flexible_initial_state_draws_a_warning(prove, attributes, warned):
    run = prove(FLEXIBLE.format(attributes=attributes), "@_{step(S)} lit")
    assert run.out.count("is flexible") == warned


@pytest.mark.parametrize("right", ["f(N)", "g(N)"])
def test_a_value_defined_as_its_own_successor_is_inconsistent(prove, right):
    assert prove(CIRCULAR.format(right=right), "f(0) = 0").verdicts["goal"] == "inconsistent"


def test_an_instance_does_not_identify_operators(prove):
    run = prove(TAGGED, "second(0)")
    assert run.code == 2
    assert "would make two operators `tag` one" in run.out


@pytest.mark.parametrize(
    ("sentence", "verdict"), [("pair(X, X) = X", "proved"), ("all-a(pair(X, X))", "refuted")]
)
def test_idempotence_without_associativity(prove, sentence, verdict):
    assert prove(PAIRS, sentence).verdicts["goal"] == verdict
