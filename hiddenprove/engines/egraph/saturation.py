"""Equality saturation in egglog: all rules at once, round after round, with no Python between.

egglog starts from a `Graph`. Where it finds a contradiction, the instances that it logged are
added to that graph, which says which of them the contradiction rests on.
"""

from __future__ import annotations

import importlib
import importlib.machinery
import importlib.util
import math
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, lru_cache
from types import ModuleType
from typing import Any

from hiddenprove.kernel.certificate import Grouping, Instance
from hiddenprove.logic.budget import poll
from hiddenprove.logic.declarations import CONNECTIVES, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Term, rebuild, subterms

from .encoding import Compiled, Encoding
from .graph import Graph
from .triggers import GUESS, Trigger, TriggeredClaim

_MAX_PATTERN_NODES = 24  # egglog's planning time grows steeply with the size of a query
_MAX_RULES = 400  # compiling them takes a second, and cannot be interrupted
_ROUNDS_PER_GUESS = 3
_ALL_ROWS = 10**9


@dataclass(frozen=True)
class Reach:
    """How far saturation goes. `laws`: whether `assoc` and `id:` are rules too."""

    nodes: int
    rounds: int
    laws: bool = False


def refute(graph: Graph, triggers: Sequence[Trigger], reach: Reach) -> bool:
    """Whether instances of the triggers' claims bring `graph` to a conflict. It keeps them."""
    with _saturating(graph, triggers, reach) as run:
        if run.contradictory():
            run.replay()
    return graph.conflict is not None


def saturate(graph: Graph, triggers: Sequence[Trigger], reach: Reach) -> None:
    """Add to `graph` all the instances that egglog makes."""
    with _saturating(graph, triggers, reach) as run:
        run.replay()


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


class _Engines(threading.local):
    """Rules are compiled once for each signature. Only its own thread may use an engine."""

    def __init__(self) -> None:
        # No cycle may hold an engine: the collector would free it from any thread.
        self.get = lru_cache(maxsize=8)(_new_engine)


def _new_engine(signature: Signature) -> tuple[Any, Encoding]:
    return _bindings().EGraph(), Encoding(signature)


_ENGINES = _Engines()


@contextmanager
def _saturating(graph: Graph, triggers: Sequence[Trigger], reach: Reach) -> Iterator[_Run]:
    run = _Run(graph, *_ENGINES.get(graph.signature))
    try:
        run.load(triggers, reach)
        run.saturate(reach)
        yield run
        run.perform("(pop)")
    except BaseException:
        _ENGINES.get.cache_clear()  # the engine is left half way
        raise
    finally:
        del run.engine  # a traceback may keep the run in a cycle


