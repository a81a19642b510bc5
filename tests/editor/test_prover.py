"""What the prover process answers, asked in this one."""

import re

import conflicting_modules
import pytest

from hiddenprove.editor.messages import Request
from hiddenprove.editor.prover.__main__ import Prover
from hiddenprove.logic.budget import Budget
from hiddenprove.scripts.replay import Replay

SPEC = """\
spec* COUNT
  pr NAT .
  state Sys .
  observe low : Nat initially 0 .
  observe high : Nat initially 0 .
  action step
    low := low + 1 .
    high := high + 2 .
"""
PROOF = """\
load count.spec
lemma below in COUNT : low <= high .
proof
  induction on Sys
qed
theorem cites in COUNT : low < high + 1 .
proof
  use below
qed
theorem apart in COUNT : high <= low .
proof
  induction on Sys
  auto
qed
"""


class Session:
    def __init__(self, folder):
        self.folder, self.prover, self.texts = folder, Prover(), {}

    def check(self, name, budget=None):
        buffers = {str(self.folder / own): text for own, text in self.texts.items()}
        replies, request = [], Request(str(self.folder / name), buffers)
        self.prover.answer(request, budget or Budget(), replies.append)
        self.hovers = [each.text for reply in replies for each in reply.explanations]
        self.offers = [offer for reply in replies for offer in reply.offers]
        return [remark for reply in replies for remark in reply.remarks]

    def verdicts(self):
        return sorted(r.message.partition("\n")[0] for r in self.check("count.proof") if r.code)

    def replace(self, name, old, new):
        assert old in self.texts[name]
        self.texts[name] = self.texts[name].replace(old, new)


@pytest.fixture
def session(tmp_path):
    found = Session(tmp_path)
    found.texts = {"count.spec": SPEC, "count.proof": PROOF}
    return found


@pytest.mark.parametrize(
    ("name", "old", "new", "again"),
    [
        ("count.proof", "load count.spec\n", "load count.spec\n\n-- a comment\n", []),
        ("count.spec", "high + 2 .\n", "high + 2 .  -- twice as fast\n", []),
        ("count.proof", "high + 1", "high + 2", ["cites"]),
        ("count.proof", "low <= high", "low + low <= high", ["below", "cites"]),
        ("count.spec", "high + 2", "high + 3", ["apart", "below", "cites"]),
    ],
)
def test_only_what_an_edit_affects_is_checked_again(session, monkeypatch, name, old, new, again):
    before, proved, prove = session.verdicts(), [], Replay._prove
    assert before == ["open: apart", "proved: below", "proved: cites"]
    monkeypatch.setattr(
        Replay, "_prove", lambda self, group: proved.append(group[0].name) or prove(self, group)
    )
    session.replace(name, old, new)
    assert session.verdicts() == before
    assert sorted(proved) == again


def test_what_is_remembered_moves_with_its_lines(session):
    before = [remark.position.line for remark in session.check("count.proof")]
    session.replace("count.proof", "load count.spec\n", "load count.spec\n\n\n")
    assert [remark.position.line - 2 for remark in session.check("count.proof")] == before


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("count.proof", "  induction on Sys\nqed\ntheorem cites", "  admit\nqed\ntheorem cites"),
        ("count.proof", "low <= high .", "low <= hihg ."),
        ("count.proof", "load count.spec", ""),
        ("count.spec", "low + 1", "low + 3"),
    ],
)
def test_no_proof_outlasts_what_it_rests_on(session, name, old, new):
    assert "proved: cites" in session.verdicts()
    session.replace(name, old, new)
    assert "proved: cites" not in session.verdicts()


def test_a_check_that_is_cut_short_anywhere_does_no_harm(session):
    for steps in (1, 10, 100, 1_000, 10_000):
        session.check("count.proof", Budget(steps))
    assert session.verdicts() == ["open: apart", "proved: below", "proved: cites"]


def test_steps_and_goals_are_shown_as_a_user_writes_them(session):
    session.texts["count.proof"] = (
        "load count.spec\ntheorem bare in COUNT : low <= high .\n"
        "theorem starts in COUNT : low = 0 ~> 0 < low assuming fair step .\n"
        "proof\n  rank by step\nqed\n"
    )
    session.check("count.proof")
    assert session.offers[0].title == "Apply `induction on Sys`"
    assert session.hovers[0].endswith("low = 0 ~> 0 < low")


@pytest.mark.parametrize("file", ["m.cafe", "m.spec"])
@pytest.mark.parametrize("idiom", ["SHORT_CUT", "REMOVAL", "LOOKUP", "EFFECT", "UNION", "EQUALITY"])
def test_each_repair_leaves_a_module_without_its_conflict(session, idiom, file):
    body = getattr(conflicting_modules, idiom)
    as_spec = "spec! M" + re.sub(r"\{(.*)\}", r"[\1]", body.replace("] [", "]\n  ["))
    session.texts[file] = as_spec if file == "m.spec" else f"mod! M {{{body.rstrip()} }}\n"
    assert any("Repair" in remark.message for remark in session.check(file))
    for change in session.offers[0].replacements:
        session.replace(file, change.old, change.new)
    assert [r.message for r in session.check(file) if r.code != "axiom"] == []
