"""`run` beside CafeOBJ on published scores, beside Maude on computations, and as inputs grow."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import PROJECT, Command, Figure, hiddenprove, in_turn

CORPUS = PROJECT.parent / "shared" / "corpus" / "cafeobj"
WORKLOADS = PROJECT.parent / "shared" / "cases" / "rewriting"
# CafeOBJ refuses CafeInMaude's notations, so both tools get copies without them.
_FOREIGN = re.compile(r":id\(.*?\)|\{owise\}|(?<!\S)(?:---|\*\*\*).*")
_LOCK = """mod* LOCK {
  [Pid Sys]
  op init : -> Sys
  ops enter leave : Sys Pid -> Sys
  op inside : Sys Pid -> Bool
  op held : Sys -> Bool
  op safe : Sys Pid Pid -> Bool
  var S : Sys
  vars P Q : Pid
  ceq inside(enter(S, P), Q) = (P = Q or inside(S, Q)) if not held(S) .
  ceq enter(S, P) = S if held(S) .
  eq safe(S, P, Q) = (inside(S, P) and inside(S, Q) implies P = Q) .
}
"""
_PASSAGE = """open LOCK .
  op s# : -> Sys .
  ops p# q# r# : -> Pid .
  eq held(s#) = false .
  eq (p# = r#) = false .
  eq inside(s#, p#) = false .
  red safe(s#, p#, q#) implies safe(enter(s#, r#), p#, q#) .
close
"""


def figures(scratch: Path) -> Iterator[Figure]:
    for count in (800, 8000):
        file = scratch / f"passages-{count}.cafe"
        file.write_text(_LOCK + "".join(_PASSAGE.replace("#", str(n)) for n in range(count)))
        yield Figure(f"`run`, {count:,} distinct passages", hiddenprove("run", file))
    if not CORPUS.is_dir():
        return
    for file in sorted(WORKLOADS.glob("*.cafe")):
        maude = Command("Maude", ("maude", "-no-banner", file.with_suffix(".maude")))
        yield Figure(f"`run`, {file.stem}", hiddenprove("run", file), peer=maude)
    ours, theirs = [], []
    for case in json.loads((CORPUS / "cases.json").read_text("utf-8")):
        if len(case["files"]) == 1:  # an example of the language, and no protocol
            continue
        files = [_plain_copy(CORPUS / name, scratch) for name in case["files"]]
        ours.append(hiddenprove("run", *files))
        theirs.append(Command("CafeOBJ", ("cafeobj", "-batch", *files), files[-1].parent))
    name = f"`run`, all {len(ours)} protocol scores, one after another"
    yield Figure(name, in_turn(ours, scratch), peer=in_turn(theirs, scratch))


def _plain_copy(file: Path, scratch: Path) -> Path:
    """Copies its neighbours too, since it may read them."""
    folder = scratch / file.parent.name
    folder.mkdir(exist_ok=True)
    for other in file.parent.glob(f"*{file.suffix}"):
        (folder / other.name).write_text(_FOREIGN.sub("", other.read_text("latin-1")), "latin-1")
    return folder / file.name
