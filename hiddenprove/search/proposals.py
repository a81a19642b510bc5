"""What a session asks of a search: proofs as text, which it then replays."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Protocol

from hiddenprove.logic.budget import Budget
from hiddenprove.logic.naming import spoken
from hiddenprove.logic.terms import Term, variables
from hiddenprove.models.equational import Counterexample
from hiddenprove.scripts.statements import Statement
from hiddenprove.scripts.workspace import Workspace

from .arguments import Argument, statement_text
from .document import Section
from .lexicon import Lexicon
from .strategy import Strategy

# New lemmas, and stated theorems with a new proof. Empty if there is nothing to propose.
Proposal = Sequence[Section]


class Proposer(Protocol):
    """The search for one theorem."""

    @property
    def budget(self) -> Budget:
        """The caller enters it, and then asks for `proposals`."""

    @property
    def doubts(self) -> Mapping[str, str]:
        """Why a stated theorem was of no help."""

    def at_once(self) -> Proposal:
        """A proof that needs no search for lemmas."""

    def proposals(self) -> Iterator[Proposal]:
        """Those worth replaying. They end early if there is a counterexample."""

    def counterexample(self) -> Counterexample | None: ...

    def plainest(self) -> Proposal:
        """The attempt whose open cases tell a user most."""

    def side_results(self) -> Iterable[Proposal]:
        """Proofs of the lemmas that were found on the way."""


class EquationalProposer:
    """Writes out the arguments of a `Strategy`. `fresh` gives names for new lemmas."""

    def __init__(
        self,
        space: Workspace,
        statement: Statement,
        passage: Section,
        known: Mapping[Term, str],
        hints: Mapping[Term, str],
        fresh: Callable[[], Iterator[str]],
        progress: Callable[[str], None],
        closing: bool = True,
    ) -> None:
        formula = statement.formula
        self._strategy = Strategy(space, formula, list(known), list(hints), progress, closing)
        self._space, self._statement, self._passage = space, statement, passage
        self._hints, self._fresh = hints, fresh
        self._names = {**hints, **known, formula: statement.name}
        self.budget = self._strategy.budget

    @property
    def doubts(self) -> Mapping[str, str]:
        doubts = self._strategy.doubts
        return {self._hints[hint]: why for hint, why in doubts.items() if hint in self._hints}

    def at_once(self) -> Proposal:
        argument = self._strategy.at_once()
        return self._written([argument]) if argument else ()

    def proposals(self) -> Iterator[Proposal]:
        return map(self._written, self._strategy.proofs())

    def counterexample(self) -> Counterexample | None:
        return self._strategy.any_counterexample()

    def plainest(self) -> Proposal:
        return self._written([self._strategy.plainest()])

    def side_results(self) -> Iterable[Proposal]:
        return map(self._written, self._strategy.side_results())

    def _written(self, arguments: Sequence[Argument]) -> Proposal:
        if not self._may_follow(arguments):
            return ()
        names = dict(self._names)
        passages = lemma_passages(arguments, names, self._fresh(), self._passage, self._statement)
        if arguments[-1].formula is self._statement.formula:
            passages.append(replace(self._passage, proof=arguments[-1].text(names)))
        return passages

    def _may_follow(self, arguments: Sequence[Argument]) -> bool:
        """Induction on the data of a loose module would leave out the values that it omits."""
        lexicon = Lexicon(self._space)
        return all(
            lexicon.may_induct(unknown.sort, self._statement.formula)
            for argument in arguments
            for unknown in variables(argument.formula)
            if argument.step.split()[:3] == ["induction", "on", unknown.op.name]
        )


class InductionProposer:
    """For the printed translation of a TLA+ module, which has no states to sample: one induction,
    with the stated theorems that are invariants too."""

    def __init__(
        self,
        statement: Statement,
        passage: Section,
        known: Mapping[Term, str],
        hints: Mapping[Term, str],
    ) -> None:
        self.budget, self.doubts = Budget(), dict[str, str]()
        self._proposal: Proposal = ()
        states = statement.formula.args
        if len(states) == 1 and states[0].is_variable and states[0].sort.hidden:
            alike = tuple(hint for hint in hints if hint.args == states)
            step = f"induction on {spoken(states[0])}"
            argument = Argument(statement.formula, step, alike, tuple(known))
            self._proposal = [replace(passage, proof=argument.text({**hints, **known}))]

    def at_once(self) -> Proposal:
        return self._proposal

    plainest = at_once

    def proposals(self) -> Iterator[Proposal]:
        return iter([self._proposal])

    def counterexample(self) -> None:
        return None

    def side_results(self) -> Iterable[Proposal]:
        return ()


def lemma_passages(
    arguments: Sequence[Argument],
    names: dict[Term, str],
    fresh: Iterator[str],
    passage: Section,
    statement: Statement,
) -> list[Section]:
    """For each formula that has no name yet. `names` gets theirs."""
    passages, module = [], passage.module
    for argument in arguments:
        for formula in (*argument.companions, argument.formula):
            if formula not in names:
                names[formula] = new = next(fresh)
                text = statement_text("lemma", new, module, statement.notation, formula)
                proof = argument.text(names) if formula is argument.formula else ""
                passages.append(Section("\n", text, proof, new, module))
    return passages
