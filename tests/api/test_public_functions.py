"""Each command's function: silent, with keyword-only options, and a report for bad input too."""

import inspect

import pytest
from audit_workbench import STICK

import hiddenprove

COMMANDS = ["audit", "check", "explore", "export", "prove", "run", "translate", "verify"]
FLAG = """\
---- MODULE Flag ----
EXTENDS Naturals
VARIABLE x
Init == x = 0
Next == x' = 1 - x
Spec == Init /\\ [][Next]_x
Small == x \\in {0, 1}
====
"""


def verdicts(report):
    return {result.name: result.verdict for result in report.results}


@pytest.fixture(autouse=True)
def silent(work, capsys):
    (work / "Flag.tla").write_text(FLAG)
    (work / "Flag.cfg").write_text("SPECIFICATION Spec\nINVARIANT Small\n")
    (work / "stick.cafe").write_text(STICK)
    yield
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("name", COMMANDS)
def test_bad_input_is_a_diagnostic_and_options_are_keywords(name):
    function = getattr(hiddenprove, name)
    report = function("missing.tla")
    assert (report.exit_code, report.text) == (2, None)
    assert "internal error" not in report.diagnostics[0].message
    _, *options = inspect.signature(function).parameters.values()
    assert all(option.kind is option.KEYWORD_ONLY for option in options)


@pytest.mark.parametrize(
    ("name", "files", "options"),
    [
        ("check", ["."], {"jobs": 0}),
        ("check", ["."], {"timeout": -1}),
        ("explore", ["Flag.tla"], {"max_states": 0}),
        ("prove", ["peano.proof"], {"spec": "Spec"}),
        ("prove", ["Flag.tla"], {"module": "Flag", "invariants": ["Small"]}),
        ("export", [], {}),
        ("export", ["stick.cafe"], {"module": "STICK"}),
    ],
)
def test_options_that_make_no_sense(name, files, options):
    report = getattr(hiddenprove, name)(*files, **options)
    assert (report.exit_code, report.results) == (2, [])
    assert "internal error" not in report.diagnostics[0].message


def test_check_leaves_the_cache_alone_unless_asked(cache_folder):
    assert (hiddenprove.check(".").exit_code, cache_folder.exists()) == (0, False)


def test_explore():
    report = hiddenprove.explore("Flag.tla", config="Flag.cfg")
    assert (verdicts(report)["Small"], report.states) == ("checked", 2)


def test_prove_writes_a_proof_that_check_replays_and_caches():
    report = hiddenprove.prove("Flag.tla", spec="Spec", invariants="Small", output="flag.proof")
    assert verdicts(report) == {"Small": "proved"}
    for cached in (False, True):
        results = hiddenprove.check("flag.proof", cache=True).results
        assert {(result.verdict, result.cached) for result in results} == {("proved", cached)}


def test_translate_gives_a_specification(work):
    report = hiddenprove.translate("Flag.tla", invariants=["Small"])
    assert (report.exit_code, "Small" in report.text, "spec" in report.text) == (0, True, True)


def test_an_exported_score_runs_and_passes_the_audit(work):
    report = hiddenprove.export("stick.cafe", module="STICK", invariants=["alone"])
    (work / "score.cafe").write_text(report.text)
    assert {r.term for r in hiddenprove.run("stick.cafe", "score.cafe").reductions} == {"true"}
    assert verdicts(hiddenprove.audit("stick.cafe", "score.cafe"))["alone"] == "proved"
