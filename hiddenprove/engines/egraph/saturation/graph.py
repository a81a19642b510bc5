"""The egglog e-graph: holds the classes, and finds the new matches of triggers in each round.

Programs consist of fixed words and integers only. Operators, sorts, ground patterns and classes
are all numbered, and an operator's number is the first argument of its node.
"""

import importlib
import importlib.machinery
import importlib.util
import math
import re
import sys
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from types import ModuleType

from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms

from .triggers import Trigger

_PRELUDE = """
(sort T) (ruleset name) (ruleset clear) (ruleset read)
(constructor n (i64) T)
(function oldest (T) i64 :merge (min old new))
(relation sorted (i64 T))
(rule ((= x (n i))) ((set (oldest x) i)) :ruleset name)
(rule ((= x (n i))) ((delete (n i))) :ruleset clear)
(rule ((= i (oldest x))) ((delete (oldest x))) :ruleset clear)
(rule ((sorted s x)) ((delete (sorted s x))) :ruleset clear)
"""
_ROW = re.compile(r"^\s*\(m\d+ ([\d ]+)\)", re.MULTILINE)


@cache
def _bindings() -> ModuleType:
    """The compiled module alone: the package's own `__init__` takes far longer."""
    name = "egglog.bindings"
    package = None if "egglog" in sys.modules else importlib.util.find_spec("egglog")
    places = package.submodule_search_locations if package else None
    spec = places and importlib.machinery.PathFinder.find_spec(name, places)
    if not spec or spec.loader is None:
        return importlib.import_module(name)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    sys.modules.pop(name, None)  # so that a later `import egglog` binds it as usual
    return module


@dataclass(eq=False)
class Query:
    """A row of a trigger's query has the classes of its holes, and then those of its units."""

    trigger: Trigger
    atoms: list[str] = field(default_factory=list)
    width: int = 0
    grounds: list[Term] = field(default_factory=list)
    sorts: list[Sort] = field(default_factory=list)
    ops: list[Op] = field(default_factory=list)
    # (symbol, whether its class is already fixed), for each atom that multiplies the matches
    joins: list[tuple[int, bool]] = field(default_factory=list)
    number: int = -1


