"""The ways in which scores are written."""

import json
import random
import re

import pytest
from audit_workbench import CASES, STICK, Audited, Case, score, step

STEPS = """
mod STEPS { pr(STICK)
  ops r r' : -> Room .  ops a b c : -> Guest .
  op keeps-alone : Guest Guest -> Bool .  op keeps-holds : -> Bool .
  eq keeps-alone(A:Guest, B:Guest) = alone(r, A, B) implies alone(r', A, B) .
  eq keeps-holds = holds(r, a) implies holds(r', a) .
}
"""
PILE = """
mod! PILE { [Card] [Pile]
  op none : -> Pile {constr}
  op on : Card Pile -> Pile {constr}
  op under : Pile Card -> Pile
  op has : Pile Card -> Bool
  ops kept found : Pile Card -> Bool
  vars C D : Card .  var P : Pile .
  eq under(none, C) = on(C, none) .
  eq under(on(D, P), C) = on(D, under(P, C)) .
  eq has(none, C) = false .
  eq has(on(D, P), C) = (C = D) or has(P, C) .
  eq (on(C, P) = none) = false .
  eq found(P, C) = has(under(P, C), C) .
  eq kept(P, C) = (has(P, C) implies not (P = none)) .
  op bare : Pile -> Bool
  eq bare(none) = true .
  eq bare(on(C, P)) = false .
  op twice : Pile Card -> Bool
  eq twice(P, C) = has(under(under(P, C), C), C) .
}
"""
POST = """
mod* POST { [Letter < Sack] [Office]
  op nothing : -> Sack {constr}
  op _;_ : Sack Sack -> Sack {constr assoc comm IDENTITY}
  op _in_ : Letter Sack -> Bool
  op new : -> Office {constr}
  op stamp : Office Letter -> Office {constr}
  op sack : Office -> Sack
  op stamped : Office Letter -> Bool
  op fair : Office Letter -> Bool
  vars L M : Letter .  var S : Sack .  var O : Office .
  eq L in nothing = false .
  EQUATIONS
  eq L in (M ; S) = (L = M) or (L in S) .
  eq stamped(new, L) = false .
  eq sack(stamp(O, L)) = sack(O) .
  ceq stamped(stamp(O, L), M) = (L = M) or stamped(O, M) if L in sack(O) .
  ceq stamp(O, L) = O if not (L in sack(O)) .
  eq fair(O, L) = (stamped(O, L) implies L in sack(O)) .
}
"""


def passages(module, constants, *cases):
    return "".join(Case(tuple(assumed), red).text(module, constants) for *assumed, red in cases)


def pile(*cases):
    return Audited(passages("PILE", "ops c d e : -> Card .\nops p q : -> Pile .\n", *cases), PILE)


def test_any_order_and_any_names():
    chance, texts = random.Random(1), []
    for case in chance.sample(CASES, len(CASES)):
        names = dict(zip("abc", chance.sample(["a", "b", "c", "x", "g7"], 3), strict=True))
        text = Case(tuple(chance.sample(case.assumed, len(case.assumed))), case.red).text()
        texts.append(re.sub(r"\b[abc]\b", lambda word, names=names: names[word[0]], text))
    run = Audited("".join(texts))
    assert (run.code, run.said) == (0, "")


def test_abbreviated_steps_and_shared_constants():
    texts = []
    for case in CASES:
        if found := re.search(r"(\w+)\(r,[a-c,]*\) implies \w+\((\w+\(r,c\)).*", case.red):
            name = "keeps-alone(a,b)" if found[1] == "alone" else "keeps-holds"
            case = Case((*case.assumed, f"r' = {found[2]}"), case.red[: found.start()] + name)
        texts.append(case.text("STEPS", ""))
    run = Audited(STEPS + "".join(texts))
    assert (run.verdicts, run.said) == ({"alone": "proved", "holds": "proved"}, "")
    assert Audited(STEPS + "".join(texts[:-1])).code == 3


@pytest.mark.parametrize(
    ("helper", "premise"),
    [
        ("op hyp : -> Bool . eq hyp = alone(r,a,c) and holds(r,a) .", "hyp"),
        ("op hyp : -> Bool . eq hyp = alone(r,a,c) .", "hyp"),
        ("op hyp : Guest -> Bool . eq hyp(G:Guest) = alone(r,a,G) and holds(r,G) .", "hyp(c)"),
    ],
)
def test_a_name_for_hypotheses(helper, premise):
    constants = f"op r : -> Room . ops a c : -> Guest . {helper}\n"
    case = step("holds", "a", "drop", "talks(r,c) = true").citing(premise)
    others = score([*CASES[:10], CASES[11]])
    module = f"mod HYP {{ pr(STICK) {constants} }}\n"
    for text in case.text(constants=constants), module + case.text("HYP", ""):
        run = Audited(others + text)
        assert (run.code, run.said) == (0, "")


