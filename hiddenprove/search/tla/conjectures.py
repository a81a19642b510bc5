"""Lemmas for an invariant of a TLA+ module, as the learner finds them in small instances."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import cast

from hiddenprove.engines.circuits.gates import OFF, Gate
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import Behaviour, Conjuncts
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.models.equational import Counterexample
from hiddenprove.models.tla.bounding import bounded
from hiddenprove.models.tla.constants import Constants, instances
from hiddenprove.models.tla.evaluation.values import Value
from hiddenprove.models.tla.samples import Sample
from hiddenprove.models.tla.symbolic import kinds as k
from hiddenprove.models.tla.symbolic.expressions import Syntax
from hiddenprove.models.tla.symbolic.runs import bounded_run
from hiddenprove.models.tla.symbolic.system import Encoding
from hiddenprove.models.tla.symbolic.values import NoCircuit
from hiddenprove.search.learning.clauses import Clause, Relation
from hiddenprove.search.learning.instances import Elements, Instance
from hiddenprove.search.learning.rounds import Learning, asserting

from .atoms import NUMBER, Atoms
from .counting import numeric_laws
from .formulas import Atom, Formulas, op, typings, use
from .wording import Unwritable, Wording

_ENCODING_STEPS, _LARGE_ENCODING_STEPS = 1_500_000, 120_000
_LARGE_SIZES = (5, 4)  # two of three, and three of four, are both all but one
_TYPED_STATES = 3_000


class Conjectures:
    """`samples` go from small instances to large. `stated` are lemmas that may be of use."""

    def __init__(
        self,
        samples: Sequence[Sample],
        behaviour: Behaviour,
        goal: Conjuncts,
        stated: Sequence[s.Expr],
        progress: Callable[[str], None],
    ) -> None:
        self._small, self._progress = [sample.meanings for sample in samples], progress
        self._encodings: dict[Constants, Encoding] = {}
        self._module, self._steps = samples[0].model.module, goal.steps
        self._claims = [op("/\\", *goal.always), *stated]
        self._syntax, self._wording = Syntax(), Wording(self._module)
        self._behaviour = replace(
            behaviour, init=bounded(behaviour.init), next=bounded(behaviour.next)
        )
        roots = [behaviour.next, behaviour.init, *self._claims, *goal.steps]
        inference = k.Inference([sample.model for sample in samples], roots, self._syntax)
        states = [sample.some(_TYPED_STATES) for sample in samples]
        self._kinds = {
            variable: inference.kind([frozenset(state[place] for state in own) for own in states])
            for place, variable in enumerate(self._module.variables)
        }
        self._atoms = Atoms(inference, self._kinds, roots, self._syntax, self._wording)
        self._relations = self._atoms.relations()
        self._laws = numeric_laws(self._atoms, self._relations, samples)
        self._learning: Learning | None = None
        self._clauses: dict[str, Clause] = {}

    def types(self) -> list[str]:
        """What each variable holds, which a proof about untyped values seldom does without."""
        kinds = self._kinds.items()
        return self._texts([each for x, kind in kinds for each in typings(use(x), kind)])

    def lemmas(self) -> Iterator[list[str]]:
        """Sets of lemmas to try, one after another."""
        laws = [r for law in self._laws for r in self._atoms.relation(law)]
        found = self._instances()
        if found:
            goal, *given = (asserting(Relation("stated", (), Atom((), c))) for c in self._claims)
            self._learning = Learning(found, laws + self._relations, goal, given, self._progress)
            yield from map(self._written, self._learning.lemmas())

    def counterexample(self) -> Counterexample | None:
        """After `lemmas`: a run in one of the instances, which may be larger than any sampled."""
        for constants, encoding in self._encodings.items():
            if trace := bounded_run(encoding, self._behaviour, self._claims[0]):
                return Counterexample(constants.condition and f"false{constants.condition}", trace)
        return None

    def doubt(self, lemma: str) -> None:
        if self._learning and lemma in self._clauses:
            self._learning.doubt(self._clauses[lemma])

    def laws(self) -> list[str]:
        """Equations among numbers that the samples bear out."""
        return self._texts(self._laws)

    def established(self) -> list[str]:
        return self._written(self._learning.established()) if self._learning else []

    def _written(self, clauses: Sequence[Clause]) -> list[str]:
        formulas = Formulas(self._atoms.domains)
        texts = {text: c for c in clauses for text in self._texts([formulas.of_clause(c)])}
        self._clauses.update(texts)
        return list(texts)

    def _texts(self, formulas: Sequence[s.Expr]) -> list[str]:
        texts = []
        for formula in formulas:
            with suppress(Unwritable):
                texts.append(self._wording(formula))
        return list(dict.fromkeys(texts))

    def _instances(self) -> list[Instance]:
        self._progress("encoding small instances")
        found = list(filter(None, (self._encoded(c, _ENCODING_STEPS) for c in self._small)))
        if found and self._module.constants:
            large = (c for size in _LARGE_SIZES for c in islice(instances(self._module, size), 1))
            encoded = (self._encoded(each, _LARGE_ENCODING_STEPS) for each in large)
            found += islice(filter(None, encoded), 1)
        return found

    def _encoded(self, constants: Constants, steps: int) -> Instance | None:
        with suppress(NoCircuit, InputError), Budget(steps):
            encoding = Encoding(
                constants.model, self._behaviour, self._kinds, self._syntax, self._steps
            )
            encoding.evaluator.truth(self._claims[0], encoding.state)
            inner = (part for kind in self._kinds.values() for part in k.parts(kind))
            numbers = k.AnyOf(tuple(part for part in inner if isinstance(part, k.Numbers)))
            elements = {
                sort: encoding.values(numbers if sort == NUMBER else k.Within(domain))
                for sort, domain in self._atoms.domains.items()
            }
            self._encodings[constants] = encoding
            return Instance(encoding.system, elements, partial(_gate, encoding))
        return None


def _gate(encoding: Encoding, relation: Relation, arguments: Elements) -> Gate:
    parameters, formula = relation.meaning
    scope = encoding.state.where(zip(parameters, cast("Sequence[Value]", arguments), strict=True))
    try:
        return encoding.evaluator.truth(formula, scope)
    except (NoCircuit, InputError):
        return OFF  # and a relation that is never true is left out
