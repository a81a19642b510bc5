"""Temporal formulas as linear temporal logic over conditions on states and steps."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.levels import Level, Levels
from hiddenprove.languages.tla.traversal import call, substitute
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.hyperltl import FALSE, TRUE, Formula, Proposition, always, eventually

from .model import State, TlaModel
from .runtime import unpack
from .values import Known, Undefined

_Lets = tuple[s.Let, ...]  # those around an expression, the outermost first


class StepObserver:
    """An instant is a step. What is seen of it is a number, with one bit for each condition."""

    def __init__(self, model: TlaModel) -> None:
        self._model = model
        self._level = Levels()
        self._of_states: list[tuple[int, Callable[[State], bool]]] = []
        self._of_steps: list[tuple[int, Callable[[State, State], bool]]] = []

    def in_state(self, state: State) -> int:
        return sum([bit for bit, holds in self._of_states if holds(state)])

    def in_step(self, state: State, successor: State) -> int:
        return sum([bit for bit, holds in self._of_steps if holds(state, successor)])

    def formula(self, expr: s.Expr, lets: _Lets = ()) -> Formula:
        def inner(part: s.Expr) -> Formula:
            return self.formula(part, lets)

        if self._level(expr) <= Level.STATE:
            return self._condition(expr, lets)
        match expr:
            case s.Builtin("[]_" | "<<>>_"):
                return self._condition(expr, lets)
            case s.Apply(s.Definition(recursive=False) as definition, arguments):
                return inner(call(definition, arguments))
            case s.Let(_, body):
                return self.formula(body, (*lets, expr))
            case s.Builtin("~", (part,)):
                return ~inner(part)
            case s.Builtin("/\\" | "\\/" as name, parts):
                if any(self._constant_truth(part, lets) is (name == "\\/") for part in parts):
                    return TRUE if name == "\\/" else FALSE
                return Formula("and" if name == "/\\" else "or", tuple(map(inner, parts)))
            case s.Builtin("=>", (premise, conclusion)):
                if self._constant_truth(premise, lets) is False:
                    return TRUE
                return _either(~inner(premise), inner(conclusion))
            case s.Builtin("<=>", (left, right)):
                return _choice(inner(left), same := inner(right), ~same)
            case s.If(condition, then, otherwise):
                if (holds := self._constant_truth(condition, lets)) is not None:
                    return inner(then if holds else otherwise)
                return _choice(inner(condition), inner(then), inner(otherwise))
            case s.Builtin("[]", (part,)):
                return always(inner(part))
            case s.Builtin("<>", (part,)):
                return eventually(inner(part))
            case s.Builtin("~>", (cause, effect)):
                return always(_either(~inner(cause), eventually(inner(effect))))
            case s.Fairness(strong, subscript, action, mapped):
                step = s.Builtin("<<>>_", (action, subscript), at=expr.at)
                taken, idle = inner(step), ~inner(s.Enabled(step, mapped, at=expr.at))
                if strong:
                    return _either(eventually(always(idle)), always(eventually(taken)))
                return always(eventually(_either(idle, taken)))
            case s.Forall(binders, body) | s.Exists(binders, body):
                cases = (substitute(body, values) for values in self._instances(binders, lets))
                return Formula(
                    "and" if isinstance(expr, s.Forall) else "or", tuple(map(inner, cases))
                )
            case s.Unsupported():
                raise expr.error()
        if self._level(expr) == Level.ACTION:
            raise InputError("in a temporal formula, write `[A]_v` or `<<A>>_v`", expr.at)
        raise InputError("this kind of temporal formula is not supported", expr.at)

    def _constant_truth(self, expr: s.Expr, lets: _Lets) -> bool | None:
        """A guard such as `i # j` may be all that keeps the formula beside it defined."""
        is_constant = self._level(expr) == Level.CONSTANT
        return self._model.truth(_within(lets, expr)) if is_constant else None

    def _condition(self, expr: s.Expr, lets: _Lets) -> Formula:
        bit = 1 << len(self._of_states) + len(self._of_steps)
        if self._level(expr) <= Level.STATE:
            self._of_states.append((bit, self._model.predicate(_within(lets, expr))))
        else:
            self._of_steps.append((bit, self._model.relation(_within(lets, expr))))

        def holds(seen: Sequence[Any]) -> bool:
            return bool(seen[0] & bit)

        return Formula("is", atom=Proposition(frozenset([0]), holds))

    def _instances(
        self, binders: Sequence[s.Binder], lets: _Lets
    ) -> Iterator[dict[s.Symbol, s.Expr]]:
        choices = []
        for binder in binders:
            at, size = binder.variables[0].at, len(binder.variables)
            if binder.domain is None or self._level(binder.domain) > Level.CONSTANT:
                raise InputError("around a temporal formula, a quantifier needs a constant set", at)
            try:
                elements = self._model.order[self._model.evaluate(_within(lets, binder.domain))]
                choices.append([unpack(e, size) if binder.is_tuple else (e,) for e in elements])
            except Undefined as error:
                raise InputError(str(error), at) from None
        variables = [variable for binder in binders for variable in binder.variables]
        for rows in product(*choices):
            values = (value for row in rows for value in row)
            yield {v: Known(value, at=v.at) for v, value in zip(variables, values, strict=True)}


def _within(lets: _Lets, expr: s.Expr) -> s.Expr:
    for let in reversed(lets):
        expr = s.Let(let.definitions, expr, at=expr.at)
    return expr


def _either(*parts: Formula) -> Formula:
    return Formula("or", parts)


def _choice(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    return _either(Formula("and", (condition, then)), Formula("and", (~condition, otherwise)))
