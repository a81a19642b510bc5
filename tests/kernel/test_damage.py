"""Damaged copies of the shipped proofs' certificates."""

import copy
import random
from pathlib import Path

import pytest

from hiddenprove.kernel import checker, leaves, smt
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.format import decode, replay
from hiddenprove.scripts.replay import Replay
from hiddenprove.scripts.statements import Development

PROOFS = Path(__file__).parents[2] / "proofs"
TRIALS = 25


@pytest.fixture(
    scope="module",
    params=[
        ("qlock.proof", "mutex"),
        ("qlock-coinduction.proof", "safe-forever"),
        ("data.proof", "reverse-reverse"),
        ("streams.proof", "zip-odd-even"),
    ],
    ids="-".join,
)
def certified(request):
    file, name = request.param
    development = Development(PROOFS / file)
    theory = development.statements[name].notation.theory
    data = Replay(development).check(name).certificate
    assert replay(theory, decode(theory, data))[name].proved
    return theory, data


def instances(data):
    return [instance for step in data["steps"] for instance in step.get("instances", ())]


def drop_a_case(data, chance):
    lists = [step[key] for step in data["steps"] for key in ("cases", "branches") if key in step]
    lists += [case["proofs"] for step in data["steps"] for case in step.get("cases", ())]
    lists += [inner for outer in lists for inner in outer if isinstance(inner, list)]
    lists += [step[key] for step in data["steps"] for key in ("equal", "preserved") if key in step]
    chosen = chance.choice([cases for cases in lists if cases])
    del chosen[chance.randrange(len(chosen))]


def alter_an_instance(data, chance):
    pairs = [pair for instance in instances(data) for pair in instance["values"]]
    pair = chance.choice(pairs)
    related = [value for bound, value in pairs if bound == pair[0]]
    pair[1] = chance.choice([value for value in [*related, *pair] if value != pair[1]] or [0])


def swap_a_hypothesis(data, chance):
    instance = chance.choice(instances(data))
    others = [other for other in instances(data) if other["claim"] != instance["claim"]]
    instance.update(chance.choice(others))


def survivors(certified, damage):
    theory, data = certified
    chance = random.Random(damage.__name__)
    for _ in range(TRIALS):
        damaged = copy.deepcopy(data)
        damage(damaged, chance)
        try:
            replay(theory, decode(theory, damaged))
        except Rejected:
            continue
        yield damaged


def test_no_case_can_be_dropped(certified):
    assert not list(survivors(certified, drop_a_case))


@pytest.mark.parametrize("damage", [alter_an_instance, swap_a_hypothesis])
def test_what_survives_damage_is_still_a_proof(certified, damage, monkeypatch):
    """Z3 is the judge, and is told nothing that the closure concluded."""

    def judged(sequent, leaf, known):
        assert all(i.claim in known or i.claim in sequent.claims for i in leaf.instances)
        assert smt.refutes(*leaves.leaf_formulas(sequent, leaf))

    accepted = list(survivors(certified, damage))
    assert len(accepted) < TRIALS / 2
    monkeypatch.setattr(checker, "check_leaf", judged)
    theory, data = certified
    for damaged in [data, *accepted[:3]]:
        replay(theory, decode(theory, damaged))
