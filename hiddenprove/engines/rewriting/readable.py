"""A decision diagram as a person would write it: with and, or, not, implies and iff."""

from __future__ import annotations

from hiddenprove.logic.declarations import CONNECTIVES, Role
from hiddenprove.logic.terms import Term

from .booleans import Booleans, Value
from .diagrams import FALSE, TRUE


class Phrasing:
    def __init__(self, booleans: Booleans) -> None:
        self._booleans = booleans
        self._diagrams = booleans.diagrams
        self._roles = booleans.signature.roles
        self._phrases: dict[Value, Term] = {
            FALSE: booleans.signature.false,
            TRUE: booleans.signature.true,
        }

    def phrase(self, value: Value) -> Term:
        """An equal term, with every formula in it rephrased."""
        phrase = self._phrases.get(value)
        if phrase is None:
            if isinstance(value, int):
                phrase = self._formula(value)
            elif value.op.role in CONNECTIVES and value.sort <= self._booleans.signature.bool:
                phrase = self.phrase(self._booleans.formula(value))
            else:
                phrase = value.op(*[self.phrase(argument) for argument in value.args])
            self._phrases[value] = phrase
        return phrase

    def _formula(self, formula: int) -> Term:
        diagrams, roles = self._diagrams, self._roles
        level, low, high = diagrams.nodes[formula]
        if low <= TRUE and high <= TRUE:
            atom = self.phrase(diagrams.atoms[level])
            return atom if high else roles[Role.NOT](atom)
        conjuncts = self._split(formula, FALSE)
        if len(conjuncts) > 1:
            return self._join(Role.AND, conjuncts)
        disjuncts = self._split(formula, TRUE)
        if len(disjuncts) > 1:
            return self._disjunction(disjuncts)
        test = diagrams.node(level, FALSE, TRUE)
        if low == diagrams.negation(high):
            return roles[Role.IFF](self.phrase(test), self.phrase(high))
        implies = roles[Role.IMPLIES]
        when_true, when_false = self.phrase(high), self.phrase(low)
        if diagrams.choose(high, low, TRUE) == TRUE:
            return roles[Role.AND](when_false, implies(self.phrase(test), when_true))
        other_case = implies(self.phrase(diagrams.negation(test)), when_false)
        if diagrams.choose(low, high, TRUE) == TRUE:
            return roles[Role.AND](when_true, other_case)
        return roles[Role.AND](implies(self.phrase(test), when_true), other_case)

    def _join(self, role: Role, formulas: list[int]) -> Term:
        return self._roles[role](*[self.phrase(formula) for formula in formulas])

    def _disjunction(self, disjuncts: list[int]) -> Term:
        premises = [self._diagrams.negation(d) for d in disjuncts if self._is_negative(d)]
        conclusions = [d for d in disjuncts if not self._is_negative(d)]
        if not premises:
            return self._join(Role.OR, conclusions)
        premise = self._join(Role.AND, premises)
        if not conclusions:
            return self._roles[Role.NOT](premise)
        return self._roles[Role.IMPLIES](premise, self._join(Role.OR, conclusions))

    def _is_negative(self, formula: int) -> bool:
        """Whether it holds when all its atoms are false."""
        while formula > TRUE:
            formula = self._diagrams.nodes[formula][1]
        return formula == TRUE

    def _split(self, formula: int, decisive: int) -> list[int]:
        """Conjuncts (`decisive` is FALSE) or disjuncts (TRUE) that share no atom.

        A part ends at a node through which all paths go that do not end in `decisive`.
        """
        nodes, parts = self._diagrams.nodes, []
        frontier, above = {formula}, []
        while frontier != {TRUE - decisive}:
            self._diagrams.meter.spend(len(frontier))
            top = max(frontier, key=lambda node: nodes[node])
            above.append(top)
            frontier = (frontier | set(nodes[top][1:])) - {top, decisive}
            if len(frontier) == 1:
                images = {decisive: decisive, min(frontier): TRUE - decisive}
                for node in reversed(above):
                    level, low, high = nodes[node]
                    images[node] = self._diagrams.node(level, images[low], images[high])
                parts.append(images[above[0]])
                above = []
        return parts
