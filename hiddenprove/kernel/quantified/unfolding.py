"""Replacing terms by equal ones, and literals by what they imply, with a theory's axioms."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Op, Term, variables
from hiddenprove.logic.theory import Sentence, Theory

Literal = tuple[Term, bool]
Binding = dict[Term, Term]


class Unfoldings:
    """`equations` rewrite. `consequences` are `atom implies ...` and `not atom implies ...`."""

    def __init__(self, theory: Theory) -> None:
        self.signature = theory.signature
        self.axioms = [s for s in theory.axioms.values() if not s.behavioural]
        self.equations: dict[Op, list[Sentence]] = {}
        self.consequences: dict[tuple[Op, bool], list[tuple[Term, Term]]] = {}
        self.conditions: set[Op] = set()
        for axiom in (axiom for axiom in self.axioms if not axiom.nonexec):
            if (literal := self.antecedent(axiom)) is not None:
                atom, sign = literal
                self.consequences.setdefault((atom.op, sign), []).append((atom, axiom.left.args[1]))
            elif axiom.left.op.role is Role.FREE and set(variables(axiom.left)).issuperset(
                variables(axiom.right, *axiom.conditions)
            ):
                self.equations.setdefault(axiom.left.op, []).append(axiom)
                self.conditions.update(condition.op for condition in axiom.conditions)

    def antecedent(self, axiom: Sentence) -> Literal | None:
        if axiom.left.op.role is not Role.IMPLIES or axiom.right is not self.signature.true:
            return None
        premise = axiom.left.args[0]
        atom = premise.args[0] if premise.op.role is Role.NOT else premise
        return (
            (atom, atom is premise) if atom.op.role is Role.FREE and not axiom.conditions else None
        )

    def implied(self, atom: Term, sign: bool) -> Iterator[tuple[Term, Binding]]:
        """Formulas that follow from the literal, for all values of their unbound variables."""
        for pattern, formula in self.consequences.get((atom.op, sign), ()):
            binding: Binding = {}
            if _match(pattern, atom, binding):
                yield formula, binding

    def step(self, term: Term, true: frozenset[Term]) -> tuple[Term, Binding] | None:
        """A right side that equals `term`, by an equation whose conditions are among `true`."""
        for axiom in self.equations.get(term.op, ()):
            binding: Binding = {}
            if _match(axiom.left, term, binding) and all(
                instance(condition, binding) in true for condition in axiom.conditions
            ):
                return axiom.right, binding
        return None

    def evident(self, formula: Term, sign: bool) -> Iterator[Term]:
        """Atoms that are true if `formula` has the value `sign`."""
        role, parts = formula.op.role, formula.args
        if role is Role.NOT:
            yield from self.evident(parts[0], not sign)
        elif role is Role.IMPLIES and not sign:
            yield from (*self.evident(parts[0], True), *self.evident(parts[1], False))
        elif role is Role.AND and sign:
            yield from (atom for part in parts for atom in self.evident(part, True))
        else:
            yield from [formula] if sign else []
            if formula.op not in self.conditions and (found := self.step(formula, frozenset())):
                yield from self.evident(instance(*found), sign)


rules_of = lru_cache(maxsize=4)(Unfoldings)


class Unfolder:
    """Normal forms, given that the atoms in `true` hold."""

    def __init__(self, rules: Unfoldings, true: frozenset[Term]) -> None:
        self._rules, self._true = rules, true
        self._forms: dict[Term, Term] = {}

    def __call__(self, term: Term) -> Term:
        form = self._forms.get(term)
        if form is None:
            form = term.op(*map(self, term.args))
            if found := self._rules.step(form, self._true):
                form = self(instance(*found))
            self._forms[term] = self._forms[form] = form
        return form


def instance(term: Term, binding: Mapping[Term, Term]) -> Term:
    if term.ground or term in binding:
        return binding.get(term, term)
    return term.op(*[instance(argument, binding) for argument in term.args])


def _match(pattern: Term, term: Term, binding: Binding) -> bool:
    if pattern.is_variable:
        return term.sort <= pattern.sort and binding.setdefault(pattern, term) is term
    return (
        pattern.op is term.op
        and len(pattern.args) == len(term.args)
        and all(_match(p, t, binding) for p, t in zip(pattern.args, term.args, strict=True))
    )
