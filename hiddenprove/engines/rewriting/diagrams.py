"""Reduced ordered binary decision diagrams over Boolean terms."""

from __future__ import annotations

from hiddenprove.logic.terms import Term

from .budget import ELEMENTS_PER_STEP, RewriteMeter

FALSE, TRUE = 0, 1


class Diagrams:
    """A formula is the number of its node. Later atoms have higher levels, nearer the root."""

    def __init__(self, meter: RewriteMeter) -> None:
        self.meter = meter
        self.atoms: list[Term] = []
        self.nodes = [(-1, FALSE, FALSE), (-1, TRUE, TRUE)]  # level, if false, if true
        self._levels: dict[Term, int] = {}
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}
        self._monomials = {FALSE: frozenset[int](), TRUE: frozenset({0})}

    def atom(self, term: Term) -> int:
        level = self._levels.setdefault(term, len(self.atoms))
        if level == len(self.atoms):
            self.atoms.append(term)
        return self.node(level, FALSE, TRUE)

    def node(self, level: int, low: int, high: int) -> int:
        if low == high:
            return low
        key = level, low, high
        number = self._numbers.setdefault(key, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(key)
        return number

    def choose(self, test: int, then: int, otherwise: int) -> int:
        if test <= TRUE:
            return then if test else otherwise
        if then == otherwise:
            return then
        if then == TRUE and otherwise == FALSE:
            return test
        key = test, then, otherwise
        result = self._choices.get(key)
        if result is None:
            self.meter.spend()
            a, b, c = self.nodes[test], self.nodes[then], self.nodes[otherwise]
            level = max(a[0], b[0], c[0])
            a = a if a[0] == level else (level, test, test)
            b = b if b[0] == level else (level, then, then)
            c = c if c[0] == level else (level, otherwise, otherwise)
            low, high = self.choose(a[1], b[1], c[1]), self.choose(a[2], b[2], c[2])
            result = self._choices[key] = self.node(level, low, high)
        return result

    def negation(self, formula: int) -> int:
        return self.choose(formula, FALSE, TRUE)

    def xor(self, first: int, second: int) -> int:
        return self.choose(first, self.negation(second), second)

    def monomials(self, formula: int) -> frozenset[int]:
        """The xor/and normal form. Each monomial has one bit for the level of each atom."""
        result = self._monomials.get(formula)
        if result is None:
            level, low, high = self.nodes[formula]
            without, difference = self.monomials(low), self.monomials(self.xor(low, high))
            self.meter.spend(1 + (len(without) + len(difference)) // ELEMENTS_PER_STEP)
            bit = 1 << level
            result = self._monomials[formula] = without.union([m | bit for m in difference])
        return result

    def factors(self, monomial: int) -> list[Term]:
        atoms = []
        while monomial:
            level = monomial.bit_length() - 1
            atoms.append(self.atoms[level])
            monomial ^= 1 << level
        return atoms[::-1]
