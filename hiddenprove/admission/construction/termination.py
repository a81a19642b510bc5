"""Shows that a recursion ends: some measure of the arguments falls on every cycle of calls."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import permutations

from hiddenprove.engines.exploration.cycles import groups
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Term

from .forms import Call
from .values import Values

_Measure = int | None  # the size of one argument, or of all
_Options = dict[Op, list[_Measure]]
_MOST_CHOICES = 500


def cycles(calls: Sequence[Call]) -> Iterator[list[Call]]:
    """The calls within each group of operators that call one another."""
    graph: dict[Op, list[Op]] = {}
    for call in calls:
        graph.setdefault(call.caller.op, []).append(call.callee.op)
        graph.setdefault(call.callee.op, [])
    for group in map(set, groups(graph)):
        if inner := [call for call in calls if {call.caller.op, call.callee.op} <= group]:
            yield inner


def unshrinking(calls: Sequence[Call], values: Values) -> Iterator[list[Call]]:
    """The cycles that remain once sizes have been compared, in any lexicographic order."""
    for cycle in cycles(calls):
        shrinking = _Sizes(cycle, values).shrinking()
        if shrinking:
            yield from unshrinking([call for call in cycle if call not in shrinking], values)
        else:
            yield cycle


class _Sizes:
    """Looks for a measure of each operator that no call raises, and some call lowers."""

    def __init__(self, calls: Sequence[Call], values: Values) -> None:
        self._calls, self._values = calls, values
        self._margins: dict[tuple[Term, _Measure, Term, _Measure], int] = {}
        self._choices = 0

    def shrinking(self) -> set[Call]:
        ops = dict.fromkeys(call.caller.op for call in self._calls)
        options = self._pruned({op: _measures(op) for op in ops})
        for call in self._calls if options else ():
            caller, callee = call.caller.op, call.callee.op
            for own, other in ((a, b) for a in options[caller] for b in options[callee]):
                if (caller is callee and own != other) or self._margin(call, own, other) <= 0:
                    continue
                if chosen := self._chosen({**options, caller: [own], callee: [other]}):
                    return {
                        each
                        for each in self._calls
                        if self._margin(each, *chosen[each.caller.op], *chosen[each.callee.op])
                    }
        return set()

    def _margin(self, call: Call, own: _Measure, other: _Measure) -> int:
        key = call.caller, own, call.callee, other
        if key not in self._margins:
            before, after = _measured(call.caller, own), _measured(call.callee, other)
            self._margins[key] = self._values.margin(after, before)
        return self._margins[key]

    def _chosen(self, options: _Options) -> _Options:
        """One measure for each operator; empty if there is no such choice."""
        self._choices += 1
        options = self._pruned(options) if self._choices < _MOST_CHOICES else {}
        undecided = next((op for op, measures in options.items() if len(measures) > 1), None)
        if undecided is None:
            return options
        tried = (self._chosen({**options, undecided: [one]}) for one in options[undecided])
        return next(filter(None, tried), {})

    def _pruned(self, options: _Options) -> _Options:
        options, changed = dict(options), True
        while changed:
            changed = False
            for call in self._calls:
                caller, callee = call.caller.op, call.callee.op
                pairs = [
                    (own, other)
                    for own in options[caller]
                    for other in ([own] if caller is callee else options[callee])
                    if self._margin(call, own, other) >= 0
                ]
                if not pairs:
                    return {}
                for op, kept in zip((caller, callee), zip(*pairs, strict=True), strict=True):
                    changed |= len(set(kept)) < len(options[op])
                    options[op] = list(dict.fromkeys(kept))
        return options


def _measures(op: Op) -> list[_Measure]:
    return [None] if op.comm or op.assoc else [*range(len(op.ranks[0].arguments)), None]


def _measured(term: Term, measure: _Measure) -> Sequence[Term]:
    return term.args if measure is None else [term.args[measure]]


def counts_down(cycle: Sequence[Call], signature: Signature, holds: Callable[[Term], bool]) -> bool:
    """Whether a whole-number argument, a sum or a difference of two falls, but not below zero."""
    op = cycle[0].caller.op
    integers = signature.builtin.get("Int") or signature.builtin.get("Nat")
    if integers is None or any(call.caller.op is not op for call in cycle):
        return False
    terms = [term for call in cycle for term in (call.caller, call.callee)]
    places = [
        n for n in range(len(terms[0].args)) if all(t.args[n].sort <= integers for t in terms)
    ]
    measures: list[tuple[list[int], list[int]]] = [(places, [])] if len(places) > 1 else []
    if not op.comm:
        measures += [([place], []) for place in places]
        measures += [([high], [low]) for high, low in permutations(places, 2)]
    return any(all(holds(_falls(call, *m, signature)) for call in cycle) for m in measures)


def _falls(call: Call, added: list[int], taken: list[int], signature: Signature) -> Term:
    """Stated without subtraction, which the naturals lack."""
    roles, before, after = signature.roles, call.caller.args, call.callee.args

    def total(*terms: Term) -> Term:
        return roles[Role.ADD](signature.literal(0), *terms)

    bounded = roles[Role.AT_MOST](
        total(*(before[n] for n in taken)), total(*(before[n] for n in added))
    )
    lower = roles[Role.LESS](
        total(*(after[n] for n in added), *(before[n] for n in taken)),
        total(*(before[n] for n in added), *(after[n] for n in taken)),
    )
    return signature.implication(call.guards, roles[Role.AND](bounded, lower))
