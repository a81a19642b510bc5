"""Reads `.proof` files. Terms stay text here: they are read in the case where they apply."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import pairwise

from hiddenprove.logic.diagnostics import InputError, Position

from .lexer import strip_comments
from .notation import Fragment

MAX_NESTING = 100
_NAME = r"[^\s,:]+"
_NAMES = rf"{_NAME}(?:\s*,\s*{_NAME})*"
_RIGHT = r"(?P<right>\s+from\s+the\s+right)?"
_WITH = rf"(?:\s+with\s+(?P<names>{_NAMES}))?"
# keyword: (what may follow it, how to say that in an error)
_STEPS = {
    "induction": (
        rf"\s+on\s+(?P<text>{_NAME}){_RIGHT}{_WITH}",
        "induction on VARIABLE [from the right] [with THEOREM, ...]",
    ),
    "coinduction": (
        rf"(?P<attributes>\s+by\s+attributes)|{_WITH}(?:\s+up\s+to\s+(?P<text>.+))?",
        "coinduction [with THEOREM, ...] [up to OPERATOR, ...], or coinduction by attributes",
    ),
    "split": (r"\s+(?P<text>.+)", "split CONDITION"),
    "cases": (rf"\s++(?P<text>.+?)(?<!\s){_RIGHT}", "cases TERM [from the right]"),
    "case": (
        rf"(?:\s++(?!for\s)(?P<text>.+?)(?<!\s))?(?:\s+for\s+(?P<names>{_NAME}))?",
        "case [PATTERN] [for THEOREM]",
    ),
    "use": (
        rf"\s+(?P<names>{_NAMES})(?:\s+with\s+(?P<text>.+))?",
        "use LEMMA, ..., or use LEMMA with VARIABLE := TERM, ...",
    ),
    "have": (rf"\s+(?P<names>{_NAME})\s*:\s*(?P<text>.+)", "have NAME : SENTENCE"),
    "auto": ("", "auto"),
    "close": ("", "close"),
    "admit": ("", "admit"),
}
_TOP_LEVEL = ("load", "theorem", "lemma", "explore", "proof", "qed")
_HEADER = re.compile(
    rf"\w+\s+(?P<name>{_NAME})\s+in\s+(?P<module>{_NAME})\s*:\s*(?P<text>.+)", re.S
)
_FILE = r'"[^"\n]+"|[^\s"]+'
_EXPLORE = re.compile(
    rf"explore\s+(?P<name>{_NAME})\s*:(?P<files>(?:\s*(?!(?:config|expect)(?!\S))(?>{_FILE}))+)"
    rf"(?:\s+config\s+(?P<config>{_FILE}))?"
    rf"(?P<refuted>\s+expect\s+refuted(?:\s+(?P<target>{_NAME}))?)?"
)
_ASSIGNMENT = re.compile(rf"(?:^|,)\s*({_NAME})\s*:=\s*")


@dataclass(frozen=True)
class Command:
    """One proof step, and the block indented under it."""

    keyword: str
    source: Fragment
    text: Fragment | None = None
    names: tuple[str, ...] = ()
    from_right: bool = False
    by_attributes: bool = False
    block: tuple[Command, ...] = ()

    @property
    def position(self) -> Position:
        return self.source.position


@dataclass(frozen=True)
class StatedTheorem:
    name: str
    position: Position
    module: Fragment
    sentence: Fragment
    proof: tuple[Command, ...] | None = None


@dataclass(frozen=True)
class StatedCheck:
    """An `explore` line. `target` is the name after `expect refuted`."""

    name: str
    position: Position
    text: str
    files: tuple[Fragment, ...]
    config: Fragment | None
    expect_refuted: bool
    target: str | None


@dataclass
class ProofFile:
    loads: list[Fragment] = field(default_factory=list)
    theorems: list[StatedTheorem] = field(default_factory=list)
    checks: list[StatedCheck] = field(default_factory=list)


def parse_proof_file(text: str, file: str) -> ProofFile:
    parsed = ProofFile()
    lines = _lines(strip_comments(text), file)[::-1]
    while lines:
        line = lines.pop()
        keyword = _keyword(line)
        if keyword == "load":
            name = _part(_without_period(line), len(keyword))
            if not name.text.strip('"'):
                raise InputError("expected `load FILE`", line.position)
            parsed.loads.append(replace(name, text=name.text.strip('"')))
        elif keyword in ("theorem", "lemma"):
            parsed.theorems.append(_theorem(line, lines))
        elif keyword == "explore":
            parsed.checks.append(_check(line, lines))
        else:
            raise _unexpected(line, "`load`, `theorem`, `lemma` or `explore`", _TOP_LEVEL[:4])
    return parsed


def parse_steps(text: str, file: str) -> tuple[Command, ...]:
    """Steps as they stand between `proof` and `qed`."""
    lines = _lines(strip_comments(text), file)[::-1]
    block = _block(lines, 0, 0)
    if lines:
        raise _unexpected(lines[-1], "a proof step", tuple(_STEPS))
    return block


def assignments(text: Fragment) -> Iterator[tuple[str, Fragment]]:
    """The parts of `X := term, Y := term`."""
    found = list(_ASSIGNMENT.finditer(text.text))
    if not found or found[0].start():
        raise InputError("expected `VARIABLE := TERM`", text.position)
    ends = [match.start() for match in found[1:]] + [len(text.text)]
    for match, end in zip(found, ends, strict=True):
        yield match[1], _part(text, match.end(), end)


def _lines(text: str, file: str) -> list[Fragment]:
    whole = (Fragment(line, Position(file, n, 1)) for n, line in enumerate(text.split("\n"), 1))
    return [
        # The column of a line is its indentation, so tabs there must count as they look.
        _part(replace(line, text=re.sub(r"^\s+", lambda m: m[0].expandtabs(4), line.text)), 0)
        for line in whole
        if line.text.strip()
    ]


def _part(whole: Fragment, start: int, end: int | None = None) -> Fragment:
    """A slice without its outer blanks, at its own position."""
    text = whole.text[start:end]
    before = whole.text[: start + len(text) - len(text.lstrip())]
    line = whole.position.line + before.count("\n")
    column = len(before) - before.rfind("\n") + (0 if "\n" in before else whole.position.column - 1)
    return Fragment(text.strip(), Position(whole.position.file, line, column))


def _joined(lines: list[Fragment]) -> Fragment:
    """One fragment, in which every word keeps its line and column."""
    pieces = [lines[0].text]
    for previous, line in pairwise(lines):
        gap, indent = line.position.line - previous.position.line, line.position.column - 1
        pieces.append("\n" * gap + " " * indent + line.text)
    return replace(lines[0], text="".join(pieces))


def _keyword(line: Fragment) -> str:
    word = line.text.split(maxsplit=1)[0]
    return word.rstrip(".") or word


def _without_period(line: Fragment) -> Fragment:
    return replace(line, text=line.text.removesuffix(".").rstrip())


def _unexpected(line: Fragment, expected: str, keywords: tuple[str, ...]) -> InputError:
    word = _keyword(line)[:40]
    close = get_close_matches(word, keywords, n=1)
    hint = f"; did you mean `{close[0]}`?" if close else ""
    return InputError(f"expected {expected}, found `{word}`{hint}", line.position)


def _theorem(header: Fragment, lines: list[Fragment]) -> StatedTheorem:
    taken = [header]
    while lines and _keyword(lines[-1]) not in _TOP_LEVEL:
        if taken[-1].text.endswith(".") and _keyword(lines[-1]) in _STEPS:
            raise InputError("proof steps stand between `proof` and `qed`", lines[-1].position)
        taken.append(lines.pop())
    header = _without_period(_joined(taken))
    found = _HEADER.fullmatch(header.text)
    if found is None:
        raise InputError("expected `theorem NAME in MODULE : SENTENCE .`", header.position)
    module, sentence = (_part(header, *found.span(group)) for group in ("module", "text"))
    stated = StatedTheorem(found["name"], header.position, module, sentence)
    if not lines or _keyword(lines[-1]) != "proof":
        return stated
    opening = lines.pop()
    _require_alone(opening)
    proof = _block(lines, 0, 0)
    if not lines or _keyword(lines[-1]) != "qed":
        raise InputError(f"the proof of {stated.name} has no `qed`", opening.position)
    _require_alone(lines.pop())
    return replace(stated, proof=proof)


def _check(header: Fragment, lines: list[Fragment]) -> StatedCheck:
    taken = [header]
    while lines and lines[-1].position.column > header.position.column:
        taken.append(lines.pop())
    header = _without_period(_joined(taken))
    found = _EXPLORE.fullmatch(header.text)
    if found is None:
        usage = "explore NAME : FILE... [config FILE] [expect refuted [PROPERTY]]"
        raise InputError(f"expected `{usage}`", header.position)

    def file(span: tuple[int, int]) -> Fragment:
        name = _part(header, *span)
        return replace(name, text=name.text.strip('"'))

    names = re.compile(_FILE).finditer(header.text, *found.span("files"))
    return StatedCheck(
        found["name"],
        header.position,
        " ".join(header.text[found.start("files") :].split()),
        tuple(file(name.span()) for name in names),
        file(found.span("config")) if found["config"] else None,
        bool(found["refuted"]),
        found["target"],
    )


def _require_alone(line: Fragment) -> None:
    if _without_period(line).text != _keyword(line):
        raise InputError(f"`{_keyword(line)}` stands on a line of its own", line.position)


def _block(lines: list[Fragment], outer: int, nesting: int) -> tuple[Command, ...]:
    """The steps that are indented beyond column `outer`."""
    commands: list[Command] = []
    while lines and lines[-1].position.column > outer and _keyword(lines[-1]) not in _TOP_LEVEL:
        line = lines.pop()
        column = line.position.column
        if nesting > MAX_NESTING:
            raise InputError(f"cases are nested more than {MAX_NESTING} deep", line.position)
        if commands and column != commands[0].position.column:
            raise InputError("this step does not line up with the steps before it", line.position)
        taken = [line]
        while lines and lines[-1].position.column > column and _continues(taken, lines[-1]):
            taken.append(lines.pop())
        command = _command(_joined(taken))
        if command.keyword in ("case", "have"):
            command = replace(command, block=_block(lines, column, nesting + 1))
        commands.append(command)
    return tuple(commands)


def _continues(taken: list[Fragment], following: Fragment) -> bool:
    keyword = _keyword(taken[0])
    ended = keyword == "case" or (keyword == "have" and f" {taken[-1].text}".endswith(" ."))
    return not ended and _keyword(following) not in (*_STEPS, *_TOP_LEVEL)


def _command(line: Fragment) -> Command:
    keyword = _keyword(line)
    if keyword not in _STEPS:
        raise _unexpected(line, "a proof step", tuple(_STEPS))
    line = _without_period(line)
    pattern, usage = _STEPS[keyword]
    found = re.fullmatch(f"{keyword}(?:{pattern})", line.text, re.S)
    if found is None:
        raise InputError(f"expected `{usage}`", line.position)
    groups = found.groupdict()
    return Command(
        keyword,
        line,
        _part(line, *found.span("text")) if groups.get("text") else None,
        tuple(re.findall(_NAME, groups.get("names") or "")),
        from_right=bool(groups.get("right")),
        by_attributes=bool(groups.get("attributes")),
    )
