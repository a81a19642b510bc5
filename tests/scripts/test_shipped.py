"""The proofs that ship go through, and stop doing so when their models are broken."""

import pytest
from proving import results, theorem

import hiddenprove
from hiddenprove.engines.egraph import CaseSearch
from hiddenprove.scripts.workspace import Workspace


def shipped(project, name):
    lines = (project / "proofs" / name).read_text(encoding="utf-8").splitlines()
    return "\n".join(line for line in lines if not line.startswith("load"))


def spec(project, name):
    return (project / "specs" / name).read_text(encoding="utf-8")


def test_the_equational_proofs_are_accepted_without_a_warning(cli, project):
    """tests/test_documented_commands.py checks the whole folder."""
    names = ("qlock", "qlock-tutorial", "qlock-coinduction", "streams", "objects", "data")
    run = cli("check", *(project / f"proofs/{name}.proof" for name in names), "--json")
    assert [result["verdict"] for result in run.json["results"]] == ["proved"] * 22
    assert run.code == 0
    assert run.json["diagnostics"] == []


def test_the_automatic_proof_is_short(project):
    assert len((project / "proofs/qlock.proof").read_text(encoding="utf-8").splitlines()) < 25


@pytest.mark.parametrize(("model", "verdict"), [("repaired", "proved"), ("shared-pids", "open")])
def test_the_same_proof_on_the_outside_models(tmp_path, project, shared, model, verdict):
    text = f'load "{shared}/qlock/{model}.spec"\n{shipped(project, "qlock.proof")}'
    assert results(tmp_path, text)["mutex"].verdict == verdict


BREAKAGES = {
    "try ignores the queue": [(" ∧ top(@_S sq) = @_A pid\n", "\n"), ("  (12) ", "  -- ")],
    "pids are shared": [("  (3) ", "  -- ")],
}


@pytest.mark.parametrize("proof", ["qlock.proof", "qlock-tutorial.proof"])
@pytest.mark.parametrize("breakage", BREAKAGES)
def test_a_broken_lock_is_not_proved(tmp_path, project, proof, breakage):
    model = spec(project, "qlock.spec")
    for old, new in BREAKAGES[breakage]:
        assert old in model
        model = model.replace(old, new)
    result = results(tmp_path, shipped(project, proof), model)["mutex"]
    assert result.verdict == "open"
    assert all(case.path[0].startswith("try(S, C)") for case in result.open_cases)


def test_a_stuck_case_is_shown_as_the_user_would_write_it(tmp_path, project):
    text = theorem("QLOCK", "A = B if @_S @_A pc = cs ∧ @_S @_B pc = cs", "induction on S")
    case = results(tmp_path, text, spec(project, "qlock.spec"))["goal"].open_cases[0]
    assert case.path == ("want(S, C)",)
    assert "@_{want(S, C)} @_A pc = cs" in case.assumptions
    assert case.goal == "A = B"
    assert case.suggestion in ("split A = C", "split @_S @_C pc = re")


@pytest.mark.parametrize(
    ("sentence", "steps"),
    [
        ("zip(even(S), odd(S)) = S", "coinduction; auto"),
        # True at the head, and closed at the tail by a hypothesis that is not frozen.
        ("odd(S) = S", "coinduction; auto"),
        ("zip(S, S) = S", "coinduction up to zip; auto"),
        ("odd(S) = S", "coinduction up to odd, even; auto"),
    ],
)
def test_a_false_stream_equation_is_not_proved(tmp_path, project, sentence, steps):
    found = results(tmp_path, theorem("STREAM", sentence, steps), spec(project, "streams.spec"))
    assert found["goal"].verdict == "open"


def test_a_hypothesis_is_used_under_a_context_only_on_request(tmp_path, project):
    text = shipped(project, "streams.proof").replace(" up to zip, inv", "")
    assert results(tmp_path, text, spec(project, "streams.spec"))["comorse"].verdict == "open"


def test_a_score_with_its_cases_spelt_out_needs_no_search(project, monkeypatch):
    monkeypatch.setattr(Workspace, "search", saturation_only)
    report = hiddenprove.check(project / "proofs/qlock-by-cases.proof")
    assert [result.verdict for result in report.results] == ["proved"] * 5


def saturation_only(space, sequent, lemmas, extent, splitting):
    search = CaseSearch(space.tableau, sequent, lemmas, extent)
    return search.run() if extent else search.saturate(far=False)
