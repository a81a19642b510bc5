"""Finds the triggers that a change in the graph can make fire."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from typing import TypeVar

from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.quantifiers import is_law
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term

from .matching import GraphMatcher
from .triggers import Trigger

_Key = TypeVar("_Key")


class TriggerIndex:
    """One pattern is filed under its operator, one equation under its kind; the rest are joins."""

    def __init__(self, triggers: Iterable[Trigger]) -> None:
        self.by_op: dict[Op, list[Trigger]] = {}
        self.by_kind: dict[Sort, list[Trigger]] = {}
        self.joins: list[Trigger] = []
        self.quantifiers: list[Trigger] = []
        self.watchers: dict[Op | Sort, dict[Trigger, None]] = {}
        self._by_heads: dict[tuple[Op, Op | None], list[Trigger]] = {}
        self._add(triggers)

    def extended(self, triggers: Iterable[Trigger]) -> TriggerIndex:
        """A copy with more triggers. It shares the entries, which are never changed in place."""
        larger = copy.copy(self)
        vars(larger).update({name: table.copy() for name, table in vars(self).items()})
        larger._add(triggers)
        return larger

    def _add(self, triggers: Iterable[Trigger]) -> None:
        for trigger in triggers:
            first = trigger.patterns[0] if len(trigger.patterns) == 1 else None
            if is_law(trigger.rule.claim):
                self.quantifiers.append(trigger)
            elif first is None or first.is_variable:
                self.joins.append(trigger)
                for watched in map(_watched, trigger.patterns):
                    self.watchers[watched] = {**self.watchers.get(watched, {}), trigger: None}
            elif first.op.role in EQUALITIES and not trigger.lazy:
                _file(self.by_kind, first.args[0].sort.kind, trigger)
            else:
                _file(self.by_op, first.op, trigger)
                _file(self._by_heads, (first.op, _inner_head(first)), trigger)

    def at(self, matcher: GraphMatcher, term: Term) -> list[Trigger]:
        """The triggers of one pattern that may match `term`."""
        op, by_heads = term.op, self._by_heads
        if op not in self.by_op:
            return []
        found = list(by_heads.get((op, None), ()))
        roots = [matcher.graph.root[argument] for argument in term.args]
        for head in dict.fromkeys([head for root in roots for head in matcher.heads(root)]):
            found += by_heads.get((op, head), ())
        return found


def _file(table: dict[_Key, list[Trigger]], key: _Key, trigger: Trigger) -> None:
    table[key] = [*table.get(key, ()), trigger]


def _watched(pattern: Term) -> Op | Sort:
    if pattern.op.role in EQUALITIES:
        return pattern.args[0].sort.kind
    return pattern.sort.kind if pattern.is_variable else pattern.op


def _inner_head(pattern: Term) -> Op | None:
    """An operator that some argument's class must hold for the pattern to match."""
    if pattern.op.identity is not None:
        return None
    heads = (argument.op for argument in pattern.args)
    return next((op for op in heads if op.role is Role.FREE and op.identity is None), None)
