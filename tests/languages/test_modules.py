import pytest
from spec_workbench import LISTS, library, module, ranks, refusal, term

from hiddenprove.logic.declarations import Role

MONOIDS = """
spec* MONOID
sort Elt
op e : -> Elt
op _;_ : Elt Elt -> Elt [assoc]
eq [unit]: e ; X:Elt = X .

spec! TWICE{X :: MONOID}
op thrice : Elt -> Elt
op origin : -> Elt
eq thrice(Y:Elt) = Y ; Y ; Y .
eq origin = e .
"""


def shown(notation):
    return [notation.show_sentence(sentence) for sentence in notation.theory.sentences]


def test_a_generic_module_keeps_its_parameter_loose_and_its_axioms():
    notation = module(MONOIDS, "TWICE")
    assert [sentence.label for sentence in notation.theory.sentences] == ["unit", "", ""]
    assert not term(notation, "e").sort.declaration.tight
    assert term(notation, "V:X$Elt") is term(notation, "V:Elt.X") is term(notation, "V:Elt")


def test_an_instance_does_not_assume_the_parameters_axioms():
    loaded = library(MONOIDS + "spec M\npr TWICE{INT{op e -> 1, op _;_ -> _-_}}")
    assert shown(loaded.module("M")) == ["∀ Y:Int . thrice(Y) = Y - (Y - Y)", "origin = 1"]
    assert [w.message.split(",")[0] for w in loaded.warnings] == [
        "INT does not state `assoc` for `_;_`",
        "INT does not state the axiom unit",
    ]


def test_no_warning_where_the_actual_module_states_the_axioms():
    loaded = library(
        MONOIDS + "spec WORD\nsort W\nop nil : -> W\nop _;_ : W W -> W [assoc]\n"
        "eq nil ; V:W = V .\nview V from MONOID to WORD { sort Elt -> W, op e -> nil }\n"
        "spec M\npr TWICE{V}\nspec N{Z :: MONOID}\npr TWICE{Z}"
    )
    assert loaded.warnings == []
    assert shown(loaded.module("M"))[-1] == "origin = nil"


def test_two_instances_share_nothing():
    notation = module(LISTS + "spec M\npr LIST{COLOUR} + LIST{SHAPE}")
    assert term(notation, "red, red").sort is not term(notation, "round, round").sort
    assert "ambiguous" in refusal(term, notation, "limit").message
    for op in (*notation.theory.signature.named["limit"], *notation.theory.signature.named["nil"]):
        assert term(notation, notation.show(op())) is op()
    assert len(notation.theory.sentences) == 4


def test_one_instance_is_shared_however_it_is_reached():
    notation = module(
        LISTS + "spec A\npr LIST{COLOUR}\nspec B{Y :: ELEM}\npr LIST{Y}\n"
        "spec M\npr A . pr B{COLOUR} . pr LIST(X <= COLOUR)"
    )
    assert ranks(notation, "size") == ["List -> Nat"]
    assert len(notation.theory.sentences) == 2


def test_two_parameters_of_one_theory_share_nothing():
    notation = module(
        "spec* T\ninc TRIV\npr NAT\nop k : -> Nat\nspec M{X Y :: T}\nvar A : X$Elt\nvar B : Elt.Y"
    )
    assert term(notation, "A").sort.kind is not term(notation, "B").sort.kind
    assert term(notation, "k.X") is term(notation, "X$k") is not term(notation, "k.Y")
    assert term(notation, "k.X + k.Y") is term(notation, "k.Y + k.X")
    assert "`Elt.X` or `Elt.Y`" in refusal(term, notation, "C:Elt").message


def test_renaming_tells_instances_apart():
    notation = module(
        LISTS + "spec M\npr LIST{COLOUR} * {sort List -> Colours, op nil -> blank, op _,_ -> _&_}"
        "\npr LIST{LIST{SHAPE} * {sort List -> Row, op _,_ -> __}}"
    )
    assert term(notation, "red & blank") is term(notation, "red")
    assert term(notation, "red & green").sort.name == "Colours"
    assert term(notation, "round square").sort.name == "Row"


def test_parameters_can_be_bound_one_at_a_time():
    notation = module(
        LISTS + "spec PAIR{A :: ELEM, B :: ELEM}\nsort Pair\nop <_;_> : A$Elt B$Elt -> Pair\n"
        "spec HALF\npr PAIR{B <= NAT}\nspec M\npr HALF{BOOL}"
    )
    assert ranks(notation, "<_;_>") == ["Bool Nat -> Pair"]


def test_an_importer_overloads_an_imported_operator():
    notation = module(LISTS + "spec M\npr LIST{COLOUR}\nop size : Colour -> NzNat")
    assert term(notation, "size(red)").op is term(notation, "size(nil)").op
    assert term(notation, "size(red)").sort.name == "NzNat"


def test_an_instances_own_operator_does_not_become_a_built_in():
    notation = module("spec G{X :: TRIV}\nop _+_ : Elt Elt -> Elt\nspec M\npr G{NAT}")
    assert [op.role for op in notation.theory.signature.named["_+_"]] == [Role.ADD, Role.FREE]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pr LIST{COLOUR, SHAPE}", "LIST takes 1 parameter"),
        ("pr COLOUR{NAT}", "COLOUR takes 0 parameters"),
        ("pr LIST{Y <= NAT}", "unknown parameter `Y`"),
        ("pr TWICE{COLOUR}", "it has no operator `e : -> Colour`"),
        ("pr TWICE{NAT{op e -> 1 < 2}}", "not of rank -> Nat"),
        ("pr LIST{NAT{sort Item -> Nat}}", "the view maps `Item`"),
        ("pr LIST{COLOUR} * {op sise -> n}", "did you mean `size`"),
        ("pr LIST{COLOUR} * {sort List -> Colour}", "already has a sort Colour"),
        ("pr LIST{COLOUR}\neq size(L) = 0", "unknown name `L`"),
        ("pr " + "(" * 100 + "NAT" + ")" * 100, "limit"),
        ("spec G{X :: TRIV}\nop k : -> Elt [ctor]\nspec N\npr G{NAT}", "cannot gain"),
        ("spec G{X Y :: TRIV}\n[X$Elt < Y$Elt]\nspec N\npr G{INT, NAT}", "cycle"),
        ("spec G{X Y :: TRIV}\n[X$Elt < Y$Elt]\nspec N\npr G{BOOL, NAT}", "cannot be put below"),
    ],
)
def test_refuses(text, cause):
    assert cause in refusal(library, f"{LISTS}{MONOIDS}spec M\n{text}").message
