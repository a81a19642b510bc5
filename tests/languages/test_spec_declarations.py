import pytest
from spec_workbench import library, module, ranks, refusal, term

from hiddenprove.logic.declarations import Role


@pytest.mark.parametrize(
    "text",
    [
        "spec M\nsorts A B\nsubsort A < B\nop f : A -> B\nvar X : A\neq f(X) = X",
        "spec M sorts A, B. subsorts A<B. op f:A->B. var X:A. eq f(X) = X. end",
        "spec M\neq f(X)\n = X\nvar X : A\nop f :\nA\n→ B\n[ A < B ]\nend\n",
        "spec M -- c\n[A < B] op f : A -> B {memo} . ** c\n--- c\neq f(X:A) = X .*** c",
    ],
)
def test_layouts(text):
    notation = module(text)
    assert [notation.show_sentence(s) for s in notation.theory.sentences] == ["∀ X:A . f(X) = X"]


def test_an_indented_call_continues_the_axiom_even_if_named_like_a_keyword():
    notation = module("spec M\nsort A\nops f inc : A -> A\neq f(X:A) =\n  inc(X)\nsort B")
    assert notation.theory.sentences[0].right.op.name == "inc"


def test_operator_names():
    notation = module(
        "spec M\nsort A\nops a, is_b : -> A\nops _,_ (_ . _) _:_ _::_ : A A -> A\npred up? : A"
    )
    assert [term(notation, f"a {sign} is_b").op.name for sign in (",", ".", ":", "::")] == [
        "_,_", "_._", "_:_", "_::_",
    ]  # fmt: skip
    assert term(notation, "a :: A").op.role is Role.MEMBER
    assert ranks(notation, "up?") == ["A -> Bool"]


def test_sorts_know_their_module():
    loaded = library("spec! A\n*[ H ]*\nhidden sort G\nspec* M\npr A\nsort V\nbop o : H -> V")
    signature = loaded.module("M").theory.signature
    facts = {d.name: (d.module, d.hidden, d.tight) for d in signature.sorts}
    assert (facts["H"], facts["G"]) == (("A", True, True),) * 2
    assert facts["V"] == ("M", False, False)
    assert signature.named["o"][0].declaration.behavioural


def test_idem_is_an_axiom():
    notation = module("spec M\nsort A\nop _|_ : A A -> A [assoc comm idem]")
    assert notation.show_sentence(*notation.theory.sentences) == "∀ X:A . X | X = X"


def test_a_module_named_nat_is_not_built_in():
    notation = module("spec! NAT\nsort Nat\nop 0 : -> Nat\nop _+_ : Nat Nat -> Nat", "NAT")
    total = term(notation, "0 + 0")
    assert {total.op.role, total.args[0].op.role} == {Role.FREE}
    assert not total.sort.declaration.builtin


def test_a_wider_overload_of_a_built_in_has_no_role():
    notation = module("spec M\npr NAT\n[Nat < Big]\nop inf : -> Big\nop _+_ : Big Big -> Big")
    assert term(notation, "inf + 1").op.role is Role.FREE
    assert term(notation, "1 + 1").op.role is Role.ADD


