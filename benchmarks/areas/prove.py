import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import PROJECT, Figure, hiddenprove

SHARED = PROJECT.parent / "shared"
BARE = {
    "ticket": ("TICKET", "P = Q if phase(S, P) = inside ∧ phase(S, Q) = inside"),
    "peterson": ("PETERSON", "P = Q if stage(S, P) = inside ∧ stage(S, Q) = inside"),
    "data": ("LIST", "reverse(reverse(L)) = L"),
    "number-streams": ("NUMBER-STREAM", "zeros + S = S"),
}


def figures(scratch: Path) -> Iterator[Figure]:
    for name, (module, sentence) in BARE.items():
        file = scratch / f"bare-{name}.proof"
        text = f'load "{PROJECT}/specs/{name}.spec"\ntheorem goal in {module} : {sentence} .\n'
        file.write_text(text, encoding="utf-8")
        yield Figure(f"`prove` {module}, bare", hiddenprove("prove", "--no-cache", file))
    if not SHARED.is_dir():
        return
    for name, code in (("repaired", 0), ("shared-pids", 1), ("printed", 1)):
        command = hiddenprove(
            "prove", "--no-cache", SHARED / "qlock" / f"{name}.proof", exit_code=code
        )
        yield Figure(f"`prove` QLOCK, {name}", command)
    corpus = SHARED / "corpus" / "cafeobj"
    for case in json.loads((corpus / "invariants.json").read_text(encoding="utf-8")):
        name = case["name"]
        words = ["prove", "--no-cache", *case["files"], "--module", case["module"]]
        words += [f"--invariant={invariant}" for invariant in case["main"]]
        named = hiddenprove(*words, *(f"--using={one}" for one in case["lemmas"]), folder=corpus)
        yield Figure(f"`prove` {name}, lemmas named", named)
        if name != "abp":
            yield Figure(f"`prove` {name}, no lemmas", hiddenprove(*words, folder=corpus))
