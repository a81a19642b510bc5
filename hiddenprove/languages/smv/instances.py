"""Unfolds `main` into its instances, and declares their variables and definitions."""

from collections.abc import Sequence

from hiddenprove.languages.suggestions import unknown

from .code import Kind, Value
from .expressions import SmvExpression, SmvToken
from .names import Defined, Names, SmvInstance, SmvVariable
from .syntax import SmvModule, SmvProgram

MAX_NAMES = 100_000


class Instances:
    """`variables` has those of the state first, and then the inputs."""

    def __init__(self, program: SmvProgram) -> None:
        self.names = Names()
        self.scopes: list[tuple[SmvModule, SmvInstance]] = []
        self.variables: list[SmvVariable] = []
        self._modules = program.modules
        self._open: list[str] = []
        main = program.modules["main"]
        self._instantiate(main, "", SmvExpression("instance", (), main.name), SmvInstance())
        self.variables.sort(key=lambda variable: variable.section == "IVAR")
        for number, variable in enumerate(self.variables):
            variable.number = number
        for module, scope in self.scopes:
            for name in sorted(self.names.symbols):
                if scope.prefix + name in self.names.entries:
                    raise module.name.error(
                        f"`{name}` is both a constant and a name in this module"
                    )

    def scope(self, node: SmvExpression, outer: SmvInstance) -> SmvInstance:
        """Of the instance that a reference names."""
        name = self.names.flat_name(node, outer)
        for _, scope in self.scopes:
            if scope.prefix.removesuffix(".") == name:
                return scope
        raise node.token.error(f"`{name}` is no instance of a module")

    def _instantiate(
        self, module: SmvModule, prefix: str, use: SmvExpression, outer: SmvInstance
    ) -> None:
        name = module.name.text
        if name in self._open:
            raise use.token.error(f"module `{name}` contains itself")
        if len(use.parts) != len(module.parameters):
            count = len(module.parameters)
            raise use.token.error(f"module `{name}` takes {count} argument{'s' * (count != 1)}")
        pairs = list(zip(module.parameters, use.parts, strict=True))
        scope = SmvInstance(
            prefix, {parameter.text: Defined(node, outer) for parameter, node in pairs}
        )
        self.scopes.append((module, scope))
        self._open.append(name)
        self.names.symbols.update(module.constants)
        for parameter in module.parameters:
            self.names.declare(prefix + parameter.text, scope.arguments[parameter.text], parameter)
        for target, body in module.defines:
            self.names.declare(self._declared(target, scope), Defined(body, scope), target.token)
        for section, target, kind in module.variables:
            self._declare(section, self._declared(target, scope), target.token, kind, scope)
        self._open.pop()

    def _declared(self, node: SmvExpression, scope: SmvInstance) -> str:
        if node.operator == "name":
            return scope.prefix + node.text
        whole = self._declared(node.parts[0], scope)
        if node.operator == "field":
            return f"{whole}.{node.text}"
        return f"{whole}[{self.names.constant(node.parts[1], scope)}]"

    def _declare(
        self, section: str, name: str, token: SmvToken, kind: SmvExpression, scope: SmvInstance
    ) -> None:
        if len(self.names.entries) + len(self.scopes) > MAX_NAMES:
            raise token.error(f"the model has more than {MAX_NAMES:,} names")
        if kind.operator == "array":
            for index in self._range(kind.parts[0], scope):
                self._declare(section, f"{name}[{index}]", token, kind.parts[1], scope)
        elif kind.operator == "instance":
            if kind.text not in self._modules:
                raise kind.token.error(unknown("module", kind.text, [*self._modules, "boolean"]))
            if section != "VAR":
                raise kind.token.error("an instance of a module is declared under `VAR`")
            self._instantiate(self._modules[kind.text], name + ".", kind, scope)
        else:
            self.variables.append(SmvVariable(name, token, section, *self._domain(kind, scope)))
            self.names.declare(name, self.variables[-1], token)

    def _domain(self, kind: SmvExpression, scope: SmvInstance) -> tuple[Kind, Sequence[Value]]:
        if kind.operator == "bool" or {part.operator for part in kind.parts} == {"boolean"}:
            written = [part.text == "TRUE" for part in kind.parts]
            return "boolean", tuple(dict.fromkeys(written or [False, True]))
        if kind.operator == "..":
            span = self._range(kind, scope)
            return "bit" if span[0] >= 0 and span[-1] <= 1 else "integer", span
        symbols = [part.text for part in kind.parts if part.operator == "name"]
        numbers = [self.names.constant(p, scope) for p in kind.parts if p.operator != "name"]
        self.names.symbols.update(symbols)
        values: tuple[Value, ...] = (*dict.fromkeys(symbols), *dict.fromkeys(numbers))
        if symbols:
            return "mixed" if numbers else "symbolic", values
        return "bit" if set(numbers) <= {0, 1} else "integer", values

    def _range(self, node: SmvExpression, scope: SmvInstance) -> range:
        low, high = (self.names.constant(bound, scope) for bound in node.parts)
        if high < low:
            raise node.token.error(f"the range {low}..{high} is empty")
        return range(low, high + 1)
