"""Legal TLA+ and SMV that is easy to get wrong."""

import pytest
from tla_proving import module, prove, verdicts

import hiddenprove

CLOCK = "VARIABLE h\nTick == h < 2 /\\ h' = h + 1\nSpec == h = 0 /\\ [][Tick]_h\n"


def explored(folder, body, config="SPECIFICATION Spec INVARIANT Inv"):
    (folder / "M.cfg").write_text(f"{config} CHECK_DEADLOCK FALSE", "utf-8")
    return hiddenprove.explore(module(folder, body))


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("May(A) == ENABLED A\nInv == h < 2 <=> May(Tick)", "checked"),
        ("May(A) == ENABLED A\nInv == May(Tick)", "refuted"),
        ('Inv == DOMAIN "four" = 1..4', "checked"),
    ],
)
def test_an_invariant(tmp_path, claim, verdict):
    assert verdicts(explored(tmp_path, CLOCK + claim)) == {"Inv": verdict}


def test_a_negative_divisor_gets_a_warning_only_where_it_is_met(tmp_path):
    def warnings(divisor):
        report = explored(tmp_path, f"{CLOCK}Inv == 7 \\div ({divisor}) # 99")
        return [each.message for each in report.diagnostics if "divisor" in each.message]

    assert len(warnings("h - 3")) == 1
    assert not warnings("h + 3")


@pytest.mark.parametrize(("again", "exit_code"), [("{a}", 0), ("{b}", 2)])
def test_a_constant_may_be_given_twice_alike(tmp_path, again, exit_code):
    config = f"SPECIFICATION Spec INVARIANT Inv CONSTANTS C = {{a}} C = {again}"
    assert explored(tmp_path, f"CONSTANT C\n{CLOCK}Inv == TRUE", config).exit_code == exit_code


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        ("\\A k \\in {7, 8} : [](h # k)", "proved"),
        ("\\A k \\in {2, 8} : [](h # k)", "refuted"),
        ("[][h' > h]_h", "proved"),
        ("[][h' < 2]_h", "refuted"),
    ],
)
def test_a_property(tmp_path, formula, verdict):
    report = prove(module(tmp_path, f"{CLOCK}P == {formula}"), properties=["P"])
    assert verdicts(report) == {"P": verdict}


COUNTER = "VAR c : 0..2; ASSIGN init(c) := 0; next(c) := (c + 1) mod 3;\n"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (
            f"MODULE main {COUNTER} DEFINE w := [[1, 2], [3, 4], [5, 6]]; INVARSPEC w[c][1] > c",
            "checked",
        ),
        (f"MODULE main {COUNTER} DEFINE w := [1, 2, 0]; INVARSPEC w[c] > c", "refuted"),
        (f"MODULE main {COUNTER} INVARSPEC next(c) != c", "checked"),
        (f"MODULE main {COUNTER} INVARSPEC next(c) > c", "refuted"),
        (f"MODULE part {COUNTER} MODULE main VAR p : part; INVARSPEC c < 2 IN p", "refuted"),
    ],
)
def test_an_smv_invariant(tmp_path, text, verdict):
    (tmp_path / "m.smv").write_text(text, "utf-8")
    assert [r.verdict for r in hiddenprove.explore(tmp_path / "m.smv").results] == [verdict]


def test_a_constant_postcondition_is_a_result(tmp_path):
    config = "SPECIFICATION Spec POSTCONDITION After"
    assert verdicts(explored(tmp_path, f"{CLOCK}After == 1 > 2", config))["After"] == "refuted"


def test_an_overridden_operator_has_the_value_of_its_definition(tmp_path):
    body = r"""
LOCAL INSTANCE Integers
LOCAL INSTANCE FiniteSets
Lists(S) == {f \in [1..Cardinality(S) -> S] : {f[i] : i \in DOMAIN f} = S}
SetToSeq(S) == CHOOSE f \in Lists(S) : TRUE
SetToSeqs(S) == {f \in Lists(S) : TRUE}
====
"""
    for name in ("SequencesExt", "Plain"):
        (tmp_path / f"{name}.tla").write_text(f"---- MODULE {name} ----{body}", "utf-8")
    claim = r"""
Fast == INSTANCE SequencesExt
Slow == INSTANCE Plain
Inv == /\ \A S \in SUBSET {3, 1, 2} :
            Fast!SetToSeq(S) = Slow!SetToSeq(S) /\ Fast!SetToSeqs(S) = Slow!SetToSeqs(S)
       /\ Len(Fast!SetToSeq(1..30)) = 30
"""
    assert verdicts(explored(tmp_path, CLOCK + claim)) == {"Inv": "checked"}


def test_composed_actions_take_one_step(tmp_path):
    body = "VARIABLE h\nUp == h < 4 /\\ h' = h + 1\nSpec == h = 0 /\\ [][Up \\cdot Up]_h\n"
    report = explored(tmp_path, body + "Inv == h % 2 = 0")
    assert (verdicts(report), report.states) == ({"Inv": "checked"}, 3)
