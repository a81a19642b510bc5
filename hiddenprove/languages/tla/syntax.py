"""TLA+ with every name resolved. Nodes and symbols compare by identity.

EXTENDS, INSTANCE and a configuration's overrides are already carried out: each instance has its own
copies of the definitions. Labels, parentheses and proofs are gone.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position


@dataclass(eq=False)
class Symbol:
    name: str
    at: Position = field(repr=False)


@dataclass(eq=False)
class Variable(Symbol):
    pass


@dataclass(eq=False)
class Constant(Symbol):
    """One that the configuration leaves open. Those that it fixes become definitions."""

    arity: int = 0


@dataclass(eq=False)
class Bound(Symbol):
    """A bound variable, the `@` of an EXCEPT, or a parameter. Arguments are passed by name."""

    arity: int = 0


@dataclass(eq=False)
class Definition(Symbol):
    """`f[x \\in S] == e` has a `Function` as its body. `I!Op` is named so; if `I` has parameters,
    they are the first `leading` of `parameters`."""

    parameters: tuple[Bound, ...]
    body: Expr = field(repr=False)
    module: str = ""
    recursive: bool = False
    local: bool = False  # made by LET, so its body may mention what is bound around it
    leading: int = 0


@dataclass(frozen=True, eq=False)
class Expr:
    at: Position = field(repr=False, kw_only=True)


@dataclass(frozen=True, eq=False)
class Literal(Expr):
    value: bool | int | str


@dataclass(frozen=True, eq=False)
class ModelValue(Expr):
    """From a configuration: a value that equals only itself."""

    name: str


@dataclass(frozen=True, eq=False)
class Apply(Expr):
    """Any use of a symbol. An argument that is an operator is always a `Lambda`."""

    symbol: Symbol
    arguments: tuple[Expr, ...] = ()


@dataclass(frozen=True, eq=False)
class Builtin(Expr):
    """An operator of the language or of a standard module; `operators` lists the names."""

    name: str
    arguments: tuple[Expr, ...] = ()


@dataclass(frozen=True, eq=False)
class Lambda(Expr):
    parameters: tuple[Bound, ...]
    body: Expr


@dataclass(frozen=True, eq=False)
class Binder:
    """`x \\in S`, or `<<x, y>> \\in S` if `is_tuple`. `x, y \\in S` is two binders.
    No domain mentions a variable of the same list of binders."""

    variables: tuple[Bound, ...]
    domain: Expr | None
    is_tuple: bool = False


@dataclass(frozen=True, eq=False)
class Forall(Expr):
    binders: tuple[Binder, ...]
    body: Expr


@dataclass(frozen=True, eq=False)
class Exists(Expr):
    binders: tuple[Binder, ...]
    body: Expr


@dataclass(frozen=True, eq=False)
class Choose(Expr):
    binder: Binder
    body: Expr


@dataclass(frozen=True, eq=False)
class SetFilter(Expr):
    binder: Binder
    body: Expr


@dataclass(frozen=True, eq=False)
class SetMap(Expr):
    binders: tuple[Binder, ...]
    body: Expr


@dataclass(frozen=True, eq=False)
class Function(Expr):
    """With several binders, the domain is a set of tuples."""

    binders: tuple[Binder, ...]
    body: Expr


@dataclass(frozen=True, eq=False)
class Record(Expr):
    fields: tuple[tuple[str, Expr], ...]


@dataclass(frozen=True, eq=False)
class RecordSet(Expr):
    fields: tuple[tuple[str, Expr], ...]


@dataclass(frozen=True, eq=False)
class Except(Expr):
    """One update; several are nested. A field in `path` is a string, and `old` is `@`."""

    function: Expr
    path: tuple[Expr, ...]
    old: Bound
    value: Expr

    def replaced(self) -> Expr:
        """What `@` stands for."""
        part = self.function
        for key in self.path:
            part = Builtin("apply", (part, key), at=self.at)
        return part


@dataclass(frozen=True, eq=False)
class If(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(frozen=True, eq=False)
class Case(Expr):
    arms: tuple[tuple[Expr, Expr], ...]
    other: Expr | None


@dataclass(frozen=True, eq=False)
class Let(Expr):
    definitions: tuple[Definition, ...]
    body: Expr


@dataclass(frozen=True, eq=False)
class Mapped(Expr):
    """A variable of an instantiated module. It means `value`, except that an `Enabled` or
    `Fairness` that lists it in `mapped` chooses its primed form freely."""

    variable: Variable
    value: Expr


@dataclass(frozen=True, eq=False)
class Enabled(Expr):
    action: Expr
    mapped: tuple[Variable, ...] = ()


@dataclass(frozen=True, eq=False)
class Fairness(Expr):
    strong: bool
    subscript: Expr
    action: Expr
    mapped: tuple[Variable, ...] = ()


@dataclass(frozen=True, eq=False)
class Unsupported(Expr):
    """Legal TLA+ that has no meaning here. It is an error only if something needs it."""

    what: str

    def error(self) -> InputError:
        return InputError(f"{self.what} is not supported", self.at)


@dataclass(frozen=True, eq=False)
class Assumption:
    name: str | None
    body: Expr
    at: Position
    instantiated: bool = False  # of an instantiated module: an obligation, not a fact
    axiom: bool = False


@dataclass(eq=False)
class Module:
    name: str
    at: Position
    constants: tuple[Constant, ...]
    variables: tuple[Variable, ...]
    definitions: dict[str, Definition]  # those that the module can name, `I!Op` included
    assumptions: tuple[Assumption, ...]
    words: tuple[str, ...] = ()  # names and strings in the order that CHOOSE prefers
    warnings: list[Diagnostic] = field(default_factory=list)

    def formula(self, name: str, at: Position | None = None) -> Apply:
        """A use of the definition `name`, which must have no parameters."""
        definition = self.definitions.get(name)
        if definition is None:
            raise InputError(unknown("definition", name, self.definitions), at or self.at)
        if definition.parameters:
            raise InputError(f"`{name}` has parameters, so it is no formula", at or definition.at)
        return Apply(definition, at=definition.at)
