"""What a few reachable states show about a machine's actions."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain, zip_longest
from random import Random

from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.quantifiers import deep_subterms
from hiddenprove.logic.terms import Op, Term
from hiddenprove.models.equational.evaluation import Cell
from hiddenprove.models.equational.instance import FiniteInstance
from hiddenprove.models.equational.machines import Machine
from hiddenprove.models.equational.runs import Runs
from hiddenprove.models.equational.wording import Show

_FIRST_LOOK_WORK, _SECOND_LOOK_WORK = 2000, 3000  # cells, for the search and again for the walks
_SIZES, _MOST_LOOKS = (1, 2, 3), 16
_WALKS, _WALK_LENGTH = 12, 30


class Survey:
    """The nearest states, and those of a few random runs."""

    def __init__(
        self, instance: FiniteInstance, machine: Machine, work: int = _FIRST_LOOK_WORK
    ) -> None:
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
        """A warning if an action is idle whatever the axioms leave open; a note if it seems so."""
        instance, machine = self.runs.instance, self.runs.machine
        idle = self._idle([action.op for action in machine.actions])
        surveys: list[Survey] = []
        waiting: list[tuple[int, dict[Cell, Term]]] = [(size, {}) for size in _SIZES]
        while idle and waiting:
            size, fixed = waiting.pop()
            other = FiniteInstance(instance.definitions, size, preferred=fixed)
            survey = Survey(other, machine, _SECOND_LOOK_WORK)
            if any(other.choices.get(cell, value) is not value for cell, value in fixed.items()):
                continue  # a constraint forbids these choices
            surveys.append(survey)
            idle = survey._idle(idle)
            alternatives = _other_choices(other, fixed)
            if alternatives is None or other.broken or len(surveys) > _MOST_LOOKS:
                return
            if survey._is_exhaustive():
                waiting += [(size, choices) for choices in alternatives]
        if all(survey._is_exhaustive() for survey in surveys):
            evidence = "never fires: it changes no observer in any reachable state"
            if instance.carriers.elements:
                evidence += f", with up to {max(_SIZES)} elements in each open sort"
            said = partial(Diagnostic, "warning")
        else:
            count = sum(len(survey.spread()) for survey in surveys)
            evidence = f"changes no observer in a sample of {count} reachable states"
            said = partial(Diagnostic, "note")
        for action in idle:
            yield said(f"action {action.name} {evidence}", self._position(action))

    def _is_exhaustive(self) -> bool:
        """Whether every state, argument and observation was tried, and no count can need more."""
        instance = self.runs.instance
        numbers = (
            part.op.value
            for axiom in instance.definitions.axioms
            for part in deep_subterms(axiom.formula)
        )
        counts = any(isinstance(number, int) and number > 1 for number in numbers)
        return self.complete and self.runs.tries_all and not (counts and instance.carriers.elements)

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


def _other_choices(
    instance: FiniteInstance, fixed: dict[Cell, Term]
) -> list[dict[Cell, Term]] | None:
    """Each way to depart from the instance's choices; None if there is no end to them."""
    found, earlier = [], dict(fixed)
    for cell, value in instance.choices.items():
        if cell not in fixed:
            op, arguments = cell
            sort = op.result_sort(tuple(argument.sort for argument in arguments))
            if not instance.carriers.is_atomic(sort):
                return None
            others = (other for other in instance.carriers.pool(sort) if other is not value)
            found += [earlier | {cell: other} for other in others]
            earlier[cell] = value
    return found
