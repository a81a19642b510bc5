"""What a proof about a TLA+ module rests on: its configuration, assumptions and premises."""

import pytest
from tla_proving import module

from hiddenprove import api
from hiddenprove.languages.tla.modules import load_module
from hiddenprove.models.tla.constants import instances
from hiddenprove.scripts.statements import Development
from hiddenprove.scripts.tla.caveats import contradictory_assumptions, translation_caveats

COUNTER = "VARIABLE n\nSpec == n = 0 /\\ [][n < 5 /\\ n' = n + 1]_n\nInv == n >= 0\n"
THEOREM = "theorem t in M : Spec => []Inv .\n"


def stated(folder, body, proofs=THEOREM):
    module(folder, body)
    return Development(folder / "m.proof", f"load M.tla\n{proofs}").statements["t"]


def caveats(folder, body, proofs=THEOREM):
    statement = stated(folder, body, proofs)
    return translation_caveats(statement.notation, statement.formula)


@pytest.mark.parametrize(
    ("constants", "assumption"),
    [
        ("N", "N \\in Nat /\\ N > 100 /\\ N < 102"),
        ("N, T, F", "N \\in Nat /\\ T \\in Nat /\\ N > 3 * T /\\ T >= F /\\ F > 1"),
        ("D", "D \\in Int /\\ D < 0"),
        ("Q, A", "Q \\subseteq SUBSET A /\\ Q # {} /\\ \\A p, q \\in Q : p \\cap q # {}"),
        ("Root, Node", "Root \\in Node /\\ Cardinality(Node) = 5"),
        ("Nil, V", "Nil \\notin V /\\ V # {}"),
        ("f, S", "f \\in [S -> S] /\\ S # {} /\\ \\A x \\in S : f[x] # x"),
        ("w, S", "w \\in [S -> Nat \\ {0}] /\\ \\A x, y \\in S : w[x] = w[y] => x = y"),
        ("r", "r \\in [size : Nat, tag : STRING] /\\ r.size > 1"),
        ("q, S", "q \\in Seq(S) /\\ Len(q) = 2"),
        ("Good, Bad, All", "All = Good \\cup Bad /\\ Good \\cap Bad = {} /\\ Bad # {}"),
        ("Ballots", "Nat \\subseteq Ballots"),
        ("Ballots", "Ballots = Nat /\\ 7 \\in Ballots"),
        ("Ok(_)", "\\A x : Ok(x) \\in BOOLEAN"),
        ("Cost(_)", "\\A k \\in Nat : Cost(k) \\in Nat \\ {0}"),
        ("Lt(_, _), S", "S # {} /\\ \\A a, b \\in S : a # b <=> (Lt(a, b) # Lt(b, a))"),
    ],
)
def test_assumptions_that_an_instance_satisfies_need_no_caveat(tmp_path, constants, assumption):
    assert caveats(tmp_path, f"CONSTANTS {constants}\nASSUME {assumption}\n{COUNTER}") == ()


@pytest.mark.parametrize(
    ("constants", "assumption"),
    [
        ("N", "N \\in Nat /\\ N * N = 2"),
        ("S", "S \\subseteq Nat /\\ \\A k \\in Nat : \\E m \\in S : m > k /\\ m < k + 1"),
        ("F(_)", "\\A k \\in Nat : F(k) \\in Nat /\\ F(k + 1) < F(k)"),
        ("S", "Nat \\subseteq S /\\ 3 \\notin S"),
        ("P(_)", "\\A x : P(x) /\\ ~P(1)"),
    ],
)
def test_no_instance_is_found_for_false_assumptions(tmp_path, constants, assumption):
    path = module(tmp_path, f"CONSTANTS {constants}\nASSUME {assumption}\n{COUNTER}")
    assert not any(instances(load_module(path, None), 3))


def test_the_caveat_stands_at_the_first_assumption_without_an_instance(tmp_path):
    body = f"CONSTANT N\nASSUME N \\in Nat\nAXIOM N * N = 2\nASSUME N > 0\n{COUNTER}"
    assert [(c.kind, c.line) for c in caveats(tmp_path, body)] == [("axiom", 5)]


def test_contradictory_assumptions_are_named(tmp_path):
    body = f"CONSTANT N\nASSUME N \\in Nat\nASSUME N < 0\n{COUNTER}"
    assert contradictory_assumptions(stated(tmp_path, body).notation).endswith("M.tla:4, M.tla:5")


@pytest.mark.parametrize(
    ("above", "below"), [("load S.cfg", ""), ("", "load S.cfg"), ("load small.proof", "")]
)
def test_a_configuration_is_given_wherever_it_is_loaded(tmp_path, above, below):
    (tmp_path / "S.cfg").write_text('CONSTANTS N = {2, "a", b} Inv <- Other')
    (tmp_path / "small.proof").write_text("load M.tla\nload S.cfg\n")
    body = f"CONSTANT N\n{COUNTER}Other == TRUE"
    (caveat,) = caveats(tmp_path, body, f"{above}\n{THEOREM}{below}")
    assert caveat.kind == "configuration"
    assert caveat.message.endswith('S.cfg sets: N = {2, "a", b}, Inv <- Other')


def test_a_configuration_that_sets_nothing_needs_no_caveat(tmp_path):
    (tmp_path / "S.cfg").write_text("SPECIFICATION Spec INVARIANT Inv")
    assert caveats(tmp_path, COUNTER, f"load S.cfg\n{THEOREM}") == ()


def test_a_specification_without_initial_states_is_vacuous(tmp_path):
    (caveat,) = caveats(tmp_path, COUNTER.replace("n = 0", "n = 0 /\\ n = 1"))
    assert (caveat.kind, caveat.message[:19]) == ("vacuous", "no state is initial")


@pytest.mark.parametrize(
    ("invariant", "kinds"),
    [
        ('c = "gren" => FALSE', []),
        ('c = "green" => c # "red"', []),
        ('c = "gren" => c = "red"', ["vacuous"]),
        ('\\A k \\in 1..2 : k = 3 => c = "red"', ["vacuous"]),
    ],
)
def test_a_premise_that_never_holds_is_vacuous(tmp_path, invariant, kinds):
    body = f'VARIABLE c\nSpec == c = "red" /\\ [][c\' = "green"]_c\nInv == {invariant}'
    assert [caveat.kind for caveat in caveats(tmp_path, body)] == kinds


def test_a_printed_translation_is_not_taken_on_trust(tmp_path):
    (tmp_path / "m.spec").write_text(api.translate(module(tmp_path, COUNTER)).text, "utf-8")
    text = "load m.spec\ntheorem t in M : Inv(S) ."
    (caveat,) = translation_caveats(Development(tmp_path / "m.proof", text).own[0].notation)
    assert caveat.kind == "axiom"
    assert "may have been edited" in caveat.message
