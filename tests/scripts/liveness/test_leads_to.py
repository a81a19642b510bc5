"""Stating, proving and refuting `P ~> Q` about equational systems."""

import pytest
from proving import results, theorem

import hiddenprove
from hiddenprove.logic.diagnostics import InputError

SHIPPED = ["peterson", "qlock", "qlock-nominals", "test-and-set", "ticket", "ticket-tla"]
LIFT = """
spec* LIFT
  pr NAT .
  data Door = shut | ajar | wide .
  state Sys .
  observe floor : Nat initially 4 .
  observe stairs : Nat initially 0 .
  observe door : Door initially shut .
  fair action step when 0 < stairs
    stairs := sd(stairs, 1) .
  fair action sink(N : Nat) when stairs = 0 ∧ 0 < floor
    floor := sd(floor, 1) .
    stairs := N .
  fair action unlock when floor = 0 ∧ door = shut
    door := ajar .
  fair action push when door = ajar
    door := wide .
"""
LINKS = (
    theorem("LIFT", "0 < floor ~> floor = 0", "rank floor, stairs by step, sink(0); auto", "down")
    + theorem("LIFT", "floor = 0 ∧ door = shut ~> door = ajar", "rank by unlock; auto", "unlocked")
    + theorem("LIFT", "door = ajar ~> door = wide", "rank by push; auto", "opened")
)
MACHINE = """
mod* MACHINE {
  pr(NAT)
  *[ Sys ]*
  op init : -> Sys {constr}
  ops work rest : Sys -> Sys {constr}
  op jobs : Sys -> Nat
  var S : Sys
  eq jobs(init) = 5 .
  ceq jobs(work(S)) = sd(jobs(S), 1) if 0 < jobs(S) .
  ceq work(S) = S if not (0 < jobs(S)) .
  eq jobs(rest(S)) = jobs(S) .
}
"""


def stated(tmp_path, project, model, *sentences):
    module = {"systems/test-and-set": "TEST-AND-SET"}.get(model, model.split("/")[-1].upper())
    lines = [f"theorem t{n} in {module} : {text} ." for n, text in enumerate(sentences)]
    path = tmp_path / "live.proof"
    path.write_text("\n".join([f'load "{project}/specs/{model}.spec"', *lines, ""]), "utf-8")
    return path


@pytest.mark.parametrize("name", SHIPPED)
def test_the_shipped_proofs_are_short_plain_and_verify(cli, tmp_path, project, name):
    path = project / f"proofs/liveness/{name}.proof"
    assert len(path.read_text("utf-8").splitlines()) < 30
    run = cli("check", path, "--strict", "--json", "--certificates", tmp_path)
    assert (run.code, run.verdicts["served"]) == (0, "proved")
    assert cli("verify", *tmp_path.glob("*.served.cert"), "--json").verdicts == {"served": "proved"}


def test_a_lexicographic_rank_and_a_chain_with_a_case_split(tmp_path):
    goal = theorem("LIFT", "door ≠ wide ~> door ≠ shut", "chain down, unlocked; auto")
    found = results(tmp_path, LINKS + goal, LIFT)
    assert [found[name].verdict for name in ("down", "unlocked", "opened")] == ["proved"] * 3
    # `down` ends at floor 0 with the door in any position, and each of them is covered.
    assert found["goal"].verdict == "proved"


@pytest.mark.parametrize(
    ("sentence", "steps", "stuck"),
    [
        ("0 < floor ~> floor = 0", "rank stairs, floor by step, sink(0)", "rank(sink)"),
        ("0 < floor ~> floor = 0", "rank floor by step, sink(0)", "progress(step)"),
        ("0 < floor ~> floor = 0", "rank floor, stairs by step", "ready"),
        ("door = shut ~> door = wide", "chain unlocked, opened", "start"),
        ("floor = 0 ∧ door = shut ~> door = wide", "chain opened, unlocked", "after(unlocked)"),
    ],
)
def test_a_wrong_argument_leaves_its_case_open(tmp_path, sentence, steps, stuck):
    result = results(tmp_path, LINKS + theorem("LIFT", sentence, f"{steps}; auto"), LIFT)["goal"]
    assert result.verdict == "open"
    assert stuck in [case.path[0] for case in result.open_cases]


