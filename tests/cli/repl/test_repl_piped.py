import io
import sys

import pytest

STAYS = "lemma stays in QUEUE : top(Q, I) = top(Q) if top(Q) :: Pid"
FALSE = "lemma wrong in QUEUE : top(Q, I) = top(Q)"


@pytest.fixture
def repl(cli, project, tmp_path, monkeypatch):
    """Starts in an empty folder but for qlock.spec, which is loaded."""
    (tmp_path / "qlock.spec").write_bytes((project / "specs/qlock.spec").read_bytes())
    monkeypatch.chdir(tmp_path)

    def run(*lines):
        typed = io.BytesIO("\n".join(lines).encode("utf-8", "surrogateescape"))
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(typed))
        return cli("repl", "qlock.spec")

    return run


def test_reduce_and_trace(repl):
    run = repl("red top(I, Q) .  -- a comment", "trace @_{want(init, A)} sq")
    assert run.code == 0
    assert "I : Pid\n" in run.out
    assert run.out.endswith("[(5)] @_init sq --> empty\n@_A pid : Pid\n")


def test_the_manual_session_is_saved_for_check(repl, cli, project, tmp_path):
    manual = (project / "docs/guides/repl.md").read_text("utf-8").split("```")[3].splitlines()
    run = repl(*(line.partition("> ")[2] for line in manual if line.startswith("QLOCK")))
    assert (run.code, run.err) == (0, "")
    assert "proved  mutex" in run.out
    saved = tmp_path / "work/mutex.proof"
    assert saved.read_text("utf-8").startswith("load ../qlock.spec\n")
    assert cli("check", saved, "--json").verdicts == {"front": "proved", "mutex": "proved"}


def test_open_cases_are_admitted_and_can_be_resumed(repl, cli):
    run = repl(STAYS, "cases Q from the right", "case 1", "save a.proof")
    assert run.code == 3 and "proved" not in run.out
    (stays,) = cli("check", "a.proof", "--json").json["results"]
    assert [(c["path"], c["reason"]) for c in stays["open_cases"]] == [(["R, I1"], "admitted")]
    assert repl("resume a.proof", "goal stays", "case R, I1", "auto", "save --force").code == 0
    assert cli("check", "a.proof").code == 0


def test_a_theorem_waits_for_its_lemma(repl):
    lines = [STAYS, STAYS.replace("stays", "user"), "use stays"]
    run = repl(*lines)
    assert run.code == 3 and "assumes: admitted: stays" in run.out and "proved" not in run.out
    run = repl(*lines, "goal stays", "induction on Q", "list")
    assert run.code == 0 and "proved  user" in run.out


def test_nothing_false_is_proved(repl):
    run = repl(FALSE, "use wrong", "have h : top(Q, I) = top(Q)", "auto", "admit", "list")
    assert "circle" in run.err and "proved" not in run.out


def test_a_proof_that_the_kernel_rejects_is_open(repl, monkeypatch):
    from hiddenprove.kernel.certificate import Leaf
    from hiddenprove.scripts.workspace import Workspace

    monkeypatch.setattr(Workspace, "close", lambda _, goal, *a: goal.grow((), lambda _: Leaf(())))
    run = repl(FALSE)
    assert run.code == 3 and "the kernel rejected" in run.out


def test_undo_restores_the_cases_and_forgets_a_theorem(repl):
    run = repl(STAYS, "induction on Q", "undo", "open", "undo", "list")
    assert "* 1  stays  try: cases Q" in run.out
    assert run.out.endswith("no theorem is stated\n")


def test_restart_drops_the_steps(repl):
    run = repl(STAYS, "cases Q from the right", "restart", "induction on Q", "show")
    assert run.code == 0 and run.out.endswith("proof\n  induction on Q\nqed\n")


