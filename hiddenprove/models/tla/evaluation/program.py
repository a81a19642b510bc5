"""Generated Python, as small functions.

The text holds only names made here: every string and value of the model stays an object in the
namespace. A function gets the local names that it uses but does not bind as extra parameters.
"""

import re
import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from typing import Any

from hiddenprove.logic.diagnostics import InputError, Position

from . import community, runtime, values
from .values import Memo, Undefined

_LOCAL = re.compile(r"\b[vmsp]\d+\b")
_BINDING = re.compile(r"\b([vm]\d+) (?::?= |in\b(?=\s\s))")
_CAPTURED = re.compile("«(u\\d+)»")
_SITE = re.compile("⟦(\\d+)¦|⟧|\n")
_REMEMBERED_CALLS = 1 << 15


class AssertionFailed(InputError):
    pass


@dataclass
class Unit:
    name: str
    parameters: tuple[str, ...]
    remembers: bool = False
    lines: list[str] = field(default_factory=list)
    binds: tuple[str, ...] = ()  # besides those that `lines` assign one by one
    captured: set[str] = field(default_factory=set)

    def call(self, *arguments: str) -> str:
        return f"{self.name}(«{self.name}»{', '.join(arguments)})"


def loop(name: str, elements: str) -> str:
    return f"for {name} in  {elements}:"  # two spaces tell it from a test


class Program:
    def __init__(self, **names: object) -> None:
        self._numbers: Iterator[int] = count()
        self._units: dict[str, Unit] = {}
        self._unlinked: list[Unit] = []
        self._epilogue: list[str] = []
        self._sites: list[tuple[Position, str]] = []
        self._lines: dict[str, list[int | None]] = {}  # by pseudo file: each line's site
        self._constants: dict[tuple[type, object], str] = {}
        self._namespace: dict[str, Any] = {
            **vars(values),
            **vars(runtime),
            **vars(community),
            **names,
            "TRUTH": Memo(runtime.truth),
            "ONCE": Memo(lambda unit: unit(), None),
            "remember": lru_cache(_REMEMBERED_CALLS),
            "explain": self._explain,
        }

    def fresh(self, prefix: str = "v") -> str:
        return f"{prefix}{next(self._numbers)}"

    def constant(self, value: object) -> str:
        key = type(value), id(value) if isinstance(value, dict) else value
        if key not in self._constants:
            self._constants[key] = self.fresh("c")
            self._namespace[self._constants[key]] = value
        return self._constants[key]

    def site(self, code: str, at: Position, complaint: str = "") -> str:
        """`code`, whose errors are reported at `at`; for a Python error, with `complaint`."""
        self._sites.append((at, complaint))
        return f"(⟦{len(self._sites) - 1}¦{code}⟧)"

    def failure(self, message: str, at: Position) -> str:
        return self.site(f"fail({self.constant(message)})", at)

    def unit(self, *parameters: str, lines: Iterable[str] = (), remembers: bool = False) -> Unit:
        unit = Unit(self.fresh("u"), parameters, remembers, list(lines))
        self._units[unit.name] = unit
        self._unlinked.append(unit)
        return unit

    def once(self, code: str) -> str:
        """Code without local names, evaluated when it is first needed."""
        return f"ONCE[{self.unit(lines=[f'return {code}']).name}]"

    def table(self, parameter: str, code: str) -> str:
        """A remembered function of one argument, without other local names."""
        name, unit = self.fresh("c"), self.unit(parameter, lines=[f"return {code}"])
        self._epilogue.append(f"{name} = Memo({unit.name})")
        return name

    def entry(self, frames: Iterable[tuple[str, ...]], lines: Iterable[str]) -> Callable[..., Any]:
        """A Python function that takes one tuple of values for each tuple of names."""
        tuples = {self.fresh("t"): names for names in frames}
        body = [f"{', '.join(names)}, = {name}" for name, names in tuples.items() if names]
        body += ["try:", *(" " + line for line in lines)]
        body += ["except Exception as error:", " raise explain(error) from None"]
        unit = self.unit(*tuples, lines=body)
        unit.binds = tuple(name for names in tuples.values() for name in names)
        self._link()
        function: Callable[..., Any] = self._namespace[unit.name]
        return function

    def _link(self) -> None:
        units, self._unlinked = self._unlinked, []
        self._find_captured(units)
        source = [*map(self._definition, units), *self._epilogue]
        self._epilogue = []
        file = f"<model {id(self)}.{len(self._lines)}>"
        lines: list[int | None] = [None, None]
        open_sites: list[int | None] = [None]

        def break_line(mark: re.Match[str]) -> str:
            if mark[1]:
                open_sites.append(int(mark[1]))
            elif mark[0] != "\n":
                open_sites.pop()
            lines.append(open_sites[-1])
            return "\n"

        self._lines[file] = lines
        exec(compile(_SITE.sub(break_line, "\n".join(source)), file, "exec"), self._namespace)

    def _find_captured(self, units: list[Unit]) -> None:
        facts = []
        for unit in units:
            code = "\n".join(unit.lines)
            bound = {*unit.parameters, *unit.binds, *_BINDING.findall(code)}
            unit.captured = set(_LOCAL.findall(code)) - bound
            facts.append((unit, bound, [self._units[name] for name in _CAPTURED.findall(code)]))
        growing = True
        while growing:
            growing = False
            for unit, bound, callees in facts:
                for callee in callees:
                    if more := callee.captured - bound - unit.captured:
                        unit.captured |= more
                        growing = True

    def _definition(self, unit: Unit) -> str:
        lines = ["@remember"] * unit.remembers + [f"def {unit.call(*unit.parameters)}:"]
        lines += [" " + line for line in unit.lines or ["pass"]]
        return _CAPTURED.sub(
            lambda mark: "".join(f"{name}, " for name in sorted(self._units[mark[1]].captured)),
            "\n".join(lines),
        )

    def _explain(self, error: Exception) -> Exception:
        sites = [
            self._sites[site]
            for frame, line in traceback.walk_tb(error.__traceback__)
            if (lines := self._lines.get(frame.f_code.co_filename))
            and (site := lines[line]) is not None
        ]
        at, complaint = sites[-1] if sites else (None, "")
        if isinstance(error, runtime.Violation):
            return AssertionFailed(str(error), at)
        if isinstance(error, Undefined):
            return InputError(str(error), at)
        if isinstance(error, RecursionError):
            return InputError("this recursion does not end, or is too deep", at)
        if isinstance(error, TypeError | AttributeError) and complaint:
            return InputError(complaint, at)
        return error
