from collections.abc import Iterator
from pathlib import Path
from random import Random

from benchmarks.measure import Figure, hiddenprove

ACTIONS, OBSERVERS = 150, 40
PROOF = """load wide.spec
theorem untouched in WIDE : ∀ X:Agent . cell0(X) = low .
proof
  induction on Sys
  auto
qed
"""


def figures(scratch: Path) -> Iterator[Figure]:
    file = "proofs/systems/qlock.proof"
    yield Figure(f"`check {file}`", hiddenprove("check", "--no-cache", file))
    (scratch / "wide.spec").write_text("\n".join(_wide_system()), encoding="utf-8")
    (scratch / "wide.proof").write_text(PROOF, encoding="utf-8")
    command = hiddenprove("check", "--no-cache", scratch / "wide.proof")
    yield Figure(f"`check`, {ACTIONS} actions over {OBSERVERS} observers", command)


def _wide_system() -> Iterator[str]:
    yield from ("spec* WIDE", "sort Agent .", "data Level = low | middle | high .", "state Sys .")
    yield from (f"observe cell{n}(X : Agent) : Level initially low ." for n in range(OBSERVERS))
    random = Random(1)
    for number in range(ACTIONS):
        read, first, second = random.sample(range(1, OBSERVERS), 3)
        yield f"action step{number}(X : Agent) when cell{read}(X) = low"
        yield f"  cell{first}(X) := middle ."
        yield f"  cell{second}(X) := high ."
