"""Meanings for the constants that no configuration fixes, such that the assumptions hold."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from heapq import heappop, heappush
from itertools import chain

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import unfolded
from hiddenprove.languages.tla.traversal import substitute
from hiddenprove.logic.diagnostics import InputError

from .constant_values import Candidates, SymbolicConstant, constants_in
from .evaluation import TlaModel, Value, show

_STEPS = 3_000  # partial instances to extend
_EVALUATIONS = 500  # of conjuncts, for each unit of effort


class Constants:
    """Meanings for some or all of a module's constants."""

    def __init__(self, module: s.Module, meanings: Mapping[str, Value | SymbolicConstant]) -> None:
        self._module, self.meanings = module, meanings
        self.values = {n: m for n, m in meanings.items() if not isinstance(m, SymbolicConstant)}

    @cached_property
    def model(self) -> TlaModel:
        formulas = {
            n: m.meaning for n, m in self.meanings.items() if isinstance(m, SymbolicConstant)
        }
        return TlaModel(self._module, self.values, operators=formulas, invents=True)

    @property
    def condition(self) -> str:
        """Words to follow a statement about this instance."""
        return f" when {self}" if str(self) else ""

    def __str__(self) -> str:
        shown = ((c.name, _text(self.meanings[c.name])) for c in self._module.constants)
        return ", ".join(f"{name} = {text}" for name, text in shown if text != name)


def instances(
    module: s.Module, size: int, assumptions: Sequence[s.Assumption] | None = None, effort: int = 1
) -> Iterator[Constants]:
    """Those that satisfy the assumptions, by default all the module's; the likeliest first."""
    if assumptions is None:
        assumptions = [each for each in module.assumptions if not each.instantiated]
    with suppress(InputError):
        conjuncts = [part for each in assumptions for part in _conjuncts(each.body)]
        yield from _Search(module, conjuncts, size).run(effort * _EVALUATIONS)


class _Search:
    """Settles one constant at a time, and tests a conjunct as soon as its constants are settled."""

    def __init__(self, module: s.Module, conjuncts: Sequence[s.Expr], size: int) -> None:
        self._module = module
        self._candidates = Candidates(module, conjuncts, size)
        self._order = self._ordered()
        self._needs = {
            conjunct: [c for c in self._order if c in constants_in(conjunct)]
            for conjunct in conjuncts
        }
        self._truths: dict[Hashable, bool] = {}

    def run(self, evaluations: int) -> Iterator[Constants]:
        """Best first: an instance costs as much as the candidates that it passes over."""
        nothing = Constants(self._module, {})
        closed = (conjunct for conjunct, needs in self._needs.items() if not needs)
        if not all(self._holds(conjunct, nothing) for conjunct in closed):
            return
        queue: list[tuple[int, tuple[int, ...], Iterator[Constants]]] = [(0, (0,), iter([nothing]))]
        for _ in range(_STEPS):
            if not queue or len(self._truths) > evaluations:
                return
            cost, ranks, options = heappop(queue)
            if (found := next(options, None)) is None:
                continue
            heappush(queue, (cost + 1, (*ranks[:-1], ranks[-1] + 1), options))
            if len(found.meanings) == len(self._order):
                yield found
            else:
                heappush(queue, (cost, (*ranks, 0), self._extensions(found)))

    def _ordered(self) -> list[s.Constant]:
        """A constant comes after those that limit it, and operators after the rest."""
        order: dict[s.Constant, None] = {}
        waiting = sorted(self._module.constants, key=lambda constant: constant.arity > 0)
        needs = {
            constant: {c for each in limits for c in constants_in(each.other)}
            for constant, limits in self._candidates.limits.items()
        }
        while waiting:
            # `A \subseteq B` limits both; it is easier to begin with the larger set.
            free = (c for c in waiting if needs[c] <= order.keys())
            larger = (c for c in waiting if self._is_only_superset(c))
            ready = next(chain(free, larger, waiting))
            waiting.remove(ready)
            order[ready] = None
        return list(order)

    def _is_only_superset(self, constant: s.Constant) -> bool:
        return all(each.relation == "\\supseteq" for each in self._candidates.limits[constant])

    def _extensions(self, settled: Constants) -> Iterator[Constants]:
        constant = self._order[len(settled.meanings)]
        due = [conjunct for conjunct, needs in self._needs.items() if needs[-1:] == [constant]]
        tried = set()
        for meaning in self._candidates.of(constant, settled.values, settled.model):
            if (key := _key(meaning)) not in tried:
                tried.add(key)
                wider = Constants(self._module, {**settled.meanings, constant.name: meaning})
                if all(self._holds(conjunct, wider) for conjunct in due):
                    yield wider

    def _holds(self, conjunct: s.Expr, constants: Constants) -> bool:
        key = conjunct, *(_key(constants.meanings[c.name]) for c in self._needs[conjunct])
        if key not in self._truths:
            self._truths[key] = _is_reflexive(conjunct, constants) or _is_true(conjunct, constants)
        return self._truths[key]


def _text(meaning: Value | SymbolicConstant) -> str:
    return meaning.text if isinstance(meaning, SymbolicConstant) else show(meaning)


def _key(meaning: Value | SymbolicConstant) -> Hashable:
    if not isinstance(meaning, SymbolicConstant):
        return meaning
    return meaning.text if meaning.meaning.parameters else meaning.meaning.body


def _conjuncts(formula: s.Expr) -> list[s.Expr]:
    match opened := unfolded(formula):
        case s.Builtin("/\\", parts):
            return [conjunct for part in parts for conjunct in _conjuncts(part)]
    return [opened]


def _is_reflexive(conjunct: s.Expr, constants: Constants) -> bool:
    """Whether it compares a set with itself, which needs no listing of the set."""

    def meaning(side: s.Expr) -> s.Expr:
        if isinstance(side, s.Apply) and isinstance(side.symbol, s.Constant) and not side.arguments:
            given = constants.meanings[side.symbol.name]
            return given.meaning.body if isinstance(given, SymbolicConstant) else side
        return side

    match conjunct:
        case s.Builtin("=" | "\\subseteq", (left, right)):
            return meaning(left) is meaning(right)
    return False


def _is_true(conjunct: s.Expr, constants: Constants) -> bool:
    with suppress(InputError):
        return constants.model.truth(conjunct)
    # What is true without a look at the variables is true of all values, however many.
    while isinstance(conjunct, s.Forall):
        unknown = s.Unsupported("an arbitrary value", at=conjunct.at)
        variables = (variable for binder in conjunct.binders for variable in binder.variables)
        conjunct = substitute(conjunct.body, dict.fromkeys(variables, unknown))
        with suppress(InputError):
            return constants.model.truth(conjunct)
    return False
