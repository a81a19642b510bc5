"""The translated equations give the successors that the evaluator gives."""

from random import Random

import pytest
from equation_interpreter import Interpreter

from hiddenprove.languages.notation import Fragment
from hiddenprove.languages.tla.reader import TlaModule, notation_of
from hiddenprove.logic.diagnostics import Position
from hiddenprove.models.tla.samples import Sample

BRANCHES = r"""---- MODULE Branches ----
EXTENDS Integers, Sequences
VARIABLES x, y, log
Set(v, e) == v' = e
Either == /\ \/ x' = (x + 1) % 3
             \/ x > 0 /\ x' = 0
             \/ \E n \in 0..2 : n # x /\ Set(x, n)
          /\ IF x' = 1 THEN y' \in {0, 2} ELSE y' = y
          /\ UNCHANGED log
Late == /\ y' \in 0..2 /\ x' \in 0..y' /\ x' # 1
        /\ log' = IF Len(log) < 2 THEN Append(log, [old |-> x, new |-> x']) ELSE Tail(log)
Pick == LET both == <<y, log>> IN
        CASE x = 0 -> x' = 2 /\ UNCHANGED both
          [] x = 1 -> x' = x /\ y' = 1 /\ log' = <<>>
          [] OTHER -> FALSE
Spec == x = 0 /\ y \in {0, 1} /\ log = <<>> /\ [][Either \/ Late \/ Pick]_<<x, y, log>>
====
"""


def compare(path, specification, states):
    system = TlaModule(path, None, []).system(Fragment(specification, Position(str(path))))
    sample = Sample.of(system.module, system.behaviour, size=2)
    sample.grow(300)
    interpreter = Interpreter(notation_of(system), sample.constants)
    chosen = sample.some(states)
    steps = 0
    for state in Random(0).sample(chosen, min(states, len(chosen))):
        expected = {target for _, target in sample.successors(state)}
        assert set(interpreter.successors(state)) == expected, sample.model.describe(state)
        steps += len(expected)
    assert steps >= states / 2


def test_branches_and_late_assignments(tmp_path):
    (tmp_path / "Branches.tla").write_text(BRANCHES)
    compare(tmp_path / "Branches.tla", "Spec", 30)


@pytest.mark.parametrize(
    ("file", "specification"),
    [
        ("corpus/tla/Bakery-Boulangerie/Bakery.tla", "Spec"),
        ("corpus/tla/ewd840/EWD840.tla", "Spec"),
        ("corpus/tla/transaction_commit/TwoPhase.tla", "TPSpec"),
        ("corpus/tla/lamport_mutex/LamportMutex.tla", "Spec"),
        ("corpus/tla/locks_auxiliary_vars/Peterson.tla", "Spec"),
        ("corpus/tla/TeachingConcurrency/Simple.tla", "Spec"),
        ("models/backpressure/backpressure.tla", "Spec"),
    ],
)
def test_corpus_models(shared, file, specification):
    compare(shared / file, specification, 12)
