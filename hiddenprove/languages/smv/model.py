"""An SMV file as a transition system."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from operator import itemgetter
from pathlib import Path

from hiddenprove.logic.diagnostics import InputError, Position

from .code import CURRENT, INPUT, MAX_VALUES, NEXT, Code, Function, Value, show
from .expressions import SmvExpression, SmvToken
from .instances import Instances
from .names import Defined, SmvInstance, SmvVariable
from .operators import condition, require_comparable
from .solving import Assignments, State
from .syntax import SmvProgram

__all__ = ["SmvInvariant", "SmvModel", "State"]
_SMALL_DOMAIN = 1_000


@dataclass(frozen=True)
class SmvInvariant:
    name: str
    position: Position
    holds: Callable[[State], bool]


@dataclass(slots=True)
class _Inputs:
    """The label of a step."""

    variables: Sequence[SmvVariable]
    values: State

    def __str__(self) -> str:
        return ", ".join(f"{v.name} = {_show(v, self.values[v.number])}" for v in self.variables)


class SmvModel:
    """A state is a tuple with a value for each variable. Inputs label the steps."""

    def __init__(self, path: Path) -> None:
        self.path = path
        program = SmvProgram()
        program.read(path)
        if "main" not in program.modules:
            raise InputError("there is no `MODULE main`", Position(str(path)))
        self.warnings = program.warnings
        self.files = program.files
        instances = Instances(program)
        self.names = instances.names
        self._variables = [v for v in instances.variables if v.section != "IVAR"]
        self._inputs = instances.variables[len(self._variables) :]
        self._initial, self._next = Assignments(self._variables), Assignments(self._variables)
        self._enabled = Assignments(
            instances.variables
        )  # a state, extended by the inputs that it allows
        self._enabled.choices += [_copy(variable) for variable in self._variables]
        self._enabled.choices += [_any(variable) for variable in self._inputs]
        self.invariants: list[SmvInvariant] = []
        self._assign(instances)
        for module, scope in instances.scopes:
            for section, node in module.constraints:
                self._constrain(section, node, scope)
            for name, token, node, within in module.invariants:
                self._specify(
                    name, token, node, instances.scope(within, scope) if within else scope
                )
        for name, entry in list(self.names.entries.items()):
            if isinstance(entry, Defined) and entry.node.operator not in ("name", "field", "index"):
                self.names.compile(SmvExpression("name", (), entry.node.token, name), SmvInstance())

    def initial_states(self) -> Iterable[State]:
        return self._initial.solve(None)

    def successors(self, state: State) -> Iterable[tuple[object, State]]:
        if not self._inputs:
            return zip(repeat(""), self._next.solve(state))
        return self._labelled_successors(state)

    def describe(self, state: State) -> Mapping[str, str]:
        return {
            variable.name: _show(variable, state[variable.number]) for variable in self._variables
        }

    def state_code(self, node: SmvExpression, scope: SmvInstance) -> Code:
        code = self.names.compile(node, scope)
        if code.reads & (NEXT | INPUT):
            raise node.token.error(
                "this must depend on the state alone, not on `next` or an `IVAR`"
            )
        return code

    def _labelled_successors(self, state: State) -> Iterator[tuple[object, State]]:
        for extended in self._enabled.solve(state):
            yield from zip(repeat(_Inputs(self._inputs, extended)), self._next.solve(extended))

    def _assign(self, instances: Instances) -> None:
        assigned: dict[tuple[str, str], tuple[Function, bool]] = {}
        for module, scope in instances.scopes:
            for kind, target, node in module.assignments:
                name = self.names.flat_name(target, scope)
                variable = self.names.entries.get(name)
                if not isinstance(variable, SmvVariable) or variable.section == "IVAR":
                    self.names.compile(target, scope)
                    raise target.token.error(f"`{name}` is not a state variable")
                if variable.section == "FROZENVAR" and kind != "init":
                    raise target.token.error(f"`{name}` is frozen, so it takes only `init`")
                code = self.names.compile(node, scope, CURRENT if kind == "next" else NEXT)
                choose = self._choose(variable, code, target.token)
                for moment in ("init", "next") if kind == "always" else (kind,):
                    if (moment, name) in assigned:
                        raise target.token.error(f"`{name}` is already assigned")
                    assigned[moment, name] = choose, bool(code.reads & NEXT)
        for moment, rules in (("init", self._initial), ("next", self._next)):
            for variable in self._variables:
                frozen = moment == "next" and variable.section == "FROZENVAR"
                default = _copy(variable) if frozen else _any(variable)
                choose, dependent = assigned.get((moment, variable.name), (default, False))
                rules.choices.append(choose)
                if dependent:
                    rules.dependent.add(variable.number)

    def _choose(self, variable: SmvVariable, code: Code, token: SmvToken) -> Function:
        require_comparable(variable.kind, code.kind, token)
        builder, domain = self.names.builder, variable.domain
        large = isinstance(domain, range) and domain[_SMALL_DOMAIN:]
        allowed = builder.keep(domain if large else frozenset(domain))
        message = f"the value {{}} is outside the type of `{variable.name}`"
        check = f"if v not in {allowed}: {builder.failure(token, message, 'v')}"
        if code.many:
            return builder.function(f"vs = {code.text}", "for v in vs:", f" {check}", "return vs")
        return builder.function(f"v = {code.text}", check, "return (v,)")

    def _constrain(self, section: str, node: SmvExpression, scope: SmvInstance) -> None:
        if node.operator == "&":
            for part in node.parts:
                self._constrain(section, part, scope)
            return
        code = self.names.compile(node, scope, CURRENT if section == "TRANS" else NEXT)
        holds = self.names.builder.function(f"return {condition(code, node.token)}")
        if section == "TRANS" and self._inputs and not code.reads & NEXT:
            self._enabled.constraints.append(lambda _, extended: holds(extended, None))
            return
        if section != "TRANS":
            self._initial.constraints.append(holds)
        if section != "INIT":
            self._next.constraints.append(holds)

    def _specify(
        self, name: str | None, token: SmvToken, node: SmvExpression, scope: SmvInstance
    ) -> None:
        code = self.names.compile(node, scope)
        if code.reads & INPUT:
            raise node.token.error("an `INVARSPEC` cannot depend on an `IVAR`")
        test = self.names.builder.function(f"return {condition(code, node.token)}")

        def holds(state: State) -> bool:
            """With `next`, it must hold of every step from the state."""
            steps = self.successors(state) if code.reads & NEXT else [("", None)]
            return all(test(state, following) for _, following in steps)

        if name is None and node.operator == "name":
            name = node.text
        name = scope.prefix + (name or f"{self.path.stem}:{token.position.line}")
        if any(invariant.name == name for invariant in self.invariants):
            name += f"#{len(self.invariants) + 1}"
        self.invariants.append(SmvInvariant(name, token.position, holds))


def _show(variable: SmvVariable, value: Value) -> str:
    """Booleans and bits stand in for each other, so the declaration decides."""
    if variable.kind == "boolean":
        return show(bool(value))
    return value if isinstance(value, str) else str(int(value))


def _copy(variable: SmvVariable) -> Function:
    part = itemgetter(slice(variable.number, variable.number + 1))
    return lambda state, _: part(state)


def _any(variable: SmvVariable) -> Function:
    def too_many(*_: object) -> State:
        message = f"`{variable.name}` is left free to take more than {MAX_VALUES:,} values"
        raise variable.token.error(message)

    return too_many if variable.domain[MAX_VALUES:] else lambda *_: variable.domain