def test_a_step_that_takes_both_states():
    module = """mod STEP { pr(STICK) op keeps : Room Room Guest -> Bool
      eq keeps(R:Room, Q:Room, A:Guest) = holds(R, A) implies holds(Q, A) . }"""
    last = Case(CASES[-1].assumed, "keeps(r, drop(r,c), a)").text("STEP")
    run = Audited(module + score(CASES[:-1]) + last)
    assert run.verdicts == {"alone": "proved", "holds": "proved"}


def test_a_lemma_about_an_observation_holds_for_any_value():
    spec = PILE.replace("  op twice", "  op deal : Card -> Pile\n  op twice")
    for card, code in (("d", 0), ("c", 3)):
        red = f"kept(deal({card}),c)"
        cases = [(f"deal({card}) = none", red), (f"(deal({card}) = none) = false", red)]
        assert Audited(passages("PILE", "ops c d : -> Card .\n", *cases), spec).code == code


def test_several_reductions_in_one_passage():
    both = "open STICK . ops a b : -> Guest . red alone(dawn,a,b) . red holds(dawn,a) . close\n"
    assert Audited(both + score(case for case in CASES if case.assumed)).code == 0


def test_a_hypothesis_as_an_equation():
    cases = [
        *CASES[:-1],
        Case((*CASES[-1].assumed, "holds(r, G:Guest) = true"), "holds(drop(r,c),a)"),
    ]
    assert Audited(score(cases)).code == 0


def test_induction_on_data_and_a_corollary():
    lemma = [("found(none,c)",), ("found(p,c) implies found(on(d,p),c)",)]
    cited = ("found(under(p,c),c) implies twice(p,c)",)
    spelt = ("has(under(P:Pile, C:Card), C) = true", "twice(p,c)")
    for corollary in (cited, spelt):
        assert pile(*lemma, corollary).verdicts == {"found": "proved", "twice": "proved"}
        assert pile(lemma[1], corollary).verdicts == {"found": "open", "twice": "open"}


def test_a_split_by_constructors():
    empty, built = ("p = none", "kept(p,c)"), ("p = on(d,q)", "kept(p,c)")
    assert pile(empty, built).code == 0
    assert pile(("kept(none,c)",), ("kept(on(d,q),c)",)).code == 0
    assert pile(("p = none", "bare(p) = true", "kept(p,c)"), built).code == 0
    assert "eq p = none" in pile(built).said
    assert "c is not fresh" in pile(empty, ("p = on(c,q)", "kept(p,c)")).said


def test_a_test_stands_for_its_constructor():
    full, empty = ("bare(p) = false", "sure(p)"), ("p = none", "sure(p)")
    spec = PILE.replace("  op twice", "  op sure : Pile -> Bool\n  eq sure(P) = true .\n  op twice")
    for cases, code in (([full, empty], 0), ([full], 3), ([empty], 3)):
        assert Audited(passages("PILE", "op p : -> Pile .\n", *cases), spec).code == code


@pytest.mark.parametrize(
    ("identity", "equations"),
    [("id: nothing", ""), ("", "eq (nothing ; S) = S . eq L in M = (L = M) .")],
)
def test_membership_written_as_a_bag_with_a_rest(identity, equations):
    spec = POST.replace("IDENTITY", identity).replace("EQUATIONS", equations)
    red = "fair(o,m) implies fair(stamp(o,l),m)"
    cases = [
        ("fair(new,m)",),
        ("sack(o) = l ; rest", "m = l", red),
        ("sack(o) = l ; rest", "(m = l) = false", red),
        ("l in sack(o) = false", red),
    ]
    constants = "op o : -> Office .\nops l m : -> Letter .\nop rest : -> Sack .\n"
    run = Audited(passages("POST", constants, *cases), spec)
    assert (run.code, run.said) == (0, "")
    for place in range(len(cases)):
        fewer = cases[:place] + cases[place + 1 :]
        assert Audited(passages("POST", constants, *fewer), spec).code == 3


def test_the_command_reads_many_files(cli, tmp_path):
    files = {"stick": STICK, "one": score(CASES[:5]), "two": score(CASES[5:]), "bad": "red f( ."}
    for name, text in files.items():
        (tmp_path / f"{name}.cafe").write_text(text)
    stick, one, two, bad = (tmp_path / f"{name}.cafe" for name in files)
    assert cli("audit", stick, one, two, "--json").verdicts == {
        "alone": "proved",
        "holds": "proved",
    }
    assert cli("audit", stick, one).code == 3
    for paths in ([stick], [stick, bad], [stick, tmp_path / "absent.cafe"], [tmp_path]):
        run = cli("audit", *paths)
        assert run.code == 2
        assert "internal" not in run.err


def test_published_scores(cli, shared):
    folder = shared / "corpus" / "cafeobj"
    for case in json.loads((folder / "scores.json").read_text()):
        run = cli("audit", *(folder / file for file in case["files"]), "--json")
        assert (run.code, run.verdicts[case["main"]]) == (0, "proved"), case["name"]
