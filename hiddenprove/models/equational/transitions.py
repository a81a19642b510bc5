"""A machine in one finite instance, as a transition system over the values of its observations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from hiddenprove.kernel.behaviour import Observer
from hiddenprove.logic.declarations import EQUALITIES
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, substitute, subterms, variables

from .evaluation import Assignment, Cell
from .valuations import BoundTerm, Valuations, Values
from .wording import Show, call_text

_SMALLEST = 3  # values of an infinite sort that are tried, besides those that the state holds


@dataclass(frozen=True)
class Move:
    """An action with its arguments."""

    action: Observer
    arguments: tuple[Term, ...]

    def __call__(self, state: Term) -> Term:
        return self.action(state, self.arguments)


class Transitions:
    """Where the axioms leave an observation open, a step has each of its values.

    `gaps` says why the states and steps given so far may not be all that there are.
    """

    def __init__(self, instance: Valuations, show: Show = repr) -> None:
        self.instance, self.machine, self.show = instance, instance.machine, show
        self.gaps: dict[str, None] = dict.fromkeys(self._hidden_history())
        self.unbounded: dict[Sort, None] = {}  # the infinite sorts of which only some were tried
        self.origins: dict[Values, Term] = {}  # the term of each initial state
        self._effects: dict[Move, tuple[BoundTerm, list[BoundTerm]]] = {}
        self._questions: dict[tuple[Term, tuple[tuple[Term, Term], ...]], BoundTerm] = {}
        self._moves: dict[Observer, list[Move]] = {}
        for observer in self.machine.observers:
            whole = [instance.carriers.whole(sort) or () for sort in observer.parameters]
            for arguments in product(*whole):
                instance.observe(observer(instance.probe, arguments))

    def widen(self) -> bool:
        """Take in the observations that were missed, if any. Earlier states are then outdated."""
        missing = list(self.instance.missing)
        for observation in missing:
            self.instance.observe(observation)
        if missing:
            self._effects, self._questions, self.origins = {}, {}, {}
            self.gaps = dict.fromkeys(self._hidden_history())
        return bool(missing)

    def value(self, term: Term, state: Values, assignment: Assignment) -> Term | None:
        """A variable of the state's sort stands for the state. None if there is no value."""
        return self.instance.answer(self.question(term, assignment), state)

    def question(self, term: Term, assignment: Assignment) -> BoundTerm:
        key = term, tuple(assignment.items())
        if key not in self._questions:
            states = (v for v in variables(term) if v.sort is self.machine.sort)
            bound = dict.fromkeys(states, self.instance.probe) | assignment
            self._questions[key] = BoundTerm(term, bound)
        return self._questions[key]

    def values_of(self, sort: Sort, state: Values = ()) -> Sequence[Term]:
        """All of them, if the sort is finite."""
        whole = self.instance.carriers.whole(sort)
        if whole is not None:
            return whole
        self.unbounded[sort] = None
        held = (part for part in subterms(*state) if part.sort <= sort)
        return list(dict.fromkeys([*self.instance.carriers.pool(sort)[:_SMALLEST], *held]))

    def initial_states(self) -> Iterator[Values]:
        for op, rank in self.machine.initial:
            for arguments in product(*map(self.values_of, rank.arguments)):
                start = op(*arguments)
                for state in self._observed(start, self._observing(start), ()):
                    if self._is_lawful(start, state):
                        self.origins.setdefault(state, start)
                        yield state

    def moves(self, action: Observer, state: Values) -> list[Move]:
        moves = self._moves.get(action)
        if moves is None:
            pools = [self.values_of(sort, state) for sort in action.parameters]
            moves = [Move(action, arguments) for arguments in product(*pools)]
            if self.unbounded.keys().isdisjoint(action.parameters):
                self._moves[action] = moves
        return moves

    def successors(self, state: Values) -> list[tuple[Move, Values]]:
        """Only the steps that change the state."""
        moves = (move for action in self.machine.actions for move in self.moves(action, state))
        return [(move, t) for move in moves for t in self.after(move, state) if t != state]

    def after(self, move: Move, state: Values) -> Iterable[Values]:
        instance = self.instance
        effects = self._effects.get(move)
        if effects is None:
            step = move(instance.probe)
            effects = self._effects[move] = _asking(step), self._observing(step)
        if instance.answer(effects[0], state) is instance.probe:
            return (state,)
        return self._observed(effects[0].term, effects[1], state)

    def describe(self, state: Values) -> Mapping[str, str]:
        pairs = zip(self.instance.observations, state, strict=True)
        return {self.text(observation): self.show(value) for observation, value in pairs}

    def text(self, application: Term) -> str:
        """An observation or a step, without its state."""
        own = [a for a in application.args if a.sort.kind is not self.machine.sort.kind]
        return call_text(self.show, application.op, own)

    def cells(self, term: Term, state: Values) -> dict[Cell, Term]:
        """The choices that give a state term these observations."""
        probe = self.instance.probe
        return {
            (seen.op, tuple(term if a is probe else a for a in seen.args)): value
            for seen, value in zip(self.instance.observations, state, strict=True)
        }

    def _observing(self, state: Term) -> list[BoundTerm]:
        at = {self.instance.probe: state}
        return [_asking(substitute(seen, at)) for seen in self.instance.observations]

    def _observed(
        self, step: Term, questions: Sequence[BoundTerm], state: Values
    ) -> Iterable[Values]:
        answer = self.instance.answer
        answers = [answer(question, state) for question in questions]
        known = tuple(filter(None, answers))
        if len(known) == len(answers):
            return (known,)
        pairs = zip(questions, answers, strict=True)
        return product(*([value] if value else self._open(step, q.term) for q, value in pairs))

    def _open(self, step: Term, observation: Term) -> Sequence[Term]:
        if (observation.op, observation.args) in self.instance.open_cells:
            return self.values_of(observation.sort)
        self.gaps[f"{self.text(observation)} has no value after {self.text(step)}"] = None
        return ()

    def _is_lawful(self, start: Term, state: Values) -> bool:
        """Whether the constraints allow these values for what is open in an initial state."""
        instance = self.instance
        chosen = {c: v for c, v in self.cells(start, state).items() if c in instance.open_cells}
        return instance.allows(chosen)

    def _hidden_history(self) -> Iterator[str]:
        """Axioms that look at how a state was built, which its observations do not tell."""
        kind = self.machine.sort.kind
        steps: set[Op] = {action.op for action in self.machine.actions}
        for sentence in self.instance.definitions.vocabulary.equations:
            left = sentence.left
            nested = any(
                argument.sort.kind is kind and not argument.is_variable
                for part in subterms(left)
                if part.op in steps
                for argument in part.args
            )
            if nested or compares_states(kind, sentence.right, *sentence.conditions):
                yield f"the axiom {sentence.name} depends on how a state was reached"


def compares_states(kind: Sort, *terms: Term) -> bool:
    return any(t.op.role in EQUALITIES and t.args[0].sort.kind is kind for t in subterms(*terms))


def _asking(term: Term) -> BoundTerm:
    """The variables in it are elements, or the probe."""
    return BoundTerm(term, {element: element for element in variables(term)})
