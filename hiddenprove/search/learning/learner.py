"""Strengthens a goal, one counterexample to induction at a time, until it is inductive."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from hiddenprove.engines.circuits.gates import ON, Simulation
from hiddenprove.engines.circuits.systems import Cells
from hiddenprove.engines.inductive import Closed, InductiveSet

from .clauses import NEVER, Clause, Relation, Signed
from .instances import Instance, TruthTable
from .separation import Breadth, Separator
from .vocabulary import Vocabulary

_PATIENCE, _DEPTH = 240, 40
_ONWARD_RUNS, _ONWARD_LENGTH = 32, 12
_INITIALLY = -1  # a case, beside the number of each move
# Two claims about steps, which say nothing of a state: each move `fits`, and each `obeys`.
WELL_TYPED, OBEDIENT = (Clause((Signed(Relation(name, (), NEVER)),)) for name in ("fits", "obeys"))


@dataclass(frozen=True)
class Breach:
    """A counterexample to induction: a step from `before` breaks a candidate in `after`.

    `before` is None if `after` is initial, and `after` if the cells cannot hold it.
    `reads` has the parts of the state that the failure depends on.
    """

    instance: Instance
    before: Cells | None
    after: Cells | None
    reads: frozenset[Hashable] = frozenset()


class Learner:
    """Learns clauses that are inductive in all of `instances`, which go from small to large.

    If no clause excludes the first state of a breach, no inductive set of clauses excludes the
    second either. That one is then taken for a sample, so the candidate gives way to weaker ones.
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        instances: Sequence[Instance],
        breadth: Breadth,
        progress: Callable[[str], None],
    ) -> None:
        self._vocabulary, self._instances, self._progress = vocabulary, instances, progress
        self._samples = [instance.reachable for instance in instances]
        self._separator = Separator(self._samples, vocabulary, breadth)
        self._conceded: dict[Instance, TruthTable] = {}
        self._breaches: dict[Instance, TruthTable] = {}
        self._offered: dict[Clause, None] = {}
        self._goal, cases = WELL_TYPED, range(_INITIALLY, len(instances[0].system.moves))
        self.candidates = InductiveSet[Clause, int, Breach](
            lambda _: cases, self._attempt, self._propose, _PATIENCE, _DEPTH
        )

    def prove(self, goal: Clause, given: Iterable[Clause] = ()) -> list[Clause] | None:
        """The goal and the few clauses with which it is inductive."""
        self._goal = goal
        return self.candidates.find(goal, given) and self.candidates.minimised(goal)

    def established(self) -> list[Clause]:
        """The clauses that have turned out inductive together, whatever became of the goal."""
        return list(filter(self.candidates.is_supported, self._offered))

    def _attempt(
        self, clause: Clause, case: int, assumed: Sequence[Clause]
    ) -> Closed[Clause] | Breach:
        self._progress(f"learning: {len(assumed) - 1} lemmas, {len(self._offered)} tried")
        used: dict[Clause, None] = {}
        for instance in self._instances:
            system, solver = instance.system, instance.solver
            holds = instance.holds(clause)
            if case == _INITIALLY:
                if solver.is_possible([system.wellformed, system.initial, -holds]):
                    return Breach(instance, None, system.state_in(solver.solution()))
                continue
            move = system.moves[case]
            of_steps = {WELL_TYPED: move.fits, OBEDIENT: move.obeys}
            watched = instance.holds_up_to_symmetry(clause)
            if (kept := of_steps.get(clause) or instance.after[case](watched)) == watched:
                continue
            failure = [move.enabled, -kept, ON if clause is WELL_TYPED else move.fits]
            required = [system.wellformed, holds, *failure, *map(instance.holds, used)]
            if not solver.is_possible(required):
                continue
            others = {instance.holds(each): each for each in assumed if each not in used}
            if solver.is_possible([*required, *others]):
                return _breach(instance, case, solver.solution(), failure[:2])
            used.update((others[gate], None) for gate in solver.conflict(required, list(others)))
        return Closed(tuple(used))

    def _propose(self, breach: Breach) -> Iterator[Clause]:
        instance = breach.instance
        if breach.before is not None:
            alone = TruthTable(instance, instance.system.states([breach.before]))
            _record(self._breaches, instance, alone.states)
            for group in self._separator.separating(alone, breach.reads, list(self._offered)):
                for clause in sorted(group, key=self._rank):
                    self._offered[clause] = None
                    yield clause
        if breach.after is not None:
            self._concede(breach, breach.after)

    def _rank(self, clause: Clause) -> tuple[float, ...]:
        """The short ones first, and of those the ones that remove most counterexamples."""
        removed = sum(table.violations(clause).bit_count() for table in self._breaches.values())
        return int(clause.cost), -removed, -self._vocabulary.boldness(clause), clause.cost

    def _concede(self, breach: Breach, state: Cells) -> None:
        instance = breach.instance
        if instance in self._conceded:
            self._samples.remove(self._conceded[instance])
        onward = instance.reached_from([state], _ONWARD_RUNS, _ONWARD_LENGTH)
        self._samples.insert(0, _record(self._conceded, instance, onward))
        table = TruthTable(instance, onward)
        for clause in [*self._offered, self._goal]:
            if table.allows(clause.never):
                self._offered.pop(clause, None)
                self.candidates.reject(clause, breach)


def _breach(instance: Instance, case: int, values: Simulation, failure: Sequence[int]) -> Breach:
    system, parts, move = instance.system, instance.system.parts, instance.system.moves[case]
    after = system.state_in(values, move) if values[move.fits] else None
    reads = frozenset(parts[cell] for cell in values.reasons(*failure) if cell in parts)
    return Breach(instance, system.state_in(values), after, reads)


def _record(tables: dict[Instance, TruthTable], instance: Instance, more: Simulation) -> TruthTable:
    known = tables.get(instance)
    tables[instance] = known.joined(more) if known else TruthTable(instance, more)
    return tables[instance]
