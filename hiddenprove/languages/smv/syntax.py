"""The modules of an SMV file, as written."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from hiddenprove.languages.source import read_source, require_load_depth
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position

from .expressions import END, Parser, SmvExpression, SmvToken, binding_levels

_DECLARATIONS = ("VAR", "IVAR", "FROZENVAR")
_CONSTRAINTS = ("INIT", "INVAR", "TRANS")
_SKIPPED = ("SPEC", "CTLSPEC", "LTLSPEC", "PSLSPEC", "COMPUTE")
_REFUSED = ("FAIRNESS", "JUSTICE", "COMPASSION", "ISA", "PRED", "MIRROR")
_BOUNDARIES = frozenset(
    {*_DECLARATIONS, *_CONSTRAINTS, *_SKIPPED, *_REFUSED, END}
    | {"MODULE", "DEFINE", "ASSIGN", "CONSTANTS", "INVARSPEC", "#include"}
)
_OTHER_TYPES = ("process", "word", "unsigned", "signed", "integer", "real", "clock")


@dataclass
class SmvModule:
    """A type is a node too: `bool`, `..`, `set`, `array` (its range and its elements' type), or
    `instance`. An assignment's kind is `init`, `next` or `always`."""

    name: SmvToken
    parameters: tuple[SmvToken, ...]
    variables: list[tuple[str, SmvExpression, SmvExpression]] = field(
        default_factory=list
    )  # section, name, type
    defines: list[tuple[SmvExpression, SmvExpression]] = field(default_factory=list)
    assignments: list[tuple[str, SmvExpression, SmvExpression]] = field(default_factory=list)
    constraints: list[tuple[str, SmvExpression]] = field(default_factory=list)
    invariants: list[tuple[str | None, SmvToken, SmvExpression]] = field(default_factory=list)
    constants: list[str] = field(default_factory=list)


@dataclass
class SmvProgram:
    modules: dict[str, SmvModule] = field(default_factory=dict)
    warnings: list[Diagnostic] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    reading: list[Path] = field(default_factory=list)

    def read(self, path: Path, at: Position | None = None) -> None:
        """A file is read once, however often it is included."""
        text = read_source(path, at)
        if path.resolve() in self.reading:
            raise InputError(f"files include each other in a cycle, through {path.name}", at)
        if path.resolve() not in self.files:
            require_load_depth(len(self.reading), at)
            self.files.append(path.resolve())
            self.reading.append(path.resolve())
            _SmvParser(text, str(path)).program(self, path.parent)
            self.reading.pop()


class _SmvParser(Parser):
    levels = binding_levels(
        "->", "<->", "?", "| xor xnor", "&", "= != < > <= >=", "in", "union", "..", "+ -", "* / mod"
    )
    spellings = {"%": "mod"}  # noqa: RUF012
    right_associative = frozenset(["->", "?"])

    def program(self, program: SmvProgram, folder: Path) -> None:
        while self.peek().text != END:
            if self.accept("#include"):
                if len(self.peek().text) < 3 or not self.peek().text.startswith('"'):
                    raise self.unexpected("a file name in double quotes")
                file = self.take()
                program.read(folder / file.text[1:-1], file.position)
                continue
            self.expect("MODULE")
            name = self.name()
            if name.text in program.modules:
                earlier = program.modules[name.text].name.position
                raise name.error(f"module `{name.text}` is already declared at {earlier}")
            has_parameters = self.accept("(") and not self.accept(")")
            module = SmvModule(name, self.listed(self.name, ")") if has_parameters else ())
            program.modules[name.text] = module
            while self.peek().text not in (END, "MODULE", "#include"):
                self._section(module, program.warnings)

    def operand(self) -> SmvExpression:
        token = self.peek()
        if token.text in _BOUNDARIES or token.text == "esac":
            raise self.unexpected("an expression")
        if self.accept("{"):
            return SmvExpression("set", self.listed(self.expression, "}"), token)
        if self.accept("case"):
            parts: list[SmvExpression] = []
            while not parts or not self.accept("esac"):
                parts.append(self.expression())
                self.expect(":")
                parts.append(self.expression())
                if self.peek().text != "esac":
                    self.expect(";")
            return SmvExpression("case", tuple(parts), token)
        if token.kind == "name" and self.peek(1).text == "(":
            self.place += 2
            return SmvExpression("call", self.listed(self.expression, ")"), token, token.text)
        return super().operand()

    def _section(self, module: SmvModule, warnings: list[Diagnostic]) -> None:
        if self.peek().text not in _BOUNDARIES:
            raise self.unexpected("a section such as `VAR`, `ASSIGN` or `DEFINE`")
        keyword = self.take()
        if keyword.text in _REFUSED:
            raise keyword.error(f"`{keyword.text}` is not supported")
        if keyword.text in _SKIPPED:
            message = f"`{keyword.text}` is not checked; state the property in an .hq file"
            warnings.append(Diagnostic("warning", message, keyword.position))
            while self.peek().text not in _BOUNDARIES:
                self.take()
        elif keyword.text in _CONSTRAINTS:
            module.constraints.append((keyword.text, self.expression()))
        elif keyword.text == "INVARSPEC":
            name = None
            if self.peek(2).text == ":=" and self.accept("NAME"):
                name = self.name().text
                self.take()
            module.invariants.append((name, keyword, self.expression()))
        elif keyword.text == "CONSTANTS":
            module.constants += [name.text for name in self.listed(self.name, ";")]
        else:
            while self.peek().text not in _BOUNDARIES:
                self._entry(module, keyword.text)
                self.expect(";")
                while self.accept(";"):
                    pass
        self.accept(";")

    def _entry(self, module: SmvModule, section: str) -> None:
        if section in _DECLARATIONS:
            name = self.reference()
            self.expect(":")
            module.variables.append((section, name, self._type()))
            return
        kind = "always"
        if section == "ASSIGN" and self.peek().text in ("init", "next"):
            kind = self.take().text
            self.expect("(")
        name = self.reference()
        if kind != "always":
            self.expect(")")
        self.expect(":=")
        if section == "ASSIGN":
            module.assignments.append((kind, name, self.expression()))
        else:
            module.defines.append((name, self.expression()))

    def _type(self) -> SmvExpression:
        token = self.peek()
        if token.text in _OTHER_TYPES:
            raise token.error(f"`{token.text}` is not supported")
        if self.accept("boolean"):
            return SmvExpression("bool", (), token)
        if self.accept("array"):
            indices = self.expression()
            if indices.operator != "..":
                raise indices.token.error("expected a range of indices, such as `0..3`")
            self.expect("of")
            return SmvExpression("array", (indices, self._type()), token)
        if token.kind == "name" and [self.peek(n).text for n in (1, 2)] == ["(", ")"]:
            self.place += 3
            return SmvExpression("instance", (), token, token.text)
        node = self.expression()
        if node.operator in ("name", "call"):
            return node._replace(operator="instance")
        if node.operator not in ("..", "set"):
            raise token.error("expected a type, such as `boolean`, `0..3` or `{idle, busy}`")
        return node
