"""Loading a module, with all that it extends and instantiates."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as default
from pathlib import Path
from typing import TYPE_CHECKING

from hiddenprove.languages.module_path import VARIABLE, find_module, module_path
from hiddenprove.languages.source import require_load_depth
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position

from . import syntax as s
from .config import Config
from .expressions import ExpressionReader, UnknownName, declared, name_of, operands
from .operators import LANGUAGE, STANDARD
from .overrides import Overrides
from .scopes import Meaning, ModuleInstance, Primitive, Scope, pending_body, signature
from .trees import ParsedFile, field, fields, parts, text_of

if TYPE_CHECKING:
    from tree_sitter import Node

_STANDARD_FOLDER = Path(__file__).parent / "standard"
_MAX_COPIES = 2_000
_LIBRARIES = ("Theorems", "Induction")
_COMMUNITY = (
    "BagsExt Bitwise CSV Combinatorics DifferentialEquations DyadicRationals FiniteSetsExt Folds "
    "Functions GraphViz Graphs HTML IOUtils Json Quorum Relation SVG SequencesExt ShiViz "
    "Statistics UndirectedGraphs VectorClocks"
)
# Where the modules that are often missing are published.
_HOMES = {
    **dict.fromkeys(_COMMUNITY.split(), "CommunityModules.jar of tlaplus/CommunityModules"),
    **dict.fromkeys(["RealTime", "Toolbox"], "tla2tools.jar of tlaplus/tlaplus"),
    **dict.fromkeys(["Apalache", "Variants", "Option"], "apalache.jar of apalache-mc/apalache"),
}
_Names = dict[str, Meaning]


def load_module(path: Path, config: Config | None = None, at: Position | None = None) -> s.Module:
    """Other modules are looked for beside `path`, then on the module path. `at` asked for it."""
    return _Loader(path, config or Config(Position(str(path)))).load(ParsedFile(path, at))


def read_beside(module: s.Module, source: ParsedFile, node: Node, names: _Names) -> s.Expr:
    """An expression outside `module`, with `names` in scope. A LET in it may make instances."""
    loader = _Loader(Path(module.at.file), Config(source.position(node)))
    reader = _ModuleReader(loader, source, module.name, loader.root)
    reader.scope.update(names)
    return reader.expression(node, reader.scope.new_child())


@dataclass
class _Context:
    """The root module or one instance. The modules that it extends share it."""

    declare: Callable[[str, int, bool, Position], Meaning]  # name, arity, is it a variable, place
    prefix: str = ""
    leading: tuple[s.Bound, ...] = ()
    let: list[s.Definition] | None = None  # collects the definitions, if it lies within a LET
    instantiated: bool = False
    exports: dict[str, _Names] = default(default_factory=dict)
    parameters: set[str] = default(default_factory=set)
    mapped: list[s.Variable] = default(default_factory=list)
    enclosing: dict[str, _Names] = default(default_factory=dict)  # what each submodule can see


class _Loader:
    def __init__(self, path: Path, config: Config) -> None:
        self.places = [_STANDARD_FOLDER, path.parent, *map(Path, module_path())]
        self.config = config
        self.root = _Context(self._declare)
        self.trees: dict[str, tuple[ParsedFile, Node]] = {}
        self.sources: list[ParsedFile] = []
        self.reading: list[str] = []
        self.copies = 0
        self.constants: list[s.Constant] = []
        self.variables: list[s.Variable] = []
        self.assumptions: list[s.Assumption] = []
        self.definitions: list[s.Definition] = []
        self.overrides = Overrides(config.overrides)
        self.strings: list[str] = []
        self.labels: dict[s.Expr, str] = {}
        self.warnings: list[Diagnostic] = []
        self.omits_library = False  # whether a module of the proof system is passed over

    def load(self, source: ParsedFile) -> s.Module:
        self._register(source)
        node = source.modules[0]
        name, at = text_of(field(node, "name")), source.position(field(node, "name"))
        self.reading.append(name)
        reader = _ModuleReader(self, source, name, self.root)
        reader.read(node)
        if source.algorithm and not self.variables:
            raise InputError(
                "this PlusCal algorithm has no translation; make one with "
                f"`java -cp tla2tools.jar pcal.trans {source.path.name}`",
                source.algorithm,
            )
        definitions = dict(_flatten(reader.scope))
        identifiers = (word for file in self.sources for word in _identifiers(file.text))
        words = tuple(dict.fromkeys([*self.config.words, *identifiers, *self.strings]))
        constants, variables = tuple(self.constants), tuple(self.variables)
        assumptions = tuple(self.assumptions)
        module = s.Module(name, at, constants, variables, definitions, assumptions, words)
        module.warnings += dict.fromkeys(self.warnings)
        self.overrides.apply(module, self.definitions, reader, reader.scope)
        return module

    def exports(self, name: str, context: _Context, at: Position) -> _Names:
        if name in STANDARD and not self._is_own(name, at):
            self.omits_library |= name.endswith(_LIBRARIES)
            return {
                operator: self.overrides.stand_in(operator, arities, at)
                or Primitive(operator, arities)
                for operator, arities in STANDARD[name].items()
            }
        if name in self.reading:
            raise InputError(f"module `{name}` depends on itself", at)
        require_load_depth(len(self.reading), at)
        source, node = self._tree(name, at)
        if name not in context.enclosing and not self._has_parameters(node, {name}):
            context = self.root  # all its instances are the same
        if name not in context.exports:
            self.copies += 1
            if self.copies > _MAX_COPIES:
                raise InputError(f"there are more than {_MAX_COPIES:,} instances of modules", at)
            self.reading.append(name)
            context.exports[name] = _ModuleReader(self, source, name, context).read(node)
            self.reading.pop()
        return context.exports[name]

    def _is_own(self, name: str, at: Position) -> bool:
        """A copy of a proof library is read, for the definitions that it may pass on."""
        return name in self.trees or (name.endswith(_LIBRARIES) and self._find(name, at))

    def _find(self, name: str, at: Position) -> bool:
        if found := find_module(name, self.places, at):
            self._register(ParsedFile(found[0], at, found[1]))
            if name not in self.trees:
                raise InputError(f"{found[0]} holds no module named `{name}`", at)
        return bool(found)

    def _missing(self, name: str) -> str:
        places = " or ".join(map(str, self.places[1:]))
        absent = f"cannot find module `{name}`: there is no {name}.tla in {places}"
        if name in _HOMES:
            cure = f"download {_HOMES[name]} on GitHub, and name it"
        elif (hint := unknown("module", name, [*STANDARD, "Bags", *_HOMES])).endswith("?"):
            return f"{absent}; {hint.partition('; ')[2]}"
        else:
            cure = "name the folder or .jar file that has it"
        return f"{absent}; {cure} with --library or in {VARIABLE}"

    def _register(self, source: ParsedFile) -> None:
        self.sources.append(source)
        for node in source.modules:
            self.trees.setdefault(text_of(field(node, "name")), (source, node))

    def _tree(self, name: str, at: Position) -> tuple[ParsedFile, Node]:
        if name not in self.trees and not self._find(name, at):
            raise InputError(self._missing(name), at)
        return self.trees[name]

    def _has_parameters(self, module: Node, seen: set[str]) -> bool:
        for unit in parts(module):
            if unit.type in ("constant_declaration", "variable_declaration"):
                return True
        source = self.trees[text_of(field(module, "name"))][0]
        for base in (b for unit in parts(module) if unit.type == "extends" for b in parts(unit)):
            if (name := text_of(base)) not in seen and name not in STANDARD:
                seen.add(name)
                if self._has_parameters(self._tree(name, source.position(base))[1], seen):
                    return True
        return False

    def _declare(self, name: str, arity: int, is_variable: bool, at: Position) -> Meaning:
        if is_variable:
            self.variables.append(s.Variable(name, at))
            return self.variables[-1]
        if fixed := self.overrides.stand_in(name, (0,) * arity, at):
            return fixed
        self.constants.append(s.Constant(name, at, arity))
        return self.constants[-1]


class _ModuleReader(ExpressionReader):
    def __init__(self, loader: _Loader, source: ParsedFile, name: str, context: _Context) -> None:
        super().__init__(source, loader.strings, loader.labels)
        self.loader, self.name, self.context = loader, name, context
        language: _Names = {name: Primitive(name, arities) for name, arities in LANGUAGE.items()}
        self.scope: Scope = ChainMap({}, context.enclosing.get(name, language))
        self.announced: list[s.Definition] = []  # by RECURSIVE, and not yet defined

    def read(self, module: Node) -> _Names:
        hidden: set[str] = set()
        for unit in parts(module):
            is_local = unit.type == "local_definition"
            for name, meaning, at in self._unit(parts(unit)[0] if is_local else unit):
                if is_local and name not in self.scope:
                    hidden.add(name)
                elif not is_local:
                    hidden.discard(name)
                _add(self.scope, name, meaning, at)
            self.mapped = tuple(self.context.mapped)
        self._require_defined(self.announced)
        return {name: meaning for name, meaning in self.scope.maps[0].items() if name not in hidden}

    def local_definitions(self, nodes: Sequence[Node], scope: Scope) -> tuple[s.Definition, ...]:
        made: list[s.Definition] = []
        for node in nodes:
            for name, meaning, at in self._definitions(node, scope, made):
                _add(scope, name, meaning, at)
        self._require_defined(made)
        return tuple(made)

    def _require_defined(self, definitions: Sequence[s.Definition]) -> None:
        for definition in definitions:
            if definition in self.announced:
                raise InputError(f"`{definition.name}` is never defined", definition.at)

    def _unit(self, node: Node) -> Iterator[tuple[str, Meaning, Position]]:
        at = self.source.position(node)
        match node.type:
            case "extends":
                for base in parts(node):
                    at = self.source.position(base)
                    names = self.loader.exports(text_of(base), self.context, at)
                    yield from self._imported(names, at)
            case "constant_declaration" | "variable_declaration":
                for part in parts(node):
                    (name, arity), at = declared(part), self.source.position(part)
                    self.context.parameters.add(name)
                    yield name, self.context.declare(name, arity, node.type[0] == "v", at), at
            case "instance":
                yield from self._imported(self._instance(node, self.scope, "", (), None), at)
            case "assumption" | "theorem":
                yield from self._statement(node, at)
            case "module":
                name = text_of(field(node, "name"))
                self.loader.trees[name] = self.source, node
                self.context.enclosing[name] = dict(self.scope)
            case _:
                yield from self._definitions(node, self.scope, None)

    def _imported(self, names: _Names, at: Position) -> Iterator[tuple[str, Meaning, Position]]:
        """As in SANY, an imported definition gives way to an earlier one of the same form."""
        for name, meaning in names.items():
            earlier = self.scope.maps[0].get(name, meaning)
            match earlier, meaning:
                case s.Definition() as first, s.Definition() as second if (
                    first is not second and signature(first) == signature(second)
                ):
                    message = f"`{name}` at {second.at} is ignored: it is defined at {first.at}"
                    self.loader.warnings.append(Diagnostic("warning", message, at))
                case _:
                    yield name, meaning, at

    def _statement(self, node: Node, at: Position) -> Iterator[tuple[str, Meaning, Position]]:
        name = next(map(text_of, fields(node, "name")), None)
        if node.type == "assumption":
            body = self.expression(operands(node)[-1], self.scope)
            if not self.context.leading and self.context.let is None:
                axiom = text_of(node).startswith("AXIOM")
                assumption = s.Assumption(name, body, at, self.context.instantiated, axiom)
                self.loader.assumptions.append(assumption)
        elif name:
            try:
                body = self.expression(field(node, "statement"), self.scope)
            except InputError:  # it may speak of the proof system's library
                body = s.Unsupported(f"the theorem `{name}` as a formula", at=at)
        if name:
            definition = self._new(name, at, (), None)
            definition.body = body
            yield name, definition, at

    def _new(
        self, name: str, at: Position, own: tuple[s.Bound, ...], let: list[s.Definition] | None
    ) -> s.Definition:
        context = self.context
        prefix, leading = (context.prefix, context.leading) if let is None else ("", ())
        home = context.let if let is None else let
        definition = s.Definition(
            prefix + name, at, leading + own, pending_body(name, at), self.name
        )
        definition.local, definition.leading = home is not None, len(leading)
        (self.loader.definitions if home is None else home).append(definition)
        return definition

    def _definitions(
        self, node: Node, scope: Scope, let: list[s.Definition] | None
    ) -> Iterator[tuple[str, Meaning, Position]]:
        if node.type == "recursive_declaration":
            for part in parts(node):
                (name, arity), at = declared(part), self.source.position(part)
                definition = self._new(name, at, tuple(s.Bound("_", at) for _ in range(arity)), let)
                definition.recursive = True
                self.announced.append(definition)
                yield name, definition, at
        if not node.type.endswith("_definition"):
            return
        name, at = name_of(field(node, "name")), self.source.position(field(node, "name"))
        inner, body = scope.new_child(), field(node, "definition")
        own = tuple(self.bind(parameter, inner) for parameter in fields(node, "parameter"))
        if node.type == "module_definition":
            yield name, ModuleInstance(own, self._instance(body, inner, f"{name}!", own, let)), at
            return
        earlier = scope.maps[0].get(name)
        if isinstance(earlier, s.Definition) and earlier in self.announced:
            if len(signature(earlier)) != len(own):
                raise InputError(f"RECURSIVE gives `{name}` other parameters", at)
            self.announced.remove(definition := earlier)
            definition.at, definition.parameters = at, earlier.parameters[: earlier.leading] + own
        else:
            definition = self._new(name, at, own, let)
        if node.type == "function_definition":
            inner[name] = definition
            bounds = [part for part in parts(node) if part.type == "quantifier_bound"]
            binders, inner = self.binders(bounds, inner)
            definition.body = s.Function(binders, self.expression(body, inner), at=at)
            definition.recursive = definition in self.used
        else:
            try:
                definition.body = self.expression(body, inner)
            except UnknownName as error:  # it may be the library's, and serve only in proofs
                if not self.loader.omits_library or let is not None:
                    raise
                place = error.diagnostic.position or at
                definition.body = s.Unsupported(f"the unknown name `{error.name}`", at=place)
        yield name, definition, at

    def _instance(
        self,
        node: Node,
        scope: Scope,
        prefix: str,
        own: tuple[s.Bound, ...],
        let: list[s.Definition] | None,
    ) -> _Names:
        module, *substitutions = parts(node)
        at = self.source.position(module)
        given = {name_of(operands(pair)[0]): operands(pair)[1] for pair in substitutions}
        if len(given) < len(substitutions):
            raise InputError("WITH replaces a name twice", at)
        outer, enclosing = self.context, self.loader.root.enclosing | self.context.enclosing
        # For ENABLED, a submodule's variables are distinct from those that it sees around it.
        around = enclosing.get(text_of(module), {}).values()
        taken = {v for meaning in around if (v := _variable(meaning))}

        def declare(name: str, arity: int, is_variable: bool, place: Position) -> Meaning:
            if name in given:
                value = self.argument(given.pop(name), arity, scope)
            elif name in scope:
                value = self.as_operator(scope[name], arity, at)
            else:
                raise InputError(f"this instance needs `WITH {name} <- ...`", at)
            if not is_variable:
                return value
            if (symbol := _variable(value)) and symbol not in taken:
                taken.add(symbol)
                return value
            context.mapped.append(s.Variable(name, place))
            return s.Mapped(context.mapped[-1], value, at=value.at)

        context = _Context(declare, outer.prefix + prefix, outer.leading + own, outer.let, True)
        context.enclosing = enclosing
        context.mapped = [meaning.variable for meaning in around if isinstance(meaning, s.Mapped)]
        if let is not None:
            context = replace(context, leading=own, let=let)
        names = self.loader.exports(text_of(module), context, at)
        for name, value in given.items():
            message = f"`{text_of(module)}` has no constant or variable `{name}`"
            raise InputError(message, self.source.position(value))
        return {name: meaning for name, meaning in names.items() if name not in context.parameters}


def _variable(meaning: Meaning) -> s.Variable | None:
    symbol = meaning.symbol if isinstance(meaning, s.Apply) else meaning
    return symbol if isinstance(symbol, s.Variable) else None


def _add(scope: Scope, name: str, meaning: Meaning, at: Position) -> None:
    earlier = scope.maps[0].get(name, meaning)
    if isinstance(meaning, Primitive) and earlier != meaning:
        return
    if earlier != meaning and not isinstance(earlier, Primitive):
        place = f" at {earlier.at}" if isinstance(earlier, s.Symbol) else ""
        raise InputError(f"`{name}` is already defined{place}", at)
    if name in LANGUAGE:
        raise InputError(f"`{name}` is part of the language and cannot be defined", at)
    scope[name] = meaning


def _flatten(names: Mapping[str, Meaning], prefix: str = "") -> Iterator[tuple[str, s.Definition]]:
    for name, meaning in names.items():
        if isinstance(meaning, s.Definition):
            yield prefix + name, meaning
        elif isinstance(meaning, ModuleInstance):
            yield from _flatten(meaning.names, f"{prefix}{name}!")


def _identifiers(text: str) -> list[str]:
    return [word for word in re.findall(r'"(?:[^"\\\n]|\\.)*"|\w+', text) if word[0] != '"']
