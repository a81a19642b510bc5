"""The `.proof` text for what a search has found."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from hiddenprove.scripts.tla.selection import Plan


def document(
    loads: Sequence[Path],
    folder: Path,
    module: str,
    sentences: Mapping[str, str],
    goals: Sequence[str],
    plan: Plan,
) -> str:
    """Its `load` lines are relative to `folder`."""
    lines = [f'load "{_relative(path, folder)}"' for path in loads]

    def state(name: str, *steps: str) -> None:
        keyword = "theorem" if name in goals else "lemma"
        lines.extend(["", f"{keyword} {name} in {module} : {sentences[name]} ."])
        if steps:
            lines.extend(["proof", *(f"  {step}" for step in steps), "qed"])

    if plan.inductive:
        leader, *others = plan.inductive
        for name in others:
            state(name)
        state(leader, "induction on S" + (f" with {', '.join(others)}" if others else ""))
    for name in plan.implied:
        state(name, f"use {', '.join(plan.inductive)}" if plan.inductive else "close")
    return "\n".join([*lines, ""])


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
