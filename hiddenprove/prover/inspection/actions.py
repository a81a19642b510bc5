"""What a few reachable states show about a machine's actions."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, zip_longest
from random import Random

from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.terms import Op, Term
from hiddenprove.prover.models.instance import Instance
from hiddenprove.prover.models.machines import Machine
from hiddenprove.prover.models.runs import Runs
from hiddenprove.prover.models.wording import Show

_FIRST_LOOK_WORK, _SECOND_LOOK_WORK = 2000, 3000  # cells, for the search and again for the walks
_SECOND_LOOKS = ((2, 1), (3, 0), (3, 2))  # (size, seed)
_WALKS, _WALK_LENGTH = 12, 30


class Survey:
    """The nearest states, and those of a few random runs."""

    def __init__(self, instance: Instance, machine: Machine, work: int = _FIRST_LOOK_WORK) -> None:
        self.runs = runs = Runs(instance, machine)
        self.random = Random(instance.size + instance.seed)
        limit = instance.work + work
        search = runs.search(lambda: instance.work > limit)
        self.complete = search.complete
        self._near, self._far = search.states, []
        limit = instance.work + work
        walks = (runs.walk(self.random, _WALK_LENGTH) for _ in range(_WALKS))
        for state in () if self.complete else chain.from_iterable(walks):
            self._far.append(state)
            if instance.work > limit:
                break

    def spread(self) -> list[Term]:
        """Each state once, near and far ones by turns."""
        mixed = filter(None, chain.from_iterable(zip_longest(self._near, self._far)))
        states: dict[object, Term] = {}
        for state in mixed:
            states.setdefault(self.runs.snapshot(state), state)
        return list(states.values())

    def undefined_observers(self, show: Show) -> Iterator[Diagnostic]:
        """An initial value may be left open on purpose, and so may one that a constraint covers."""
        instance, machine = self.runs.instance, self.runs.machine
        definitions = instance.definitions
        examples: dict[tuple[Op, Op], Term] = {}
        places = {observer.op: observer.place for observer in machine.observers}
        for op, arguments in instance.choices:
            if op in places:
                examples.setdefault((op, arguments[places[op]].op), op(*arguments))
        for action in dict.fromkeys(action.op for action in machine.actions):
            for op, place in places.items():
                if any(
                    {op, action} <= {part.op for part in constraint.applications}
                    for constraint in definitions.constraints
                    if not constraint.is_rule
                ):
                    continue
                covered = any(
                    (state := equation.sentence.left.args[place]).is_variable or state.op is action
                    for equation in definitions.equations[op]
                ) or any(not e.conditions for e in definitions.equations.get(action, ()))
                message = f"observer {op.name} is undefined after {action.name}"
                if (op, action) in examples:
                    message += f": no equation gives {show(examples[op, action])}"
                elif covered:
                    continue
                yield Diagnostic("warning", message, self._position(action))

    def idle_actions(self) -> Iterator[Diagnostic]:
        instance, machine = self.runs.instance, self.runs.machine
        idle = self._idle([action.op for action in machine.actions])
        surveys = [self]
        for size, seed in _SECOND_LOOKS:
            if idle:
                other = Instance(instance.definitions, size, seed)
                surveys.append(Survey(other, machine, _SECOND_LOOK_WORK))
                idle = surveys[-1]._idle(idle)
        if any(survey.runs.instance.broken for survey in surveys):
            return
        if all(survey.complete for survey in surveys):
            evidence = "never fires: it changes no observer in any reachable state"
            evidence += " of the small instances tried" if instance.carriers.elements else ""
        else:
            count = sum(len(survey.spread()) for survey in surveys)
            evidence = f"may never fire: it changes no observer in {count} sampled reachable states"
        for action in idle:
            yield Diagnostic("warning", f"action {action.name} {evidence}", self._position(action))

    def _idle(self, actions: list[Op]) -> list[Op]:
        runs, states = self.runs, self.spread()
        fired = {state.op for state in (*self._near, *self._far)}
        limit = runs.instance.work + _SECOND_LOOK_WORK
        for state in states:
            for action in runs.machine.actions:
                if action.op in actions and action.op not in fired:
                    for call in runs.calls(action, state):
                        target = runs.call(call, state)
                        if target is None or runs.snapshot(target) != runs.snapshot(state):
                            fired.add(action.op)
                            break
            if runs.instance.work > limit and not self.complete:
                break
        return [action for action in dict.fromkeys(actions) if action not in fired]

    def _position(self, action: Op) -> Position | None:
        """Of the first equation about the action."""
        for axiom in self.runs.instance.definitions.axioms:
            if any(part.op is action for part in axiom.applications):
                return axiom.sentence.position
        return None
