"""One small algebra for a theory, built as far as it is asked about."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from math import prod
from random import Random

from hiddenprove.kernel.behaviour import Observer, observers
from hiddenprove.logic import arithmetic
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, rebuild, subterms, variable
from hiddenprove.models.equational.quantifiers import quantified_value

from .carriers import Carriers, combinations
from .definitions import Definitions, Equation
from .evaluation import Assignment, Cell, TooLong, Undetermined

AxiomInstance = tuple[Equation, Assignment]
Experiment = tuple[tuple[Observer, tuple[Term, ...]], ...]

_CELLS_PER_EVALUATION, _CELLS_PER_COMPARISON = 20_000, 300
_MAX_NESTING = 120
_MAX_UNFOLDINGS = 20
_INSTANCES_PER_CHOICE = 64
_COMPARED_STATES, _COMPARED_GROUND_STATES = 16, 48
_PARAMETERS_PER_OBSERVER = 9
_FIRST_CANDIDATES = 4


class _Circular(Undetermined):
    """A rule asks for the very value that it is to give."""


class FiniteInstance:
    """A cell takes its value from the first rule that applies; failing that, it is chosen.

    Choices heed the constraints but are never revised, so only `audit` tells whether the result
    is a model. Seed 0 spreads the choices over the values, seed 1 repeats the first value, and
    other seeds draw them, except that they give a first constant each value in turn. No choice
    depends on a name. `preferred` choices are tried before all others.
    """

    def __init__(
        self,
        definitions: Definitions,
        size: int,
        seed: int = 0,
        preferred: Mapping[Cell, Term] | None = None,
        sizes: Mapping[Sort, int] | None = None,
    ) -> None:
        self.definitions, self.size, self.seed = definitions, size, seed
        self.sizes = sizes or {}
        self.signature = definitions.signature
        self.carriers = Carriers(definitions.vocabulary, self, size, self.sizes)
        self.cells: dict[Cell, Term] = {}
        self.choices: dict[Cell, Term] = {}
        self.work = 0
        self.broken = False  # whether some cell was found to have no lawful value
        self.dead_end: list[AxiomInstance] = []  # why each value failed, for the first such cell
        self.fired: list[AxiomInstance] | None = None  # a list here records the rules used
        self.exact = False  # whether states that no tried experiment tells apart are undetermined
        self._preferred = {} if preferred is None else preferred
        self._builders = definitions.vocabulary.builders
        self._lazy = definitions.vocabulary.lazy
        self._pending: set[Cell] = set()
        self._limit = 0
        self._trying = False
        self._chosen: dict[Op, int] = {}
        self._observers: dict[Sort, list[tuple[Observer, tuple[Term, ...]]]] = {}

    def value(self, term: Term, assignment: Assignment) -> Term | None:
        try:
            return self.definitions.compile(term)(self, assignment)
        except Undetermined:
            return None

    def adopt(self, value: Term) -> Term:
        """What a value of another instance of the same size is here."""
        return rebuild(
            value,
            lambda old, args: self.apply(old.op, tuple(args)) if old.op.role is Role.FREE else old,
        )

    def apply(self, op: Op, arguments: tuple[Term, ...]) -> Term:
        cell = op, arguments
        value = self.cells.get(cell)
        if value is not None:
            return value
        pending = self._pending
        if not pending:
            self._limit = self.work + _CELLS_PER_EVALUATION
        elif cell in pending:
            raise _Circular
        elif self.work > self._limit or len(pending) > _MAX_NESTING:
            raise TooLong
        self.work += 1
        pending.add(cell)
        try:
            value = self.cells[cell] = self._compute(op, arguments)
        except RecursionError:
            raise TooLong from None
        finally:
            pending.discard(cell)
        return value

    def agree(self, left: Term, right: Term) -> bool:
        if left is right:
            return True
        experiment, complete = self._compare(left, right)
        if experiment is not None:
            return False
        if self.exact and not complete:
            raise Undetermined
        return True

    def same(self, left: Term, right: Term) -> bool:
        """Equality of values. If one is lazy, only an experiment can show that they differ."""
        if left is right or not self._holds_lazy(left, right):
            return left is right
        if left.sort.kind.hidden and self.difference(left, right) is not None:
            return False
        raise Undetermined

    def unfolded(self, value: Term, wanted: Op | None = None) -> Term:
        """A lazy value, rewritten at its top until `wanted` stands there or no rule applies."""
        for _ in range(_MAX_UNFOLDINGS):
            if value.op not in self._lazy or value.op is wanted:
                return value
            self.work += 1
            following = self._by_rule(value.op, value.args)
            if following is None:
                return value
            value = following
        raise TooLong

    def _holds_lazy(self, *values: Term) -> bool:
        return bool(self._lazy) and any(part.op in self._lazy for part in subterms(*values))

    def difference(self, left: Term, right: Term) -> Experiment | None:
        """A shortest experiment that tells two states apart, among the first few."""
        return self._compare(left, right)[0]

    def _compare(self, left: Term, right: Term) -> tuple[Experiment | None, bool]:
        """The `difference`, and whether the experiments tried stand for all."""
        paths: dict[tuple[Term, Term], Experiment] = {(left, right): ()}
        pairs = [(left, right)]
        most = _COMPARED_GROUND_STATES if left.ground and right.ground else _COMPARED_STATES
        limit = self.work + _CELLS_PER_COMPARISON * (1 + (left.ground and right.ground))
        for pair in pairs:
            if self.work > limit and not self.exact:
                break  # states may double in size with each observation
            for observer, values in self._observations(pair[0].sort.kind):
                before, after = values[: observer.place], values[observer.place :]
                one, other = (self.apply(observer.op, (*before, s, *after)) for s in pair)
                if one is not other and (one, other) not in paths:
                    path = paths[one, other] = (*paths[pair], (observer, values))
                    if not observer.op.kind.hidden:
                        return path, False
                    if len(pairs) < most:
                        pairs.append((one, other))
        kinds = dict.fromkeys(pair[0].sort.kind for pair in pairs)
        return None, self.exact and len(pairs) == len(paths) and all(map(self._is_finite, kinds))

    def _is_finite(self, kind: Sort) -> bool:
        """Whether `_observations` gives every observer all its arguments."""
        return all(
            all(map(self.carriers.is_atomic, observer.parameters))
            and prod(len(self.carriers.pool(sort)) for sort in observer.parameters)
            <= _PARAMETERS_PER_OBSERVER
            for observer in observers(self.signature, kind)
        )

    def instances(
        self, axiom: Equation, bound: Assignment, extra: Sequence[Term], most: int
    ) -> Iterator[Assignment]:
        """Ways to give the axiom's other variables values from `extra` and the pools."""
        unknowns = [unknown for unknown in axiom.given if unknown not in bound]
        pools = [
            list(dict.fromkeys([*(v for v in extra if v.sort <= s), *self.carriers.pool(s)]))
            for s in (unknown.sort for unknown in unknowns)
        ]
        for values in combinations(pools, most, Random(len(self.cells))):
            yield {**bound, **dict(zip(unknowns, values, strict=True))}

    def breach(self, axiom: Equation, assignment: Assignment) -> Assignment | None:
        """The assignment, completed by the axiom's conditions, if the axiom is false under it."""
        self.work += 1
        code = self.definitions.compile(axiom.formula)
        for solution in self.definitions.solutions(self, axiom, assignment):
            if code(self, solution) is not self.signature.true:
                return solution
        return None

    def mentions(self, axiom: Equation, cell: Cell) -> Iterator[Assignment]:
        """Partial assignments under which the axiom may speak of this cell."""
        op, arguments = cell
        definitions = self.definitions
        for application in axiom.applications:
            if application.op is op and len(application.args) == len(arguments):
                places = [
                    place
                    for place, pattern in enumerate(application.args)
                    if definitions.vocabulary.is_pattern(pattern)
                ]
                patterns = [application.args[place] for place in places]
                for order in (arguments, arguments[::-1]) if op.comm else (arguments,):
                    values = [order[place] for place in places]
                    yield from definitions.patterns.match(self, patterns, values, {})

    def _compute(self, op: Op, arguments: tuple[Term, ...]) -> Term:
        if op.binder:
            return quantified_value(op, op.binder, arguments, self)
        if op.role is not Role.FREE:
            known = op.role in arithmetic.OPERATIONS
            number = arithmetic.evaluate(self.signature, op, arguments) if known else None
            if number is None:
                raise Undetermined
            return number
        if op in self._lazy:
            return op(*arguments)
        if op.assoc or op.comm or op.identity is not None:
            value = self._by_attributes(op, arguments)
            if value is not None:
                return value
        sort = op.result_sort(tuple([argument.sort for argument in arguments]))
        value = self._by_rule(op, arguments)
        if value is not None:
            if not value.sort <= sort:
                self.broken |= not self._trying
                raise Undetermined
            return value
        if (op.declaration.behavioural or op not in self._builders) and self._holds_lazy(
            *arguments
        ):
            if (unfolded := tuple(map(self.unfolded, arguments))) != arguments:
                return self.apply(op, unfolded)
            if op not in self._builders:
                raise Undetermined  # another spelling of these arguments might get another value
        if op in self._builders or (sort is op.kind and sort is not self.signature.bool.kind):
            return op(*arguments)
        return self._choose((op, arguments), sort)

    def _by_attributes(self, op: Op, arguments: tuple[Term, ...]) -> Term | None:
        if op in self._builders:
            term = op(*arguments)
            if term.op is op and op.declaration.idem and op.comm:
                first, *others = dict.fromkeys(term.args)
                if not others:
                    return first
                term = op(first, *others)
            return self._collection(term) if term.op is op else term
        if len(arguments) > 2:
            return reduce(lambda left, right: self.apply(op, (left, right)), arguments)
        left, right = arguments
        unit = op.identity and self.definitions.compile(op.identity)(self, {})
        if unit in arguments:
            return right if left is unit else left
        return self.apply(op, (right, left)) if op.comm and right.key < left.key else None

    def _collection(self, term: Term) -> Term:
        """A builder with attributes, after its rules have had their way with any part of it."""
        op, definitions = term.op, self.definitions
        self.work += len(term.args) ** 2 if op in definitions.equations else 0
        for equation in definitions.equations.get(op, ()):
            if not equation.is_rule or (op.declaration.idem and op.comm and _same(equation)):
                continue
            left, right = equation.sentence.left, equation.sentence.right
            before, after = variable("#before", op.kind), variable("#after", op.kind)
            contexts: list[tuple[tuple[Term, ...], tuple[Term, ...]]] = [((), ())]
            if op.assoc:
                contexts += [((), (after,))]
                contexts += [] if op.comm else [((before,), ()), ((before,), (after,))]
            for head, tail in contexts:
                pattern = op(*head, left, *tail) if head or tail else left
                for bound in definitions.patterns.match(self, (pattern,), (term,), {}):
                    for solution in self._solved(equation, bound, term):
                        result = op(*head, right, *tail) if head or tail else right
                        self._record(equation, solution)
                        try:
                            return definitions.compile(result)(self, solution)
                        except _Circular:
                            continue
        return term

    def _solved(self, equation: Equation, bound: Assignment, whole: Term) -> Iterator[Assignment]:
        """A variable may stand for a part of `whole` that is no value until the rules reduce it."""
        values = {
            unknown: self.apply(part.op, part.args)
            if part.op is whole.op and part is not whole
            else part
            for unknown, part in bound.items()
        }
        return self.definitions.solutions(self, equation, values)

    def _by_rule(self, op: Op, arguments: tuple[Term, ...]) -> Term | None:
        definitions = self.definitions
        for equation in definitions.candidates(op, arguments):
            if equation.is_rule:
                try:
                    for bound in definitions.firings(self, equation, arguments):
                        if equation.swapped and _in_order(
                            *map(bound.__getitem__, equation.swapped)
                        ):
                            continue
                        self._record(equation, bound)
                        return definitions.compile(equation.sentence.right)(self, bound)
                except _Circular:
                    continue
        return None

    def _record(self, equation: Equation, assignment: Assignment) -> None:
        if self.fired is not None and not self._trying:
            self.fired.append((equation, assignment))

    def _choose(self, cell: Cell, sort: Sort) -> Term:
        if self._trying:
            raise Undetermined
        objections = []
        for value in self._candidates(cell, sort):
            objection = self._objection({cell: value})
            if objection is None:
                self.choices[cell] = value
                self._chosen[cell[0]] = self._chosen.get(cell[0], 0) + 1
                return value
            objections.append(objection)
        self.broken, self.dead_end = True, self.dead_end or objections
        raise Undetermined

    def _candidates(self, cell: Cell, sort: Sort) -> list[Term]:
        op, arguments = cell
        pool = self.carriers.pool(sort)
        width = len(pool) if self.carriers.is_atomic(sort) else min(len(pool), _FIRST_CANDIDATES)
        if self.seed == 1 or not width:
            start = 0
        elif self.seed == 0:
            start = self._chosen.get(op, 0) % width
        elif not arguments and not self.choices:
            start = (self.seed - 1) % len(pool)
        else:
            start = Random(hash((self.seed, len(self.choices)))).randrange(width)
        preferred = [self._preferred[cell]] if cell in self._preferred else []
        nearby = self.carriers.near(arguments, sort)
        return list(dict.fromkeys([*preferred, *pool[start:], *pool[:start], *nearby]))

    def allows(self, trial: Mapping[Cell, Term]) -> bool:
        """Whether no constraint is seen to fail with these values for cells that have none yet."""
        return self._objection(trial) is None

    def _objection(self, trial: Mapping[Cell, Term]) -> AxiomInstance | None:
        """A constraint that is seen to fail with these values, given the choices so far."""
        constraints_on = self.definitions.constraints_on
        concerned = [(each, cell) for cell in trial for each in constraints_on(cell[0])]
        if not concerned:
            return None
        known, pending, limit = len(self.cells), self._pending, self._limit
        self._trying, self._pending = True, set()
        self.cells.update(trial)
        try:
            return next((b for each, cell in concerned for b in self._breaches(each, cell)), None)
        finally:
            self._trying, self._pending, self._limit = False, pending, limit
            while len(self.cells) > known:
                self.cells.popitem()

    def _breaches(self, constraint: Equation, cell: Cell) -> Iterator[AxiomInstance]:
        direct = any(part.op is cell[0] for part in constraint.applications)
        for bound in self.mentions(constraint, cell) if direct else [{}]:
            for assignment in self.instances(constraint, bound, cell[1], _INSTANCES_PER_CHOICE):
                try:
                    breach = self.breach(constraint, assignment)
                except Undetermined:
                    continue
                if breach is not None:
                    yield constraint, breach

    def _observations(self, kind: Sort) -> list[tuple[Observer, tuple[Term, ...]]]:
        if kind not in self._observers:
            self._observers[kind] = [
                (observer, values)
                for observer in observers(self.signature, kind)
                for values in combinations(
                    [self.carriers.pool(sort) for sort in observer.parameters],
                    _PARAMETERS_PER_OBSERVER,
                    Random(0),
                )
            ]
        return self._observers[kind]


def _in_order(first: Term, second: Term) -> bool:
    """Elements are kept sorted, so that equal collections are the same term."""
    one, other = repr(first), repr(second)
    return (len(one), one, first.key) <= (len(other), other, second.key)


def _same(equation: Equation) -> bool:
    """Whether the equation only says that its operator is idempotent."""
    sentence = equation.sentence
    return sentence.left.args == (sentence.right, sentence.right)
