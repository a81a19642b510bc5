"""Exported scores replay in CafeOBJ, and pass `audit`."""

import json
import re
import subprocess

import pytest
from audit_workbench import STICK

ALONE = ("--module", "STICK", "--invariant", "alone")
PROOF = """load stick.cafe
lemma quiet in STICK : forall R:Room, A:Guest . taken(R) if talks(R, A) .
theorem one in STICK : forall R:Room, A:Guest, B:Guest . A = B if talks(R, A) and talks(R, B) .
proof
  induction on R with quiet
  auto
qed
theorem two in STICK : forall R:Room, A:Guest . holds(R, A) .
proof
  use quiet
  auto
qed
"""


@pytest.fixture
def stick(tmp_path):
    (tmp_path / "stick.cafe").write_text(STICK)
    return tmp_path / "stick.cafe"


def require_replay(cafeobj, cli, spec, score):
    commands = f"in {spec}\nin {score}\n"
    run = subprocess.run(
        [cafeobj, "-q"], input=commands, capture_output=True, text=True, timeout=90
    )
    reductions = len(re.findall(r"(?m)^ *red ", score.read_text()))
    assert re.findall(r"(?m)^\(.*\):\S+$", run.stdout) == ["(true):Bool"] * reductions != []
    assert cli("audit", spec, score).code == 0


@pytest.mark.parametrize("name", ["tas", "qlock", "cloud"])
def test_discovered_proofs(cli, cafeobj, shared, tmp_path, name):
    folder, score = shared / "corpus" / "cafeobj", tmp_path / "score.cafe"
    case = next(
        c for c in json.loads((folder / "invariants.json").read_text()) if c["name"] == name
    )
    spec, options = folder / case["files"][0], ("--module", case["module"])
    assert cli("export", spec, *options, "--invariant", case["main"][0], "-o", score).code == 0
    require_replay(cafeobj, cli, spec, score)


def test_a_proof_file(cli, cafeobj, stick):
    proof, score = stick.with_suffix(".proof"), stick.with_name("score.cafe")
    proof.write_text(PROOF)
    run = cli("export", proof)
    assert (run.code, run.err.count("proved  ")) == (0, 3)
    score.write_text(run.out)
    require_replay(cafeobj, cli, stick, score)
    assert set(cli("audit", stick, score, "--json").verdicts) == {"quiet", "one", "holds"}


def test_no_file_is_replaced_unasked(cli, stick):
    score = stick.with_name("score.cafe")
    score.write_text("mine")
    assert cli("export", stick, *ALONE, "-o", score).code == 2
    assert cli("export", stick, *ALONE, "-o", stick, "--force").code == 2
    assert (score.read_text(), stick.read_text()) == ("mine", STICK)
    assert cli("export", stick, *ALONE, "--using", "holds", "-o", score, "--force").code == 0
    assert "red alone(dawn" in score.read_text()


def test_what_is_not_proved_is_not_exported(cli, stick):
    run = cli("export", stick, "--module", "STICK", "--invariant", "mute")
    assert (run.code, run.out) == (1, "")


def test_a_step_without_a_form_is_named(cli, tmp_path):
    (tmp_path / "m.cafe").write_text(
        "mod* M { [G] ops p q : G -> Bool . eq [:nonexec] : p(X:G) = true . eq q(X:G) = p(X) . }"
    )
    (tmp_path / "m.proof").write_text(
        "load m.cafe\ntheorem t in M : forall X:G . q(X) .\nproof\n auto\nqed\n"
    )
    run = cli("export", tmp_path / "m.proof")
    assert (run.code, run.out) == (3, "")
    assert "no form as a passage: q" in " ".join(run.err.split())
