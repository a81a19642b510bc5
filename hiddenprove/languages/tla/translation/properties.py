"""A temporal property as a formula about states that implies it."""

from collections.abc import Iterator
from dataclasses import replace

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import split_conjuncts, unfolded
from hiddenprove.languages.tla.levels import Level, Levels
from hiddenprove.logic.diagnostics import InputError

from . import nodes as n
from .nodes import Node
from .system import TranslatedSystem


def obligation(
    system: TranslatedSystem, name: str, formula: s.Expr, variant: s.Expr | None
) -> Node:
    """If this holds for all values of its variables, every behaviour satisfies `formula`.

    A formula about liveness needs the `variant`.
    """
    found = split_conjuncts(formula, system.translator.level)
    system.draft.comment(name)
    parts = [invariant(system, name, predicate) for predicate in found.always]
    for predicate in found.initial:
        parts.append(system.predicate(f"{name}-initially", predicate, system.initial.state))
    for step in found.steps:
        parts += _of_each_step(system, name, step)
    if variant is None and found.temporal:
        raise InputError("a liveness property needs a variant", found.temporal[0].at)
    if variant is not None:
        parts += _termination(system, name, found.temporal, variant)
    return n.conjunction(parts)


def invariant(system: TranslatedSystem, name: str, predicate: s.Expr) -> Node:
    if isinstance(predicate, s.Apply) and not predicate.arguments:
        name = predicate.symbol.name
    return system.predicate(name, predicate, system.state)


def _of_each_step(system: TranslatedSystem, name: str, relation: s.Expr) -> Iterator[Node]:
    for action in system.actions:
        yield system.predicate(f"{name}-{action.name}", relation, action.state, is_step=True)


def _termination(
    system: TranslatedSystem, name: str, goals: list[s.Expr], variant: s.Expr
) -> Iterator[Node]:
    """The variant leaves finitely many steps that change the state. In the last state, which lasts
    for ever, no fair action is enabled; so it is enough that the goals hold in such states."""
    at, level = variant.at, system.translator.level
    if level(variant) > Level.STATE:
        raise InputError("a variant is a function of one state", at)

    def builtin(name: str, *arguments: s.Expr) -> s.Expr:
        return s.Builtin(name, arguments, at=at)

    yield invariant(system, f"{name}-variant", builtin("\\in", variant, builtin("Nat")))
    everything = builtin("<<>>", *(s.Apply(v, at=at) for v in system.module.variables))
    falls = builtin("[]_", builtin("<", builtin("'", variant), variant), everything)
    yield from _of_each_step(system, f"{name}-falls", falls)
    ends = builtin("/\\", *(_at_the_end(goal, level, False) for goal in goals))
    moves = [_can_move(part, level) for part in system.behaviour.fairness]
    progress = invariant(system, f"{name}-progress", builtin("\\/", ends, *moves))
    system.resting_on_fairness.add(progress.op)
    yield progress


def _at_the_end(expr: s.Expr, level: Levels, eventually: bool) -> s.Expr:
    """A state predicate that makes `expr` true of any behaviour that stays in such a state."""
    if eventually and level(expr) <= Level.STATE:
        return expr
    match opened := unfolded(expr):
        case s.Builtin("<>", (body,)) | s.Builtin("~>", (_, body)):
            return _at_the_end(body, level, True)
        case s.Builtin("[]", (body,)):
            return _at_the_end(body, level, eventually)
        case s.Builtin("/\\", parts):
            return replace(
                opened, arguments=tuple(_at_the_end(p, level, eventually) for p in parts)
            )
        case s.Forall(binders) if not _constant(binders, level):
            pass
        case s.Forall(_, body) | s.Let(_, body):
            return replace(opened, body=_at_the_end(body, level, eventually))
    raise InputError("a variant proves only `<>P`, `<>[]P`, `[]<>P` and `Q ~> P`", expr.at)


def _can_move(expr: s.Expr, level: Levels) -> s.Expr:
    """A state predicate under which `expr` forbids staying in the state for ever."""
    match opened := unfolded(expr):
        case s.Fairness(_, subscript, action, mapped):
            return s.Enabled(
                s.Builtin("<<>>_", (action, subscript), at=expr.at), mapped, at=expr.at
            )
        case s.Builtin("/\\", parts):
            return s.Builtin("\\/", tuple(_can_move(part, level) for part in parts), at=expr.at)
        case s.Forall(binders, body) if _constant(binders, level):
            return s.Exists(binders, _can_move(body, level), at=expr.at)
        case s.Let(_, body):
            return replace(opened, body=_can_move(body, level))
    return s.Literal(False, at=expr.at)


def _constant(binders: tuple[s.Binder, ...], level: Levels) -> bool:
    return all(b.domain is None or level(b.domain) == Level.CONSTANT for b in binders)
