"""The flat names of a model, and expressions compiled against them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from hiddenprove.languages.suggestions import unknown

from .code import CURRENT, INPUT, NEXT, Code, CodeBuilder, Kind, Value
from .expressions import SmvExpression, SmvToken
from .operators import apply, integer, select


@dataclass
class SmvVariable:
    name: str
    token: SmvToken
    section: str  # `VAR`, `IVAR` or `FROZENVAR`
    kind: Kind
    domain: Sequence[Value]
    number: int = -1


@dataclass(frozen=True, eq=False)
class SmvInstance:
    """An instance of a module. `prefix` is empty or ends in a dot."""

    prefix: str = ""
    arguments: Mapping[str, Defined] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Defined:
    """The body of a `DEFINE`, or an argument of an instance."""

    node: SmvExpression
    scope: SmvInstance


@dataclass(frozen=True)
class _Element:
    """An element of an array, at an index that depends on the state."""

    index: Code
    options: Mapping[int, _Place]


_Place = str | _Element
_REFERENCES = ("name", "field", "index")
_SYMBOL = "'"  # starts the place of an enumeration's constant, which no name can


class Names:
    """`proc1.line` is one name, whether it was declared so or as `line` in an instance `proc1`."""

    def __init__(self) -> None:
        self.builder = CodeBuilder()
        self.entries: dict[str, SmvVariable | Defined] = {}
        self.symbols: set[str] = set()
        self.indices: dict[str, dict[int, None]] = {}
        self._compiled: dict[tuple[Defined, int], Code] = {}
        self._unfolding: set[Defined] = set()

    def declare(self, name: str, entry: SmvVariable | Defined, token: SmvToken) -> None:
        if name in self.entries:
            raise token.error(f"`{name}` is already declared")
        self.entries[name] = entry
        for start in (place for place, character in enumerate(name) if character == "["):
            index = int(name[start + 1 : name.index("]", start)])
            self.indices.setdefault(name[:start], {})[index] = None

    def compile(self, node: SmvExpression, scope: SmvInstance, state: int = CURRENT) -> Code:
        """`state` says whether variables are read in the current or the next state."""
        if node.operator in _REFERENCES:
            return self._read(self._place(node, scope, state), node, scope, state)
        if node.operator == "call" and node.text == "next":
            if state == NEXT or len(node.parts) != 1:
                raise node.token.error("`next` cannot be used here")
            return self.compile(node.parts[0], scope, NEXT)
        return apply(self.builder, node, [self.compile(part, scope, state) for part in node.parts])

    def constant(self, node: SmvExpression, scope: SmvInstance) -> int:
        code = self.compile(node, scope)
        integer(code, node.token)
        if code.reads:
            raise node.token.error("expected a constant")
        return int(self.builder.constant(code))

    def flat_name(self, node: SmvExpression, scope: SmvInstance) -> str:
        place = self._place(node, scope, CURRENT)
        if not isinstance(place, str):
            raise node.token.error("an index here must be a constant")
        return place

    def _place(self, node: SmvExpression, scope: SmvInstance, state: int) -> _Place:
        if node.operator == "name":
            if node.text == "self":
                return scope.prefix.removesuffix(".")
            argument = scope.arguments.get(node.text)
            if argument and argument.node.operator in _REFERENCES:
                return self._place(argument.node, argument.scope, state)
            name = scope.prefix + node.text
            if node.text in self.symbols and name not in self.entries:
                return _SYMBOL + node.text
            return name
        whole = self._alias(self._place(node.parts[0], scope, state), state)
        if node.operator == "field":
            return _extend(whole, lambda name: f"{name}.{node.text}".removeprefix("."))
        index = self.compile(node.parts[1], scope, state)
        integer(index, node.parts[1].token)
        if not index.reads:
            return _extend(whole, lambda name: f"{name}[{int(self.builder.constant(index))}]")

        def element(name: str) -> _Place:
            if name not in self.indices:
                raise node.token.error(f"`{name}` is not an array")
            return _Element(index, {i: f"{name}[{i}]" for i in self.indices[name]})

        return _extend(whole, element)

    def _alias(self, place: _Place, state: int) -> _Place:
        """What a `DEFINE` that only renames an array or an instance stands for."""
        if isinstance(place, _Element):
            return _extend(place, lambda name: self._alias(name, state))
        entry = self.entries.get(place)
        if not isinstance(entry, Defined) or entry.node.operator not in _REFERENCES:
            return place
        self._enter(entry, place)
        place = self._alias(self._place(entry.node, entry.scope, state), state)
        self._unfolding.remove(entry)
        return place

    def _enter(self, bound: Defined, name: str) -> None:
        if bound in self._unfolding:
            raise bound.node.token.error(f"`{name}` is defined in terms of itself")
        self._unfolding.add(bound)

    def _read(self, place: _Place, node: SmvExpression, scope: SmvInstance, state: int) -> Code:
        token = node.token
        if isinstance(place, _Element):
            index = self.builder.cached(place.index)
            values = [self._read(option, node, scope, state) for option in place.options.values()]
            tests = [f"{index.text} == {number}" for number in place.options]
            failure = self.builder.failure(token, "the index {} is outside the array", index.text)
            return select(self.builder, token, tests, values, failure, [index, *values])
        if place.startswith(_SYMBOL):
            return Code(self.builder.keep(place[1:]), "symbolic")
        entry = self.entries.get(place)
        if entry is None:
            raise token.error(self._explain_unknown(place, scope))
        if isinstance(entry, SmvVariable):
            if entry.section == "IVAR" and state == NEXT:
                raise token.error(f"the input `{place}` belongs to a step, not to a state")
            reads = state | (INPUT if entry.section == "IVAR" else 0)
            return Code(f"{'s' if state == CURRENT else 'n'}[{entry.number}]", entry.kind, reads)
        if (entry, state) not in self._compiled:
            self._enter(entry, place)
            code = self.compile(entry.node, entry.scope, state)
            self._compiled[entry, state] = self.builder.cached(code)
            self._unfolding.remove(entry)
        return self._compiled[entry, state]

    def _explain_unknown(self, name: str, scope: SmvInstance) -> str:
        if any(known.startswith((name + ".", name + "[")) for known in self.entries):
            return f"`{name}` is an array or an instance, not a value"
        if "-" in name and name.partition("-")[0] in self.entries:
            return f"unknown name `{name}`; a minus sign needs a blank before it"
        known = [known.removeprefix(scope.prefix) for known in self.entries]
        return unknown("name", name.removeprefix(scope.prefix), [*known, *sorted(self.symbols)])


def _extend(place: _Place, step: Callable[[str], _Place]) -> _Place:
    if isinstance(place, str):
        return step(place)
    return _Element(place.index, {i: _extend(each, step) for i, each in place.options.items()})
