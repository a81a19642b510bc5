"""Reading modules and configurations."""

import pytest
from tla_workbench import STANDARD, write_module

from hiddenprove.languages.tla.behaviours import decompose
from hiddenprove.languages.tla.config import read_config
from hiddenprove.languages.tla.modules import load_module
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.models.tla.evaluation import TlaModel, show

SCALE = r"""
EXTENDS Naturals
CONSTANTS Factor, Adjust(_)
LOCAL Secret == 1
Base == 2
Scaled(n) == Adjust(Factor * n)
Sum[n \in Nat] == IF n = 0 THEN 0 ELSE Factor + Sum[n - 1]
Start == Scaled(Base) + Secret
"""


def value_of(folder, text, config="\\* nothing"):
    write_module(folder, SCALE, "Scale")
    (folder / "M.cfg").write_text(config)
    module = load_module(write_module(folder, STANDARD + text), read_config(folder / "M.cfg"))
    return show(TlaModel(module).evaluate("It"))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Factor == 3\nAdjust(n) == n\nINSTANCE Scale\nSecret == 0\nIt == Start + Secret", "7"),
        ("S == INSTANCE Scale WITH Factor <- 2, Adjust <- LAMBDA n : -n\nIt == S!Start", "-3"),
        ("Adjust(n) == n\nS(Factor) == INSTANCE Scale\nIt == S(S(2)!Start)!Sum[3]", "15"),
        ("Adjust(n) == n\nIt == {LET S == INSTANCE Scale IN S!Start : Factor \\in 1..2}", "{3, 5}"),
        ("Adjust(n) == n\nS(Factor)==INSTANCE Scale\nG(F(_)) == F(5)\nIt == G(S(2)!Scaled)", "10"),
        ("---- MODULE In ----\nCONSTANT K\nV == K\n====\nK == 4\nINSTANCE In\nIt == V", "4"),
        ("THEOREM T == 1 < 2\n<1>1. TRUE BY Unknown\n<1> QED OBVIOUS\nIt == T", "TRUE"),
        ('(* a (* nested " *) ==== *) It == "(* \\\\*" \\* (* open', '"(* \\\\*"'),
    ],
)  # fmt: skip
def test_instances_proofs_and_comments(tmp_path, text, value):
    assert value_of(tmp_path, text) == value


def test_a_tab_reaches_the_next_eighth_column(tmp_path):
    assert value_of(tmp_path, "It == /\\ FALSE\n      /\\ TRUE\n\t\\/ TRUE") == "FALSE"
    with pytest.raises(InputError, match=r"M\.tla:4:3: error: unknown name"):
        value_of(tmp_path, "It ==\n\t\tAbsent")


def test_lists_nested_too_deeply_are_refused(tmp_path):
    with pytest.raises(InputError, match="nested deeper"):
        value_of(tmp_path, "It == " + "/\\ \\/ " * 400 + "TRUE")


