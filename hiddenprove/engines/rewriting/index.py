"""Rules by top operator, in layers that passages share, and each operator's order of evaluation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import attrgetter

from hiddenprove.logic.declarations import BOOL, CONNECTIVES, OpDecl, Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Rank, Term

from .rules import Rule

# Arguments to reduce, counted from 0, and whether to try the top afterwards.
Stage = tuple[tuple[int, ...], bool]
_UNINTERPRETED = frozenset({Role.FREE, Role.VARIABLE, Role.LITERAL, Role.TRUE, Role.FALSE})


class ReductionPlan:
    """How to reduce the terms of one operator: by `own` rules, then by the inherited plan's."""

    def __init__(self, op: Op, own: Sequence[Rule], inherited: ReductionPlan | None = None) -> None:
        self.rules: tuple[Rule, ...] = _ordered([*own, *(inherited.rules if inherited else ())])
        self.connective = op.role in CONNECTIVES
        self.built_in = op.role not in _UNINTERPRETED or op.declaration.idem
        positions = range(len(op.declaration.arguments))
        free = not (op.assoc or op.comm or op.identity) and all(r.left.op is op for r in own)
        earlier = inherited._inspected if inherited else ()
        inspected = [
            p for p in positions if not free or p in earlier or any(r.inspects(p) for r in own)
        ]
        self.stages = _stages(op, inspected if self.rules and not self.built_in else positions)
        self._own, self._inherited = own, inherited
        self._inspected: tuple[int, ...] = () if op.assoc else tuple(inspected)
        self._by_heads: dict[object, tuple[Rule, ...]] = {}

    def candidates(self, term: Term) -> tuple[Rule, ...]:
        """The rules that may match, in their order."""
        if len(self.rules) < 2 or not self._inspected:
            return self.rules
        heads: object
        if len(self._inspected) == 1:
            heads = term.args[self._inspected[0]].op
        else:
            heads = tuple([term.args[position].op for position in self._inspected])
        rules = self._by_heads.get(heads)
        if rules is None:
            admitted = [rule for rule in self._own if rule.admits(term)]
            admitted += self._inherited.candidates(term) if self._inherited else ()
            rules = self._by_heads[heads] = _ordered(admitted)
        return rules


def _ordered(rules: list[Rule]) -> tuple[Rule, ...]:
    return tuple(sorted(rules, key=attrgetter("sentence.otherwise")))


def _stages(op: Op, eager: Sequence[int]) -> tuple[Stage, ...]:
    arity = len(op.declaration.arguments)
    declared = (rank.declaration.strategy for rank in op.ranks)
    strategy = next((strategy for strategy in declared if strategy is not None), None)
    if strategy is None and op.role in (Role.IF, Role.MATCH):
        strategy = (1, 0) if op.role is Role.IF else (2, 0)
    if strategy is None:
        lazy = tuple(position for position in range(arity) if position not in eager)
        return ((tuple(eager), True), (lazy, True)) if lazy else ((tuple(eager), True),)
    stages: list[Stage] = []
    pending: list[int] = []
    for step in strategy:
        if step == 0:
            stages.append((tuple(pending), True))
            pending = []
        elif 0 < step <= arity:
            pending.append(step - 1)
    return (*stages, (tuple(pending), False)) if pending else tuple(stages)


_INERT = ReductionPlan(Op([Rank((), Sort(BOOL), OpDecl("constant", (), BOOL))]), ())


class RuleIndex:
    """A layer of rules, which come before those of its parent."""

    def __init__(self, rules: Iterable[Rule], parent: RuleIndex | None = None) -> None:
        self._parent = parent
        self._plans: dict[Op, ReductionPlan] = {}
        self._rules: dict[Op | Sort, list[tuple[int, Rule]]] = {}
        self.behavioural: bool = parent is not None and parent.behavioural
        for number, rule in enumerate(rules):
            self.behavioural |= rule.behavioural
            for head in dict.fromkeys(rule.heads()):
                self._rules.setdefault(head, []).append((number, rule))

    def plan(self, op: Op) -> ReductionPlan:
        plan = self._plans.get(op)
        if plan is None:
            own = []
            if op in self._rules or op.kind in self._rules:
                numbered = dict(self._rules.get(op, ())) | dict(self._rules.get(op.kind, ()))
                own = [numbered[number] for number in sorted(numbered)]
            if self._parent is None:
                inert = not own and not op.declaration.arguments and op.role in _UNINTERPRETED
                plan = _INERT if inert else ReductionPlan(op, own)
            else:
                plan = self._parent.plan(op)
                if own:
                    plan = ReductionPlan(op, own, plan)
            self._plans[op] = plan
        return plan
