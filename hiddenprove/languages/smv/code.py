"""Typed fragments of Python, and the functions made from them.

Source text holds only integers and names made here. Whatever the user wrote is kept in a table.
A function takes the current state `s` and the next state `n`, both indexed by variable number.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NoReturn

from .expressions import SmvToken

Value = bool | int | str
# A `bit` is an integer known to be 0 or 1, which also serves as a Boolean.
Kind = Literal["boolean", "bit", "integer", "symbolic", "mixed"]
Function = Callable[[Any, Any], Any]
CURRENT, NEXT, INPUT = 1, 2, 4
MAX_VALUES = 1_000_000
_MAX_DEPTH = 20  # Python's own parser refuses deep nesting


@dataclass(frozen=True, slots=True)
class Code:
    """`reads` has the bits above. If `many`, the value is a tuple to choose from."""

    text: str
    kind: Kind
    reads: int = 0
    many: bool = False
    depth: int = 0

    @property
    def choices(self) -> str:
        return self.text if self.many else f"({self.text},)"


def show(value: Value) -> str:
    return str(value).upper() if isinstance(value, bool) else str(value)


class CodeBuilder:
    """The namespace in which generated functions live."""

    def __init__(self) -> None:
        self._namespace: dict[str, Any] = {"__builtins__": {"abs": abs, "min": min, "max": max}}
        self._kept: dict[object, str] = {}
        self._count = 0

    def keep(self, value: object) -> str:
        """A name for a value."""
        if value not in self._kept:
            self._kept[value] = name = self._fresh()
            self._namespace[name] = value
        return self._kept[value]

    def failure(self, token: SmvToken, message: str, argument: str = "0") -> str:
        """A call that raises an error. The argument's value replaces `{}` in the message."""

        def fail(value: Value) -> NoReturn:
            raise token.error(message.replace("{}", show(value)))

        return f"{self.keep(fail)}({argument})"

    def function(self, *lines: str) -> Function:
        function: Function = self._namespace[self._define(lines)]
        return function

    def call(self, *lines: str) -> str:
        return f"{self._define(lines)}(s, n)"

    def cached(self, code: Code) -> Code:
        """The same value, computed once for a run of uses in one state."""
        state = {CURRENT: "s", NEXT: "n"}.get(code.reads & ~INPUT)
        if code.depth == 0 or state is None:
            return code if code.depth == 0 else self._outlined(code)
        key, value = self._fresh(), self._fresh()
        self._namespace[key] = self
        call = self.call(f"global {key}, {value}", f"{value} = {code.text}", f"{key} = {state}")
        text = f"({value} if {key} is {state} else {call} or {value})"
        return Code(text, code.kind, code.reads, code.many)

    def constant(self, code: Code) -> Value:
        if code.text.isdigit():
            return int(code.text)
        value: Value = self.function(f"return {code.text}")(None, None)
        return value

    def combine(self, text: str, kind: Kind, parts: Sequence[Code], many: bool = False) -> Code:
        reads = depth = 0
        for part in parts:
            reads |= part.reads
            depth = max(depth, part.depth)
        code = Code(text, kind, reads, many, depth + 1)
        return self._outlined(code) if depth >= _MAX_DEPTH else code

    def _outlined(self, code: Code) -> Code:
        return Code(self.call(f"return {code.text}"), code.kind, code.reads, code.many)

    def _fresh(self) -> str:
        self._count += 1
        return f"_{self._count}"

    def _define(self, lines: Sequence[str]) -> str:
        name = self._fresh()
        exec("\n ".join([f"def {name}(s, n):", *lines]), self._namespace)
        return name
