"""Picks the next case split: only on what the goal, or an unsatisfied instance, depends on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.closure import VALUES, as_disjunction
from hiddenprove.kernel.constructors import Shape, shapes
from hiddenprove.logic.agents import agent_sorts
from hiddenprove.logic.declarations import CONNECTIVES, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.states import is_state_sort
from hiddenprove.logic.terms import Op, Term, variables

from . import sequences
from .branch import ProofBranch, Waiting


@dataclass(frozen=True)
class Choice:
    """Split on `term` as a condition, or `by_constructors` of its sort."""

    term: Term
    by_constructors: bool = False
    from_right: bool = False


def is_constructor(op: Op) -> bool:
    return op.role in VALUES or op.marked_constructor


class DataSorts:
    """The sorts that may be split by constructors unasked: tight ones that are no state.

    Named agents are `withheld` unless `closing`, since a proof that splits them has a caveat.
    """

    def __init__(self, signature: Signature, closing: bool = False) -> None:
        self._signature = signature
        agents = () if closing else agent_sorts(signature)
        self.withheld = {sort for sort in agents if sort.declaration.tight}
        self._shapes: dict[tuple[Sort, bool], list[Shape]] = {}

    def shapes(self, sort: Sort, from_right: bool = False) -> list[Shape]:
        if (sort, from_right) not in self._shapes:
            found: list[Shape] = []
            allowed = sort.declaration.tight and sort not in self.withheld
            if allowed and not is_state_sort(self._signature, sort):
                try:
                    found = shapes(self._signature, sort, from_right)
                except Rejected:
                    found = []
            self._shapes[sort, from_right] = found
        return self._shapes[sort, from_right]


class Chooser:
    """Looks at one saturated branch. `relevant` gathers the terms that its walks reached."""

    def __init__(self, branch: ProofBranch, data: DataSorts) -> None:
        self.branch, self.graph, self.data = branch, branch.graph, data
        self.relevant: dict[Term, None] = {}
        self._lists: dict[tuple[Op, Term], list[tuple[Term, ...]]] = {}
        self._waiting: dict[Term, list[Waiting]] = {}
        for waiting in branch.waiting:
            self._waiting.setdefault(waiting.redex, []).append(waiting)

    def condition(self, formulas: Iterable[Term]) -> Choice | None:
        for formula in formulas:
            if (atom := self._undecided(formula)) is not None:
                return Choice(atom)
        return None

    def _undecided(self, term: Term) -> Term | None:
        """An undecided condition on which the value of `term` depends, innermost first."""
        if term in self.relevant or term not in self.graph.root:
            return None
        self.relevant[term] = None
        for part in self._parts(term):
            if (atom := self._undecided(part)) is not None:
                return atom
        undecided = self.graph.truth(term) is None and self.graph.signature.is_formula(term)
        return term if undecided else None

    def _parts(self, term: Term) -> Iterator[Term]:
        graph, role = self.graph, term.op.role
        if role is Role.IF:
            yield term.args[0]
            yield term.args[1 if graph.truth(term.args[0]) else 2]
        elif role in CONNECTIVES and role not in (Role.XOR, Role.IFF):
            signs = as_disjunction(role, len(term.args))[1]
            deciding = [a for a, s in zip(term.args, signs, strict=True) if graph.truth(a) is s]
            if not any(part in self.relevant for part in deciding):
                yield from deciding[:1] or term.args
        else:
            yield from term.args
            results = self.branch.unfolded.get(term, ())
            # A bare value may come from a lemma stated as an axiom, and says nothing of its cause.
            if role is not Role.EQUAL and any(result.op.role not in VALUES for result in results):
                yield from results
                return
            # Of the many lemmas that may match an equation, none is worth a split first.
            if role is not Role.EQUAL or graph.truth(term) is not None:
                for waiting in self._waiting.get(term, ()):
                    if waiting.blocker and not self._is_idle(waiting):
                        yield waiting.blocker
            yield from results

    def _is_idle(self, waiting: Waiting) -> bool:
        """Whether the instance would only give its term the value that it has."""
        sentence = waiting.rule.definition
        return sentence is not None and sentence.right is self.graph.root[waiting.redex]

    def demanded(self, deepest: int) -> Choice | None:
        """A value whose constructor some relevant equation waits to see."""
        demands = {term: list(self._demands(term)) for term in self.relevant}
        found = [choice for own in demands.values() for choice in own]
        # A call that itself waits for a split will show its constructor after that one.
        inner = [c for c in found if not self._shallowest(demands.get(c.term, []), deepest)]
        return self._shallowest(inner, deepest) or self._shallowest(found, deepest)

    def unconstructed(self, deepest: int) -> Choice | None:
        """Any relevant value of a finite sort that is not yet known to be a constructor."""
        found = []
        for term in self.relevant:
            cases = self.data.shapes(term.sort)
            finite = cases and not any(shape.smaller for shape in cases)
            if finite and not self._constructed(term):
                found.append(Choice(term, by_constructors=True))
        return self._shallowest(found, deepest)

    def depth(self, term: Term) -> int:
        """How many splits by constructors it took to reach the value."""
        depth = self.branch.depth
        members = self.graph.members[self.graph.root[term]]
        return min(max((depth.get(v, 0) for v in variables(m)), default=0) for m in members)

    def _shallowest(self, choices: list[Choice], deepest: int) -> Choice | None:
        usable = [c for c in choices if self.data.shapes(c.term.sort) and not self._repeats(c)]
        best = min(usable, key=lambda choice: self.depth(choice.term), default=None)
        return best if best is not None and self.depth(best.term) <= deepest else None

    def _repeats(self, choice: Choice) -> bool:
        root = self.graph.root
        return any(
            root[earlier] is root[choice.term] and from_right == choice.from_right
            for earlier, from_right in self.branch.constructed
        )

    def _constructed(self, term: Term) -> bool:
        members = self.graph.members[self.graph.root[term]]
        return any(is_constructor(m.op) or not term.sort <= m.sort for m in members)

    def _demands(self, term: Term) -> Iterator[Choice]:
        op = term.op
        if op.assoc and op.role is Role.FREE and not op.comm:
            yield from self._alignments(op, term)
        for waiting in self._waiting.get(term, ()):
            if waiting.pattern is not None and waiting.blocker is not None:
                yield from self._needed(waiting.pattern, waiting.blocker)
        if op.role is Role.FREE and not op.assoc and term not in self.branch.unfolded:
            for trigger in self.branch.index.by_op.get(op, ()):
                if trigger.lazy:
                    for pattern, argument in zip(trigger.patterns[0].args, term.args, strict=True):
                        yield from self._needed(pattern, argument)

    def _needed(self, pattern: Term, term: Term) -> Iterator[Choice]:
        """The split that would show whether `term` has the form of `pattern`."""
        op = pattern.op
        if op.assoc and op.role is Role.FREE:
            if op.comm:
                return
            from_right = sequences.collects(op, pattern.args[0].sort)
            ends = [
                items[-1 if from_right else 0] if items else None
                for items in sequences.readings(self.graph, op, term) or [(term,)]
            ]
            if all(end and not sequences.is_element(self.graph, op, end) for end in ends):
                yield Choice(ends[0] or term, True, from_right)
        elif (is_constructor(op) or op.role is Role.ADD) and not self._constructed(term):
            members = self.graph.members[self.graph.root[term]]
            if not any(member.op.role is Role.ADD for member in members):
                yield Choice(term, by_constructors=True)
        elif pattern.args and op.role is Role.FREE:
            for member in self.graph.members[self.graph.root[term]]:
                if member.op is op:
                    for part, argument in zip(pattern.args, member.args, strict=True):
                        yield from self._needed(part, argument)

    def _alignments(self, op: Op, term: Term) -> Iterator[Choice]:
        """Two equal lists, where one ends in an element and the other in an unknown sequence."""
        if (seen := (op, self.graph.root[term])) not in self._lists:
            self._lists[seen] = [items for items in sequences.readings(self.graph, *seen) if items]
        lists = self._lists[seen]
        for from_right in (False, True):
            ends = dict.fromkeys(items[-1 if from_right else 0] for items in lists)
            unknown = [end for end in ends if not sequences.is_element(self.graph, op, end)]
            if len(unknown) < len(ends):
                yield from (Choice(end, True, from_right) for end in unknown)