def test_load_reads_edits_and_a_verdict_follows_them(repl, tmp_path, monkeypatch):
    from hiddenprove.cli.repl import commands

    spec = tmp_path / "qlock.spec"
    edited = spec.read_text("utf-8").replace("eq get(I, Q) = Q", "eq get(I, Q) = empty")
    saving = commands.ReplCommand("", "", lambda *_: spec.write_text(edited, "utf-8"))
    monkeypatch.setitem(commands.COMMANDS, "edit", saving)
    run = repl("lemma l in QUEUE : get(I, Q) = Q", "edit", "load qlock.spec", "list")
    assert run.code == 3
    assert run.out.index("proved  l") < run.out.index("open    l")


def test_reduce_knows_what_the_case_assumes(repl):
    assert repl(FALSE, "cases Q", "red get(Q)").out.endswith("\nempty : Queue\n")


def test_counterexample_and_search(repl, cli, project):
    assert repl(FALSE, "refute").code == 1
    assert repl(FALSE, "prove").code == 1
    twice = "theorem twice in LIST : reverse(reverse(L)) = L"
    run = repl(f"load {project / 'specs/data.spec'}", twice, "prove", "save found.proof")
    assert run.code == 0 and "lemma twice-1" in run.out
    assert cli("check", "found.proof").code == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("redcue x", "did you mean `reduce`?"),
        ("red top(Z)", "unknown name `Z`\n  | red top(Z)\n  |         ^"),
        ("red caf\udce9", "unknown name"),
        ("reduce", "expected `reduce TERM`"),
        ("auto", "there is no goal"),
        ("module QLOK", "did you mean `QLOCK`?"),
        ("theorem t", "expected `theorem NAME"),
        ("load absent.spec", "cannot read absent.spec"),
        ("load model.smv", "`explore FILE...`"),
        ("save a.proof", "nothing to save"),
        ("save qlock.spec", "ends in .proof"),
    ],
)
def test_errors_end_nothing(repl, line, message):
    run = repl(line, "red top(empty)")
    assert run.code == 2 and message in run.err
    assert run.out.endswith("empty : Queue\n")


def test_save_replaces_only_what_it_wrote(repl, tmp_path):
    (tmp_path / "theirs.proof").write_text("load qlock.spec\n")
    run = repl(STAYS, "save theirs.proof", "load theirs.proof", "save --force theirs.proof")
    assert "this file exists" in run.err and "this work loads that file" in run.err
    assert (tmp_path / "theirs.proof").read_text() == "load qlock.spec\n"
    assert repl(STAYS, "save my work.proof", "induction on Q", "save").code == 0
    assert "induction on Q" in (tmp_path / "my work.proof").read_text()


def test_cafeobj_and_finite_models(repl, tmp_path):
    (tmp_path / "n.cafe").write_text(
        "mod! N { [N] op z : -> N {constr} op s : N -> N {constr} op _+_ : N N -> N\n"
        "vars X Y : N eq z + Y = Y . eq s(X) + Y = s(X + Y) . }"
    )
    (tmp_path / "m.smv").write_text("MODULE main\nVAR x : boolean;\nINVARSPEC x\n")
    run = repl("load n.cafe", "theorem unit : X + z = X", "induction on X", "explore m.smv")
    assert run.code == 1 and "proved  unit" in run.out and "refuted" in run.out


def test_load_leaves_the_goal_for_the_new_module(repl, project):
    run = repl(STAYS, f"load {project / 'specs/streams.spec'}", "red hd(morse)", "goal stays")
    assert (run.code, run.err) == (3, "")
    assert "o : Bit" in run.out


def test_a_leads_to_theorem_is_ranked_or_refuted(repl, project):
    load = f"load {project / 'specs/systems/test-and-set.spec'}"
    leaves = "theorem leaves : ∀ A:Agent . at(A) = inside ~> at(A) = idle"
    enters = "theorem enters : ∀ A:Agent . at(A) = waiting ~> at(A) = inside"
    run = repl(load, leaves, "rank by leave(A)", "all auto", enters, "refute")
    assert "proved  leaves" in run.out
    assert "refuted enters" in run.out
    assert "then back to state" in run.out
