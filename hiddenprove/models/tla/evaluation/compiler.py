"""Expressions as Python expressions: `value` gives a TLA+ value, and `test` a Python condition."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.traversal import reachable
from hiddenprove.logic.diagnostics import InputError, Position

from . import templates
from .actions import arms_of, enabled
from .environments import (
    Deferred,
    Dependence,
    Env,
    Environments,
    Held,
    StateView,
    holding,
    is_recursive_operator,
)
from .images import as_image
from .loops import Loops
from .membership import Membership, by_domain
from .program import Program, Unit
from .values import FALSE, SEQUENCES, TRUE, Known, Value, model_value, text

_CONDITIONS = {
    "/\\", "\\/", "~", "=>", "<=>", "=", "\\in", "\\subseteq", "UNCHANGED", "[]_", "<<>>_",
    "Assert", *templates.TESTS,
}  # fmt: skip
_PRIMING = ("'", "UNCHANGED", "[]_", "<<>>_")
_INLINE_LENGTH = 250  # a longer definition becomes a function that remembers its results
_MAX_PARENTHESES = 120  # Python refuses 200 nested ones
Compile = Callable[[s.Expr, Env, StateView], str]

_COMPOSITION = "-Dtlc2.tool.impl.Tool.cdot"  # TLC's switch for `\\cdot`, which is always on here


class Compiler:
    def __init__(
        self,
        program: Program,
        variables: Sequence[s.Variable],
        constants: Mapping[str, Value],
        operators: Mapping[str, s.Lambda],
        invents: bool,
    ) -> None:
        self.invents = invents
        self.doubtful: dict[Position, int] = {}  # a negative divisor met at each place
        self.program = program
        self.variables = variables
        self.constants = constants
        self.scopes = Environments(operators)
        self.member = Membership(self)
        self.loops = Loops(self)
        self._code: dict[Hashable, str] = {}
        self._recursive: dict[Hashable, Unit] = {}

    def cached(self, key: Hashable, make: Callable[[], str]) -> str:
        if key not in self._code:
            self._code[key] = make()
        return self._code[key]

    def value(self, expr: s.Expr, env: Env, view: StateView) -> str:
        return self._compile(self._value, expr, env, view)

    def test(self, expr: s.Expr, env: Env, view: StateView) -> str:
        return self._compile(self._test, expr, env, view)

    def _compile(self, how: Compile, expr: s.Expr, env: Env, view: StateView) -> str:
        def make() -> str:
            code = how(expr, env, view)
            if code.isidentifier() or (code.startswith("ONCE[") and code[5:-1].isidentifier()):
                return code
            if self.scopes.reach(expr, env) == Dependence.NOTHING:
                return self.program.once(code)
            is_long = isinstance(expr, s.Apply) and len(code) > _INLINE_LENGTH
            if is_long or code.count("(") > _MAX_PARENTHESES:
                return self.program.unit(lines=[f"return {code}"], remembers=True).call()
            return code

        return self.cached((how, self.scopes.identity(expr, env, view)), make)

    def _value(self, expr: s.Expr, env: Env, view: StateView) -> str:
        program = self.program
        if inside := self._step_in(expr, env):
            return self.value(*inside, view)
        match expr:
            case s.Literal(bool(truth)):
                return program.constant(TRUE if truth else FALSE)
            case s.Literal(value):
                return program.constant(text(value) if isinstance(value, str) else value)
            case s.ModelValue(name):
                return program.constant(model_value(name))
            case Known(known):
                return program.constant(known)
            case s.Apply():
                return self._symbol(expr, env, view)
            case s.Mapped(_, value):
                place = self.place(expr, view)
                return self.value(value, env, view) if place is None else self._read(expr, view)
            case s.Builtin(name) if name not in _CONDITIONS:
                return self._operator(expr, env, view)
            case s.Record(fields):
                domain, parts = by_domain(fields)
                return f"{program.constant(domain)}[{self.row(parts, env, view)}]"
            case s.RecordSet():
                return f"frozenset({self.loops.listed(expr, env, view)})"
            case s.Except():
                return self._except(self.value(expr.function, env, view), expr, 0, env, view)
            case s.If() | s.Case():
                return self.choice(expr, env, view, lambda part: self.value(part, env, view))
            case s.SetFilter():
                image = as_image(expr, env, self.scopes)
                return self.loops.compile(image or expr, env, view)
            case s.Choose(
                s.Binder((own,), None),
                s.Builtin("~", (s.Builtin("\\in", (s.Apply(tested), whole)),)),
            ) if self.invents and tested is own and own not in self.scopes.free(whole):
                return f"stranger({self.value(whole, env, view)})"
            case s.Choose() | s.SetMap() | s.Function():
                return self.loops.compile(expr, env, view)
            case s.Lambda(parameters, body):
                names = [program.fresh() for _ in parameters]
                inner = holding(env, parameters, names)
                unit = program.unit(*names, lines=[f"return {self.test(body, inner, view)}"])
                return f"(lambda *t: {unit.call('*t')})"
            case s.Unsupported(what):
                return program.failure(f"{what} is not supported", expr.at)
            case s.Fairness():
                return program.failure("a temporal formula has no value in a state", expr.at)
        return f"(TRUE if {self.test(expr, env, view)} else FALSE)"

    def _test(self, expr: s.Expr, env: Env, view: StateView) -> str:
        def test(part: s.Expr) -> str:
            return self.test(part, env, view)

        if inside := self._step_in(expr, env):
            return self.test(*inside, view)
        match expr:
            case s.Literal(bool(truth)):
                return str(truth)
            case s.Builtin("/\\" | "\\/" as name, parts):
                word = " and " if name == "/\\" else " or "
                return f"({word.join(map(test, parts))})" if parts else str(name == "/\\")
            case s.Builtin("~", (part,)):
                return f"(not {test(part)})"
            case s.Builtin("=>", (premise, conclusion)):
                return f"(not {test(premise)} or {test(conclusion)})"
            case s.Builtin("<=>", (left, right)):
                return f"((not {test(left)}) is (not {test(right)}))"
            case s.Builtin("=", (left, right)):
                return self._equality(left, right, env, view)
            case s.Builtin("\\in", (element, collection)):
                return self.member.test(
                    self.value(element, env, view), collection, env, view, expr.at
                )
            case s.Builtin("\\subseteq", (left, right)):
                elements = self.loops.elements(left, env, view)
                return self.member.test_all(elements, right, env, view, expr.at)
            case s.Builtin("UNCHANGED", (part,)):
                return self.unchanged(part, env, view)
            case s.Builtin("[]_", (action, subscript)):
                return f"({self.unchanged(subscript, env, view)} or {test(action)})"
            case s.Builtin("<<>>_", (action, subscript)):
                return f"(not {self.unchanged(subscript, env, view)} and {test(action)})"
            case s.Builtin("Assert", (condition, message)):
                failure = self.program.site(f"violate({self.value(message, env, view)})", expr.at)
                return f"({test(condition)} or {failure})"
            case s.Builtin(name) if name in templates.TESTS:
                return self.template(templates.TESTS[name], expr, env, view)
            case s.Forall() | s.Exists():
                return self.loops.compile(expr, env, view)
            case s.If() | s.Case():
                return self.choice(expr, env, view, test)
            case s.Enabled():
                return enabled(self, expr, env, view)
        return self.program.site(f"TRUTH[{self.value(expr, env, view)}]", expr.at)

    def _step_in(self, expr: s.Expr, env: Env) -> tuple[s.Expr, Env] | None:
        """A recursive function stays closed: `_symbol` ties the knot."""
        if isinstance(expr, s.Apply) and getattr(expr.symbol, "recursive", False):
            return None
        return self.scopes.step_in(expr, env)

    def row(self, parts: Sequence[s.Expr], env: Env, view: StateView) -> str:
        return f"({''.join(f'{self.value(part, env, view)}, ' for part in parts)})"

    def template(
        self, template: tuple[str, str], expr: s.Builtin, env: Env, view: StateView
    ) -> str:
        code = template[0].format(*(self.value(part, env, view) for part in expr.arguments))
        return self.program.site(code, expr.at, template[1] and f"`{expr.name}` {template[1]}")

    def choice(
        self, expr: s.If | s.Case, env: Env, view: StateView, branch: Callable[[s.Expr], str]
    ) -> str:
        arms, other = arms_of(expr)
        chain = "".join(
            f"{branch(arm)} if {self.test(guard, env, view)} else " for guard, arm in arms
        )
        return f"({chain}{branch(other) if other else self.no_arm(expr)})"

    def no_arm(self, expr: s.Expr) -> str:
        return self.program.failure("no arm of this CASE applies", expr.at)

    def bind(self, binder: s.Binder, code: str, env: Env) -> Env:
        inner = dict(env)
        for place, variable in enumerate(binder.variables):
            part = self.program.site(
                f"unpack({code}, {len(binder.variables)})[{place}]", variable.at
            )
            inner[variable] = Held(part if binder.is_tuple else code)
        return inner

    def place(self, expr: s.Expr, view: StateView) -> int | None:
        """Where in `view.now` the variable is, if `expr` is one."""
        match expr:
            case s.Apply(s.Variable() as variable):
                return self.variables.index(variable)
            case s.Mapped(variable) if view.is_primed and variable in view.mapped:
                return len(self.variables) + view.mapped.index(variable)
        return None

    def components(self, expr: s.Expr, env: Env, view: StateView) -> list[tuple[s.Expr, Env]]:
        """The parts of nested tuples."""
        opened, inner = self.scopes.opened(expr, env)
        if isinstance(opened, s.Mapped) and opened.variable not in view.mapped:
            return self.components(opened.value, inner, view)
        if isinstance(opened, s.Builtin) and opened.name == "<<>>":
            return [
                leaf for part in opened.arguments for leaf in self.components(part, inner, view)
            ]
        return [(expr, env)]

    def unchanged(self, expr: s.Expr, env: Env, view: StateView) -> str:
        parts = self.components(expr, env, view)
        sides = [(self.value(*part, view.primed()), self.value(*part, view)) for part in parts]
        same = [f"{new} == {old}" for new, old in sides if new != old or not new.isidentifier()]
        return f"({' and '.join(same) or 'True'})"

    def _read(self, expr: s.Apply | s.Mapped, view: StateView) -> str:
        place = self.place(expr, view)
        name = view.now[place] if place is not None and place < len(view.now) else ""
        if name and name[0] != "m":
            return name
        symbol = expr.symbol if isinstance(expr, s.Apply) else expr.variable
        written = symbol.name + "'" * view.is_primed
        failure = self.program.failure(f"`{written}` has no value here", expr.at)
        return f"({name} if {name} is not None else {failure})" if name else failure

    def _symbol(self, expr: s.Apply, env: Env, view: StateView) -> str:
        symbol = expr.symbol
        if isinstance(symbol, s.Variable):
            return self._read(expr, view)
        if isinstance(held := env.get(symbol), Held):
            return held.code
        if is_recursive_operator(symbol):
            return self._recursive_call(expr, env, view)
        if inside := self.scopes.step_in(expr, env):
            body, inner = inside
            key = "whole", self.scopes.identity(body, inner, view)
            unit = self._tied(key, 0, lambda: self.value(body, inner, view))
            return self.program.site(unit.call(), expr.at)
        if isinstance(symbol, s.Constant) and symbol.name in self.constants and not symbol.arity:
            return self.program.constant(self.constants[symbol.name])
        return self.program.failure(f"`{symbol.name}` has no value", expr.at)

    def _tied(self, key: Hashable, arity: int, body: Callable[..., str]) -> Unit:
        """A function whose body may call it."""
        if key not in self._recursive:
            names = [self.program.fresh() for _ in range(arity)]
            unit = self._recursive[key] = self.program.unit(*names, remembers=True)
            unit.lines = [f"return {body(*names)}"]
        return self._recursive[key]

    def _recursive_call(self, expr: s.Apply, env: Env, view: StateView) -> str:
        """Ordinary arguments are passed by value; for operators, each gets its own function."""
        operator = self.scopes.operator(expr.symbol, env)
        if operator is None:
            raise InputError(f"`{expr.symbol.name}` is out of scope", expr.at)
        pairs = list(zip(operator.parameters, expr.arguments, strict=True))
        plain = {p: argument for p, argument in pairs if not p.arity}
        passed: dict[s.Symbol, Held | Deferred] = {
            p: self.scopes.closure(argument, env) for p, argument in pairs if p.arity
        }
        if any(self.scopes.reach(a, env) >= Dependence.STATE for a in plain.values()) and any(
            map(self._primes_parameter, reachable(operator.body, *expr.arguments))
        ):
            return self.program.failure("a recursive operator cannot prime its parameters", expr.at)
        inner = {**operator.env, **passed}

        def body(*names: str) -> str:
            return self.value(operator.body, holding(inner, plain, names), view)

        outside = {symbol: binding for symbol, binding in inner.items() if symbol not in plain}
        key = "operator", self.scopes.identity(operator.body, outside, view)
        unit = self._tied(key, len(plain), body)
        return self.program.site(
            unit.call(*(self.value(a, env, view) for a in plain.values())), expr.at
        )

    def _primes_parameter(self, expr: s.Expr) -> bool:
        if isinstance(expr, s.Builtin) and expr.name in _PRIMING:
            return bool(self.scopes.free(expr.arguments[-1]))
        return False

    def _equality(self, left: s.Expr, right: s.Expr, env: Env, view: StateView) -> str:
        at = left.at
        if self.scopes.reach(left, env) == Dependence.NOTHING:
            left, right = right, left
        one, other = self.value(left, env, view), self.value(right, env, view)
        if self.scopes.reach(right, env) != Dependence.NOTHING:
            return self.program.site(f"equal({one}, {other})", at)
        table = self.cached(("equal", other), lambda: self.program.table("t", f"equal(t, {other})"))
        return self.program.site(f"{table}[{one}]", at)

    def _except(self, old: str, expr: s.Except, depth: int, env: Env, view: StateView) -> str:
        if depth == len(expr.path):
            return self.value(expr.value, {**env, expr.old: self._old(old, expr, env)}, view)
        whole, point = self.program.fresh(), self.program.fresh()
        new = self._except(f"{whole}[{point}]", expr, depth + 1, env, view)
        key = self.value(expr.path[depth], env, view)
        inside = f"({point} := {key}) in ({whole} := {old}).domain.index"
        code = f"put({whole}, {point}, {new}) if {inside} else {whole}"
        return self.program.site(code, expr.at, "EXCEPT needs a function")

    def _old(self, code: str, expr: s.Except, env: Env) -> Held | Deferred:
        """`@` names an expression, so its value will not do where it may come under a prime."""
        is_used = expr.old in self.scopes.free(expr.value)
        if is_used and any(map(self._primes_parameter, reachable(expr.value))):
            return self.scopes.closure(expr.replaced(), env)
        return Held(code)

    def _operator(self, expr: s.Builtin, env: Env, view: StateView) -> str:
        program, name, parts = self.program, expr.name, expr.arguments
        match name:
            case "apply":
                return self._application(expr, env, view)
            case "'":
                return self.value(parts[0], env, view.primed())
            case "{}":
                return f"frozenset({self.row(parts, env, view)})"
            case "<<>>":
                return f"{program.constant(SEQUENCES[len(parts)])}[{self.row(parts, env, view)}]"
            case "\\cap" | "\\":
                return self.loops.sifted(expr, env, view)
            case "TLCGet" if [getattr(part, "value", None) for part in parts] == [_COMPOSITION]:
                return program.constant(text("true"))
            case "\\div":
                noting = program.constant(partial(self.doubtful.setdefault, expr.at))
                divisor = f"noted({{1}}, {noting})"
                return self.template(
                    (f"divide({{0}}, {divisor})", "needs numbers"), expr, env, view
                )
            case _ if name in templates.VALUES:
                return self.template(templates.VALUES[name], expr, env, view)
            case _ if name in templates.ELEMENTS or name in ("->", "\\X"):
                return f"frozenset({self.loops.listed(expr, env, view)})"
            case _ if name in templates.INFINITE:
                message = f"`{name}` is infinite; the configuration can replace it with `<-`"
                return program.failure(message, expr.at)
            case "[]" | "<>" | "~>" | "-+->":
                return program.failure("a temporal formula has no value in a state", expr.at)
        return program.failure(f"`{name}` is not supported", expr.at)

    def _application(self, expr: s.Builtin, env: Env, view: StateView) -> str:
        """A function that is written out is evaluated at the one point: it may be infinite."""
        function, argument = expr.arguments
        point = self.value(argument, env, view)
        opened, inner = self.scopes.opened(function, env)
        if not isinstance(opened, s.Function):
            code = f"{self.value(function, env, view)}[{point}]"
            return self.program.site(code, expr.at, "only a function or record can be applied")
        key = "point", self.scopes.identity(opened, inner, view)
        unit = self._tied(key, 1, lambda name: self.loops.at_point(opened, name, inner, view))
        return self.program.site(unit.call(point), expr.at)
