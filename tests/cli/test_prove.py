"""The `prove` command: its inputs, its output file and its limits."""

import pytest

LOCK = """
mod! LOCK {
  [Pid Sys]
  op init : -> Sys {constr}
  ops enter leave : Sys Pid -> Sys {constr}
  op inside : Sys Pid -> Bool
  op held : Sys -> Bool
  var S : Sys
  vars I J : Pid
  eq inside(init, I) = false .
  eq held(init) = false .
  ceq inside(enter(S, I), J) = (I = J or inside(S, J)) if not held(S) .
  eq held(enter(S, I)) = true .
  ceq enter(S, I) = S if held(S) .
  ceq inside(leave(S, I), J) = (not (I = J) and inside(S, J)) if inside(S, I) .
  ceq held(leave(S, I)) = false if inside(S, I) .
  ceq leave(S, I) = S if not inside(S, I) .
  op mutex : Sys Pid Pid -> Bool
  ops holder nobody : Sys Pid -> Bool
  eq mutex(S, I, J) = (inside(S, I) and inside(S, J) implies I = J) .
  eq holder(S, I) = (inside(S, I) implies held(S)) .
  eq nobody(S, I) = not inside(S, I) .
}
"""
MUTEX = ("--module", "LOCK", "--invariant", "mutex")


@pytest.fixture
def lock(tmp_path):
    path = tmp_path / "my models" / "lock.cafe"
    path.parent.mkdir()
    path.write_text(LOCK)
    return path


def stated(lock, text):
    path = lock.with_name("lock.proof")
    path.write_text(f"load lock.cafe\n{text}")
    return path


def test_a_named_lemma_is_proved_with_the_invariant(cli, lock, tmp_path):
    output = tmp_path / "elsewhere" / "lock.proof"
    run = cli("prove", lock, *MUTEX, "--using", "holder", "-o", output, "--json")
    assert (run.code, run.json["results"][0]["uses"]) == (0, ["holder"])
    assert cli("check", output, "--json").verdicts == {"holder": "proved", "mutex": "proved"}


def test_a_false_lemma_is_dropped_with_a_warning(cli, lock, tmp_path):
    output = tmp_path / "lock.proof"
    run = cli("prove", lock, *MUTEX, "--using", "nobody", "-o", output, "--json")
    assert (run.code, run.verdicts) == (0, {"mutex": "proved"})
    assert any("nobody is left out" in found["message"] for found in run.json["diagnostics"])
    assert "nobody" not in output.read_text(encoding="utf-8")
    assert cli("check", output).code == 0


def test_a_false_invariant_is_refuted_beside_a_true_one(cli, lock, tmp_path):
    output = tmp_path / "lock.proof"
    run = cli("prove", lock, "--invariant", "nobody", *MUTEX, "-o", output, "--json")
    assert (run.code, run.verdicts) == (1, {"nobody": "refuted", "mutex": "proved"})
    assert len(run.json["results"][0]["trace"]) == 2


def test_comments_and_working_proofs_are_kept_and_failing_ones_replaced(cli, lock):
    given = "proof\n  induction on S with mutex\n  auto\nqed"
    path = stated(
        lock,
        f"-- Why.\ntheorem mutex in LOCK : mutex(S, I, J) .\n"
        "lemma holder in LOCK : holder(S, I) .\n"
        f"{given}\ntheorem again in LOCK :\n  mutex(S, J, I) .\nproof\n  admit\nqed\n-- End.\n",
    )
    assert cli("prove", path, "-o", path, "--force").code == 0
    text = path.read_text(encoding="utf-8")
    assert given in text and "-- Why." in text and text.endswith("-- End.\n")
    assert cli("check", path).code == 0


def test_a_file_is_not_replaced_unasked(cli, lock):
    path = stated(lock, "theorem mutex in LOCK : mutex(S, I, J) .\n")
    before = path.read_text()
    run = cli("prove", path, "-o", path)
    assert (run.code, path.read_text()) == (2, before)
    assert "--force" in run.err
    assert cli("prove", lock, *MUTEX, "-o", lock, "--force").code == 2
    assert lock.read_text() == LOCK


def test_nothing_is_written_if_nothing_is_proved(cli, lock, tmp_path):
    output = tmp_path / "lock.proof"
    assert cli("prove", lock, "--module", "LOCK", "--invariant", "nobody", "-o", output).code == 1
    assert not output.exists()


def test_a_time_limit_leaves_the_theorem_open(cli, lock):
    run = cli("prove", lock, *MUTEX, "--timeout", "0.001", "--json")
    assert (run.code, run.verdicts) == (3, {"mutex": "open"})
    assert "time limit" in run.json["results"][0]["message"]


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ((), "--module"),
        (("--module", "LOCK"), "--invariant"),
        (("--module", "LOOK", "--invariant", "mutex"), "LOCK"),
        (("--module", "LOCK", "--invariant", "mutx"), "mutex"),
        (("--module", "LOCK", "--invariant", "enter"), "Bool"),
        ((*MUTEX, "--using", "missing"), "missing"),
        ((*MUTEX, "--timeout", "nan"), "positive"),
        ((*MUTEX, "--spec", "Spec"), ".tla"),
    ],
)
def test_bad_usage_is_explained(cli, lock, words, complaint):
    run = cli("prove", lock, *words)
    assert run.code == 2
    assert complaint in run.err


def test_several_files_are_a_batch_with_a_cache_and_junit(cli, lock, tmp_path):
    for name in ("mutex", "holder"):
        arguments = "S, I, J" if name == "mutex" else "S, I"
        text = f"load lock.cafe\ntheorem {name} in LOCK : {name}({arguments}) .\n"
        (lock.parent / f"{name}.proof").write_text(text)
    words = ("prove", lock.parent, "--jobs", 2, "--junit", tmp_path / "junit.xml", "--json")
    for cached in (False, True):
        results = cli(*words).json["results"]
        assert [(r["verdict"], r["cached"]) for r in results] == [("proved", cached)] * 2
    assert (tmp_path / "junit.xml").read_text().count("<testcase") == 2


def test_a_hard_theorem_leaves_time_for_an_easy_one_and_shows_its_cases(cli, tmp_path):
    (tmp_path / "m.spec").write_text(
        "spec! M\nsort N\nop z : -> N [ctor]\nop s : N -> N [ctor]\nop add : N N -> N\n"
        "vars X Y : N\neq add(z, Y) = Y .\neq add(s(X), Y) = s(add(X, Y)) .\n"
    )
    (tmp_path / "m.proof").write_text(
        "load m.spec\ntheorem hard in M : X = Y if s(X) = s(Y) .\n"
        "theorem easy in M : add(X, z) = X .\n"
    )
    hard, easy = cli("prove", tmp_path / "m.proof", "--timeout", 6, "--json").json["results"]
    assert (hard["verdict"], bool(hard["open_cases"])) == ("open", True)
    assert easy["verdict"] == "proved"
