"""First-order terms on their way to `.spec` text, simplified as they are built."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

VALUE, BOOL, INT, STATE = "Value", "Bool", "Int", "State"
# A shape guesses what a value is, to choose between equal ways of writing an equation. It is a
# letter for the value, followed by the shape of its elements or results; empty if unknown.
SET, FUNCTION, PLAIN = "s", "f", "."
_INFIX = ("and", "or", "implies", "iff", "=", "+")
_serials = count(1)


@dataclass(frozen=True)
class Node:
    """A variable has a `serial`, and its `op` is `$` and a suggestion for its name."""

    op: str
    args: tuple[Node, ...] = ()
    sort: str = VALUE
    serial: int = 0
    shape: str = field(default="", compare=False)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.op, self.args, self.serial))

    @cached_property
    def variables(self) -> tuple[Node, ...]:
        inner = (variable for argument in self.args for variable in argument.variables)
        return (self,) if self.serial else tuple(dict.fromkeys(inner))

    @property
    def number(self) -> int | None:
        return int(self.args[0].op) if self.op == "int" and not self.args[0].args else None


def variable(name: str, sort: str = VALUE, shape: str = "") -> Node:
    return Node(f"${name}", (), sort, next(_serials), shape)


def value(op: str, *arguments: Node, shape: str = "") -> Node:
    return Node(op, arguments, shape=shape)


def atom(op: str, *arguments: Node) -> Node:
    return Node(op, arguments, BOOL)


def numeral(number: int) -> Node:
    return Node(str(number), sort=INT)


def integer(number: int) -> Node:
    return value("int", numeral(number), shape=PLAIN)


TRUE, FALSE = atom("true"), atom("false")
EMPTY = value("empty", shape=SET)
_TRUE_VALUE, _FALSE_VALUE = value("TRUE", shape=PLAIN), value("FALSE", shape=PLAIN)


def truth(holds: bool) -> Node:
    return TRUE if holds else FALSE


def negation(formula: Node) -> Node:
    if formula in (TRUE, FALSE):
        return truth(formula == FALSE)
    return formula.args[0] if formula.op == "not" else atom("not", formula)


def _junction(op: str, unit: Node, parts: Iterable[Node]) -> Node:
    flat = (inner for part in parts for inner in (part.args if part.op == op else [part]))
    kept = [part for part in dict.fromkeys(flat) if part != unit]
    if negation(unit) in kept:
        return negation(unit)
    return atom(op, *kept) if len(kept) > 1 else kept[0] if kept else unit


def conjunction(parts: Iterable[Node]) -> Node:
    return _junction("and", TRUE, parts)


def disjunction(parts: Iterable[Node]) -> Node:
    return _junction("or", FALSE, parts)


def implication(premise: Node, conclusion: Node) -> Node:
    if premise in (TRUE, FALSE) or conclusion == TRUE:
        return disjunction([negation(premise), conclusion])
    return atom("implies", premise, conclusion)


def identical(left: Node, right: Node) -> Node:
    return TRUE if left == right else atom("=", left, right)


def conditional(condition: Node, then: Node, otherwise: Node) -> Node:
    if condition in (TRUE, FALSE) or then == otherwise:
        return otherwise if condition == FALSE else then
    if then.sort != otherwise.sort:
        then, otherwise = as_value(then), as_value(otherwise)
    shape = max(then.shape, otherwise.shape, key=len)
    if then.op == otherwise.op == "except" and then.args[:2] == otherwise.args[:2]:
        inner = conditional(condition, then.args[2], otherwise.args[2])
        return value("except", *then.args[:2], inner, shape=shape)
    return Node("if", (condition, then, otherwise), then.sort, shape=shape)


def as_value(node: Node) -> Node:
    return conditional(node, _TRUE_VALUE, _FALSE_VALUE) if node.sort == BOOL else node


def as_formula(node: Node) -> Node:
    """A value counts as true if it is TRUE. Nothing makes any other value FALSE."""
    if node.sort == BOOL:
        return node
    if node.op == "if" and node.args[1] == _TRUE_VALUE:
        return disjunction([node.args[0], as_formula(node.args[2])])
    return FALSE if node == _FALSE_VALUE else identical(node, _TRUE_VALUE)


def how_many(formulas: Iterable[Node]) -> Node:
    ones = [conditional(formula, numeral(1), numeral(0)) for formula in formulas]
    return value("int", Node("+", (*ones, numeral(0)), INT), shape=PLAIN)


def member(element: Node, collection: Node) -> Node:
    return atom("mem", element, collection)


def enumeration(elements: Iterable[Node]) -> Node:
    result = EMPTY
    for element in reversed(list(elements)):
        result = value("add", element, result, shape=SET + element.shape)
    return result


def elements(collection: Node) -> list[Node] | None:
    """Those of an enumeration; None for any other set."""
    found = []
    while collection.op == "add":
        element, collection = collection.args
        found.append(element)
    return found if collection == EMPTY else None


def apply(function: Node, argument: Node) -> Node:
    shape = function.shape[1:] if function.shape.startswith(FUNCTION) else ""
    return value("app", function, argument, shape=shape)


def replaced(node: Node, values: Mapping[Node, Node]) -> Node:
    if node.serial or not node.variables:
        return values.get(node, node)
    arguments = tuple(replaced(argument, values) for argument in node.args)
    return Node(node.op, arguments, node.sort, shape=node.shape)


def subnodes(node: Node) -> Iterator[Node]:
    yield node
    for argument in node.args:
        yield from subnodes(argument)


def written(node: Node, names: Mapping[Node, str], room: int = 96, indent: int = 2) -> str:
    """`.spec` text. A connective that does not fit in `room` has one operand to a line."""
    flat = _written(node, names)
    if len(flat) + indent <= room or node.op not in (*_INFIX[:3], "if"):
        return flat
    parts = [written(argument, names, room, indent + 2) for argument in node.args]
    gap = "\n" + " " * (indent + 2)
    if node.op == "if":
        return f"if {parts[0]}{gap}then {parts[1]}{gap}else {parts[2]} fi"
    return "(" + f"{gap}{node.op} ".join(parts) + ")"


def _written(node: Node, names: Mapping[Node, str]) -> str:
    parts = [_written(argument, names) for argument in node.args]
    if node.serial or not parts:
        return names.get(node, node.op)
    if node.op in _INFIX:
        return "(" + f" {node.op} ".join(parts) + ")"
    if node.op == "if":
        return "if {} then {} else {} fi".format(*parts)
    return f"(not {parts[0]})" if node.op == "not" else f"{node.op}({', '.join(parts)})"
