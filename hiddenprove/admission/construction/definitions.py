"""Admits definitions, one recursive group at a time, each on top of those that it uses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from hiddenprove.engines.exploration.cycles import groups
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Op, Term, substitute, subterms

from .accepted import Accepted
from .attributes import name_of
from .axioms import Axiom, Doubt
from .constructed import recurs_freely
from .corecursion import Lookahead
from .forms import DefiningAxiom, NoDefinition, definitions_in
from .obligations import Obligation, Obligations
from .termination import counts_down, unshrinking
from .unification import Binding

_UNFOLDINGS = 4
_MOST_INSTANCES = 40
_SUSPICIONS = 3


class Definer:
    """`refused` gets each axiom that is not admitted as a definition, with the reason."""

    def __init__(self, accepted: Accepted, axioms: Sequence[Axiom]) -> None:
        self.refused: dict[Axiom, Doubt] = {}
        self._accepted, self._values = accepted, accepted.values
        self._signature = accepted.signature
        self._obligations = Obligations(self._values, accepted.unifier)
        self._used: dict[DefiningAxiom, set[DefiningAxiom]] = {}  # by the proofs of its obligations
        self._origins: dict[DefiningAxiom, Axiom] = {}
        # Where two equations compete, the one that CafeOBJ would never run is the lemma.
        for axiom in sorted(axioms, key=lambda axiom: axiom.source.nonexec):
            if self._values.is_idempotence(axiom):
                accepted.add(axiom)
                continue
            try:
                self._origins.update(dict.fromkeys(definitions_in(axiom, self._values), axiom))
            except NoDefinition as cause:
                self.refused[axiom] = Doubt(axiom.source, str(cause))

    def admit(self) -> None:
        for group in _layers(list(self._origins)):
            self._admit(group)

    @cached_property
    def _lookahead(self) -> Lookahead:
        return Lookahead(list(self._origins), self._values)

    def _admit(self, group: list[DefiningAxiom]) -> None:
        if all(recurs_freely(definition.axiom, self._values) for definition in group):
            self._accepted.define(group)
            return
        order = self._order(group)
        smaller = group if order == "size" else []
        refusals = self._unproved(group, smaller) if order else self._endless(group)
        if not refusals:
            self._accepted.define(group)
            return
        self.refused.update(refusals)
        for smaller in _layers([d for d in group if self._origins[d] not in refusals]):
            self._admit(smaller)

    def _order(self, group: Sequence[DefiningAxiom]) -> str:
        """What falls at each recursive call: a `size`, a `number` or a `depth`; else nothing."""
        calls = [call for definition in group for call in definition.calls(self._signature)]
        remaining = list(unshrinking(calls, self._values))
        observed = any(definition.subject is not definition.axiom.left for definition in group)
        if not remaining:
            return "depth" if observed else "size"
        if self._values.coinductive and self._lookahead.is_guarded(group):
            return "depth"
        with self._accepted.work.renewed():
            if all(counts_down(c, self._signature, self._accepted.proves) for c in remaining):
                return "number"
        return ""

    def _endless(self, group: Sequence[DefiningAxiom]) -> dict[Axiom, Doubt]:
        """The equations that make the recursion endless, given the earlier ones."""
        kept: list[DefiningAxiom] = []
        refusals, endless = {}, list[DefiningAxiom]()
        for definition in sorted(group, key=lambda d: bool(d.undetermined)):
            (kept if self._order([*kept, definition]) else endless).append(definition)
        for definition in endless:
            op, axiom = definition.subject.op, self._origins[definition]
            ends = "be guarded" if op.kind in self._values.coinductive else "end"
            reason = f"its recursion through `{name_of(op)}` was not shown to {ends}"
            # Its overlaps are where a contradiction is likeliest.
            doubt = self._doubt(definition, kept, ())
            self._used.pop(definition, None)
            refusals[axiom] = Doubt(axiom.source, reason, doubt.suspicions if doubt else ())
        return refusals

    def _unproved(
        self, group: Sequence[DefiningAxiom], smaller: Sequence[DefiningAxiom]
    ) -> dict[Axiom, Doubt]:
        """The definitions in `smaller` may be assumed for smaller terms."""
        kept: list[DefiningAxiom] = []
        refusals = {}
        # An action's `does nothing` equation stays, and the effects that contradict it go.
        for definition in sorted(group, key=lambda d: d.subject.op not in self._values.builders):
            axiom, used = self._origins[definition], self._used.get(definition)
            if axiom in refusals:
                continue
            settled = used is not None and used.issubset(smaller)
            if not settled and (doubt := self._doubt(definition, kept, smaller)):
                refusals[axiom] = doubt
            else:
                kept.append(definition)
        return refusals

    def _doubt(
        self,
        definition: DefiningAxiom,
        rivals: Sequence[DefiningAxiom],
        group: Sequence[DefiningAxiom],
    ) -> Doubt | None:
        source, used, failures = definition.axiom.source, set[DefiningAxiom](), list[Obligation]()
        with self._accepted.work.renewed() as work:
            for obligation in self._obligations.of(definition, self._rivals(definition, rivals)):
                failures.append(obligation)
                if self._holds(obligation, group, used):
                    failures.pop()
                elif len(failures) == _SUSPICIONS:
                    break
        if work.stopped and not failures:
            return Doubt(source, "its left side overlaps in too many ways to check")
        if not failures:
            self._used[definition] = used
            return None
        suspicions = [failure.suspicion for failure in failures]
        return Doubt(source, failures[0].failure, suspicions, failures[0].overlap)

    def _rivals(
        self, definition: DefiningAxiom, kept: Sequence[DefiningAxiom]
    ) -> list[DefiningAxiom]:
        """Those that may apply to the same term, or to a part of it."""
        builders, known = self._values.builders, self._accepted.definitions
        ops = definition.pattern_ops
        below = [other for op in ops if op in builders for other in known.get(op, ())]
        own = definition.subject.op
        return below + [d for d in kept if d.subject.op in ops or own in d.pattern_ops]

    def _holds(
        self, obligation: Obligation, group: Sequence[DefiningAxiom], used: set[DefiningAxiom]
    ) -> bool:
        premises: list[Term] = []
        for layer in self._unfoldings(obligation.smaller, group):
            used.update(definition for definition, _ in layer)
            premises += [d.axiom.at(values).formula(self._signature) for d, values in layer]
            if self._accepted.proves(self._signature.implication(premises, obligation.formula)):
                return True
        return False

    def _unfoldings(
        self, terms: Sequence[Term], group: Sequence[DefiningAxiom]
    ) -> Iterator[list[tuple[DefiningAxiom, Binding]]]:
        """No instances at first; then those for the terms, for what those call, and so on."""
        yield []
        seen, count = set(terms), 0
        for _ in range(_UNFOLDINGS):
            found = [each for term in terms for each in self._obligations.instances(term, group)]
            count += len(found)
            if not found or count > _MOST_INSTANCES:
                return
            yield found
            calls = (
                substitute(term, values)
                for definition, values in found
                for term in subterms(definition.axiom.right, *definition.axiom.conditions)
                if term.op.role is Role.FREE
            )
            terms = [term for term in dict.fromkeys(calls) if term not in seen]
            seen.update(terms)


def _layers(definitions: Sequence[DefiningAxiom]) -> Iterator[list[DefiningAxiom]]:
    """Each group of definitions that use one another, after the groups that it uses."""
    uses: dict[Op, list[Op]] = {definition.subject.op: [] for definition in definitions}
    for definition in definitions:
        uses[definition.subject.op] += [op for op in definition.axiom.ops if op in uses]
    for ops in map(set, groups(uses)):
        yield [definition for definition in definitions if definition.subject.op in ops]
