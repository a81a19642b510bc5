"""What a `.proof` file states."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from hiddenprove.languages.notation import Fragment
from hiddenprove.logic.diagnostics import Position

# The word that begins each statement and step of `proof.lark`, and its form as errors give it.
STATEMENTS = {
    "load": "load FILE",
    "theorem": "theorem NAME in MODULE : SENTENCE .",
    "lemma": "lemma NAME in MODULE : SENTENCE .",
    "explore": "explore NAME : FILE... [config FILE] [expect refuted [PROPERTY]]",
}
STEPS = {
    "induction": "induction on VARIABLE [from the right] [with THEOREM, ...]",
    "coinduction": (
        "coinduction [with THEOREM, ...] [up to OPERATOR, ...], or coinduction by attributes"
    ),
    "split": "split CONDITION",
    "cases": "cases TERM [from the right]",
    "case": "case [PATTERN] [for THEOREM]",
    "use": "use LEMMA, ..., or use LEMMA with VARIABLE := TERM, ...",
    "have": "have NAME : SENTENCE",
    "witness": "witness TERM",
    "obtain": "obtain VARIABLE, ... . CONDITION",
    "rank": "rank [TERM, ...] [while CONDITION] by ACTION(ARGUMENT, ...) [when CONDITION], ...",
    "chain": "chain LEMMA, ...",
    "auto": "auto",
    "close": "close",
    "admit": "admit",
}
CITING = ("use", "chain")  # these name lemmas that are proved elsewhere
ASIDES = ("have", "obtain")  # these state something, which their block proves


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


def all_steps(block: Sequence[Command]) -> Iterator[Command]:
    for command in block:
        yield command
        yield from all_steps(command.block)


def cited_names(block: Sequence[Command]) -> Iterator[str]:
    """Perhaps too many for lemmas, since a hypothesis may hide a theorem of its name."""
    return (name for step in all_steps(block) if step.keyword in CITING for name in step.names)
