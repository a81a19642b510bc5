r"""`{t \in S : \E u \in M : t.f = ... /\ t.g = ...}` without a walk through S.

The equations give a few candidates, and the original condition then filters those.
"""

from hiddenprove.languages.tla import syntax as s

from .environments import Env, Environments


def as_image(expr: s.SetFilter, env: Env, environments: Environments) -> s.Expr | None:
    binder, at = expr.binder, expr.at
    if binder.is_tuple or binder.domain is None:
        return None
    search = _Candidates(
        binder.variables[0], _fields(binder.domain, env, environments), environments
    )
    candidates = search.of([expr.body], {})
    if candidates is None:
        return None
    member = s.Builtin("\\in", (s.Apply(search.element, at=at), binder.domain), at=at)
    condition = s.Builtin("/\\", (expr.body, member), at=at)
    return s.SetFilter(s.Binder(binder.variables, candidates), condition, at=at)


def _fields(expr: s.Expr, env: Env, environments: Environments) -> frozenset[str] | None:
    """The fields of every element, if the set plainly holds records of one shape."""
    expr, env = environments.opened(expr, env)
    match expr:
        case s.RecordSet(fields) | s.SetMap(_, s.Record(fields)):
            return frozenset(name for name, _ in fields)
        case s.SetFilter(s.Binder(_, domain)) if domain:
            return _fields(domain, env, environments)
        case s.Builtin("\\cup", parts):
            shapes = {_fields(part, env, environments) for part in parts}
            return shapes.pop() if len(shapes) == 1 else None
    return None


class _Candidates:
    def __init__(
        self, element: s.Bound, fields: frozenset[str] | None, environments: Environments
    ) -> None:
        self.element, self.fields, self.free = element, fields, environments.free
        self.budget = 2_000  # disjunctions multiply

    def of(self, conjuncts: list[s.Expr], known: dict[str, s.Expr]) -> s.Expr | None:
        """A set with every element that satisfies `conjuncts` and has the `known` fields."""
        self.budget -= 1
        if not conjuncts or self.budget < 0:
            return None
        first, *rest = conjuncts
        at = first.at
        match first:
            case _ if self._is_given(first):
                inner = self.of(rest, known)
                return inner and s.If(first, inner, s.Builtin("{}", at=at), at=at)
            case s.Builtin("/\\", parts):
                return self.of([*parts, *rest], known)
            case s.Builtin("\\/", parts):
                sets = tuple(filter(None, (self.of([part, *rest], known) for part in parts)))
                whole = s.Builtin("UNION", (s.Builtin("{}", sets, at=at),), at=at)
                return whole if len(sets) == len(parts) else None
            case s.If(condition, then, otherwise) if self._is_given(condition):
                yes, no = self.of([then, *rest], known), self.of([otherwise, *rest], known)
                return yes and no and s.If(condition, yes, no, at=at)
            case s.Exists(binders, body) if all(self._is_given(b.domain) for b in binders):
                inner = self.of([body, *rest], known)
                return inner and s.Builtin("UNION", (s.SetMap(binders, inner, at=at),), at=at)
            case s.Builtin("=", (left, right)):
                side, value = (left, right) if self._is_given(right) else (right, left)
                if self._is_given(value):
                    return self._equation(side, value, rest, known)
        return None  # it may guard what follows, which must then not be evaluated

    def _equation(
        self, side: s.Expr, value: s.Expr, rest: list[s.Expr], known: dict[str, s.Expr]
    ) -> s.Expr | None:
        match side:
            case s.Apply(self.element):
                return s.Builtin("{}", (value,), at=side.at)
            case s.Builtin("apply", (s.Apply(self.element), s.Literal(str(name)))):
                known = {**known, name: value}
                if known.keys() == self.fields:
                    record = s.Record(tuple(known.items()), at=side.at)
                    return s.Builtin("{}", (record,), at=side.at)
                return self.of(rest, known)
        return None

    def _is_given(self, expr: s.Expr | None) -> bool:
        return expr is not None and self.element not in self.free(expr)
