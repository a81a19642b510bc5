"""Equations among a module's numbers, the sizes of its sets, and how many processes are where."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.traversal import substitute
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.models.tla.samples import Sample
from hiddenprove.models.tla.symbolic import kinds as k
from hiddenprove.search.conjectures.polynomials import Side, relations
from hiddenprove.search.learning.clauses import Relation

from .atoms import NUMBER, Atoms
from .formulas import NOWHERE, joined, known, one_of, op, use

_STATES = 150  # of each instance


class _Tally(NamedTuple):
    """How many elements of a sort pass the test. Those of a family can be counted together."""

    binder: s.Binder
    test: s.Expr
    family: Hashable


def numeric_laws(
    atoms: Atoms, tests: Sequence[Relation], samples: Sequence[Sample]
) -> list[s.Expr]:
    numbers = [n for n in atoms.numbers() if not (n.parameters or n.guards)]
    counters = [n.expr for n in numbers if not isinstance(n.kind, k.Exactly)]
    constants = [n.expr for n in numbers if isinstance(n.kind, k.Exactly)]
    sets = (
        t for t in atoms.terms if isinstance(t.kind, k.SetOf) and not (t.parameters or t.guards)
    )
    sizes = [op("Cardinality", each.expr) for each in sets]
    tallies = list(_tallies(atoms, tests, samples[0]))
    found: list[s.Expr] = []
    plans: list[tuple[Sequence[s.Expr | _Tally], int]] = [
        ([*counters, *constants], 3),
        ([*counters, *sizes, *tallies, *constants], 1),
    ]
    for columns, degree in plans:
        for law in relations(_rows(columns, samples), degree) if counters else ():
            if min(law.columns) < len(counters):
                found.append(op("=", *(_sum(side, columns) for side in (law.left, law.right))))
    return found


def _tallies(atoms: Atoms, tests: Sequence[Relation], sample: Sample) -> Iterator[_Tally]:
    """Of what is false at first, so that no law needs the number of all the processes."""
    bound = {sort: s.Bound("p", NOWHERE) for sort in atoms.domains}
    for test in tests:
        if len(test.sorts) == 1 and test.sorts != (NUMBER,) and test.family is not None:
            (parameter,), formula = test.meaning
            own = bound[test.sorts[0]]
            binder = s.Binder((own,), atoms.domains[test.sorts[0]])
            tally = _Tally(binder, substitute(formula, {parameter: use(own)}), test.family)
            with suppress(InputError):
                if not sample.model.evaluate(_counted([tally]), next(iter(sample.ways))):
                    yield tally


def _counted(tallies: Sequence[_Tally]) -> s.Expr:
    test = one_of([tally.test for tally in tallies])
    return op("Cardinality", s.SetFilter(tallies[0].binder, test, at=NOWHERE))


def _rows(columns: Sequence[s.Expr | _Tally], samples: Sequence[Sample]) -> Iterator[list[int]]:
    exprs = [_counted([each]) if isinstance(each, _Tally) else each for each in columns]
    for sample in samples:
        for state in sample.some(_STATES):
            with suppress(InputError):
                row = [sample.model.evaluate(expr, state) for expr in exprs]
                if len(numbers := [n for n in row if isinstance(n, int)]) == len(row):
                    yield numbers


def _sum(side: Side, columns: Sequence[s.Expr | _Tally]) -> s.Expr:
    def kinship(summand: tuple[int, tuple[int, ...]]) -> Hashable:
        factor, monomial = summand
        column = columns[monomial[0]] if monomial else None
        return factor, column.family if isinstance(column, _Tally) else monomial

    products = []
    for _, group in groupby(side, kinship):
        alike = list(group)
        factor, parts = alike[0][0], [columns[n] for _, monomial in alike for n in monomial]
        tallies = [part for part in parts if isinstance(part, _Tally)]
        factors = [_counted(tallies)] if tallies else [p for p in parts if isinstance(p, s.Expr)]
        products.append(joined("*", [known(factor)] * (factor != 1 or not factors) + factors))
    return joined("+", products or [known(0)])
