"""Which proofs close a sort or are vacuous, and which must not be said to."""

import pytest

import hiddenprove
from hiddenprove.languages.library import Library
from hiddenprove.logic.agents import agent_sorts

PAIR = "[Who] ops ann bob : -> Who {constr}"
STATE = "*[St]* op go : -> St {constr}"
DOOR = """
mod! SPOT { [Spot] ops out hall room : -> Spot {constr}
  eq (out = hall) = false . eq (out = room) = false . eq (hall = room) = false . }
mod! WHO { [Who] ops ann bob : -> Who {constr} eq (ann = bob) = false . }
mod* DOOR { pr(SPOT + WHO) *[St]*
  op go : -> St {constr}
  bop knock : St Who -> St {constr}
  bop spot : St Who -> Spot
  op alone : St Who Who -> Bool
  var S : St  vars A B : Who
  eq spot(go, A) = out .
  eq spot(knock(S, A), B) = if A = B then hall else spot(S, B) fi .
  eq alone(S, A, B) = (spot(S, A) = room and spot(S, B) = room implies A = B) .
}
mod* LATER { pr(DOOR) }
"""
AUTO, INDUCTION = "proof\n auto\nqed\n", "proof\n induction on S\n auto\nqed\n"
TWO = f"lemma two in DOOR : ∀ A:Who . A = ann or A = bob .\n{AUTO}"


@pytest.fixture
def kinds(tmp_path):
    """The kinds of the caveats of the last theorem, but for those about axioms."""

    def decide(modules, theorems, command=hiddenprove.check):
        (tmp_path / "m.cafe").write_text(modules, "utf-8")
        (tmp_path / "m.proof").write_text(f"load m.cafe\n{theorems}", "utf-8")
        report = command(tmp_path / "m.proof")
        assert report.exit_code == 0, (report.diagnostics, report.results)
        return [caveat.kind for caveat in report.results[-1].caveats if caveat.kind != "axiom"]

    return decide


@pytest.mark.parametrize(
    ("data", "system", "agents"),
    [
        ("", PAIR, "Who"),
        ("[Who] op ann : -> Who {constr}", "", "Who"),
        (PAIR, "", ""),
        (PAIR, f"{STATE} bop act : St Who -> St {{constr}}", "Who"),
        (PAIR, f"{STATE} op busy : St Who -> Bool", "Who"),
        (PAIR, f"{STATE} bop label : St -> Who op is : St Who -> Bool", ""),
        (PAIR, "*[Flow]* bop hd : Flow -> Who op _&_ : Who Flow -> Flow {constr}", ""),
        (f"{PAIR} [L] op nil : -> L {{constr}} op _;_ : Who L -> L {{constr}}", "", ""),
        ("[None Pid < Opt] op none : -> None {constr}", f"{STATE} bop f : St Opt -> St", ""),
        (
            f"{PAIR} [Who Spy < All] op eve : -> Spy {{constr}}",
            f"{STATE} bop act : St All -> St {{constr}}",
            "All Spy Who",
        ),
        (
            f"{PAIR} [Msg] op msg : Who -> Msg {{constr}}",
            f"{STATE} bop send : St Msg -> St {{constr}}",
            "Who",
        ),
        (
            f"{PAIR} [Pid Msg] op tagged : Who Pid -> Msg {{constr}}",
            f"{STATE} bop send : St Pid Msg -> St {{constr}}",
            "",
        ),
    ],
)
def test_named_agents(tmp_path, data, system, agents):
    path, library = tmp_path / "m.cafe", Library()
    path.write_text(f"mod! DATA {{ {data} }}\nmod* M {{ pr(DATA) {system} }}\n")
    library.load(path)
    found = agent_sorts(library.module("M").theory.signature)
    assert sorted(sort.name for sort in found) == agents.split()


