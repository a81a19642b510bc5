"""TLA+ expressions as first-order terms."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.levels import Level, Levels
from hiddenprove.languages.tla.traversal import call, reachable
from hiddenprove.logic.diagnostics import InputError, Position

from . import nodes as n
from .actions import enabled
from .binders import Binders, Witness
from .builtins import builtin
from .contexts import Context, Postponed, is_recursive_function
from .draft import TheoryDraft
from .nodes import BOOL, FUNCTION, SET, VALUE, Node
from .vocabulary import TlaVocabulary

MAX_UNROLLING = 200  # nested uses of definitions and parameters
MAX_STEPS = 300_000
MAX_EXPANDED = 4  # the elements of an enumeration over which a quantifier is written out


class Translator:
    def __init__(self, module: s.Module) -> None:
        self.module = module
        symbols = (*module.constants, *module.variables, *module.definitions.values())
        self.draft = TheoryDraft(symbol.name for symbol in symbols)
        self.vocabulary, self.binders = TlaVocabulary(self.draft), Binders(self.draft)
        self.level = Levels()
        self.shapes: dict[s.Variable, str] = {}
        self._operators: dict[s.Symbol, tuple[Node, list[s.Variable]] | None] = {}
        self.unknown: dict[s.Definition, None] = {}  # the recursive ones that are not unrolled
        self._depth = self._steps = 0
        for constant in module.constants:
            op = self.draft.declare(constant.name, [VALUE] * constant.arity, VALUE)
            self._operators[constant] = n.value(op), []

    @contextmanager
    def within(self, name: str) -> Iterator[None]:
        """Operators made for binders are named after `name`."""
        outer, self.binders.home = self.binders.home, name
        try:
            yield
        finally:
            self.binders.home = outer

    @contextmanager
    def unrolling(self, expr: s.Expr) -> Iterator[None]:
        self._steps = self._steps + 1 if self._depth else 0
        if self._depth >= MAX_UNROLLING or self._steps > MAX_STEPS:
            raise InputError("proofs support recursion only to a small, fixed depth", expr.at)
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def formula(self, expr: s.Expr, context: Context) -> Node:
        return n.as_formula(self.node(expr, context))

    def value(self, expr: s.Expr, context: Context) -> Node:
        return n.as_value(self.node(expr, context))

    def node(self, expr: s.Expr, context: Context) -> Node:
        match expr:
            case s.Literal(bool() as holds):
                return n.truth(holds)
            case s.Literal(int() as number):
                return n.integer(number)
            case s.Literal(str() as text):
                return self.vocabulary.string(text)
            case s.ModelValue(name):
                return self.vocabulary.model_value(name)
            case s.Apply():
                return self._use(expr, context)
            case s.Let(definitions, body):
                return self.node(body, context.let(definitions))
            case s.Mapped(_, value):
                return self.node(value, context)
            case s.Builtin():
                return self._builtin(expr, context)
            case s.If(condition, then, otherwise):
                test = self.formula(condition, context)
                if test in (n.TRUE, n.FALSE):
                    return self.node(then if test == n.TRUE else otherwise, context)
                return n.conditional(test, self.node(then, context), self.node(otherwise, context))
            case s.Case():
                return self._case(expr, context)
            case s.Record(fields) | s.RecordSet(fields):
                record = self.vocabulary.record({f: self.value(e, context) for f, e in fields})
                return record if isinstance(expr, s.Record) else self.vocabulary.product(record)
            case s.Except():
                return self._except(expr, context)
            case s.Forall(binders, body) | s.Exists(binders, body):
                universal = isinstance(expr, s.Forall)
                if universal and _is_about_relations(binders, body):
                    return self._all_at_once(expr, context)
                return self.quantified(
                    universal, binders, context, lambda inner: self.formula(body, inner), expr.at
                )
            case s.Choose(binder, body):
                bound, domain, guard, inner = self.bind(binder, context)
                wanted = n.conjunction([guard, self.formula(body, inner)])
                return self.binders.choice(bound, domain, wanted, expr.at)
            case s.SetFilter():
                return self._filter(expr, context)
            case s.SetMap():
                return self._image(expr, context)
            case s.Function():
                return self._function(expr, context)
            case s.Enabled():
                return enabled(self, expr, context)
            case s.Unsupported():
                raise expr.error()
        raise InputError("a temporal formula or an operator cannot stand here", expr.at)

    def _use(self, expr: s.Apply, context: Context) -> Node:
        symbol = expr.symbol
        if isinstance(meaning := context.names.get(symbol), Node):
            return meaning
        if isinstance(symbol, s.Variable):
            return self._read(symbol, context, expr.at)
        if meaning is None and (operator := self._operator(symbol)) is not None:
            head, variables = operator
            if head.args:  # a numeral
                return head
            arguments = [self.node(argument, context) for argument in expr.arguments]
            if isinstance(symbol, s.Constant) or all(a.sort != BOOL for a in arguments):
                state = [self._read(variable, context, expr.at) for variable in variables]
                return replace(head, args=(*state, *map(n.as_value, arguments)))
        with self.unrolling(expr):
            if isinstance(symbol, s.Definition) and (
                unknown := self._unknown(symbol, expr, context)
            ):
                return unknown
            if (opened := context.opened(expr)) is None:
                raise InputError(f"`{symbol.name}` has no value here", expr.at)
            return self.node(*opened)

    def _unknown(self, definition: s.Definition, expr: s.Apply, context: Context) -> Node | None:
        """A recursion as some function of what it depends on; None if it is to be unrolled.

        An unrolling must end by itself: the equation of an ill-founded definition may be false.
        """
        if is_recursive_function(definition):
            itself, around = n.variable(definition.name), context.names.get(definition)
            names = around.names if isinstance(around, Postponed) else {}
            inner = replace(context, names={**names, definition: itself})
            equation = n.atom("=", itself, self.value(definition.body, inner))
            self.unknown[definition] = None
            return self.binders.unspecified("recursion", [itself], equation, definition.at)
        if not definition.recursive or context.unrolled or not self._is_plain(definition):
            return None
        arguments = [self.value(argument, context) for argument in expr.arguments]
        if any(map(self.vocabulary.is_literal, arguments)):
            return None
        arguments += [self._read(v, context, expr.at) for v in self._variables_of(definition)]
        self.unknown[definition] = None
        sorts = [VALUE] * len(arguments)
        op = self.vocabulary.once(definition, definition.name, sorts, lambda _: None)
        return n.value(op, *arguments)

    def _is_plain(self, definition: s.Definition) -> bool:
        """Whether its value depends only on those of its variables and arguments."""
        return not (
            definition.local
            or self.level(definition.body) > Level.STATE
            or any(parameter.arity for parameter in definition.parameters)
            or any(isinstance(part, s.Enabled) for part in reachable(definition.body))
        )

    def _variables_of(self, definition: s.Definition) -> list[s.Variable]:
        used = {part.symbol for part in reachable(definition.body) if isinstance(part, s.Apply)}
        return [variable for variable in self.module.variables if variable in used]

    def _read(self, variable: s.Variable, context: Context, at: Position) -> Node:
        if context.now is None:
            raise InputError(f"the variable `{variable.name}` has no value here", at)
        return replace(context.now(variable), shape=self.shapes.get(variable, ""))

    def _operator(self, symbol: s.Symbol) -> tuple[Node, list[s.Variable]] | None:
        """A definition as an operator on the values of its variables and arguments, if it can."""
        if symbol not in self._operators and isinstance(symbol, s.Definition):
            used = (part.symbol for part in reachable(symbol.body) if isinstance(part, s.Apply))
            by_name = not self._is_plain(symbol) or any(
                isinstance(d, s.Definition) and d.recursive for d in (symbol, *used)
            )
            variables = self._variables_of(symbol)
            with self.unrolling(symbol.body):
                self._operators[symbol] = None if by_name else self._define(symbol, variables)
        return self._operators.get(symbol)

    def _define(
        self, definition: s.Definition, variables: list[s.Variable]
    ) -> tuple[Node, list[s.Variable]]:
        state = {variable: n.variable(variable.name) for variable in variables}
        own: dict[s.Symbol, Node] = {p: n.variable(p.name) for p in definition.parameters}
        with self.within(definition.name):
            body = self.node(definition.body, Context(state.__getitem__, None, own))
        if body.number is not None:
            return body, []
        parameters = (*state.values(), *own.values())
        wish = f"{definition.name}-of" if state and not own else definition.name
        op = self.draft.declare(wish, [VALUE] * len(parameters), body.sort)
        self.draft.equation(Node(op, parameters, body.sort), body)
        self.vocabulary.alias(Node(op, parameters, body.sort), body)
        return Node(op, (), body.sort, shape=body.shape), variables

    def _builtin(self, expr: s.Builtin, context: Context) -> Node:
        name, arguments = expr.name, expr.arguments
        match name:
            case "/\\" | "\\/":
                parts = []
                for argument in arguments:  # lazily, since a guard may end a recursion
                    parts.append(self.formula(argument, context))
                    if parts[-1] == n.truth(name == "\\/"):
                        break
                return n.conjunction(parts) if name == "/\\" else n.disjunction(parts)
            case "'":
                return self.node(arguments[0], context.primed(expr))
            case "UNCHANGED":
                return self.unchanged(arguments[0], context)
            case "[]_" | "<<>>_":
                step = self.formula(arguments[0], context)
                same = self.unchanged(arguments[1], context)
                if name == "[]_":
                    return n.disjunction([step, same])
                return n.conjunction([step, n.negation(same)])
            case "Cardinality" if (count := self._count(arguments[0], context)) is not None:
                return count
            case "SelectSeq":
                return self._selection(expr, context)
            case "Assert" | "Print" | "PrintT":  # what is printed may be anything
                arguments = arguments[:1] if name == "Assert" else arguments[1:]
        result = None
        if name not in ("[]", "<>", "~>", "-+->", "\\cdot", "SortSeq"):
            result = builtin(self.vocabulary, name, [self.node(a, context) for a in arguments])
        if result is None:
            raise InputError(f"`{name}` is not supported here in proofs", expr.at)
        return result

    def _selection(self, expr: s.Builtin, context: Context) -> Node:
        (sequence, test), at = expr.arguments, expr.at
        index = s.Bound("i", at)
        entry = s.Builtin("apply", (sequence, s.Apply(index, at=at)), at=at)
        ends = s.Literal(1, at=at), s.Builtin("Len", (sequence,), at=at)
        indices = s.Binder((index,), s.Builtin("..", ends, at=at))
        keep = call(test, [entry]) if isinstance(test, s.Lambda) else test
        kept = self.value(s.SetFilter(indices, keep, at=at), context)
        return n.value("select", self.value(sequence, context), kept, shape=FUNCTION)

    def _count(self, expr: s.Expr, context: Context) -> Node | None:
        """The size of a filter on a small set of literals, as a sum."""
        if not isinstance(expr, s.SetFilter) or expr.binder.is_tuple or not expr.binder.domain:
            return None
        members = self.vocabulary.members(self.value(expr.binder.domain, context))
        contexts = [context.binding({expr.binder.variables[0]: m}) for m in members or ()]
        return n.how_many(self.formula(expr.body, c) for c in contexts) if members else None

    def unchanged(self, expr: s.Expr, context: Context) -> Node:
        if isinstance(expr, s.Builtin) and expr.name == "<<>>":
            return n.conjunction(self.unchanged(part, context) for part in expr.arguments)
        if opened := context.opened(expr):
            with self.unrolling(expr):
                return self.unchanged(*opened)
        return self.vocabulary.equal(
            self.node(expr, context.primed(expr)), self.node(expr, context)
        )

    def exclusive(self, guards: Sequence[Node]) -> bool:
        """Whether the guards compare one term with different literals."""
        options: list[Node] = []
        guards = [guard for guard in guards if guard != n.FALSE]
        for guard in guards:
            listed = n.elements(guard.args[1]) if guard.op == "mem" else None
            if (guard.op != "=" and listed is None) or guard.args[0] != guards[0].args[0]:
                return len(guards) == 1
            options += guard.args[1:] if listed is None else listed
        return all(self.vocabulary.differ(*pair) for pair in combinations(options, 2))

    def _case(self, expr: s.Case, context: Context) -> Node:
        tested = [(self.formula(guard, context), value) for guard, value in expr.arms]
        arms = [(guard, self.node(value, context)) for guard, value in tested if guard != n.FALSE]
        reached = expr.other and all(guard != n.TRUE for guard, _ in arms)
        result = self.node(expr.other, context) if expr.other and reached else n.value("undefined")
        if not self.exclusive([guard for guard, _ in arms]):
            return self.vocabulary.case([(g, n.as_value(v)) for g, v in arms], n.as_value(result))
        for guard, value in reversed(arms):
            result = n.conditional(guard, value, result)
        return result

    def _except(self, expr: s.Except, context: Context) -> Node:
        old = Postponed((), expr.replaced(), context.names)
        result = self.value(expr.value, context.binding({expr.old: old}))
        keys = [self.value(key, context) for key in expr.path]
        outer = [self.value(expr.function, context)]
        for key_value in keys[:-1]:
            outer.append(n.apply(outer[-1], key_value))
        for function, key_value in zip(outer[::-1], keys[::-1], strict=True):
            shape = function.shape if function.shape.startswith(FUNCTION) else FUNCTION
            result = n.value("except", function, key_value, result, shape=shape)
        return result

    def bind(self, binder: s.Binder, context: Context) -> tuple[Node, Node | None, Node, Context]:
        """A new variable, its domain, that it is a tuple if it must be, and the names it gives."""
        domain = self.value(binder.domain, context) if binder.domain else None
        shape = domain.shape[1:] if domain and domain.shape.startswith(SET) else ""
        bound = n.variable(binder.variables[0].name, shape=shape)
        return bound, domain, *self._named(binder, bound, context)

    def _named(self, binder: s.Binder, value: Node, context: Context) -> tuple[Node, Context]:
        if not binder.is_tuple:
            return n.TRUE, context.binding({binder.variables[0]: value})
        parts = [n.apply(value, n.integer(index + 1)) for index in range(len(binder.variables))]
        names: dict[s.Symbol, Node] = dict(zip(binder.variables, parts, strict=True))
        return n.identical(value, self.vocabulary.sequence(parts)), context.binding(names)

    def quantified(
        self,
        universal: bool,
        binders: Sequence[s.Binder],
        context: Context,
        body: Callable[[Context], Node],
        at: Position,
    ) -> Node:
        if not binders:
            return body(context)

        def within(guard: Node, inner: Context) -> Node:
            rest = self.quantified(universal, binders[1:], inner, body, at)
            return n.implication(guard, rest) if universal else n.conjunction([guard, rest])

        bound, domain, guard, inner = self.bind(binders[0], context)
        listed = n.elements(domain) if domain else None
        if listed is not None and len(listed) <= MAX_EXPANDED:
            parts = [within(*self._named(binders[0], element, context)) for element in listed]
            return n.conjunction(parts) if universal else n.disjunction(parts)
        guard = n.conjunction([n.member(bound, domain) if domain else n.TRUE, guard])
        rest = self.quantified(universal, binders[1:], inner, body, at)
        if domain and self._is_of_integers(domain) and not _is_index(bound, rest):
            # This follows from the domain. It lets Z3 try every integer, for want of a clue.
            guard = n.conjunction([guard, n.member(bound, n.value("Integers"))])
        whole = n.implication(guard, rest) if universal else n.conjunction([guard, rest])
        return (self.binders.for_all if universal else self.binders.exists)(bound, whole, at)

    def _all_at_once(self, expr: s.Forall | s.Exists, context: Context) -> Node:
        variables, guards = [], []
        for binder in expr.binders:
            bound, domain, guard, context = self.bind(binder, context)
            variables.append(bound)
            guards += [n.member(bound, domain) if domain else n.TRUE, guard]
        body = n.implication(n.conjunction(guards), self.formula(expr.body, context))
        return self.binders.for_all_at_once(variables, body, expr.at)

    def _is_of_integers(self, domain: Node) -> bool:
        """A constant range is left out: its elements are seldom known as mere integers."""
        body = self.vocabulary.body(domain)
        return body.op == "Naturals" or (body.op == "range" and bool(body.variables))

    def _filter(self, expr: s.SetFilter, context: Context) -> Node:
        element, domain, guard, inner = self.bind(expr.binder, context)
        inside = n.member(element, domain or n.EMPTY)
        condition = n.conjunction([inside, guard, self.formula(expr.body, inner)])
        built = [w for w in self._built(expr.body, inner, element, ()) if w.triggers]
        witnesses = built or [Witness(element, (inside,))]
        return self.binders.collection(element, condition, witnesses, inside.args[1:], expr.at)

    def _built(
        self, body: s.Expr, context: Context, element: Node, triggers: tuple[Node, ...]
    ) -> Iterator[Witness]:
        r"""The records that `\E u \in M : t.f = ... /\ t.g = ...` describes, one for each `u`."""
        match body:
            case s.Exists(binders, rest):
                for binder in binders:
                    bound, domain, _, context = self.bind(binder, context)
                    if domain is None or element in domain.variables:
                        return
                    triggers = (*triggers, n.member(bound, domain))
                yield from self._built(rest, context, element, triggers)
            case s.Builtin("\\/", options) | s.Builtin("/\\", (_,) as options):
                for option in options:
                    yield from self._built(option, context, element, triggers)
            case s.Builtin("/\\", parts) if triggers:
                fields = {}
                for part in parts:
                    match part:
                        case s.Builtin(
                            "=", (s.Builtin("apply", (whole, s.Literal(str(f)))), given)
                        ):
                            field = self.value(given, context)
                            if self.node(whole, context) == element not in field.variables:
                                fields[f] = field
                if fields:
                    yield Witness(self.vocabulary.record(fields), triggers)

    def _image(self, expr: s.SetMap, context: Context) -> Node:
        triggers, inner = [], context
        for binder in expr.binders:
            bound, domain, _, inner = self.bind(binder, inner)
            triggers.append(n.member(bound, domain or n.EMPTY))
        typical = self.value(expr.body, inner)
        element = n.variable("y", shape=typical.shape)

        def is_image(inner: Context) -> Node:
            return self.vocabulary.equal(element, self.value(expr.body, inner))

        condition = self.quantified(False, expr.binders, context, is_image, expr.at)
        witness, sources = Witness(typical, (*triggers,)), [t.args[1] for t in triggers]
        return self.binders.collection(element, condition, [witness], sources, expr.at)

    def _function(self, expr: s.Function, context: Context) -> Node:
        argument, domain, guard, inner = self.bind(expr.binders[0], context)
        if len(expr.binders) > 1:
            factors = [self.value(b.domain, context) for b in expr.binders if b.domain]
            domain, guard = self.vocabulary.product(self.vocabulary.sequence(factors)), n.TRUE
            for index, binder in enumerate(expr.binders, 1):
                shaped, inner = self._named(binder, n.apply(argument, n.integer(index)), inner)
                guard = n.conjunction([guard, shaped])
        result = self.value(expr.body, inner)
        if guard != n.TRUE:  # the value at what is no tuple is unspecified
            stray = self.binders.unspecified("stray", [argument], result, expr.at)
            result = n.conditional(guard, result, n.apply(stray, argument))
        return self.binders.function(argument, domain or n.EMPTY, result, expr.at)


def _is_about_relations(binders: Sequence[s.Binder], body: s.Expr) -> bool:
    """Whether premises such as `Voted(a, b, v)`, each of three variables, mention them all."""
    bound = {variable for binder in binders for variable in binder.variables}
    covered: set[s.Symbol] = set()
    pending = [body.arguments[0]] if isinstance(body, s.Builtin) and body.name == "=>" else []
    for premise in pending:
        match premise:
            case s.Builtin("/\\", parts):
                pending += parts
            case s.Apply() | s.Builtin("\\in"):
                used = bound & {e.symbol for e in reachable(premise) if isinstance(e, s.Apply)}
                covered |= used if len(used) >= 3 else set()
    return covered == bound


def _is_index(bound: Node, formula: Node) -> bool:
    return any(node.op == "app" and node.args[1] == bound for node in n.subnodes(formula))
