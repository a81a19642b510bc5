"""Runs the equations of a translation on finite values, without the TLA+ evaluator's help."""

import operator
from itertools import chain, combinations

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import subterms, variables
from hiddenprove.models.tla.evaluation import FALSE, TRUE, function, model_value, sequence, text
from hiddenprove.models.tla.evaluation.values import ALPHABETICAL, Fn, Undefined

UNDEFINED = (Undefined, TypeError, AttributeError)
CHOICES = range(1, 7)


class Naturals(frozenset):
    """All are members, and the few that a sample chooses from are listed."""

    def __contains__(self, value):
        return isinstance(value, int) and value >= 0


def subsets(whole):
    parts = (combinations(whole, size) for size in range(len(whole) + 1))
    return frozenset(map(frozenset, chain.from_iterable(parts)))


def least(whole):
    if not whole:
        raise Undefined
    return min(whole)


VALUES = {
    "TRUE": lambda: TRUE, "FALSE": lambda: FALSE, "empty": frozenset, "nil": lambda: sequence([]),
    "Naturals": lambda: Naturals(range(5)), "anything": lambda: FALSE, "int": int,
    "mem": lambda x, s: x in s, "add": lambda x, s: s | {x}, "union": operator.or_,
    "inter": operator.and_, "minus": operator.sub, "subset": operator.le, "subsets": subsets,
    "same": operator.eq, "same-set": operator.eq, "same-fun": operator.eq, "card": len,
    "plus": operator.add, "less": operator.sub, "times": operator.mul, "mod": operator.mod,
    "le": operator.le, "lt": operator.lt, "range": lambda a, b: frozenset(range(a, b + 1)),
    "app": lambda f, x: f[x], "dom": lambda f: f.domain.set, "len": lambda f: len(f.elements),
    "except": lambda f, x, v: function({k: v if k == x else old for k, old in f.items()}),
    "append": lambda f, x: sequence([*f.elements, x]), "tail": lambda f: sequence(f.elements[1:]),
    "least": least, "is-fun": lambda f: isinstance(f, Fn),
}  # fmt: skip


class Interpreter:
    def __init__(self, notation, constants):
        self.system, self.theory = notation.source, notation.theory
        self.spellings, self.constants = self.system.draft.spellings, constants
        self.axioms = [s for s in self.theory.sentences if "translation" in s.position.file]

    def successors(self, state):
        for action in self.system.actions:
            guard = self._axiom(lambda s, a=action: s.left.op.name == f"can-{a.state.op}")
            source, *arguments = guard.left.args
            updates = [s for s in self.axioms if guard.left in s.conditions]
            for env in self._assignments(arguments, guard.right, {source: state}):
                if self._truth(guard.right, env):
                    yield tuple(self.value(update.right, env) for update in updates)

    def _assignments(self, arguments, guard, env):
        if not arguments:
            yield env
            return
        first, *rest = arguments
        try:
            options = CHOICES if first.sort.name == "Int" else self._domain(first, guard, env)
        except UNDEFINED:
            options = []
        for option in options or [FALSE]:  # a branch that is not taken ignores its argument
            yield from self._assignments(rest, guard, {**env, first: option})

    def _domain(self, bound, formula, env):
        tests = (t for t in subterms(formula) if t.op.name == "mem" and t.args[0] is bound)
        usable = [t.args[1] for t in tests if set(variables(t.args[1])) <= env.keys()]
        found = set()
        for domain in usable:
            try:
                found |= self.value(domain, env)
            except UNDEFINED:
                continue
        return ALPHABETICAL[frozenset(found)]

    def _axiom(self, wanted):
        return next(filter(wanted, self.axioms))

    def _truth(self, formula, env):
        try:
            return self.value(formula, env)
        except UNDEFINED:
            return None

    def value(self, term, env):
        role, name = term.op.role, term.op.name
        if role in (Role.VARIABLE, Role.LITERAL):
            return env[term] if term.is_variable else term.op.value
        if role in (Role.AND, Role.OR):  # their operands have lost their order
            parts, decisive = [self._truth(part, env) for part in term.args], role is Role.OR
            if decisive not in parts and None in parts:
                raise Undefined
            return decisive if decisive in parts else not decisive
        if role is Role.IF:
            return self.value(term.args[1 if self.value(term.args[0], env) else 2], env)
        if role is Role.IMPLIES:
            return not self.value(term.args[0], env) or self.value(term.args[1], env)
        parts = [self.value(part, env) for part in term.args]
        if role in (Role.TRUE, Role.FALSE, Role.NOT):
            return role is Role.TRUE or parts == [False]
        if role in (Role.EQUAL, Role.IFF, Role.ADD):
            return sum(parts) if role is Role.ADD else parts[0] == parts[1]
        if name in self.system.observers.values():
            return parts[0][list(self.system.observers.values()).index(name)]
        return VALUES[name](*parts) if name in VALUES else self._defined(term.op, parts)

    def _defined(self, op, parts):
        spelling = self.spellings[op.name]
        kind, *fields = spelling.split("-")
        if op.name in self.system.draft.places:
            return self._binder(op, fields[-1], parts)
        if spelling.startswith('"'):
            return text(spelling[1:-1])
        if kind == "record" or kind == f"tuple{len(parts)}":
            keys = map(text, fields) if fields else range(1, len(parts) + 1)
            return function(dict(zip(keys, parts, strict=True)))
        for axiom in self.axioms:
            if axiom.left.op is op and not axiom.nonexec:
                return self.value(axiom.right, dict(zip(axiom.left.args, parts, strict=True)))
        return self.constants.get(spelling, model_value(spelling))

    def _binder(self, op, kind, parts):
        def uses(term):
            return next((t for t in subterms(term) if t.op is op), None)

        def first(wanted):
            axiom = self._axiom(lambda s: uses(s.left) and wanted(s))
            env = dict(zip(uses(axiom.left).args, parts, strict=True))
            free = [
                v for v in variables(axiom.left, axiom.right, *axiom.conditions) if v not in env
            ]
            return axiom, env, next(iter(free), None)

        if kind in ("all", "some"):
            axiom, env, x = first(lambda s: s.left.op.role is Role.IMPLIES)
            body = axiom.left.args[1]
            always = all(self.value(body, {**env, x: v}) for v in self._domain(x, body, env))
            return always == (kind == "all")
        if kind == "fun":
            axiom, env, x = first(lambda s: s.left.op.name == "app")
            domain = self._domain(x, axiom.conditions[0], env)
            return function({v: self.value(axiom.right, {**env, x: v}) for v in domain})
        axiom, env, x = first(lambda s: True)
        test = axiom.right if kind == "set" else axiom.conditions[0]
        if x is None:  # a CHOOSE of the least element
            assert self.value(test, env)
            return self.value(next(t for t in subterms(test) if t.op.name == "least"), env)
        members = [v for v in self._domain(x, test, env) if self._truth(test, {**env, x: v})]
        if kind != "set" and not members:
            raise Undefined
        return frozenset(members) if kind == "set" else members[0]
