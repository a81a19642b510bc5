"""Every command gives a caveat alike, and every report shows it."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

import hiddenprove
from hiddenprove.admission import Findings
from hiddenprove.scripts import replay

RADIO = """
mod! CREW { [Crew] ops mole boss : -> Crew {constr} }
mod* RADIO { pr(CREW) [Air]
  op quiet : -> Air {constr}
  op call : Air Crew -> Air {constr}
  op heard : Air Crew -> Bool
  op secret : Air Crew -> Bool
  var S : Air  vars A B : Crew
  eq heard(quiet, A) = false .
  eq heard(call(S, A), B) = (A = B or heard(S, B)) .
  eq secret(S, A) = (heard(S, A) implies A = mole or A = boss) .
}
"""
PROOF = """load radio.cafe
theorem secret in RADIO : ∀ S, A . secret(S, A) .
proof
  auto
qed
"""
GOAL = "select RADIO .\n:goal { eq [secret] : secret(S:Air, A:Crew) = true . }\n:apply (tc rd)\n"
SCORE = """
open RADIO . op a : -> Crew . red secret(quiet, a) . close
open RADIO . op s : -> Air . ops a b : -> Crew . eq a = mole . red secret(call(s, b), a) . close
open RADIO . op s : -> Air . ops a b : -> Crew . eq a = boss . red secret(call(s, b), a) . close
"""
NAMED = ("radio.cafe", "--module", "RADIO", "--invariant", "secret")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = {"radio.cafe": RADIO, "radio.proof": PROOF, "goal.cafe": GOAL, "score.cafe": SCORE}
    for name, text in texts.items():
        Path(name).write_text(text, "utf-8")


@pytest.mark.parametrize(
    "words",
    [
        ("check", "radio.proof"),
        ("prove", "radio.proof"),
        ("prove", *NAMED),
        ("run", "radio.cafe", "goal.cafe"),
        ("audit", "radio.cafe", "score.cafe"),
        ("verify", "saved"),
    ],
    ids=" ".join,
)
def test_a_caveat_passes_unless_strict(cli, words):
    hiddenprove.check("radio.proof", certificates="saved")
    for flags, code, verdict in ((), 0, "proved"), (("--strict",), 3, "open"):
        run = cli(*words, *flags, "--json")
        (result,) = run.json["results"]
        (caveat,) = result["caveats"]
        assert (run.code, result["verdict"], caveat["kind"]) == (code, verdict, "closed-sort")
        assert (caveat["file"], caveat["line"]) == (result["file"], result["line"])
        assert "every Crew to be `mole` or `boss`" in caveat["message"]


def test_the_python_api():
    (result,) = hiddenprove.check("radio.proof").results
    assert result.qualified and isinstance(result.caveats[0], hiddenprove.Caveat)
    assert hiddenprove.prove("radio.proof", strict=True).exit_code == 3
    exported = hiddenprove.export("radio.proof", strict=True)
    assert (exported.exit_code, exported.text) == (3, None)


def test_the_repl(cli, monkeypatch):
    for flags, code in ((), 0), (("--strict",), 3):
        Path("typed").write_text("resume radio.proof\n")
        with open("typed") as typed:
            monkeypatch.setattr("sys.stdin", typed)
            run = cli("repl", *flags)
        assert run.code == code and "caveat (closed-sort)" in run.out


def test_text_html_and_junit(cli):
    run = cli("check", "radio.proof", "--html", "page.html", "--junit", "tests.xml")
    assert "1 proved with caveats" in run.out.splitlines()[-1]
    page = Path("page.html").read_text("utf-8")
    assert 'class="verdict qualified"' in page and "Caveat: closed-sort" in page
    tests = ElementTree.parse("tests.xml")
    assert tests.find(".//property").get("name") == "caveat:closed-sort"
    assert tests.find(".//failure") is None


def test_the_cache_keeps_caveats_and_ignores_strict():
    assert hiddenprove.check("radio.proof", cache=True, strict=True).exit_code == 3
    Path("radio.proof").write_text("\n\n" + PROOF, "utf-8")
    (result,) = hiddenprove.check("radio.proof", cache=True).results
    assert result.cached and result.qualified and result.caveats[0].line == 4


@pytest.mark.parametrize("conflicting", [False, True])
def test_what_is_found_of_an_axiom_follows_it_when_it_moves(monkeypatch, conflicting):
    def inspect(space):
        line = space.theory.sentences[-1].position.line
        caveat = hiddenprove.Caveat(hiddenprove.CaveatKind.AXIOM, "unsure", "radio.cafe", line)
        return Findings(conflict=f"at {line}") if conflicting else Findings(caveats=(caveat,))

    monkeypatch.setattr(replay, "inspect", inspect)
    for blank, cached in (0, False), (0, True), (3, False):
        Path("radio.cafe").write_text("\n" * blank + RADIO, "utf-8")
        (result,) = hiddenprove.check("radio.proof", cache=True).results
        assert result.cached == cached
        if conflicting:
            assert (result.verdict, result.message) == ("open", f"at {11 + blank}")
        else:
            assert result.qualified and result.caveats[0].line == 11 + blank


def test_a_conflict_stops_the_search_of_prove(monkeypatch):
    monkeypatch.setattr(replay, "inspect", lambda space: Findings(conflict="they disagree"))
    (result,) = hiddenprove.prove("radio.cafe", module="RADIO", invariants="secret").results
    assert (result.verdict, result.message) == ("open", "they disagree")


def test_an_embedded_goal_hands_its_caveat_on():
    later = GOAL.replace("RADIO", "KNOWN").replace("[secret]", "[again]")
    Path("goal.cafe").write_text(f"{GOAL}:embed (secret) as KNOWN\n{later}")
    _, again = hiddenprove.run("radio.cafe", "goal.cafe").results
    assert again.qualified and "closed-sort" in [caveat.kind for caveat in again.caveats]


def test_a_configuration_shows_and_is_not_taken_from_a_stale_cache():
    Path("Still.tla").write_text(
        "---- MODULE Still ----\nEXTENDS Naturals\nCONSTANT N\nVARIABLE x\n"
        "Init == x = 0\nNext == x' = x\nSpec == Init /\\ [][Next]_x\nZero == x = 0\n====\n"
    )
    Path("Still.cfg").write_text("SPECIFICATION Spec\nCONSTANT N = 2\nINVARIANT Zero\n")
    (found,) = hiddenprove.prove("Still.tla", config="Still.cfg", output="still.proof").results
    assert found.qualified and [caveat.kind for caveat in found.caveats] == ["configuration"]
    for value in 2, 3:
        Path("Still.cfg").write_text(f"SPECIFICATION Spec\nCONSTANT N = {value}\nINVARIANT Zero\n")
        (result,) = hiddenprove.check("still.proof", cache=True).results
        assert f"N = {value}" in result.caveats[0].message