@pytest.mark.parametrize(
    ("body", "place", "cause"),
    [
        ("sort A\nopp f : -> A", "3:1", "unknown keyword `opp`; did you mean `op`"),
        ("sort Agent\nop f : Agnet -> Agent", "3:8", "did you mean `Agent`"),
        ("pr NATS", "2:4", "did you mean `NAT`"),
        ("sort A\nop f : A", "3:8", "expected `->`"),
        ("sort A\nop f A -> A", "3:1", "expected `:`"),
        ("sort A\nop a b : -> A", "3:4", "use `ops`"),
        ("sort A\nop _+_ : A -> A", "3:4", "2 places"),
        ("sort A\nop _=_ : A A -> Bool", "3:4", "reserved"),
        ("sort A\nop _**_ : A A -> A", "3:4", "comments"),
        ("sort A\nop f : A -> A [asoc]", "3:16", "did you mean `assoc`"),
        ("sort A\nop f : A -> A [comm]", "3:16", "two arguments"),
        ("sort A\nop f : A A -> A [id: e]", "3:22", "unknown constant"),
        ("sort A\nop f : A A -> A [prec 999]", "3:23", "0 to 127"),
        ("sort A\nop f : A -> A [ctor", "3:15", "never closed"),
        ("sort A\nbop f : A -> A", "3:1", "hidden sort"),
        ("sorts A B\nsubsort A < B < A", "3:13", "cycle"),
        ("sort A\n*[ H ]*\nsubsort A < H", "4:9", "hidden"),
        ("sort A\nop a : -> A\nvar a : A", "4:5", "is a constant"),
        ("sorts A B\nvar X : A\nvar X : B", "4:5", "already has sort A"),
        ("sort A\nop a : -> A\nceq a = a", "4:1", "needs a condition"),
        ("sort A\nop a : -> A\neq a = 1", "4:8", "numerals need NAT"),
        ("end\nsort A", "3:1", "outside a module"),
        ("spec M", "2:6", "already defined, at t.spec:1:6"),
        ("spec BOOL", "2:6", "built in"),
        ("pr NAT\nsort Nat", "3:6", "already imported"),
        ("pr INT\nop _-_ : Nat Nat -> Nat", "3:4", "is built in"),
        ("pr NAT\nop inf : -> Nat [ctor]", "3:4", "cannot gain the constructor"),
        ("op maybe : -> Bool [ctor]", "2:4", "cannot gain the constructor"),
        ("pr INT\nsubsort NzInt < Nat", "1:6", "NzInt cannot be put below Nat"),
        ("pr NAT\n[Bool < Mid < Nat]", "1:6", "Bool cannot be put below Nat"),
        ("pr NAT * {sort Nat -> N}", "2:16", "cannot be renamed"),
        ("pr NAT * {op _+_ -> _-_}", "2:14", "cannot be renamed"),
    ],
)
def test_refuses(body, place, cause):
    error = refusal(library, f"spec M\n{body}")
    assert (str(error.position), cause in error.message) == (f"t.spec:{place}", True), error


PARTIAL = """
spec M
pr INT
[Item Gap < Row]
op none : -> Row
op gap : -> Gap
ops head first : Row -> Item
op weigh : Item -> Nat
var R : Row
"""


def test_a_greater_right_side_widens_the_operator_and_those_defined_by_it():
    loaded = library(PARTIAL + "eq first(R) = head(R)\neq head(none) = none\nspec N\npr M")
    for name in "MN":
        assert ranks(loaded.module(name), "head") == ranks(loaded.module(name), "first")
        assert ranks(loaded.module(name), "head") == ["Row -> Row"]
    assert sorted(warning.position.line for warning in loaded.warnings) == [10, 11]
    assert term(loaded.module("M"), "weigh(head(none))").sort.name == "?Int"


def test_an_unrelated_right_side_widens_to_a_common_sort():
    assert ranks(module(PARTIAL + "eq head(none) = gap"), "head") == ["Row -> Row"]


def test_an_importer_widens_only_its_own_view():
    loaded = library(PARTIAL + "spec N\npr M\neq head(none) = none")
    assert ranks(loaded.module("N"), "head") == ["Row -> Row"]
    assert ranks(loaded.module("M"), "head") == ["Row -> Item"]


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("ceq head(R) = R if R :: Item", False),
        ("op head : Gap -> Gap\neq head(gap) = gap", True),
        ("op head : Row -> Row\neq head(none) = none", True),
        ("eq abs(weigh(I:Item)) = -1", True),
        ("op box : Row -> Item [ctor]\neq box(none) = none", True),
    ],
)
def test_no_widening(text, warned):
    loaded = library(PARTIAL + text)
    assert "Row -> Item" in ranks(loaded.module("M"), "head")
    assert ["read literally" in warning.message for warning in loaded.warnings] == [True] * warned