class _Run:
    def __init__(self, graph: Graph, engine: Any, encoding: Encoding) -> None:
        self.graph, self.engine, self.encoding = graph, engine, encoding
        self.rules: list[Compiled] = []
        self.classes: dict[Term, int] = {}
        self._grouped: set[tuple[Op, tuple[Term, ...]]] = set()

    def perform(self, *commands: str) -> Any:
        # One at a time: each node that egglog parses gets its own copy of the whole text.
        parsed = [each for command in commands for each in self.engine.parse_program(command)]
        return self.engine.run_program(*parsed)

    def contradictory(self) -> bool:
        yes, no = (self._value(name) for name in ("yes", "no"))
        return bool(yes == no)

    def _value(self, name: str) -> Any:
        return self.engine.lookup_function(name, [])

    def load(self, triggers: Sequence[Trigger], reach: Reach) -> None:
        encoding, graph = self.encoding, self.graph
        for term in list(graph.root):
            if term.op.role is Role.IF:
                for branch in term.args:
                    graph.add(branch, graph.age[term])
            self._apply(term.op, term.args)
        facts = list(self._facts())
        present = {name for name, op in encoding.tables.items() if op in graph.by_op}
        self.rules = self._usable(triggers, present, reach.laws)
        if len(self.rules) > _MAX_RULES:
            self.rules = []
        for rule in self.rules:
            encoding.declare(rule.text)
        sorts = dict.fromkeys(v.sort for r in self.rules for v in r.trigger.rule.variables)
        sorts.update((op.value, None) for op in encoding.tables.values() if op.role is Role.MEMBER)  # type: ignore[misc]
        facts += [
            f"(below {encoding.number(low)} {encoding.number(high)})"
            for high in sorts
            for low in high.kind.members
            if low is not high and low <= high
        ]
        declarations, encoding.pending = encoding.pending, []
        self.perform(*declarations, "(push)", *facts, "(run-schedule (run load) (saturate logic))")

    def _facts(self) -> Iterator[str]:
        encoding, graph = self.encoding, self.graph
        terms = list(graph.root)
        nodes = [(term.op, term.args) for term in terms]
        nodes += [(g.op, g.parts) for g in graph.ledger if isinstance(g, Grouping) and g.parts]
        for op, parts in dict.fromkeys(nodes):
            term = op(*parts)
            if not parts:
                own, sort = self._class(term), encoding.number(term.sort)
                yield f"(union (class {own}) {encoding.constant(term)})"
                yield f"(set (witness {sort} (class {own})) (known {encoding.number(term)}))"
            elif len(parts) <= 2 or not op.assoc:
                yield encoding.row(op, list(map(self._class, parts)), self._class(term), term)
            elif op.role in CONNECTIVES:
                node = encoding.node(op, [f"(class {self._class(part)})" for part in parts])
                yield f"(union (class {self._class(term)}) {node})"

    def _class(self, term: Term) -> int:
        return self.classes.setdefault(self.graph.root.get(term, term), len(self.classes))

    def _usable(self, triggers: Sequence[Trigger], present: set[str], laws: bool) -> list[Compiled]:
        """The rules that may come to match: compiling the others would cost more than the run."""
        encoding = self.encoding
        rules = [
            encoding.compiled(trigger)
            for trigger in triggers
            if trigger.patterns and len(list(subterms(*trigger.patterns))) <= _MAX_PATTERN_NODES
        ]
        usable: dict[Compiled, None] = {}
        while new := [rule for rule in rules if rule not in usable and rule.needs <= present]:
            usable.update(dict.fromkeys(new))
            present = present.union(*(rule.builds for rule in new))
        rules = [rule for rule in rules if rule in usable]
        ops = sorted((encoding.tables[name] for name in present), key=lambda op: op.key)
        lawful = [op for op in ops if laws and op.role is Role.FREE]
        return [*rules, *(encoding.compiled(law) for op in lawful for law in encoding.laws(op))]

    def saturate(self, reach: Reach) -> None:
        """Guesses wait while there is other work, but not for ever."""
        most, idle = self._nodes(self._sizes()) + reach.nodes, 0
        for round_ in range(1, reach.rounds + 1):
            poll()
            sizes = self._sizes()
            nodes = self._nodes(sizes)
            if self.contradictory() or nodes > most or idle == 2:
                return
            guessing = bool(idle) or round_ % _ROUNDS_PER_GUESS == 0
            # A round cannot be stopped half way, so a rule that might flood it is left out.
            names = [
                rule.name
                for rule in self.rules
                if (guessing or rule.trigger.cost < GUESS)
                and all(sizes[table] for table in rule.needs)
                and math.prod(sizes.get(table, nodes) for table in rule.factors)
                <= (reach.nodes if rule.trigger.cost < GUESS else reach.nodes // 16)
            ]
            *_, report = self.perform(
                f"(unstable-combined-ruleset round{round_} {' '.join(names)})",
                f"(run-schedule (run round{round_}) (saturate logic))",
            )
            idle = 0 if report.report.updated else 1 + guessing

    def _sizes(self) -> dict[str, int]:
        return dict(self.perform("(print-size)")[0].sizes)

    def _nodes(self, sizes: dict[str, int]) -> int:
        return sizes["class"] // 4 + sum(sizes[table] for table in self.encoding.tables)

    def replay(self) -> None:
        graph = self.graph
        for rule, values in self._log():
            poll()
            binding = dict(zip(rule.variables, values, strict=True))
            formula = self._instantiate(rule.claim.formula, binding)
            # egglog may know a sort from a test that holds, which the kernel must see again.
            tests = [
                graph.signature.member(t, v.sort)
                for v, t in binding.items()
                if not t.sort <= v.sort
            ]
            formula = graph.signature.implication(tests, formula)
            sides = formula.args if formula.op.role is Role.EQUAL else (formula, graph.true)
            if graph.root.get(sides[0], sides[0]) is not graph.root.get(sides[1], sides[1]):
                graph.add(formula, 0)
                graph.assign(formula, True, graph.enter(Instance(rule.claim, (*binding.items(),))))
            graph.propagate()
            if graph.conflict is not None:
                return

    def _log(self) -> Iterator[tuple[TriggeredClaim, list[Term]]]:
        table = self.perform(f"(print-function fired {_ALL_ROWS})")[0]
        get, things = table.termdag.get, self.encoding.things

        def parts(number: int) -> tuple[Any, list[Term]]:
            head, *arguments = get(number).args
            return things[get(head).value.value], list(map(witness, arguments))

        @cache
        def witness(number: int) -> Term:
            head, arguments = parts(number)
            return self._apply(head, tuple(arguments)) if arguments else head

        for row, _ in table.terms:
            yield parts(get(row).args[0])

    def _instantiate(self, pattern: Term, binding: dict[Term, Term]) -> Term:
        lawful = self.encoding.lawful
        return rebuild(
            pattern, lambda old, parts: binding.get(old) or self._apply(lawful(old.op), (*parts,))
        )

    def _apply(self, op: Op, parts: tuple[Term, ...]) -> Term:
        """The canonical term, which the graph is told is this application as egglog sees it."""
        if op.role in CONNECTIVES or not (op.assoc or op.identity is not None):
            return op(*parts)
        if len(parts) > 2:
            parts = parts[0], self._apply(op, parts[1:])
        term = op(*parts)
        if (op, parts) not in self._grouped and (term.op is not op or term.args != parts):
            self._grouped.add((op, parts))
            self.graph.group(op, parts, 0)
        return term
