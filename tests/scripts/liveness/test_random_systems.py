"""Exhaustive search is the judge of what the rule for rankings proves about small systems."""

from itertools import permutations
from random import Random

import pytest

import hiddenprove

ACTIONS = ["a", "b", "c"]
LABELS = ["red", "green", "blue"]


def condition(random):
    label, number = random.choice(LABELS), random.randrange(3)
    options = [f"hue = {label}", f"hue ≠ {label}", "on", "¬ on", f"n = {number}", f"{number} < n"]
    return " ∧ ".join(random.sample(options, random.choice([1, 1, 2])))


def system(random):
    lines = ["spec* M", "pr NAT .", f"data Hue = {' | '.join(LABELS)} .", "state Sys ."]
    lines += ["observe hue : Hue initially red .", "observe on : Bool initially false ."]
    lines += ["observe n : Nat initially 2 ."]
    fair = []
    for name in ACTIONS:
        fairness = random.choice(["", "fair ", "fair ", "strongly fair "])
        fair += [name] * bool(fairness)
        count = random.choice(["n := 2", *["n := if n = 0 then 0 else sd(n, 1) fi"] * 3])
        updates = [f"hue := {random.choice(LABELS)}", "on := ¬ on", count]
        lines.append(f"{fairness}action {name} when {condition(random)}")
        lines += [f"  {update} ." for update in random.sample(updates, random.choice([1, 2]))]
    return "\n".join(lines), fair


def attempts(random, fair):
    """Every order of up to two helpers, with and without a rank."""
    helpers = [", ".join(own) for count in (1, 2) for own in permutations(fair, count)]
    steps = [f"rank {rank} by {own}" for rank in ("", "n", "n while true") for own in helpers]
    return random.sample(steps, min(len(steps), 5))


def verdicts(folder, seed):
    random = Random(seed)
    spec, fair = system(random)
    (folder / "m.spec").write_text(spec, "utf-8")
    claims = [f"{condition(random)} ~> {condition(random)}" for _ in range(3)]
    proofs = [(c, f"proof\n  {s}\n  auto\nqed") for c in claims for s in attempts(random, fair)]
    proofs += [(claim, "") for claim in claims]
    theorems = [f"theorem t{n} in M : {c} .\n{proof}\n" for n, (c, proof) in enumerate(proofs)]
    (folder / "all.proof").write_text("load m.spec\n" + "".join(theorems), "utf-8")
    (folder / "bare.proof").write_text("load m.spec\n" + "".join(theorems[-3:]), "utf-8")
    truth = {r.name: r.verdict for r in hiddenprove.explore(folder / "all.proof").results}
    found = hiddenprove.check(folder / "all.proof").results
    found += hiddenprove.prove(folder / "bare.proof").results
    return [(truth[result.name], result.verdict) for result in found]


@pytest.mark.parametrize("start", [0, 8])
def test_nothing_is_both_proved_and_refuted(tmp_path, start):
    pairs = [pair for seed in range(start, start + 8) for pair in verdicts(tmp_path, seed)]
    assert ("refuted", "proved") not in pairs
    assert ("checked", "refuted") not in pairs
    assert {truth for truth, _ in pairs} == {"checked", "refuted"}
    assert pairs.count(("checked", "proved")) >= 8
    assert pairs.count(("refuted", "refuted")) >= 8
