"""A proof under way: its cases by address, and the steps that make further ones."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace

from hiddenprove.languages.proof import Command
from hiddenprove.languages.proof.syntax import ASIDES
from hiddenprove.logic.diagnostics import Diagnostic, InputError
from hiddenprove.logic.results import OpenCase
from hiddenprove.scripts.goals import Goal
from hiddenprove.scripts.labels import selects
from hiddenprove.scripts.steps import Lemmas, Script, case_patterns
from hiddenprove.scripts.workspace import Workspace

Address = tuple[int, ...]  # which case is taken at each step, from the theorem down


@dataclass(frozen=True)
class ProofCase:
    """`goal` is never changed. A case without a `step` is open, and `stuck` says why."""

    goal: Goal
    step: str = ""
    children: int = 0
    stuck: OpenCase | None = None


@dataclass(frozen=True)
class CaseTree:
    tree: dict[Address, ProofCase]

    def __getitem__(self, address: Address) -> ProofCase:
        return self.tree[address]

    @property
    def open(self) -> list[Address]:
        return sorted(address for address, case in self.tree.items() if not case.step)

    def below(self, address: Address) -> list[Address]:
        return [(*address, n) for n in range(self.tree[address].children)]

    def select(self, command: Command, near: Address) -> Address | None:
        """The open case at or under a case with this label; of several, the nearest."""

        def distance(address: Address) -> tuple[int, int]:
            shared = sum(address[:n] == near[:n] for n in range(1, len(address) + 1))
            return -shared, not selects(command, self.tree[address].goal)

        fitting = [
            address
            for address in self.open
            if any(selects(command, self.tree[address[:n]].goal) for n in range(len(address) + 1))
        ]
        return min(fitting, key=distance, default=None)


class Stepper(Script):
    """Takes steps on a copy of `cases`, so an error or Ctrl-C loses nothing."""

    def __init__(
        self,
        cases: CaseTree,
        space: Workspace,
        theorems: Sequence[str],
        lemma: Lemmas,
    ) -> None:
        super().__init__(space, theorems, lemma)
        self.failures: list[OpenCase] = []  # where `auto` or `close` got stuck
        self.warnings: list[Diagnostic] = []
        self.met: dict[int, list[Address]] = {}  # by the line of a step that `follow` has read
        self._cases = CaseTree(dict(cases.tree))
        self._claimed: list[Goal] = []

    def run(self, goals: list[Goal], block: Sequence[Command], line: int) -> None:
        """The sentence of a `have` becomes a case like any other."""
        self._claimed += goals

    def take(
        self, address: Address, command: Command, patterns: Sequence[Command] = ()
    ) -> list[Address]:
        """The cases that are left in place of this one. `patterns` name new constants."""
        case, self._claimed = self._cases[address], []
        goal = copy(case.goal)
        made = self.step(goal, command, list(patterns))
        if command.keyword != "admit" and (failures := list(goal.open_cases())):
            self.failures += [replace(failure, line=0) for failure in failures]
            return [address]
        made = [*self._claimed, *made]
        self._cases.tree[address] = ProofCase(case.goal, _one_line(command), len(made))
        self._cases.tree.update({(*address, n): ProofCase(child) for n, child in enumerate(made)})
        return self._cases.below(address)

    def follow(self, addresses: list[Address], block: Sequence[Command]) -> None:
        """Take a written proof as far as it goes. The cases that it admits stay open."""
        for index, command in enumerate(block):
            is_case = command.keyword == "case"
            chosen = [a for a in addresses if not is_case or selects(command, self._cases[a].goal)]
            self.met.setdefault(command.position.line, []).extend(chosen)
            if command.keyword == "admit":
                return
            if is_case:
                addresses = [a for a in addresses if a not in chosen]
                self.follow(chosen, command.block)
                continue
            names = case_patterns(block[index + 1 :])
            addresses = [left for a in addresses for left in self._follow_step(a, command, names)]

    def settled(self) -> CaseTree:
        """Try `close` on each new case, as the end of a block does."""
        for address in self._cases.open:
            case = self._cases[address]
            if case.stuck is None:
                self.space.close(goal := copy(case.goal), 0)
                stuck = next(goal.open_cases(), None)
                self._cases.tree[address] = replace(
                    case, step="" if stuck else "close", stuck=stuck
                )
        return self._cases

    def _follow_step(
        self, address: Address, command: Command, patterns: Sequence[Command]
    ) -> Iterable[Address]:
        try:
            left = self.take(address, command, patterns)
        except InputError as error:
            message = f"`{_one_line(command)}` is left out: {error.diagnostic.message}"
            self.warnings.append(Diagnostic("warning", message))
            return ()
        if command.keyword in ASIDES:
            self.follow([left.pop(0)], command.block)
        return [child for child in left if child != address]


def _one_line(command: Command) -> str:
    return " ".join(line.strip() for line in command.source.text.split("\n"))
