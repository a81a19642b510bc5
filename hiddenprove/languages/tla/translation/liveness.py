"""Liveness properties and fairness, in the form that the kernel's rule for rankings takes.

A behaviour is a run of the translation in which every state is `reached`. Other runs take an
action whose guard is false, so for them a state that is not reached counts as the outcome.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from hiddenprove.languages.notation import Fragment
from hiddenprove.languages.proof.rankings import HelperText, RankingText
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.formulas import is_new_name, read_expression
from hiddenprove.languages.tla.levels import Level
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.temporal import TAKEN

from . import nodes as n
from .contexts import Context
from .draft import STATE_NAME
from .nodes import BOOL, INT, STATE, Node
from .system import TranslatedSystem

_FORMS = (
    "`rank` proves one formula `P ~> Q`, `[](P => <>Q)`, `[]<>Q` or `<>Q`, perhaps under `\\A`;"
    " for others give a variant: a natural number that each step lowers"
)


class FairText(NamedTuple):
    before: str
    after: str
    enabled: str
    taken: str
    strong: bool


class LeadsToText(NamedTuple):
    """`phrases` has the translation of each term in the proof's `rank` steps."""

    premise: str
    outcome: str
    phrases: dict[Fragment, str]


@dataclass(frozen=True)
class _Conjunct:
    """It holds for all values of the `bound` variables that meet the `guards`."""

    expr: s.Expr
    context: Context
    guards: tuple[Node, ...] = ()
    bound: tuple[tuple[s.Bound, Node], ...] = ()


def _conjuncts(system: TranslatedSystem, whole: _Conjunct) -> Iterator[_Conjunct]:
    """Goes through definitions, conjunctions, and `\\A` over sets that never change."""
    expr, context, translator = whole.expr, whole.context, system.translator
    with translator.unrolling(expr):
        if opened := context.opened(expr):
            yield from _conjuncts(system, replace(whole, expr=opened[0], context=opened[1]))
        elif isinstance(expr, s.Builtin) and expr.name == "/\\":
            for part in expr.arguments:
                yield from _conjuncts(system, replace(whole, expr=part))
        elif isinstance(expr, s.Forall) and (inner := _inside(system, whole, expr)):
            yield from _conjuncts(system, inner)
        else:
            yield whole


def _inside(system: TranslatedSystem, whole: _Conjunct, expr: s.Forall) -> _Conjunct | None:
    context, guards, bound = whole.context, [*whole.guards], [*whole.bound]
    for binder in expr.binders:
        variable, domain, shaped, context = system.translator.bind(binder, context)
        if domain is not None and system.state in domain.variables:
            return None
        guards += [shaped, n.member(variable, domain) if domain else n.TRUE]
        named = ((name, context.names[name]) for name in binder.variables)
        bound += [(name, value) for name, value in named if isinstance(value, Node)]
    return _Conjunct(expr.body, context, tuple(guards), tuple(bound))


def fairness(system: TranslatedSystem) -> list[FairText]:
    """Each `WF` and `SF`. To leave out one that cannot be translated only assumes less."""
    found = []
    for formula in system.behaviour.fairness:
        for part in _conjuncts(system, _Conjunct(formula, system.context)):
            if isinstance(part.expr, s.Fairness):
                with suppress(InputError):
                    found.append(_fair_step(system, part, part.expr))
    return found


