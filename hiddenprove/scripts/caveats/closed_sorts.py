"""Inductions and case splits that leave out values which the specification seems to mean."""

from collections.abc import Iterator, Sequence

from hiddenprove.engines.proof_trees import steps_in
from hiddenprove.kernel.certificate import Cases, Induction
from hiddenprove.kernel.format import Derivation
from hiddenprove.logic.agents import agent_sorts
from hiddenprove.logic.diagnostics import Position
from hiddenprove.logic.results import Caveat, CaveatKind
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op
from hiddenprove.logic.theory import Theory

from .unmarked import unmarked_constructors


def closed_sorts(theory: Theory, derivations: Sequence[Derivation]) -> Iterator[Caveat]:
    split = sorted(set(_split_sorts(derivations)), key=lambda s: (s.name, s.declaration.module))
    agents = agent_sorts(theory.signature) if split else {}
    for sort in split:
        if sort in agents:
            yield Caveat(CaveatKind.CLOSED_SORT, _all_there_is(sort, agents[sort]))
        for op, sentence in unmarked_constructors(theory, sort):
            message = (
                f"the proof covers only the constructors of {sort.name}, and leaves out "
                f"`{op.name}`, which this axiom observes and nothing defines; if it builds new "
                "values, mark it as a constructor"
            )
            place = sentence.position or Position("")
            yield Caveat(CaveatKind.CLOSED_SORT, message, place.file, place.line)


def _split_sorts(derivations: Sequence[Derivation]) -> Iterator[Sort]:
    for derivation in derivations:
        for step in steps_in(derivation.proof):
            if isinstance(step, Cases):
                yield step.sort
            elif isinstance(step, Induction):
                yield step.on[0].sort


def _all_there_is(sort: Sort, constants: Sequence[Op]) -> str:
    *others, last = (f"`{op.name}`" for op in constants)
    names = f"{', '.join(others)} or {last}" if others else last
    return f"the proof takes every {sort.name} to be {names}, and says nothing of any other"
