from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import PROJECT, Figure, hiddenprove

_THEOREM = """lemma front# in QLOCK : top(@_S sq) = @_A pid if @_S @_A pc = cs .
theorem mutex# in QLOCK : A = B if @_S @_A pc = cs ∧ @_S @_B pc = cs .
proof
  induction on S with front#
  auto
qed
"""


def figures(scratch: Path) -> Iterator[Figure]:
    for file in ("proofs/qlock.proof", "proofs/qlock-tutorial.proof"):
        yield Figure(f"`check {file}`", hiddenprove("check", "--no-cache", file))
    for proof in sorted(PROJECT.glob("proofs/liveness/*.proof")):
        name = f"`check {proof.relative_to(PROJECT)}`"
        yield Figure(name, hiddenprove("check", "--no-cache", proof))
    for count in (10, 100):
        copies = scratch / f"copies-{count}.proof"
        theorems = "".join(_THEOREM.replace("#", str(number)) for number in range(count))
        copies.write_text(f'load "{PROJECT}/specs/qlock.spec"\n{theorems}', encoding="utf-8")
        command = hiddenprove("check", "--no-cache", "--jobs", "1", copies)
        yield Figure(f"`check --jobs 1`, {count} proofs of QLOCK", command)