def test_overrides(tmp_path):
    text = r"""CONSTANTS Factor, Adjust(_), Set
S == INSTANCE Scale
Same(n) == n
Ten == 10
Few == 0..1
None == CHOOSE x : x \notin Set
It == <<S!Start, Nat, Set, None>>"""
    config = """CONSTANTS Factor = -2 Adjust <- Same (* why *) Base <- [Scale] Ten
    Nat <- Few  Set = {a, "b", {TRUE}}  None = None"""
    assert value_of(tmp_path, text, config) == '<<-19, {0, 1}, {a, "b", {TRUE}}, None>>'


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ("It == Lenn(<<>>)", "did you mean `Len`?", 3),
        ("It == Len(1, 2)", "takes 1 argument, not 2", 3),
        ("It == 1\nIt == 2", "already defined", 4),
        ("It == It", "unknown name", 3),
        ("It == @", "EXCEPT", 3),
        ("It == TRUE /\\ TRUE \\/ FALSE", "needs parentheses", 3),
        ("It == TRUE \\/ TRUE /\\ FALSE /\\ TRUE", "needs parentheses", 3),
        ("It == TRUE => TRUE => FALSE", "needs parentheses", 3),
        ("It == [a |-> 1, a |-> 2]", "given twice", 3),
        ("It == SelectSeq(<<>>, 1)", "expected an operator", 3),
        ("A == 1\nIt == (1 +\n 2 ]\nB == 2", "syntax error at `]`", 5),
        ("It == IF 1\n ELSE 2", "syntax error at", 4),
        ("It == SUBSET {1} \\X {2}", "needs parentheses", 3),
        ("(* open\nIt == 1", "never closed", 3),
        ("RECURSIVE F(_)\nIt == 1", "never defined", 3),
        ("INSTANCE Absent", "cannot find module `Absent`", 3),
        ("INSTANCE M", "depends on itself", 3),
        ("INSTANCE Scale", "needs `WITH Factor <- ...`", 3),
        ("INSTANCE Scale WITH Factor <- 1, Adjust <- Len, Base <- 1", "no constant or variable", 3),
        ("(* --algorithm a begin skip; end algorithm *)", "pcal.trans M.tla", 3),
    ],
)
def test_faults_in_modules(tmp_path, text, message, line):
    with pytest.raises(InputError) as error:
        value_of(tmp_path, text)
    assert message in error.value.diagnostic.message
    assert error.value.diagnostic.position.line == line


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("INVARIENT It", "did you mean `INVARIANT`?"),
        ("INIT", "expected a name"),
        ("INIT A INIT B", "given twice"),
        ("CONSTANT It = {1,", "found the end of the file"),
        ("CONSTANT Its = 1", "did you mean `It`?"),
        ("CONSTANT It <- Len", "same parameters"),
        ("CONSTANT Len = 1", "has parameters"),
        ("CHECK_DEADLOCK no", "expected `TRUE` or `FALSE`"),
    ],
)
def test_faults_in_configurations(tmp_path, config, message):
    with pytest.raises(InputError) as error:
        value_of(tmp_path, "It == 1", config)
    assert message in error.value.diagnostic.message
    assert error.value.diagnostic.position.file.endswith("M.cfg")


def test_a_specification_falls_into_its_parts(tmp_path):
    text = r"""VARIABLE x
Next == x' = x
Safe(start) == LET v == x IN x = start /\ [][Next]_v
Spec == Safe(0) /\ WF_x(Next) /\ \A i \in {1} : SF_x(Next)"""
    module = load_module(write_module(tmp_path, text))
    behaviour = decompose(module.formula("Spec"))
    assert list(TlaModel(module).solutions(behaviour.init)()) == [(0,)]
    assert len(behaviour.fairness) == 2
    with pytest.raises(InputError, match="no temporal formula"):
        decompose(module.formula("Next"))


def test_every_outside_module_loads(shared):
    paths = sorted([*shared.glob("corpus/tla/**/*.tla"), *shared.glob("models/**/*.tla")])
    assert [load_module(path).name for path in paths] == [path.stem for path in paths]


def test_a_submodule_sees_the_names_before_it(tmp_path):
    inner = "---- MODULE Inner ----\nCONSTANT s\nSize == Len(s) + Extra\n====\n"
    use = "I == INSTANCE Inner WITH s <- <<1, 2>>\nIt == I!Size\n"
    assert value_of(tmp_path, f"Extra == 10\n{inner}{use}") == "12"
    with pytest.raises(InputError, match="Extra"):
        value_of(tmp_path, f"{inner}Extra == 10\n{use}")


def test_a_submodule_belongs_to_one_instance_of_its_module(tmp_path):
    inner = "---- MODULE Inner ----\nSame == c\n====\n"
    write_module(tmp_path, f"CONSTANT c\n{inner}I == INSTANCE Inner\nValue == I!Same", "Outer")
    uses = "A == INSTANCE Outer WITH c <- 1\nB(n) == INSTANCE Outer WITH c <- n\n"
    assert value_of(tmp_path, f"{uses}It == <<A!Value, B(2)!Value, B(3)!Value>>") == "<<1, 2, 3>>"