class Graph:
    """Rules are compiled when first needed, and outlive `clear`."""

    def __init__(self) -> None:
        self._egraph = _bindings().EGraph()
        self._symbols: dict[Hashable, int] = {}
        self._tables: set[str] = set()
        self._rules: dict[str, int] = {}
        self._declarations = [_PRELUDE]
        self._commands: list[str] = []
        self._nodes: Counter[int] = Counter()
        self._members: dict[int, Counter[int]] = {}
        self._fullest: Counter[int] = Counter()

    def clear(self) -> None:
        self._commands = ["(run clear 1)"]
        self._nodes, self._members, self._fullest = Counter(), {}, Counter()

    def _symbol(self, thing: Hashable) -> int:
        # By its ranks, an operator is the same symbol as its copy without laws.
        key = thing.ranks if isinstance(thing, Op) else thing
        return self._symbols.setdefault(key, len(self._symbols))

    def _table(self, prefix: str, arity: int) -> str:
        """`f` tables hold nodes and `m` tables hold matches, one table for each arity."""
        name = f"{prefix}{arity}"
        if name not in self._tables:
            self._tables.add(name)
            row = f"({name} {' '.join(f'x{n}' for n in range(arity + 1))})"
            self._declarations.append(
                f"(constructor {name} (i64{' T' * arity}) T)"
                f"(rule ((= x {row})) ((delete {row})) :ruleset clear)"
                if prefix == "f"
                else f"(relation {name} (i64{' i64' * arity}))"
                f"(rule ({row}) ((delete {row})) :ruleset read)"
            )
        return name

    def add_node(self, label: Op | Term, arguments: Sequence[int], result: int) -> None:
        symbol, table = self._symbol(label), self._table("f", len(arguments))
        children = "".join(f" (n {argument})" for argument in arguments)
        self._commands.append(f"(union (n {result}) ({table} {symbol}{children}))")
        self._nodes[symbol] += 1
        self._count(result, {symbol: 1})

    def add_member(self, sort: Sort, member: int) -> None:
        self._commands.append(f"(sorted {self._symbol(sort)} (n {member}))")
        self._nodes[self._symbol(sort)] += 1

    def union(self, older: int, newer: int) -> None:
        self._commands.append(f"(union (n {older}) (n {newer}))")
        self._count(older, self._members.pop(newer, {}))

    def _count(self, member: int, added: dict[int, int]) -> None:
        counts = self._members.setdefault(member, Counter())
        for symbol, count in added.items():
            counts[symbol] += count
            self._fullest[symbol] = max(self._fullest[symbol], counts[symbol])

    def query(self, trigger: Trigger) -> Query:
        query = Query(trigger)
        names = {hole: f"v{n}" for n, hole in enumerate(trigger.holes)}
        patterns = [pattern for unit in trigger.units for pattern in unit]
        inner = {argument for term in subterms(*patterns) for argument in term.args}
        inner.update(pattern for unit in trigger.units for pattern in unit[1:])

        def node(label: Op | Term, arguments: Sequence[str], nested: bool) -> str:
            name, symbol = f"e{len(query.atoms)}", self._symbol(label)
            table = self._table("f", len(arguments))
            query.atoms.append(f"(= {name} ({table} {symbol} {' '.join(arguments)}))")
            query.joins.append((symbol, nested))
            return name

        unknown = set(trigger.holes)
        for term in subterms(*patterns):
            if not unknown.isdisjoint(term.args):
                unknown.add(term)
                for ground in term.args:
                    if ground not in names:
                        query.grounds.append(ground)
                        names[ground] = node(ground, (), True)
                parts = [names[argument] for argument in term.args]
                while term.op.assoc and len(parts) > 2:
                    parts[-2:] = [node(term.op, parts[-2:], True)]
                names[term] = node(term.op, parts, term in inner)
                query.ops.append(term.op)
        for unit in trigger.units:
            for pattern in unit:
                if pattern not in names:
                    query.grounds.append(pattern)
                    names[pattern] = node(pattern, (), True)
            query.atoms += [f"(= {names[unit[0]]} {names[other]})" for other in unit[1:]]
            if len(unit) == 1 and unit[0] in trigger.holes and unit[0] not in inner:
                query.sorts.append(unit[0].sort)
                query.atoms.append(f"(sorted {self._symbol(unit[0].sort)} {names[unit[0]]})")
                query.joins.append((self._symbol(unit[0].sort), False))
        outputs = [*trigger.holes, *(unit[0] for unit in trigger.units)]
        query.atoms += [f"(= i{n} (oldest {names[term]}))" for n, term in enumerate(outputs)]
        query.width = len(outputs)
        return query

    def most_matches(self, query: Query) -> int:
        """An upper bound, known before the search, which could not be stopped half way."""
        return math.prod(
            (self._fullest if nested else self._nodes)[symbol] for symbol, nested in query.joins
        )

    def matches(self, queries: Sequence[Query], limit: int) -> Iterator[tuple[Query, list[int]]]:
        """What is new since each query last ran: up to `limit` rows of each width, in order."""
        sharing: dict[int, list[Query]] = {}
        for query in queries:
            sharing.setdefault(self._compile(query), []).append(query)
        runs = "".join(f"(run r{number})" for number in sharing)
        widths = sorted({query.width for query in queries})
        self._commands.append(f"(run-schedule (run name) {runs})")
        self._commands += [f"(print-function m{width} {limit})" for width in widths]
        program = "\n".join([*self._declarations, *self._commands, "(run read 1)"])
        self._declarations, self._commands = [], []
        outputs = self._egraph.run_program(*self._egraph.parse_program(program))
        rows: dict[int, list[list[int]]] = {number: [] for number in sharing}
        for output in outputs[-1 - len(widths) : -1]:
            for text in _ROW.findall(str(output)):
                number, *row = map(int, text.split())
                rows[number].append(row)
        for query in queries:
            for row in sorted(rows[query.number]):
                yield query, row

    def _compile(self, query: Query) -> int:
        if query.number < 0:
            body = " ".join(query.atoms)
            if body not in self._rules:
                number = self._rules[body] = len(self._rules)
                row = " ".join(f"i{n}" for n in range(query.width))
                action = f"({self._table('m', query.width)} {number} {row})"
                rule = f"(ruleset r{number}) (rule ({body}) ({action}) :ruleset r{number})"
                self._declarations.append(rule)
            query.number = self._rules[body]
        return query.number
