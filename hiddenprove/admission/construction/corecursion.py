"""Shows that a corecursion is guarded: an observation rests only on shallower ones."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Op, Term

from .forms import Call, DefiningAxiom
from .termination import unshrinking
from .values import Values

_LEAST, _MOST = -4, 8


class Lookahead:
    """How much deeper each operator observes an argument than its own result is observed."""

    def __init__(self, definitions: Sequence[DefiningAxiom], values: Values) -> None:
        self._values = values
        self._ahead: dict[tuple[Op, int], float] = {
            (definition.subject.op, place): _LEAST
            for definition in definitions
            for place in range(len(definition.subject.args))
        }
        while sum(map(self._raise, definitions)):
            pass

    def is_guarded(self, group: Sequence[DefiningAxiom]) -> bool:
        """Whether every cycle of calls among these definitions gets nearer to the surface."""
        ops = list(dict.fromkeys(definition.subject.op for definition in group))
        gains = [
            (Call(definition.subject, term, ()), definition.depth - depth)
            for definition in group
            for term, depth in self._uses(definition)
            if term.op in ops
        ]
        if all(gain >= 0 for _, gain in gains):
            level = [call for call, gain in gains if not gain]
            return next(unshrinking(level, self._values), None) is None
        if any(gain == -math.inf for _, gain in gains):
            return False
        least = dict.fromkeys(product(ops, ops), math.inf)
        for call, gain in gains:
            edge = call.caller.op, call.callee.op
            least[edge] = min(least[edge], gain)
        for via, start, end in product(ops, repeat=3):
            least[start, end] = min(least[start, end], least[start, via] + least[via, end])
        return all(least[op, op] > 0 for op in ops)

    def _raise(self, definition: DefiningAxiom) -> bool:
        subject, raised = definition.subject, False
        for term, depth in self._uses(definition):
            if term.is_variable and term in subject.args:
                places = range(len(subject.args)) if subject.op.comm else [subject.args.index(term)]
                ahead = depth - definition.depth
                for key in ((subject.op, place) for place in places):
                    if ahead > self._ahead[key]:
                        self._ahead[key], raised = ahead if ahead <= _MOST else math.inf, True
        return raised

    def _uses(self, definition: DefiningAxiom) -> Iterator[tuple[Term, float]]:
        """Each part of the right side and the conditions, with how deeply it is observed."""
        axiom = definition.axiom
        pending: list[tuple[Term, float]] = [(t, 0) for t in (axiom.right, *axiom.conditions)]
        seen = set(pending)
        while pending:
            term, depth = pending.pop()
            yield term, depth
            parts = [(a, depth + self._at(term.op, n, a)) for n, a in enumerate(term.args)]
            pending += [part for part in parts if part not in seen]
            seen.update(parts)

    def _at(self, op: Op, place: int, argument: Term) -> float:
        coinductive = self._values.coinductive
        if argument.sort.kind not in coinductive or op.role is Role.IF:
            return 0
        if op in self._values.observers:
            return op.kind in coinductive
        return self._ahead.get((op, place), math.inf)
