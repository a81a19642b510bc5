"""Invariants of an equational machine, as the learner finds them in small instances."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import cast

from hiddenprove.engines.circuits.gates import OFF, Gate
from hiddenprove.engines.circuits.systems import BitSystem
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.quantifiers import exists, opposite
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, substitute, subterms, variables
from hiddenprove.models.equational.circuit import MachineCircuit
from hiddenprove.models.equational.definitions import Definitions
from hiddenprove.models.equational.machines import Machine
from hiddenprove.models.equational.samples import Samples
from hiddenprove.models.equational.small_values import TooMany
from hiddenprove.models.equational.validation import respects_constraints
from hiddenprove.search.learning.clauses import (
    Clause,
    OneOf,
    Relation,
    Signed,
    Witnessed,
)
from hiddenprove.search.learning.instances import Elements, Instance
from hiddenprove.search.learning.rounds import Learning
from hiddenprove.search.lexicon import Lexicon

from .numeric_laws import numeric_laws
from .state_atoms import Atom, StateAtoms

# (size, seed, outsiders). Seeds give an open constant different values, if there is one.
_PLANS = ((2, 3, 0), (3, 4, 2), (3, 2, 0), (3, 3, 0), (4, 4, 0))
_ENCODING_STEPS = 900_000
_MOST_ELEMENTS = 8


class LearntInvariants:
    """`claims` has the goal, and then lemmas that are stated or proved; all about `state`."""

    def __init__(
        self,
        lexicon: Lexicon,
        samples: Samples,
        state: Term,
        claims: Sequence[Term],
        progress: Callable[[str], None],
    ) -> None:
        self._lexicon, self._signature, self._state = lexicon, lexicon.signature, state
        self._samples, self._claims, self._progress = samples, claims, progress
        self._machine = next((m for m in samples.machines if m.sort is state.sort), None)

    def laws(self) -> list[Term]:
        if self._machine is None:
            return []
        atoms = StateAtoms(self._lexicon, self._machine, self._state, self._claims, lambda _: False)
        return list(numeric_laws(self._samples, self._state, atoms.terms))

    def lemmas(self, laws: Sequence[Term]) -> Iterator[list[Term]]:
        """Sets of lemmas, each enough for the goal in small instances. `laws` may be among them."""
        self._progress("encoding small instances")
        if self._machine is None or not (encoded := list(self._encoded(self._machine))):
            return
        is_small = partial(_is_small, encoded[:2][-1][0])
        self._atoms = StateAtoms(self._lexicon, self._machine, self._state, self._claims, is_small)
        relations = [Relation(repr(law), (), Atom((), law)) for law in laws]
        relations += self._atoms.relations()
        goal, *given = map(self._clause, self._claims)
        instances = [self._instance(*each) for each in encoded]
        learning = Learning(instances, relations, goal, given, self._progress, nested=False)
        with suppress(TooMany):
            yield from ([self._formula(c) for c in clauses] for clauses in learning.lemmas())

    def _encoded(self, machine: Machine) -> Iterator[tuple[MachineCircuit, BitSystem]]:
        settled: set[int] = set()
        definitions = Definitions(self._lexicon.theory, finite=True)
        for size, seed, outsiders in _PLANS:
            if size in settled:
                continue
            circuit, system = MachineCircuit(definitions, size, seed, machine, outsiders), None
            with suppress(TooMany), Budget(_ENCODING_STEPS):
                system = circuit.system() if respects_constraints(circuit) else None
            if system is not None and system.initial != OFF and not circuit.broken:
                yield circuit, system
            elif not circuit.choices:
                return
            settled.update(() if circuit.choices else [size])

    def _clause(self, claim: Term) -> Clause:
        own = tuple(unknown for unknown in variables(claim) if unknown is not self._state)
        self._atoms.sorts.update((each.sort.name, each.sort) for each in own)
        relation = Relation("stated", tuple(each.sort.name for each in own), Atom(own, claim))
        return Clause((Signed(relation, relation.variables, False),))

    def _instance(self, circuit: MachineCircuit, system: BitSystem) -> Instance:
        sorts = self._atoms.sorts.items()
        elements = {n: circuit.inside(s) if _is_small(circuit, s) else [] for n, s in sorts}
        chosen = [term for (_, given), value in circuit.choices.items() for term in (*given, value)]
        special = set(subterms(*chosen))
        symmetric = [n for n, own in elements.items() if all(e.is_variable for e in own)]
        symmetric = [name for name in symmetric if special.isdisjoint(elements[name])]
        return Instance(system, elements, partial(self._gate, circuit), symmetric)

    def _gate(self, circuit: MachineCircuit, relation: Relation, arguments: Elements) -> Gate:
        parameters, formula = relation.meaning
        values = dict(zip(parameters, cast("Sequence[Term]", arguments), strict=True))
        return circuit.truth(formula, {**values, self._state: circuit.state})

    def _formula(self, clause: Clause) -> Term:
        signature, namer = self._signature, Namer(self._lexicon.theory, [self._state])
        clause = clause.flattened()
        names = {each: namer.fresh(self._atoms.sorts[each.sort]) for each in clause.variables}

        def atom(relation: Relation, arguments: Sequence[Term]) -> Term:
            match relation.meaning:
                case Atom(unknowns, formula):
                    return substitute(formula, dict(zip(unknowns, arguments, strict=True)))
                case Witnessed(parameters, bound, body):
                    inner = {each: namer.fresh(self._atoms.sorts[each.sort]) for each in bound}
                    known = inner | dict(zip(parameters, arguments, strict=True))
                    parts = ((atom(r, [known[a] for a in given]), sign) for r, given, sign in body)
                    found = signature.roles[Role.AND](
                        *(part if sign else opposite(signature, part) for part, sign in parts)
                    )
                    for each in inner.values():
                        found = exists(signature, each, found)
                    return found
                case OneOf(members):
                    return self._lexicon.any_label([atom(each, arguments) for each in members])
            return signature.equal(*arguments)

        atoms = [(atom(r, [names[a] for a in given]), sign) for r, given, sign in clause.never]
        atoms = [(a.args[0], not sign) if a.op.role is Role.NOT else (a, sign) for a, sign in atoms]
        return self._lexicon.denial(atoms, [self._state])


def _is_small(circuit: MachineCircuit, sort: Sort) -> bool:
    with suppress(TooMany):
        return 0 < len(circuit.small.of(sort)) <= _MOST_ELEMENTS + circuit.size
    return False