@pytest.mark.parametrize(
    ("sentence", "steps", "message"),
    [
        ("0 < floor ~> floor = 0", "rank floor", "after `by`"),
        ("0 < floor ~> floor = 0", "rank floor by fall", "not assumed to be fair; the fair"),
        ("0 < floor ~> floor = 0", "rank floor by sink", r"written `sink\(Nat\)`"),
        ("0 < floor ~> floor = 0", "rank floor by sink(0", r"expected `ACTION"),
        ("0 < floor ~> floor = 0", "rank door by step", "a rank is a Nat or an Int"),
        ("0 < floor ~> floor = 0", "induction on Sys", "by `rank` or `chain`"),
        ("floor < 5", "rank floor by step", "only `P ~> Q`"),
        ("0 < floor ~> floor = 0 ~> door = wide", "auto", "only once"),
        ("0 < floor ~> floor = 0 assuming step", "auto", "expected `fair ACTION`"),
        ("0 < floor ~> floor = 0 assuming fair stepp", "auto", "did you mean `step`"),
        ("0 < floor ~> floor = 0 assuming fair sink(0)", "auto", "without its arguments"),
        ("0 < floor ~> floor = 0 assuming fair step(S:Sys) when true", "auto", "place of"),
        ("0 < 1 ~> 1 < 2", "auto", "one state"),
    ],
)
def test_a_mistake_is_explained(tmp_path, sentence, steps, message):
    with pytest.raises(InputError, match=message):
        results(tmp_path, theorem("LIFT", sentence, steps), LIFT)


def test_a_premise_that_never_holds_is_a_caveat(tmp_path):
    found = results(
        tmp_path, theorem("LIFT", "4 < floor ~> door = wide", "rank by push; auto"), LIFT
    )
    assert found["goal"].verdict == "open"
    never = theorem("LIFT", "floor <= 4", "induction on Sys; auto", "low")
    goal = theorem("LIFT", "4 < floor ~> door = wide", "use low; auto")
    assert [c.kind for c in results(tmp_path, never + goal, LIFT)["goal"].caveats] == ["vacuous"]


def test_fairness_is_assumed_of_actions_in_cafeobj(tmp_path):
    (tmp_path / "m.cafe").write_text(MACHINE, "utf-8")
    claim = "theorem {} in MACHINE : 0 < jobs(S) ~> jobs(S) = 0 assuming fair {} .\n"
    text = "load m.cafe\n" + claim.format("done", "work") + claim.format("lazy", "rest")
    (tmp_path / "m.proof").write_text(text, "utf-8")
    done, lazy = hiddenprove.prove(tmp_path / "m.proof").results
    assert (done.verdict, lazy.verdict) == ("proved", "refuted")
    assert "idles for ever" in lazy.message


@pytest.mark.parametrize("command", ["prove", "explore"])
def test_an_agent_is_overtaken_for_ever(cli, tmp_path, project, command):
    run = cli(command, project / "specs/starvation.proof", "--json", "--html", tmp_path / "r.html")
    (result,) = run.json["results"]
    assert (run.code, result["verdict"]) == (1, "refuted")
    loop = result["trace"][result["loop"] :]
    assert {state["values"]["at(agent1)"] for state in loop} == {"waiting"}
    assert "inside" in {state["values"]["at(agent2)"] for state in loop}
    assert f"back to state {result['loop']}" in (tmp_path / "r.html").read_text("utf-8")


def test_strong_fairness_saves_it_and_some_action_is_enabled(tmp_path, project):
    strong = "∀ A:Agent . at(A) = waiting ~> at(A) = inside assuming strongly fair enter"
    path = stated(tmp_path, project, "systems/test-and-set", strong, "some action is enabled")
    assert [result.verdict for result in hiddenprove.explore(path).results] == ["checked"] * 2
    assert [result.verdict for result in hiddenprove.prove(path).results] == ["proved"] * 2