def _fair_step(system: TranslatedSystem, part: _Conjunct, fair: s.Fairness) -> FairText:
    translator, draft, after = system.translator, system.draft, n.variable(STATE_NAME, STATE)
    step = s.Builtin("<<>>_", (fair.action, fair.subscript), at=fair.at)
    uses = (e for e in part.context.reachable(fair.action) if isinstance(e, s.Apply))
    actions = (e.symbol.name for e in uses if translator.level(e) == Level.ACTION)
    name = fair.action.symbol.name if isinstance(fair.action, s.Apply) else next(actions, "action")
    draft.comment(f"fairness of {name}")
    with translator.within(name):
        enabled = translator.formula(s.Enabled(step, fair.mapped, at=fair.at), part.context)
        relation = translator.formula(step, replace(part.context, next=system.values_in(after)))
    parameters = dict.fromkeys(v for _, value in part.bound for v in value.variables)
    arguments = (system.state, after, *parameters)
    taken = n.atom(draft.declare(TAKEN + name, [a.sort for a in arguments], BOOL), *arguments)
    draft.equation(taken, relation)
    parts = [system.state, after, n.conjunction([*part.guards, enabled]), taken]
    before, following, condition, made = draft.texts_of(parts)
    return FairText(before, following, condition, made, fair.strong)


def leads_to(
    system: TranslatedSystem, name: str, formula: s.Expr, steps: Sequence[RankingText]
) -> LeadsToText:
    translator, reached = system.translator, system.reached(system.state)
    whole, *others = _conjuncts(system, _Conjunct(formula, system.context))
    if others:
        raise InputError(_FORMS, formula.at)
    system.draft.comment(name)
    with translator.within(name):
        premise, outcome = _sides(system, whole)
        phrases = {
            text: node
            for step in steps
            for text, node in _Step(system, whole).phrases(step, [reached, *whole.guards])
        }
    sides = n.conjunction([reached, *whole.guards, premise]), n.implication(reached, outcome)
    _, before, after, *texts = system.draft.texts_of([system.state, *sides, *phrases.values()])
    return LeadsToText(before, after, dict(zip(phrases, texts, strict=True)))


def _sides(system: TranslatedSystem, whole: _Conjunct) -> tuple[Node, Node]:
    formula = system.translator.formula

    def operands(operator: str, expr: s.Expr, context: Context) -> list[tuple[s.Expr, Context]]:
        part, *others = _conjuncts(system, _Conjunct(expr, context))
        if others or part.bound or not isinstance(part.expr, s.Builtin):
            return []
        return [(e, part.context) for e in part.expr.arguments if part.expr.name == operator]

    if sides := operands("~>", whole.expr, whole.context):
        return formula(*sides[0]), formula(*sides[1])
    for goal in operands("<>", whole.expr, whole.context):
        return formula(system.behaviour.init, whole.context), formula(*goal)
    for body in operands("[]", whole.expr, whole.context):
        *premises, effect = operands("=>", *body) or [body]
        for goal in operands("<>", *effect):
            return n.conjunction(formula(*premise) for premise in premises), formula(*goal)
    raise InputError(_FORMS, whole.expr.at)


class _Step:
    """The terms of one `rank` step, which may name the variables of the property's `\\A`."""

    def __init__(self, system: TranslatedSystem, whole: _Conjunct) -> None:
        self._system, self._bound = system, dict(whole.bound)

    def phrases(self, step: RankingText, given: Sequence[Node]) -> Iterator[tuple[Fragment, Node]]:
        for text in step.rank:
            yield text, Node("val", (n.as_value(self._node(text)),), INT)
        if step.pending:
            yield step.pending, n.conjunction([*given, n.as_formula(self._node(step.pending))])
        for helper in step.helpers:
            yield from self._helper(helper)

    def _helper(self, helper: HelperText) -> Iterator[tuple[Fragment, Node]]:
        for text in (each for each in helper.arguments if each.text != "_"):
            if is_new_name(self._system.module, text.text, self._bound):
                self._bound[s.Bound(text.text, text.position)] = n.variable(text.text)
            yield text, n.as_value(self._node(text))
        if helper.condition:
            yield helper.condition, n.as_formula(self._node(helper.condition))

    def _node(self, text: Fragment) -> Node:
        system = self._system
        context = system.context.binding(dict(self._bound.items()))
        return system.translator.node(read_expression(system.module, text, self._bound), context)
