"""`refuted` and the warnings speak of the same models as `proved`."""

import pytest
from small_theories import formula, workspace

from hiddenprove.admission.actions import Survey
from hiddenprove.logic.terms import variables
from hiddenprove.models.equational import refute
from hiddenprove.models.equational.definitions import Definitions
from hiddenprove.models.equational.instance import FiniteInstance
from hiddenprove.models.equational.machines import machines


def is_refuted(text, module, claim):
    space = workspace(text, module)
    return refute(space.notation, formula(space, claim)) is not None


def test_variables_of_two_parameters_stay_distinct():
    text = """
    spec! LINK{A :: TRIV, B :: TRIV}
      op linked : A$Elt B$Elt -> Bool .
      eq linked(E:A$Elt, E:B$Elt) = true .
    spec! M
      pr LINK{BOOL, BOOL} .
    """
    assert not is_refuted(text, "M", "linked(true, false)")
    assert is_refuted(text, "M", "not linked(true, false)")


TOWERS = """
spec! M
  pr NAT .
  sorts Side Tower .
  ops up down : -> Side [ctor] .
  op base : -> Tower [ctor] .
  op floor : Tower -> Tower [ctor] .
  op height : Tower -> Nat .
  op lean : Tower -> Side .
  op same : Side -> Side .
  var T : Tower . var D : Side .
  eq height(base) = 0 .
  eq height(floor(T)) = height(T) + 1 .
  eq same(D) = D .
"""


@pytest.mark.parametrize(
    "axioms",
    [
        "ceq up = down if height(T) = 300 [nonexec] .",
        "ceq up = down if height(T) = 5 * 5 * 5 [nonexec] .",
        "(1) height(T) < 5 * 5 * 5 ∨ up = down",
        "(1) height(T) > 5 * 5 * 5 → up = down",
        "eq lean(T) = if height(T) = 300 then down else up fi . eq same(lean(T)) = up .",
    ],
)
def test_a_constraint_that_small_values_do_not_reach_bars_a_refutation(axioms):
    assert not is_refuted(TOWERS + axioms, "M", "up = down")


@pytest.mark.parametrize("law", ["(1) height(T) >= 0", "(1) height(T) = 0 → T = base"])
def test_a_law_that_was_put_to_the_test_does_not(law):
    assert is_refuted(TOWERS + law, "M", "height(T) < 2")


def tank(guard, declarations="", parameter=""):
    call = "fill(S, X)" if parameter else "fill(S)"
    return f"""
    spec* M
      pr NAT
      sort Pump
      {declarations}
      *[ Tank ]*
      op new : -> Tank [ctor]
      bop fill : Tank {parameter} -> Tank [ctor]
      bop full : Tank -> Bool
      var S : Tank
      var X : {parameter or "Nat"}
      eq full(new) = false .
      eq full({call}) = (full(S) or {guard}) .
    """


def said(text):
    definitions = Definitions(workspace(text, "M").theory)
    (machine,) = machines(definitions)
    return [d.severity for d in Survey(FiniteInstance(definitions, 2), machine).idle_actions()]


@pytest.mark.parametrize("name", ["room", "capacity", "limit", "max", "k", "volume"])
def test_an_open_constant_is_tried_with_several_values_whatever_its_name(name):
    text = tank(f"{name} > 3", f"op {name} : -> Nat")
    assert said(text) == []
    assert is_refuted(text, "M", "full(S) = false")


@pytest.mark.parametrize(
    "text",
    [
        tank("(a and b and not c)", "ops a b c : -> Bool"),
        tank("(ok(X) and not ok(main))", "op ok : Pump -> Bool\n op main : -> Pump", "Pump"),
        tank("(low * low > high + 1000)", "ops low high : -> Nat"),
        tank("(X * X > 100000)", parameter="Nat"),
    ],
)
def test_an_action_that_can_fire_gets_no_warning(text):
    assert "warning" not in said(text)


@pytest.mark.parametrize("text", [tank("false"), tank("(a and not a)", "op a : -> Bool")])
def test_an_action_that_no_choice_lets_fire_gets_one(text):
    assert said(text) == ["warning"]


@pytest.mark.parametrize(
    ("claim", "sorts"),
    [
        ("∀ I, N:Nat . I + N >= 0", ["Int", "Nat"]),
        ("∀ I N : Nat . I + N >= 0", ["Nat", "Nat"]),
        ("∀ K, N:Nat . K + N >= 0", ["Nat", "Nat"]),
        ("∀ I, B:Bool . I or B", ["Bool", "Bool"]),
    ],
)
def test_a_declared_variable_keeps_its_sort_before_a_comma(claim, sorts):
    space = workspace("spec! M\n pr INT\n var I : Int", "M")
    found = sorted(variables(formula(space, claim)), key=lambda v: v.op.name in "NB")
    assert [variable.sort.name for variable in found] == sorts
