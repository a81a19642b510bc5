"""SMV and HyperLTL from the files to the report, alone and as finite checks of a proof file."""

import json
from pathlib import Path

import pytest

import hiddenprove
from hiddenprove.api.exploring_hyper import explore_hyper
from hiddenprove.batch.recorder import Recorder
from hiddenprove.engines.exploration import Limits

COUNTER = "MODULE main VAR x : 0..3; ASSIGN init(x) := 0; next(x) := {x, (x + 1) mod 4};\n"
FILES = {
    "counter.smv": COUNTER,
    "low.smv": COUNTER.replace("(x + 1) mod 4", "1"),
    "specified.smv": COUNTER + "INVARSPEC NAME small := x < 2\nINVARSPEC x < 4",
    "overflow.smv": COUNTER.replace("mod 4", ""),
    "partial.smv": "MODULE main VAR y : 0..1; DEFINE x := case y = 0 : 0; esac; INIT y = 0",
    "stuck.smv": "MODULE main VAR x : 0..3; INIT x = 0 TRANS next(x) = x + 1",
    "trap.smv": "MODULE main VAR x : 0..3; INIT x = 0 TRANS x = 0 & next(x) in {0, 3}",
    "match.hq": "forall A. exists B. G(x[A] = x[B])",
    "moves.hq": "forall A. F(x[A] = 1)",
    "waits.hq": "forall A. x[A] = 0 W x[A] = 1",
    "Flip.tla": "---- MODULE Flip ----\nVARIABLE x\nInit == x = 0\nNext == x = 0 /\\ x' = 1\n"
    "Zero == x = 0\nBit == x \\in {0, 1}\n====\n",
    "Flip.cfg": "INIT Init NEXT Next INVARIANT Bit CHECK_DEADLOCK FALSE",
    "Bare.cfg": "INIT Init NEXT Next",
    "All.cfg": "INIT Init NEXT Next INVARIANTS Bit Zero",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)


def run(*names, limits=None):
    return Recorder().run(lambda r: explore_hyper(r, list(map(Path, names)), limits))


def xs(result):
    return [state.values["x"] for state in result.trace]


def test_inclusion_holds_one_way():
    assert run("match.hq", "low.smv", "counter.smv").results[0].verdict == "checked"
    report = run("match.hq", "counter.smv", "low.smv")
    (result,) = report.results
    assert (result.name, result.verdict, result.loop) == ("match", "refuted", None)
    assert (xs(result), report.states) == (["0", "1", "2"], 6)


def test_a_liveness_failure_has_a_loop():
    (result,) = run("moves.hq", "counter.smv").results
    assert (result.verdict, xs(result), result.loop) == ("refuted", ["0"], 0)
    assert run("waits.hq", "counter.smv").exit_code == 0


@pytest.mark.parametrize("formula", [[], ["match.hq"]])
def test_invariants_are_checked_too(formula):
    *_, small, bounded = run(*formula, "specified.smv").results
    assert (small.name, small.verdict, xs(small)) == ("small", "refuted", ["0", "1", "2"])
    assert (bounded.name, bounded.verdict) == ("specified:3", "checked")


@pytest.mark.parametrize(("model", "length"), [("overflow.smv", 4), ("partial.smv", 2)])
def test_an_undefined_model_is_an_error_with_its_trace(model, length):
    report = run("match.hq", model)
    assert (report.exit_code, report.diagnostics[0].position.file) == (2, model)
    assert (report.results[0].verdict, len(report.results[0].trace)) == ("open", length)


def test_dead_ends_are_reported():
    report = run("match.hq", "trap.smv", "low.smv")
    assert (report.exit_code, report.diagnostics[0].severity) == (0, "warning")
    report = run("match.hq", "stuck.smv")
    assert (report.exit_code, report.results) == (2, [])
    assert "no infinite trace" in report.diagnostics[0].message


def test_a_limit_leaves_the_formula_open():
    assert run("match.hq", "counter.smv", limits=Limits(states=2)).exit_code == 3


@pytest.mark.parametrize(
    "names", [["match.hq"], ["match.hq", *["low.smv"] * 3], ["low.smv"], ["match.hq", "moves.hq"]]
)
def test_the_wrong_files_are_refused(names):
    report = run(*names)
    assert (report.exit_code, report.results) == (2, [])
    assert "internal" not in report.diagnostics[0].message


