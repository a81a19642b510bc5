"""From concrete syntax to expressions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from hiddenprove.languages.source import MAX_DIGITS
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.arithmetic import MAX_NUMERAL_BITS
from hiddenprove.logic.diagnostics import InputError, Position

from . import syntax as s
from .nesting import MAX_NESTING, too_deep
from .operators import SPELLINGS, STANDARD
from .scopes import (
    Meaning,
    ModuleInstance,
    Primitive,
    Scope,
    as_argument,
    fresh_parameters,
    signature,
)
from .traversal import call, children, reachable, substitute
from .trees import ParsedFile, field, fields, parts, text_of, unescape

if TYPE_CHECKING:
    from tree_sitter import Node

_BASES = {"binary_number": 2, "octal_number": 8, "hex_number": 16}
_SYMBOLS = ("prefix_op_symbol", "infix_op_symbol", "postfix_op_symbol")
_USES = ("identifier_ref", "bound_op", "bound_nonfix_op", *_SYMBOLS)
_COLLECTIONS = {
    "finite_set_literal": "{}", "tuple_literal": "<<>>", "set_of_functions": "->",
    "step_expr_or_stutter": "[]_", "step_expr_no_stutter": "<<>>_",
}  # fmt: skip
_PUNCTUATION = {
    "langle_bracket", "rangle_bracket", "rangle_bracket_sub", "maps_to", "all_map_to",
    "case_arrow", "case_box", "bullet_conj", "bullet_disj", "set_in", "gets", "def_eq",
}  # fmt: skip
# Operators of one group have no precedence over each other. The grammar picks one all the same.
_GROUPS = (
    {"land", "lor"}, {"implies"}, {"iff", "equiv", "leads_to"}, {"cup", "cap", "setminus"},
    {"eq", "neq", "lt", "gt", "leq", "geq", "in", "notin", "subseteq"}, {"pow"}, {"dots_2"},
    {"mod", "plus"}, {"mod", "minus"},
)  # fmt: skip
_CHAINING = {"land", "lor", "cup", "cap", "plus", "minus"}


class UnknownName(InputError):
    name = ""


def operands(node: Node) -> list[Node]:
    return [part for part in parts(node) if part.type not in _PUNCTUATION]


def name_of(node: Node) -> str:
    """One name for all the spellings of a symbol."""
    if node.type in _SYMBOLS:
        node = parts(node)[0]
    if node.type in ("identifier", "identifier_ref"):
        return {"ℕ": "Nat", "ℤ": "Int", "ℝ": "Real"}.get(text_of(node), text_of(node))
    return SPELLINGS.get(node.type, f"\\{node.type}")


class ExpressionReader(ABC):
    def __init__(self, source: ParsedFile, strings: list[str], labels: dict[s.Expr, str]) -> None:
        self.source = source
        self.strings = strings
        self.labels = labels
        self.mapped: tuple[s.Variable, ...] = ()
        self.used: set[s.Symbol] = set()
        self._depth = 0

    @abstractmethod
    def local_definitions(self, nodes: Sequence[Node], scope: Scope) -> tuple[s.Definition, ...]:
        """Add the definitions of a LET to `scope`."""

    def expression(self, node: Node, scope: Scope) -> s.Expr:
        if self._depth >= MAX_NESTING:
            raise too_deep("expressions", MAX_NESTING, self.source.position(node))
        self._depth += 1
        try:
            return self._expression(node, scope)
        finally:
            self._depth -= 1

    def _expression(self, node: Node, scope: Scope) -> s.Expr:
        at, items = self.source.position(node), operands(node)

        def read(part: Node) -> s.Expr:
            return self.expression(part, scope)

        match kind := node.type:
            case "parentheses":
                return read(items[0])
            case "label":
                labelled = read(field(node, "expression"))
                self.labels[labelled] = text_of(field(node, "name"))
                return labelled
            case "boolean":
                return s.Literal(text_of(node) == "TRUE", at=at)
            case "nat_number":
                return _numeral(text_of(node), 10, at)
            case "binary_number" | "octal_number" | "hex_number":
                return _numeral(text_of(items[1]), _BASES[kind], at)
            case "string":
                self.strings.append(unescape(text_of(node)))
                return s.Literal(self.strings[-1], at=at)
            case "prev_func_val":
                if "@" not in scope:
                    raise InputError("`@` has a meaning only in the new value of an EXCEPT", at)
                return self.use(scope["@"], (), at)
            case "bound_infix_op":
                return self._infix(node, scope)
            case "bound_prefix_op" | "bound_postfix_op":
                symbol = field(node, "symbol")
                meaning = self.lookup(symbol, scope)
                return self.use(meaning, [read(i) for i in items if i != symbol], at)
            case "conj_list" | "disj_list":
                junction = "/\\" if kind == "conj_list" else "\\/"
                return s.Builtin(junction, tuple(read(operands(i)[0]) for i in items), at=at)
            case "function_evaluation":
                return s.Builtin("apply", (read(items[0]), self._key(items[1:], scope)), at=at)
            case "record_value":
                return s.Builtin("apply", (read(items[0]), self._field(items[1])), at=at)
            case "record_literal" | "set_of_records":
                pairs = {text_of(n): read(v) for n, v in zip(items[::2], items[1::2], strict=True)}
                if 2 * len(pairs) < len(items):
                    raise InputError("a field is given twice", at)
                record = s.Record if kind == "record_literal" else s.RecordSet
                return record(tuple(pairs.items()), at=at)
            case "except":
                return self._except(items, scope)
            case "if_then_else":
                return s.If(read(items[0]), read(items[1]), read(items[2]), at=at)
            case "case":
                arms = [[read(part) for part in operands(arm)] for arm in items]
                other = arms.pop()[0] if items[-1].type == "other_arm" else None
                return s.Case(tuple((guard, value) for guard, value in arms), other, at=at)
            case "let_in":
                scope = scope.new_child()
                definitions = self.local_definitions(items[:-1], scope)
                return s.Let(definitions, read(items[-1]), at=at)
            case "fairness":
                strong = text_of(node).startswith("S")
                return s.Fairness(strong, read(items[0]), read(items[1]), self.mapped, at=at)
            case "prefixed_op" | "subexpression":
                return self._prefixed(node, scope)
            case "lambda":
                raise InputError("a LAMBDA can only be the argument of an operator", at)
            case "real_number":
                return s.Unsupported("a decimal number", at=at)
            case "assume_prove":
                return s.Unsupported("ASSUME ... PROVE as a formula", at=at)
        if kind in _COLLECTIONS:
            return s.Builtin(_COLLECTIONS[kind], tuple(map(read, items)), at=at)
        if kind in _USES or kind.endswith("_set"):
            head, arguments = _head(node)
            meaning = self.lookup(head, scope)
            return self.use(meaning, self._arguments(head, meaning, arguments, scope), at)
        return self._binding(node, scope)

    def lookup(self, node: Node, names: Mapping[str, Meaning]) -> Meaning:
        name = name_of(node)
        if name in names:
            return names[name]
        defining = [module for module, operators in STANDARD.items() if name in operators]
        message = unknown("name", text_of(node), [known for known in names if known[0].isalpha()])
        if defining:
            message = f"`{text_of(node)}` needs `EXTENDS {defining[0]}`"
        error = UnknownName(message, self.source.position(node))
        error.name = text_of(node)
        raise error

    def use(
        self,
        meaning: Meaning,
        arguments: Sequence[s.Expr],
        at: Position,
        given: Mapping[s.Symbol, s.Expr] | None = None,
    ) -> s.Expr:
        """`given` holds the arguments of the instances through which `meaning` was reached."""
        match meaning:
            case Primitive("#" | "\\notin" as name):
                positive = s.Builtin("=" if name == "#" else "\\in", tuple(arguments), at=at)
                return s.Builtin("~", (positive,), at=at)
            case Primitive("ENABLED"):
                return s.Enabled(arguments[0], self.mapped, at=at)
            case Primitive(name):
                return s.Builtin(name, tuple(arguments), at=at)
            case s.Definition():
                self.used.add(meaning)
                if self.mapped and _enables_unaware(meaning, arguments):
                    what = "passing a mapped variable to an ENABLED, WF or SF outside its module"
                    return s.Unsupported(what, at=at)
                leading = meaning.parameters[: meaning.leading]
                passed = [(given or {}).get(p) or as_argument(p, at) for p in leading]
                return s.Apply(meaning, (*passed, *arguments), at=at)
            case s.Symbol():
                return s.Apply(meaning, tuple(arguments), at=at)
            case s.Lambda():
                return call(meaning, arguments)
            case s.Apply(symbol, ()):
                return s.Apply(symbol, at=at)
            case s.Expr():
                return meaning
        raise InputError("an instance needs `!` and the name of one of its definitions", at)

    def argument(self, node: Node, arity: int, scope: Scope) -> s.Expr:
        if not arity:
            return self.expression(node, scope)
        at = self.source.position(node)
        if node.type == "lambda" and len(parts(node)) == arity + 1:
            *names, body = parts(node)
            scope = scope.new_child()
            parameters = tuple(self.bind(name, scope) for name in names)
            return s.Lambda(parameters, self.expression(body, scope), at=at)
        if node.type in ("identifier_ref", "prefixed_op", *_SYMBOLS):
            steps = _steps(node) if node.type == "prefixed_op" else [node]
            meaning, given, rest = self._through_instances(steps, scope)
            if len(rest) == 1 and not _head(rest[0])[1]:
                return self.as_operator(meaning, arity, at, given)
        raise InputError(f"expected an operator with {_count(arity)}", at)

    def as_operator(
        self,
        meaning: Meaning,
        arity: int,
        at: Position,
        given: Mapping[s.Symbol, s.Expr] | None = None,
    ) -> s.Expr:
        if signature(meaning) != (0,) * arity:
            raise InputError(f"expected an operator with {_count(arity)}", at)
        parameters = fresh_parameters(arity, at)
        body = self.use(meaning, [s.Apply(p, at=at) for p in parameters], at, given)
        return s.Lambda(parameters, body, at=at) if arity else body

    def bind(self, node: Node, scope: Scope) -> s.Bound:
        name, arity = declared(node)
        bound = s.Bound(name, self.source.position(node), arity)
        if name in scope.maps[0]:
            raise InputError(f"`{name}` is bound twice", bound.at)
        scope[name] = bound
        return bound

    def binders(self, nodes: Sequence[Node], scope: Scope) -> tuple[tuple[s.Binder, ...], Scope]:
        inner = scope.new_child()
        binders = []
        for node in nodes:
            sets = fields(node, "set")
            domain = self.expression(sets[0], scope) if sets else None
            for intro in fields(node, "intro"):
                is_tuple = intro.type == "tuple_of_identifiers"
                names = operands(intro) if is_tuple else [intro]
                binders.append(
                    s.Binder(tuple(self.bind(n, inner) for n in names), domain, is_tuple)
                )
        return tuple(binders), inner

    def _binding(self, node: Node, scope: Scope) -> s.Expr:
        at, items, kind = self.source.position(node), operands(node), node.type
        bounds = [item for item in items if item.type == "quantifier_bound"]
        binders, inner = self.binders(bounds or [node], scope)
        if not binders:
            raise InputError(f"syntax error: a {kind.replace('_', ' ')} is out of place", at)
        body = self.expression(items[0 if kind == "set_map" else -1], inner)
        if kind in ("choose", "set_filter") and len(binders) == 1:
            return (s.Choose if kind == "choose" else s.SetFilter)(binders[0], body, at=at)
        if kind in ("set_map", "function_literal"):
            return (s.SetMap if kind == "set_map" else s.Function)(binders, body, at=at)
        if items[0].type in ("forall", "exists"):
            return (s.Forall if items[0].type == "forall" else s.Exists)(binders, body, at=at)
        return s.Unsupported("temporal quantification", at=at)

    def _infix(self, node: Node, scope: Scope) -> s.Expr:
        symbol, sides = field(node, "symbol"), [field(node, "lhs"), field(node, "rhs")]
        for side in sides:
            other = field(side, "symbol") if side.type == "bound_infix_op" else None
            pair = {symbol.type, other.type} if other else set()
            chained = len(pair) == 1 and symbol.type in _CHAINING
            if other and not chained and any(pair <= group for group in _GROUPS):
                message = f"`{text_of(other)}` beside `{text_of(symbol)}` needs parentheses"
                raise InputError(message, self.source.position(symbol))
        if symbol.type == "times" and sides[0].type == "bound_prefix_op":
            message = f"`{text_of(field(sides[0], 'symbol'))}` before `\\X` needs parentheses"
            raise InputError(message, self.source.position(symbol))
        while (
            symbol.type in ("land", "lor", "times")
            and sides[0].type == "bound_infix_op"
            and field(sides[0], "symbol").type == symbol.type
            and not _mixes_junctions(sides[0])
        ):
            sides[:1] = field(sides[0], "lhs"), field(sides[0], "rhs")
        arguments = [self.expression(side, scope) for side in sides]
        return self.use(self.lookup(symbol, scope), arguments, self.source.position(node))

    def _arguments(
        self, head: Node, meaning: Meaning, nodes: Sequence[Node], scope: Scope
    ) -> list[s.Expr]:
        arities = signature(meaning)
        if len(arities) != len(nodes):
            message = f"`{text_of(head)}` takes {_count(len(arities))}, not {len(nodes)}"
            raise InputError(message, self.source.position(head))
        return [self.argument(n, arity, scope) for n, arity in zip(nodes, arities, strict=True)]

    def _key(self, nodes: Sequence[Node], scope: Scope) -> s.Expr:
        keys = tuple(self.expression(node, scope) for node in nodes)
        return keys[0] if len(keys) == 1 else s.Builtin("<<>>", keys, at=keys[0].at)

    def _field(self, node: Node) -> s.Expr:
        return s.Literal(text_of(node), at=self.source.position(node))

    def _except(self, items: Sequence[Node], scope: Scope) -> s.Expr:
        result = self.expression(items[0], scope)
        for update in items[1:]:
            specifier, value = operands(update)
            path = tuple(
                self._key(parts(step), scope)
                if step.type == "except_update_fn_appl"
                else self._field(parts(step)[0])
                for step in parts(specifier)
            )
            old = s.Bound("@", self.source.position(update))
            new = self.expression(value, scope.new_child({"@": old}))
            result = s.Except(result, path, old, new, at=old.at)
        return result

    def _through_instances(
        self, steps: Sequence[Node], scope: Scope
    ) -> tuple[Meaning, dict[s.Symbol, s.Expr], Sequence[Node]]:
        """The first of `steps` that is no instance: its meaning, and the steps from it on."""
        given: dict[s.Symbol, s.Expr] = {}
        meaning = self.lookup(_head(steps[0])[0], scope)
        while isinstance(meaning, ModuleInstance) and len(steps) > 1:
            head, nodes = _head(steps[0])
            arguments = self._arguments(head, meaning, nodes, scope)
            given.update(zip(meaning.parameters, arguments, strict=True))
            steps = steps[1:]
            meaning = self.lookup(_head(steps[0])[0], meaning.names)
        return meaning, given, steps

    def _prefixed(self, node: Node, scope: Scope) -> s.Expr:
        at = self.source.position(node)
        meaning, given, (first, *selectors) = self._through_instances(_steps(node), scope)
        head, nodes = _head(first)
        result = self.use(meaning, self._arguments(head, meaning, nodes, scope), at, given)
        if selectors and isinstance(result, s.Apply) and isinstance(result.symbol, s.Definition):
            whole, part = result, result.symbol.body
            for selector in selectors:
                part = self._select(part, selector, scope)
            return call(s.Lambda(result.symbol.parameters, part, at=at), whole.arguments)
        return s.Unsupported("this name for a subexpression", at=at) if selectors else result

    def _select(self, expr: s.Expr, selector: Node, scope: Scope) -> s.Expr:
        match selector.type, expr:
            case "colon", _:
                return expr
            # A negation may be a `#`, and infix chains are flat here, so they number differently.
            case "child_id", s.Builtin("/\\" | "\\/", items) if expr.at != items[0].at:
                if 0 < int(text_of(selector)) <= len(items):
                    return items[int(text_of(selector)) - 1]
            case "child_id", s.Builtin(name, (_, _) as items) if name != "apply":
                if text_of(selector) in ("1", "2"):
                    return items[int(text_of(selector)) - 1]
            case "operator_args", s.Forall(binders, body) | s.Exists(binders, body):
                variables = [variable for binder in binders for variable in binder.variables]
                values = [self.expression(part, scope) for part in parts(selector)]
                if len(values) == len(variables):
                    return substitute(body, dict(zip(variables, values, strict=True)))
            case "identifier_ref", _:
                pending = [expr]
                while pending:
                    if self.labels.get(part := pending.pop()) == text_of(selector):
                        return part
                    if isinstance(part, s.Builtin | s.If | s.Case):
                        pending += children(part)
        return s.Unsupported("this name for a subexpression", at=self.source.position(selector))


def declared(node: Node) -> tuple[str, int]:
    """The name and arity in `x`, `F(_, _)` or `_ + _`."""
    if node.type != "operator_declaration":
        return name_of(node), 0
    return name_of(field(node, "name")), sum(part.type == "placeholder" for part in parts(node))


def _enables_unaware(definition: s.Definition, arguments: Sequence[s.Expr]) -> bool:
    """Whether an ENABLED in the definition would have to choose a variable that it cannot see."""
    passed = {part.variable for part in reachable(*arguments) if isinstance(part, s.Mapped)}
    return bool(passed) and any(
        isinstance(part, s.Enabled | s.Fairness) and not passed <= {*part.mapped}
        for part in reachable(definition.body)
    )


def _mixes_junctions(node: Node) -> bool:
    inner = [field(n, "symbol") for n in operands(node) if n.type == "bound_infix_op"]
    return {"land", "lor"} <= {symbol.type for symbol in (*inner, field(node, "symbol"))}


def _numeral(digits: str, base: int, at: Position) -> s.Expr:
    if len(digits) > MAX_DIGITS or (value := int(digits, base)).bit_length() > MAX_NUMERAL_BITS:
        return s.Unsupported("so large a number", at=at)
    return s.Literal(value, at=at)


def _head(node: Node) -> tuple[Node, list[Node]]:
    if node.type in ("bound_op", "bound_nonfix_op"):
        return parts(node)[0], parts(node)[1:]
    return node, []


def _steps(node: Node) -> list[Node]:
    prefix, last = parts(node)
    wrappers = ("subexpr_component", "subexpr_tree_nav")
    return [parts(step)[0] if step.type in wrappers else step for step in (*parts(prefix), last)]


def _count(arity: int) -> str:
    return f"{arity} argument{'' if arity == 1 else 's'}"
