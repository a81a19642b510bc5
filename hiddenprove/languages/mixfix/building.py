"""From readings to terms: choosing one, and giving flexible operators their dimensions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NoReturn

from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term

from .chart import Reading
from .grammar import Grammar
from .printer import Printer

# For each kind, the term that the innermost `@` fixes.
World = Mapping[Sort, Term]
Unfixed = Callable[[Reading, Sort], Term]


def refuse_unfixed(reading: Reading, dimension: Sort) -> NoReturn:
    reading.token.fail(
        f"`{reading.token.text}` depends on {dimension.name}; say which one with `@`"
    )


class TermBuilder:
    """`unfixed` supplies the argument for a dimension that no `@` fixes."""

    def __init__(self, grammar: Grammar, unfixed: Unfixed = refuse_unfixed) -> None:
        self._grammar = grammar
        self._unfixed = unfixed
        self._readings: dict[Term, Reading] = {}

    def choose(self, readings: Sequence[Reading], sort: Sort | None = None) -> Reading:
        """The best-sorted reading, of the kind of `sort` if given. A tie is an error."""
        fitting = [r for r in readings if sort is None or r.sort.kind is sort.kind]
        if sort is not None and not fitting:
            show = self._grammar.sorts.show
            readings[0].token.fail(
                f"sort mismatch: this term has sort {show(readings[0].sort)}, "
                f"but {show(sort)} is expected"
            )
        fewest = min(reading.faults for reading in fitting)
        best, *rivals = (reading for reading in fitting if reading.faults == fewest)
        self._refuse_rivals(best, rivals, {})
        return best

    def term(self, reading: Reading) -> Term:
        term = self._build(reading, {}, strict=True)
        self._readings[term] = reading
        return term

    def as_written(self, term: Term) -> Term:
        """A term built here, before `assoc`, `comm` and `id:` rearranged it; for recipes."""
        reading = self._readings.get(term)
        return self._build(reading, {}, strict=False, verbatim=True) if reading else term

    def _build(self, root: Reading, world: World, strict: bool, verbatim: bool = False) -> Term:
        terms: list[Term] = []
        # A count of -1 marks a reading whose arguments are still to be built.
        stack = [(root, world, -1)]
        while stack:
            reading, world, count = stack.pop()
            build = reading.build
            if count < 0:
                if strict and reading.rivals:
                    self._refuse_rivals(reading, reading.rivals, world)
                if reading.args:
                    args = reading.args if verbatim else operands(reading)
                    args = reading.args[:1] if build is None else args
                    stack.append((reading, world, len(args)))
                    stack += [(arg, world, -1) for arg in reversed(args)]
                    continue
                count = 0
            if build is None:
                index = terms.pop()
                stack.append((reading.args[1], {**world, index.sort.kind: index}, -1))
                continue
            first = len(terms) - count
            arguments = terms[first:]
            if isinstance(build, Op) and build.declaration.dimensions:
                arguments[:0] = self._dimensions(reading, build, world)
            if verbatim and arguments and isinstance(build, Op):
                terms[first:] = [Term(build, tuple(arguments))]
            else:
                terms[first:] = [build(*arguments)]
        return terms[0]

    def _dimensions(self, reading: Reading, op: Op, world: World) -> list[Term]:
        sorts = op.ranks[0].arguments[: op.declaration.dimensions]
        if len({sort.kind for sort in sorts}) < len(sorts):
            reading.token.fail(f"`@` cannot tell the dimensions of `{op.name}` apart by sort")
        return [world.get(sort.kind) or self._unfixed(reading, sort) for sort in sorts]

    def _refuse_rivals(self, reading: Reading, rivals: Sequence[Reading], world: World) -> None:
        for rival in rivals:
            first, second = (self._build(r, world, strict=False) for r in (reading, rival))
            if first is not second:
                printer = Printer(self._grammar, explicit=True)
                one, other = (
                    f"`{printer.show(term)}` of sort {self._grammar.sorts.show(term.sort)}"
                    for term in (first, second)
                )
                reading.token.fail(f"ambiguous term: it reads as {one} and as {other}")


def operands(reading: Reading) -> Sequence[Reading]:
    """The arguments in written order; for an `assoc` operator, those of the whole chain."""
    if not (isinstance(reading.build, Op) and reading.build.assoc):
        return reading.args
    flat, stack = [], list(reversed(reading.args))
    while stack:
        arg = stack.pop()
        if arg.build is reading.build and not arg.rivals:
            stack += reversed(arg.args)
        else:
            flat.append(arg)
    return flat


def descendants(*readings: Reading) -> Iterator[Reading]:
    """Every node, from left to right."""
    stack = list(reversed(readings))
    while stack:
        reading = stack.pop()
        yield reading
        stack += reversed(reading.args)
