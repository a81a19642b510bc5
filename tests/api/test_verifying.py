import json

import pytest

import hiddenprove

TWICE = "out/peano.twice.cert"


@pytest.fixture
def saved(work):
    assert hiddenprove.check("peano.proof", certificates="out").exit_code == 0
    return work / TWICE


def test_certificates_move_with_their_sources_and_need_no_search(work, saved, cli_process):
    moved = work.rename(work.with_name("moved"))
    run = cli_process("verify", moved, "--json", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert (run.code, run.verdicts) == (0, {"twice": "proved", "unit": "proved"})
    assert "hiddenprove.kernel.checker" in run.err
    assert "egglog" not in run.err
    assert "hiddenprove.search" not in run.err


def test_comments_and_proof_steps_may_change(saved, edit):
    edit("peano.spec", "  sort", "  -- numbers\n  sort")
    edit("peano.proof", "use unit", "")
    assert hiddenprove.verify(saved).exit_code == 0


@pytest.mark.parametrize(
    ("file", "old", "new", "reason"),
    [
        ("peano.spec", "add(z, N) = N", "add(z, N) = z", "has changed"),
        ("peano.proof", "z), z) = N", "z), z) = z", "something other"),
        (TWICE, '"rule":"Leaf"', '"rule":"Trust"', "malformed"),
    ],
)
def test_a_stale_or_altered_certificate_is_open(saved, edit, file, old, new, reason):
    edit(file, old, new)
    (result,) = hiddenprove.verify(saved).results
    assert result.verdict == "open"
    assert reason in result.message


def test_a_certificate_does_not_pass_for_another_theorems(saved, edit):
    edit("out/peano.unit.cert", '"theorem":"unit"', '"theorem":"twice"')
    assert hiddenprove.verify("out/peano.unit.cert").exit_code == 3


@pytest.mark.parametrize("index", [0, 1])
def test_a_certificate_without_one_of_its_proofs_is_open(saved, index):
    data = json.loads(saved.read_text())
    data["proof"]["derivations"][index]["proof"] = None
    saved.write_text(json.dumps(data))
    (result,) = hiddenprove.verify(saved).results
    assert (result.verdict, result.assumes) == ("open", (f"admitted: {['unit', 'twice'][index]}",))


def test_a_theorem_that_is_gone_is_an_error(saved, edit):
    edit("peano.proof", "twice", "again")
    report = hiddenprove.verify("out")
    assert ([result.name for result in report.results], report.exit_code) == (["unit"], 2)
    assert report.diagnostics[0].message == "peano.proof states no theorem twice"


def test_a_source_that_is_gone_is_an_error(work, saved):
    (work / "peano.proof").unlink()
    (diagnostic,) = hiddenprove.verify(TWICE).diagnostics
    assert str(diagnostic) == f"{TWICE}: error: its source file peano.proof is missing"
