"""The modules of an SMV file, as written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hiddenprove.languages.source import read_source, require_load_depth
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position

from .expressions import END, SmvExpression, SmvToken, tokens_of
from .parsing import SmvTree, expression, parse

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
    # The name, the keyword, the formula, and the instance whose names it uses.
    invariants: list[tuple[str | None, SmvToken, SmvExpression, SmvExpression | None]] = field(
        default_factory=list
    )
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
            tokens = list(_checked(tokens_of(text, str(path), {"%": "mod"})))
            for tree in parse("program", tokens, {*_BOUNDARIES, "esac"}, _terminal).trees:
                if tree.rule == "include":
                    file = tree.tokens[1]
                    self.read(path.parent / file.text[1:-1], file.position)
                else:
                    self._add_module(tree)
            self.reading.pop()

    def _add_module(self, tree: SmvTree) -> None:
        name, *parameters = tree.names
        if name.text in self.modules:
            earlier = self.modules[name.text].name.position
            raise name.error(f"module `{name.text}` is already declared at {earlier}")
        module = self.modules[name.text] = SmvModule(name, tuple(parameters))
        for section in tree.trees:
            _add_section(section, module, self.warnings)


def _checked(tokens: Sequence[SmvToken]) -> Iterator[SmvToken]:
    """Without the text of the sections that are skipped."""
    skipping, section, previous = False, "", ""
    for token in tokens:
        section = token.text if token.text in _BOUNDARIES else section
        typing = section in _DECLARATIONS and previous in (":", "of")
        previous = token.text
        if token.text in _REFUSED or (typing and token.text in _OTHER_TYPES):
            raise token.error(f"`{token.text}` is not supported")
        if token.text in _BOUNDARIES or not skipping:
            skipping = token.text in _SKIPPED
            yield token


def _terminal(tokens: Sequence[SmvToken], place: int) -> str | None:
    token = tokens[place]
    if token.text == "NAME" and tokens[place + 2].text == ":=":
        return "NAMED"
    return "FILE" if token.text.startswith('"') and len(token.text) > 2 else None


def _add_section(section: SmvTree, module: SmvModule, warnings: list[Diagnostic]) -> None:
    keyword, entries = section.tokens[0], section.trees
    match section.rule:
        case "unchecked":
            message = f"`{keyword.text}` is not checked; state the property in an .hq file"
            warnings.append(Diagnostic("warning", message, keyword.position))
        case "constraint":
            module.constraints.append((keyword.text, expression(entries[0])))
        case "invariant":
            name = next((name.text for name in section.names), None)
            formula, *within = map(expression, entries)
            module.invariants.append((name, keyword, formula, next(iter(within), None)))
        case "constants":
            module.constants += [name.text for name in section.names]
        case "variables":
            for target, kind in (entry.trees for entry in entries):
                module.variables.append((keyword.text, expression(target), _type(kind)))
        case _:
            for entry in entries:
                cell, value = map(expression, entry.trees)
                if section.rule == "defines":
                    module.defines += _definitions(cell, value)
                else:
                    when = entry.tokens[0].text if entry.rule == "timed" else "always"
                    module.assignments.append((when, cell, value))


def _definitions(
    cell: SmvExpression, value: SmvExpression
) -> Iterator[tuple[SmvExpression, SmvExpression]]:
    """`t := [a, b]` defines `t[0]` and `t[1]`."""
    if value.operator != "array":
        yield cell, value
        return
    for place, element in enumerate(value.parts):
        index = SmvExpression("number", (), element.token, str(place))
        yield from _definitions(SmvExpression("index", (cell, index), cell.token), element)


def _type(tree: SmvTree) -> SmvExpression:
    if not tree.trees:
        return SmvExpression("bool", (), tree.tokens[0])
    first = tree.trees[0]
    if first.rule == "call" and not first.trees and not tree.tokens:
        return SmvExpression("instance", (), first.names[0], first.names[0].text)
    node = expression(first)
    if tree.tokens:
        if node.operator != "..":
            raise node.token.error("expected a range of indices, such as `0..3`")
        return SmvExpression("array", (node, _type(tree.trees[1])), tree.tokens[0])
    if node.operator in ("name", "call"):
        return node._replace(operator="instance")
    if node.operator not in ("..", "set"):
        raise node.token.error("expected a type, such as `boolean`, `0..3` or `{idle, busy}`")
    return node
