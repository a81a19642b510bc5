"""`audit --fill` supplies what a score leaves out, if it is true, and says so."""

import pytest
from audit_workbench import CASES, STICK, Case, score, step


@pytest.fixture
def audited(cli, tmp_path):
    def run(cases, *options):
        (tmp_path / "stick.cafe").write_text(STICK + score(cases), "utf-8")
        return cli("audit", tmp_path / "stick.cafe", "--json", *options)

    return run


def caveats(run):
    return {r["name"]: [caveat["kind"] for caveat in r["caveats"]] for r in run.json["results"]}


def test_a_whole_score_gets_nothing(audited):
    run = audited(CASES, "--fill")
    assert (run.code, caveats(run)) == (0, {"alone": [], "holds": []})


@pytest.mark.parametrize("kept", [CASES[:5] + CASES[6:], CASES[:7]], ids=["case", "lemma"])
def test_what_is_missing_is_supplied_with_a_caveat(audited, kept):
    assert audited(kept).verdicts["alone"] == "open"
    run = audited(kept, "--fill")
    assert run.verdicts["alone"] == "proved"
    assert "filled" in caveats(run)["alone"]
    assert any("\nopen " in said["message"] for said in run.json["diagnostics"])
    assert audited(kept, "--fill", "--strict").verdicts["alone"] == "open"


def test_a_false_case_is_not_filled(audited):
    mute = [Case((), "mute(dawn,a)"), step("mute", "a", "grab", "may-grab(r,c) = false")]
    assert audited(mute, "--fill").verdicts["mute"] != "proved"