@pytest.mark.parametrize("module", ["DOOR", "LATER"])
def test_a_lemma_hands_its_caveat_on_only_where_it_is_needed(kinds, module):
    def citing(sentence):
        return f"{TWO}theorem t in {module} : {sentence} .\nproof\n use two\nqed\n"

    assert kinds(DOOR, citing("∀ A:Who . A = bob or A = ann or ann = bob")) == ["closed-sort"]
    assert kinds(DOOR, citing("spot(go, ann) = out")) == []


@pytest.mark.parametrize("proof", [INDUCTION, ""])
def test_agents_are_not_split_without_need(kinds, proof):
    theorem = f"theorem t in DOOR : ∀ S, A . spot(S, A) = out or spot(S, A) = hall .\n{proof}"
    assert kinds(DOOR, theorem, hiddenprove.prove) == []


def test_a_split_of_labels_has_no_caveat(kinds):
    assert (
        kinds(DOOR, f"theorem t in DOOR : ∀ X:Spot . X = out or X = hall or X = room .\n{AUTO}")
        == []
    )


@pytest.mark.parametrize(
    ("more", "left_out"),
    [
        ("op cut : T -> T eq ok(cut(X)) = true .", True),
        ("op cut : T -> T eq ok(cut(X)) = true . eq cut(up(X)) = cut(X) .", True),
        ("op cut : T -> T ceq ok(cut(X)) = true if ok(X) . ceq cut(X) = X if not ok(X) .", True),
        ("op join : T T -> T eq ok(join(X, Y)) = true .", True),
        ("op top : -> T eq ok(top) = true .", True),
        ("op any : -> T op pick : T -> T", False),
        ("op f : T -> T eq f(low) = low . eq f(up(X)) = X . eq ok(f(X)) = true .", False),
        ("op n : -> T op _<_ : T T -> Bool eq X < low = false . eq low < n = true .", False),
    ],
)
def test_an_induction_that_leaves_an_operator_out(kinds, more, left_out):
    module = f"""mod! M {{ [T] op low : -> T {{constr}} op up : T -> T {{constr}}
      ops ok fine : T -> Bool vars X Y : T
      eq fine(low) = true . eq fine(up(X)) = fine(X) . eq ok(low) = true .
      {more} }}"""
    theorem = f"theorem t in M : ∀ S:T . fine(S) .\n{INDUCTION}"
    assert kinds(module, theorem) == ["closed-sort"] * left_out


@pytest.mark.parametrize(
    ("sentence", "vacuous"),
    [
        ("A = ann if spot(S, A) = out ∧ spot(S, A) = hall", True),
        ("A = ann if spot(S, A) = room", True),
        ("alone(S, A, B)", True),
        ("alone(S, A, B) = true", True),
        ("spot(S, A) = hall if not spot(S, A) = out", False),
        ("spot(S, A) = room implies false", False),
        ("not spot(S, A) = room", False),
    ],
)
def test_a_premise_that_never_holds(kinds, sentence, vacuous):
    found = kinds(DOOR, f"theorem t in DOOR : ∀ S, A, B . {sentence} .\n{INDUCTION}")
    assert ("vacuous" in found) == vacuous


def test_prove_finds_the_lemma_that_a_single_agent_would_spare_it(kinds):
    module = """
    mod! WHO { [Who] op eve : -> Who {constr} }
    mod* KEY { pr(WHO) *[St]*
      op go : -> St {constr}
      bops take drop : St Who -> St {constr}
      bop has : St Who -> Bool
      bop free : St -> Bool
      var S : St  vars A B : Who
      eq has(go, A) = false .
      eq free(go) = true .
      eq has(take(S, A), B) = (has(S, B) or (A = B and free(S))) .
      eq free(take(S, A)) = false .
      eq has(drop(S, A), B) = (has(S, B) and not (A = B)) .
      eq free(drop(S, A)) = (free(S) or has(S, A)) .
    }"""
    theorem = "theorem t in KEY : ∀ S, A, B . A = B if has(S, A) ∧ has(S, B) .\n"
    assert kinds(module, theorem + INDUCTION) == ["closed-sort"]
    assert kinds(module, theorem, hiddenprove.prove) == []
