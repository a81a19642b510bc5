"""The text of a `.proof` file, into which found lemmas and proofs are written."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from hiddenprove.languages.lexer import strip_comments
from hiddenprove.languages.proof import StatedCheck, StatedTheorem, parse_proof_file


@dataclass(frozen=True)
class Section:
    """The theorem `name`, a `load` or a finite check; with the comments before it."""

    comments: str = ""
    statement: str = ""
    proof: str = ""
    name: str = ""
    module: str = ""
    loaded: Path | None = None
    check: StatedCheck | None = None

    def read(self) -> StatedTheorem:
        return parse_proof_file(f"{self.statement}\n{self.proof}", "<found proof>").theorems[0]


@dataclass(frozen=True)
class Document:
    passages: tuple[Section, ...]

    @staticmethod
    def parse(text: str, path: Path) -> Document:
        parsed = parse_proof_file(text, str(path))
        starts = {
            load.position.line: Section(loaded=path.parent / load.text) for load in parsed.loads
        }
        for theorem in parsed.theorems:
            starts[theorem.position.line] = Section(name=theorem.name, module=theorem.module.text)
        for check in parsed.checks:
            starts[check.position.line] = Section(check=check)
        lines, code = text.split("\n"), strip_comments(text).split("\n")
        firsts = [line - 1 for line in sorted(starts)]
        passages, done = [], 0
        for first, following in zip(firsts, [*firsts[1:], len(lines)], strict=False):
            end = max(n for n in range(first, following) if code[n].strip()) + 1
            proof = next((n for n in range(first, end) if code[n].strip(" \t.") == "proof"), end)
            passages.append(
                replace(
                    starts[first + 1],
                    comments="".join(line + "\n" for line in lines[done:first]),
                    statement="\n".join(lines[first:proof]),
                    proof="\n".join(lines[proof:end]),
                )
            )
            done = end
        return Document((*passages, Section(comments="\n".join(lines[done:]))))

    def passage(self, name: str) -> Section:
        return next(passage for passage in self.passages if passage.name == name)

    @property
    def theorems(self) -> list[str]:
        return [passage.name for passage in self.passages if passage.name]

    def with_passages(self, changed: Sequence[Section], before: str) -> Document:
        """Each takes the place of the one with its name, or else goes `before` that theorem."""
        named = {passage.name: passage for passage in changed}
        new = [passage for passage in changed if passage.name not in self.theorems]
        passages: list[Section] = []
        for old in self.passages:
            passage = named.get(old.name, old)
            if passage.name == before and new:
                passages += new
                gap = "" if passage.comments.startswith("\n") else "\n"
                passage = replace(passage, comments=gap + passage.comments)
            passages.append(passage)
        return Document(tuple(passages))

    def without(self, names: Collection[str]) -> Document:
        return Document(tuple(passage for passage in self.passages if passage.name not in names))

    def text(self, folder: Path) -> str:
        """The file as it must read in `folder`."""
        parts = []
        for passage in self.passages:
            statement = passage.statement
            if passage.loaded:
                statement = f"load {_link(passage.loaded, folder)}"
            elif passage.check:
                statement = _moved(passage.check, folder) or statement
            parts += [
                passage.comments,
                *(f"{part}\n" for part in (statement, passage.proof) if part),
            ]
        return "".join(parts)


def _moved(check: StatedCheck, folder: Path) -> str | None:
    home = Path(check.position.file).parent
    if home.resolve() == folder.resolve():
        return None
    words = ["explore", check.name, ":", *(_link(home / file.text, folder) for file in check.files)]
    words += ["config", _link(home / check.config.text, folder)] if check.config else []
    words += ["expect refuted", check.target or ""] if check.expect_refuted else []
    return " ".join(words).rstrip()


def _link(file: Path, folder: Path) -> str:
    located = file.parent.resolve() / file.name
    try:
        link = Path(os.path.relpath(located, folder.resolve())).as_posix()
    except ValueError:  # on another Windows drive
        link = located.as_posix()
    return link if re.fullmatch(r"[\w./-]+", link) and "--" not in link else f'"{link}"'