@pytest.mark.parametrize(
    ("model", "sentence", "rank"),
    [
        ("systems/qlock", "∀ A:Agent . at(A) = waiting ~> at(A) = inside", "position(A, queue)"),
        (
            "ticket",
            "phase(S, P) = waiting ~> phase(S, P) = inside assuming fair enter, leave",
            "sd(",
        ),
    ],
)
def test_prove_finds_the_ranking_and_its_lemmas(cli, tmp_path, project, model, sentence, rank):
    found = tmp_path / "found.proof"
    assert cli("prove", stated(tmp_path, project, model, sentence), "-o", found).code == 0
    assert f"rank {rank}" in found.read_text("utf-8")
    assert cli("check", found, "--strict").code == 0


def test_export_says_that_a_score_cannot_state_it(tmp_path):
    (tmp_path / "m.cafe").write_text(MACHINE, "utf-8")
    claim = "0 < jobs(S) ~> jobs(S) = 0 assuming fair work"
    text = "load m.cafe\n" + theorem("MACHINE", claim, "rank jobs(S) by work; auto")
    (tmp_path / "m.proof").write_text(text, "utf-8")
    proved, export = hiddenprove.export(tmp_path / "m.proof").results
    assert (proved.verdict, export.verdict) == ("proved", "open")
    assert "about runs" in export.message


def test_prove_keeps_a_bound_of_a_premise_that_does_not_last(tmp_path):
    spec = """
    spec* REPLICAS
      pr NAT .
      sort Node .
      state Sys .
      observe written : Nat initially 0 .
      observe copied(N : Node) : Nat initially 0 .
      action write
        written := written + 1 .
      fair action fetch(N : Node) when copied(N) < written
        copied(N) := copied(N) + 1 .
    """
    claim = "theorem caught-up in REPLICAS : ∀ N:Node, K:Nat . written = K ~> K <= copied(N) ."
    assert results(tmp_path, claim, spec)["caught-up"].verdict == "open"
    assert hiddenprove.prove(tmp_path / "model.proof").results[0].verdict == "proved"


def test_the_cache_forgets_a_chain_when_one_of_its_lemmas_changes(tmp_path):
    goal = theorem("LIFT", "door ≠ wide ~> door ≠ shut", "chain down, unlocked; auto")
    results(tmp_path, LINKS + goal, LIFT)
    path = tmp_path / "model.proof"
    assert hiddenprove.check(path, cache=True).results[-1].verdict == "proved"
    path.write_text(path.read_text("utf-8").replace("rank by unlock", "rank by push"), "utf-8")
    assert hiddenprove.check(path, cache=True).results[-1].verdict == "open"


BEACON = """
spec! TIME
  *[ Time ]*
  op start : -> Time [ctor] .
  bops blink look : Time -> Time [ctor] .
spec* BEACON
  pr TIME .
  ops lit seen : -> Bool .
  var T : Time .
  (1) @_start lit = false
  (2) @_start seen = false
  (3) @_{blink(T)} lit = @_T (not lit)
  (4) @_{blink(T)} seen = @_T seen
  (5) @_{look(T)} lit = @_T lit
  (6) @_{look(T)} seen = @_T (seen or lit)
"""


@pytest.mark.parametrize(
    ("look", "answer"),
    [
        ("look", "refuted"),
        ("look(T) when @_T lit", "refuted"),
        ("strongly fair look(T) when @_T lit", "proved"),
        ("strongly fair look", "strong fairness needs `look(S, ...) when GUARD`"),
        ("look(start) when true", "different variables"),
    ],
)
def test_an_action_of_nominals_gets_its_guard_in_the_theorem(tmp_path, look, answer):
    (tmp_path / "b.spec").write_text(BEACON, "utf-8")
    claim = f"theorem t in BEACON : ¬ @_T seen ~> @_T seen assuming fair blink, {look} ."
    (tmp_path / "b.proof").write_text(f"load b.spec\n{claim}\n", "utf-8")
    report = hiddenprove.prove(tmp_path / "b.proof")
    assert answer in (report.results[0].verdict if report.results else str(report.diagnostics))
