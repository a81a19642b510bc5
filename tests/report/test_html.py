import pytest
from html_page import read_page, text_of

from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.results import (
    Caveat,
    CaveatKind,
    OpenCase,
    ProofNode,
    Report,
    Result,
    TraceState,
    Verdict,
)
from hiddenprove.report.html import render


def page(*results, **fields):
    return read_page(render(Report(list(results), **fields)))


def result(name, verdict=Verdict.PROVED, file="a.proof", **fields):
    return Result(name, file, 3, verdict, **fields)


def field(card, label):
    listing = list(card.find(".//dl"))
    return next(listing[n + 1] for n, item in enumerate(listing) if item.text == label)


def targets(element):
    return [link.get("href") for link in element.iter("a")]


def test_the_page_needs_nothing_else():
    text = render(Report([result("a", uses=("b",)), result("b")]))
    root = read_page(text)
    assert not {"script", "link", "img", "iframe"} & {element.tag for element in root.iter()}
    assert set(targets(root)) == {"#result-1", "#result-2"}
    assert "url(" not in text and "@import" not in text
    assert "prefers-color-scheme: dark" in text
    assert root.find(".//meta[@name='viewport']") is not None


def test_an_empty_report_says_so():
    assert text_of(page().find(".//h1")) == "no results"


def test_lemmas_link_both_ways_within_their_own_file():
    root = page(
        result("base", file="other.proof"), result("base"), result("top", uses=("base", "absent"))
    )
    other, base, top = (root.find(f".//*[@id='result-{n}']") for n in (1, 2, 3))
    assert targets(field(top, "uses")) == ["#result-2"]
    assert text_of(field(top, "uses")) == "base, absent"
    assert targets(field(base, "used by")) == ["#result-3"]
    assert targets(other) == []


def test_a_simultaneous_proof_is_shown_once():
    tree = ProofNode("main", (), "induction on S with side")
    root = page(result("side", tree=tree), result("main", tree=tree))
    assert len(root.findall(".//ul[@class='tree']")) == 1
    assert targets(field(root.find(".//*[@id='result-1']"), "proof")) == ["#result-2"]
    assert page(result("side", tree=tree)).find(".//ul[@class='tree']") is not None


def test_assumptions_are_gathered():
    root = page(result("a", assumes=("Z3",)), result("b"), result("c", assumes=("Z3",)))
    section = next(s for s in root.iter("section") if s[0].text == "What is assumed")
    assert targets(field(section, "Z3")) == ["#result-1", "#result-3"]


def test_a_large_tree_unfolds_the_way_to_its_open_case():
    leaves = tuple(ProofNode(str(n), (), "close") for n in range(20))
    stuck = ProofNode("false", ("not p",), "close", closed=False)
    done = ProofNode("done", (), "auto", leaves)
    tree = ProofNode(
        "t", (), "induction on S", (done, ProofNode("left", (), "split p", (stuck,), False)), False
    )
    case = OpenCase(("left", "false"), ("not p",), "q", "stuck", "split r", line=7)
    root = page(result("t", Verdict.OPEN, tree=tree, open_cases=(case,)))
    folds = root.find(".//ul[@class='tree']").iter("details")
    assert {d[0][0].text: "open" in d.attrib for d in folds} == {
        "t": True,
        "done": False,
        "left": True,
    }
    assert text_of(root.find(".//span[@class='assumption']")) == "assume not p"
    shown = root.find(".//div[@class='open-case']")
    assert [text_of(field(shown, label)) for label in ("goal", "try")] == ["q", "split r"]


def test_a_trace_marks_changes_and_its_loop():
    values = [("0", "a"), ("1", "a"), ("1", "b")]
    trace = tuple(TraceState("go", {"x": x, "y": y}) for x, y in values)
    root = page(result("t", Verdict.REFUTED, trace=trace, loop=1))
    rows = root.find(".//tbody")
    assert [[mark.text for mark in row.iter("mark")] for row in rows] == [[], ["1"], ["b"]]
    assert [row.get("class") for row in rows] == [None, "loop", "loop"]
    assert "back to state 1" in text_of(root.find(".//figcaption"))


def test_diagnostics_keep_their_place():
    root = page(diagnostics=[Diagnostic("error", "no such sort", Position("a.spec", 2, 5))])
    assert text_of(root.find(".//ul[@class='said']")) == "error a.spec:2:5no such sort"


@pytest.mark.parametrize("command", ["check", "prove"])
def test_commands_write_the_page(cli, project, tmp_path, command):
    run = cli(command, project / "proofs/reverse.proof", "--html", tmp_path / "r.html")
    root = read_page((tmp_path / "r.html").read_text("utf-8"))
    assert (run.code, text_of(root.find(".//h1"))) == (0, "2 proved")
    assert "induction on" in text_of(root.find(".//ul[@class='tree']"))


@pytest.mark.parametrize("command", ["explore", "audit"])
def test_a_failed_run_writes_its_errors(cli, tmp_path, command):
    run = cli(command, tmp_path / "absent.tla", "--html", tmp_path / "r.html")
    root = read_page((tmp_path / "r.html").read_text("utf-8"))
    assert run.code == 2 and "absent.tla" in text_of(root.find(".//ul[@class='said']"))


def test_a_forgotten_name_overwrites_no_input(cli, tmp_path):
    (tmp_path / "a.proof").write_text("mine")
    assert cli("check", "--html", tmp_path / "a.proof", tmp_path).code == 2
    assert (tmp_path / "a.proof").read_text() == "mine"


def test_a_hypothesis_of_several_cases_is_shown_once():
    hypothesis = "safe : ∀ A . p(A)"
    cases = [ProofNode(label, (hypothesis, "q"), "auto") for label in ("up", "down")]
    tree = ProofNode("safe", (), "induction on S", (ProofNode("init", (), "auto"), *cases))
    text = text_of(page(result("safe", tree=tree)).find(".//ul[@class='tree']"))
    assert [text.count(part) for part in (hypothesis, "with safe", "assume q")] == [1, 2, 2]


def test_caveats_open_the_page():
    caveats = (Caveat(CaveatKind.AXIOM, "axiom (3) may contradict the others", "m.spec", 9),)
    root = page(result("a", caveats=caveats), result("plain"), result("b", caveats=caveats))
    banner = root.find(".//main")[0]
    assert text_of(banner).count("m.spec:9: axiom (3)") == 1
    assert [text_of(link) for link in banner.iter("a")] == ["a", "b"]
