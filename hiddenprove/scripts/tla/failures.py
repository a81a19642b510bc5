"""What to show of a case that Z3 did not close: two states if any are found, else formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from random import Random
from weakref import WeakKeyDictionary

from hiddenprove.engines.quantified import Unproved
from hiddenprove.languages.notation import Notation
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import unfolded
from hiddenprove.languages.tla.levels import Level
from hiddenprove.languages.tla.translation.draft import STATE_NAME
from hiddenprove.languages.tla.translation.notation import TranslationNotation
from hiddenprove.languages.tla.translation.system import TranslatedSystem
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.results import OpenCase
from hiddenprove.logic.terms import Term, subterms
from hiddenprove.logic.theory import conjuncts
from hiddenprove.models.tla.evaluation import Fn, State, Value, function
from hiddenprove.models.tla.samples import Sample, evaluated
from hiddenprove.scripts.goals import Goal

from .printing import TlaPrinter

_STEPS = 1_000
_MUTATIONS = 3_000
_SAMPLES: WeakKeyDictionary[TranslatedSystem, Sample | None] = WeakKeyDictionary()


def open_case(notation: Notation, goal: Goal, unproved: Unproved) -> OpenCase:
    system = notation.source if isinstance(notation, TranslationNotation) else None
    *path, (atom, _) = unproved.case
    if system is None or unproved.goal.op.name not in system.stated:
        assumed = [*goal.sequent.facts, *(formula for formula, holds in path if holds)]
        show = _about_two_states(system, *assumed, atom) if system else notation.show
        parts = (p for f in assumed for p in conjuncts(f) if not any(a.sort.hidden for a in p.args))
        texts = (*goal.hypotheses, *dict.fromkeys(map(show, parts if system else assumed)))
        return OpenCase(goal.path, texts, show(atom), _reason(unproved))
    cited = (claim.formula.op.name for claim in (*goal.sequent.claims, *goal.lemmas))
    hypotheses = dict(system.stated[op] for op in cited if op in system.stated)
    case = _Case(system, goal, unproved, hypotheses)
    try:
        return case.concrete() or case.symbolic(notation)
    except InputError:
        return case.symbolic(notation)


def _about_two_states(system: TranslatedSystem, *formulas: Term) -> TlaPrinter:
    """A variable is primed in any state but `S`."""
    names = {observer: variable.name for variable, observer in system.observers.items()}
    later = (t for t in subterms(*formulas) if t.op.name in names)
    return TlaPrinter(
        system, {t: names[t.op.name] + "'" for t in later if t.args[0].op.name != STATE_NAME}
    )


def _reason(unproved: Unproved) -> str:
    if not unproved.reason or unproved.reason.startswith("incomplete"):
        return "Z3 found no proof: the goal is false here, or needs a lemma"
    return f"Z3 found no proof within its limits ({unproved.reason}); a lemma may help"


class _Case:
    def __init__(
        self,
        system: TranslatedSystem,
        goal: Goal,
        unproved: Unproved,
        hypotheses: dict[str, s.Expr],
    ) -> None:
        self._system, self._goal, self._unproved = system, goal, unproved
        self._hypotheses = hypotheses
        self._name, self._expr = system.stated[unproved.goal.op.name]
        self._is_step = system.translator.level(self._expr) == Level.ACTION
        signature = goal.sequent.signature
        self._state = unproved.goal.args[0] if len(unproved.goal.args) == 1 else None
        op = system.subjects[unproved.goal.op.name]
        if op is not None:
            self._state = signature.named[op][0](*unproved.goal.args)
        constructors = {c.state.op: c for c in (system.initial, *system.actions)}
        self._action = constructors.get(self._state.op.name) if self._state else None
        self._path = goal.path or (self._name,)

    def symbolic(self, notation: Notation) -> OpenCase:
        system, unfold, state = self._system, self._unproved.unfold, self._state
        prime = "" if self._action is system.initial else "'"
        new: dict[Term, str] = {}
        for variable, observer in system.observers.items() if self._action and state else ():
            value = unfold(notation.theory.signature.named[observer][0](*filter(None, [state])))
            if value.op.name != observer and not value.ground and value.args:
                new.setdefault(value, variable.name + prime)
        show = TlaPrinter(system, new)
        *path, (atom, _) = self._unproved.case
        assumed = [*self._goal.sequent.facts, *(formula for formula, holds in path if holds)]
        parts = [p for f in assumed for p in (f.args if f.op.role is Role.AND else [f])]
        lines = [show(part) for part in parts if not any(a.sort.hidden for a in part.args)]
        lines += [f"{name} = {show(value, expand=True)}" for value, name in new.items()]
        within = [system.draft.places.get(f.op.name) for f, holds in path if not holds]
        places = ", ".join(str(place) for place in within[-1:] if place)
        reason = _reason(self._unproved) + (
            f"; it is part of the formula at {places}" if places else ""
        )
        known = [", ".join(self._hypotheses)] if self._hypotheses else []
        return OpenCase(self._path, (*known, *lines), show(atom), reason)

    def concrete(self) -> OpenCase | None:
        system = self._system
        if system not in _SAMPLES:
            _SAMPLES[system] = Sample.of(system.module, system.behaviour)
            if fresh := _SAMPLES[system]:
                fresh.grow(_STEPS)
        sample = _SAMPLES[system]
        found = self._witness(sample) if sample else None
        if sample is None or found is None:
            return None
        label, states = found
        first, last = (sample.model.describe(state) for state in (states[0], states[-1]))
        lines = [f"/\\ {name} = {value}" for name, value in first.items()]
        lines += [f"/\\ {name}' = {value}" for name, value in last.items() if value != first[name]]
        if len(states) == 2 and (same := [name for name in first if first[name] == last[name]]):
            lines.append(f"/\\ UNCHANGED <<{', '.join(same)}>>")
        if states[0] in sample.ways:
            reach = "is reachable"
        else:
            reach = "is not reachable" if sample.complete else "is not known to be reachable"
        at = self._culprit(sample, states).at
        what = f"the step {label}" if label else "this state"
        reason = (
            f"{what} falsifies the formula at {at}{sample.instance}; "
            f"{'its first state' if label else 'it'} {reach}"
        )
        goal = self._name + "'" * (bool(label) and not self._is_step)
        return OpenCase(self._path, tuple(lines), goal, reason)

    def _holds(self, sample: Sample, expr: s.Expr) -> Callable[[Sequence[State]], bool | None]:
        if self._is_step:
            relation = sample.model.relation(expr)
            return lambda states: evaluated(relation, *states)
        predicate = sample.model.predicate(expr)
        return lambda states: evaluated(predicate, states[-1])

    def _culprit(self, sample: Sample, states: Sequence[State]) -> s.Expr:
        expr = self._expr
        while isinstance(opened := unfolded(expr), s.Builtin) and opened.name == "/\\":
            false = (e for e in opened.arguments if self._holds(sample, e)(states) is False)
            if (expr := next(false, opened)) is opened:
                break
        return opened

    def _witness(self, sample: Sample) -> tuple[str, Sequence[State]] | None:
        holds, action = self._holds(sample, self._expr), self._action
        if action is self._system.initial:
            initial = ([state] for state, way in sample.ways.items() if not way.length)
            return next((("", states) for states in initial if holds(states) is False), None)
        tests = [sample.model.predicate(expr) for expr in self._hypotheses.values()]
        for state in _variations(sample, lambda st: all(evaluated(test, st) for test in tests)):
            if action is None and holds([state]) is False:
                return "", [state]
            for label, target in sample.successors(state) if action else ():
                named = action and action.name in (label.partition("(")[0], "Next")
                if named and holds([state, target]) is False:
                    return label, [state, target]
        return None


def _variations(sample: Sample, allowed: Callable[[State], bool]) -> Iterator[State]:
    """Sampled states, and then ones with parts taken from other sampled states."""
    donors, random = sample.some(_STEPS), Random(0)
    pool = dict.fromkeys(filter(allowed, donors))
    yield from pool
    parents = list(pool) or donors
    for _ in range(_MUTATIONS):
        parts = list(random.choice(parents))
        for _ in range(random.randint(1, 3)):
            place = random.randrange(len(parts))
            parts[place] = _crossed(parts[place], random.choice(donors)[place], random)
        if (state := tuple(parts)) not in pool and allowed(state):
            pool[state] = None
            parents.append(state)
            yield state


def _crossed(own: Value, other: Value, random: Random) -> Value:
    if not (isinstance(own, Fn) and isinstance(other, Fn) and own and own.domain is other.domain):
        return other
    point = random.choice(own.domain.points)
    return function({**dict(own.items()), point: _crossed(own[point], other[point], random)})
