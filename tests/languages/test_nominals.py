import pytest
from spec_workbench import BANK, fragment, library, module, ranks, refusal, sentence, term

from hiddenprove.languages.library import Library

M = module(BANK, "BANK")


def test_flexible_operators_take_the_dimensions_that_they_do_not_ignore():
    assert ranks(M, "balance") == ["Day Owner -> Nat"]
    assert ranks(M, "fee") == ["Day Owner Nat -> Nat"]
    assert ranks(M, "rate") == ["Day -> Nat"]
    assert ranks(M, "cap") == ["-> Nat"]
    assert [axiom.label for axiom in M.theory.sentences] == ["(2)", "(3)"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("@_O @_D balance", "@_D @_O balance"),
        ("@_E @_O @_{D} balance", "@_D @_O balance"),
        ("@_D @_O rate", "@_D rate"),
        ("@_pay(D,O) rate", "@_{pay(D, O)} rate"),
        ("@_D (rate + @_E rate)", "@_D rate + @_E rate"),
        ("@_D s rate * 2", "s @_D rate * 2"),
        ("@_D @_O fee(rate)", "@_D @_O fee(@_D rate)"),
        ("@_D @_O @_clerk balance", "@_D @_{@_D @_O clerk} balance"),
    ],
)
def test_the_innermost_at_fixes_a_dimension(text, shown):
    assert M.show(term(M, text)) == shown
    assert term(M, shown) is term(M, text)


def test_an_unfixed_dimension_is_one_variable_of_the_sentence():
    read = sentence(M, "@_D balance = @_E balance")
    assert read.left.args[1] is read.right.args[1]
    assert read.left.args[1].op.name not in M.theory.variables
    assert sentence(M, M.show_sentence(read)).left is read.left


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("@_D balance = 0", "`balance` depends on Owner"),
        ("@_D rate + rate = 0", "`rate` depends on Day"),
        ("@_N cap = 0", "the dimensions of this module are Day and Owner"),
    ],
)
def test_a_condition_must_fix_every_dimension(text, cause):
    assert cause in refusal(M.condition, fragment(text), {}).message


@pytest.mark.parametrize(
    "axiom",
    [
        "@_D @_O balance = @_D @_P balance if O = P",
        "@_first @_O balance = @_first @_P balance",
        "@_D @_O fee(N) = @_E @_O fee(K:Nat)",
        "@_D @_O fee(Z:Zero) = @_E @_O fee(Z)",
    ],
)
def test_only_a_fully_general_axiom_removes_a_dimension(axiom):
    notation = module(f"{BANK}(4) {axiom}", "BANK")
    assert (ranks(notation, "balance"), ranks(notation, "fee")) == (
        ranks(M, "balance"),
        ranks(M, "fee"),
    )
    assert notation.theory.sentences[-1].label == "(4)"


def test_importers_keep_operators_flexible():
    loaded = library(
        BANK + "spec PLAIN\npr BANK\nop k : -> Nat\neq rate = k\n"
        "spec MORE\npr BANK\nop debt : -> Nat\neq @_first debt = 0"
    )
    assert ranks(loaded.module("PLAIN"), "k") == ["-> Nat"]
    assert loaded.module("PLAIN").theory.sentences[-1].left.args[0].is_variable
    assert ranks(loaded.module("MORE"), "debt") == ["Day Owner -> Nat"]


def test_a_hidden_dimension_makes_observers_and_constructors_stay_rigid():
    notation = module("spec M\n*[ H ]*\nop h : -> H [ctor]\nop on : -> Bool\neq @_h on = true")
    assert term(notation, "@_h on").op.declaration.behavioural
    assert ranks(notation, "h") == ["-> H"]


def test_a_flexible_operator_has_no_equational_attributes():
    assert "[rigid]" in refusal(library, BANK + "op _&_ : Nat Nat -> Nat [comm]").message


@pytest.mark.parametrize("name", ["printed", "repaired", "shared-pids"])
def test_qlock(shared, name):
    loaded = Library()
    loaded.load(shared / "qlock" / f"{name}.spec")
    qlock = loaded.module("QLOCK")
    assert [ranks(qlock, op)[0] for op in ("pid", "sq", "pc", "top")] == [
        "Agent -> Pid",
        "Sys -> Sequence",
        "Sys Agent -> Label",
        "Sequence -> Sequence",
    ]
    assert ["`top` is partial" in warning.message for warning in loaded.warnings] == [True]
    signature = qlock.theory.signature
    for axiom in qlock.theory.sentences:
        assert sentence(qlock, qlock.show_sentence(axiom)).claim(signature) == axiom.claim(
            signature
        )