def check(text):
    Path("all.proof").write_text(text)
    return hiddenprove.check("all.proof")


@pytest.mark.parametrize(
    ("line", "verdict", "has_trace", "code"),
    [
        ("match.hq low.smv counter.smv", "checked", False, 0),
        ("match.hq counter.smv low.smv", "refuted", True, 1),
        ('match.hq "counter.smv"\n  low.smv expect refuted .', "checked", True, 0),
        ("match.hq low.smv counter.smv expect refuted", "refuted", False, 1),
        ("match.hq specified.smv", "refuted", True, 1),
        ("specified.smv expect refuted small", "checked", True, 0),
        ("specified.smv expect refuted smal", "open", False, 2),
        ("match.hq overflow.smv expect refuted", "open", True, 2),
        ("match.hq absent.smv expect refuted", "open", False, 2),
        ("Flip.tla", "checked", False, 0),
        ("Flip.tla config All.cfg", "refuted", True, 1),
        ("Flip.tla config All.cfg expect refuted Zero", "checked", True, 0),
        ("Flip.tla config All.cfg expect refuted Bit", "refuted", False, 1),
        ("Flip.tla config All.cfg expect refuted deadlock", "checked", True, 0),
        ("Flip.tla config Bare.cfg expect refuted deadlock", "checked", True, 0),
        ("Flip.tla expect refuted Bit", "refuted", False, 1),
    ],
)
def test_a_finite_check(line, verdict, has_trace, code):
    report = check(f"explore it : {line}\n")
    (result,) = report.results
    assert (result.name, result.file, result.line) == ("it", "all.proof", 1)
    assert (result.verdict, bool(result.trace), report.exit_code) == (verdict, has_trace, code)


@pytest.mark.parametrize(
    "text",
    [
        "explore it",
        "explore it : match.hq",
        "explore it : match.hq low.smv config All.cfg",
        "explore it : match.hq low.smv expect proved",
        "explore it : Flip.tla expect refuted",
        "explore it : Flip.tla\nexplore it : Flip.tla",
    ],
)
def test_a_malformed_finite_check_is_refused(text):
    report = check(text)
    assert (report.exit_code, report.results) == (2, [])
    assert report.diagnostics[0].position.column


def test_checks_and_theorems_come_in_file_order():
    theorem = "theorem {} in BOOL : true = true .\n"
    report = check(theorem.format("a") + "explore b : waits.hq low.smv\n" + theorem.format("c"))
    assert [result.name for result in report.results] == ["a", "b", "c"]


def test_an_expected_counterexample_is_printed_on_request(cli):
    Path("all.proof").write_text("explore it : match.hq counter.smv low.smv expect refuted")
    brief, full = cli("check", "all.proof"), cli("check", "all.proof", "-v")
    assert (brief.code, full.code) == (0, 0)
    assert "refuted, as expected" in brief.out
    assert "(initial)" in full.out and "(initial)" not in brief.out


def test_snark_shows_both_bugs_and_passes_once_repaired(project):
    report = hiddenprove.check(project / "proofs/snark.proof")
    assert report.exit_code == 0
    empty, double, corrected = report.results

    def events(result):
        actions = (state.action or "" for state in result.trace)
        return [action.split(";")[0] for action in actions if ";" in action]

    # Two nodes and a finished push, against two other pops: a node was there all along.
    assert events(empty)[-1] == "p returns empty"
    assert "q returns ok" in events(empty)
    assert not any(event.startswith("r ") for event in events(empty))
    assert sorted(events(double)[-2:]) == ["p returns 2", "q returns 2"]
    assert corrected.trace is None


def test_the_outside_cases(shared):
    folder = shared / "corpus/hyper"
    for case in json.loads((folder / "cases.json").read_text()):
        (result,) = run(*(folder / name for name in (case["formula"], *case["models"]))).results
        assert result.verdict == ("checked" if case["verdict"] == "holds" else "refuted"), case
        if case["shortest_prefix_states"]:
            assert len(result.trace) == case["shortest_prefix_states"], case
