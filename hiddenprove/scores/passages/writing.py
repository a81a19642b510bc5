"""Cases as passages that CafeOBJ can read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain, count

from hiddenprove.engines.rewriting.assumptions import directed
from hiddenprove.languages.cafeobj.printing import CafePrinter
from hiddenprove.languages.cafeobj.syntax import DIALECT
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, substitute, subterms, variable, variables
from hiddenprove.logic.theory import Claim, Theory

Equation = tuple[Term, Term]


class PassageWriter:
    """Writes variables as constants, under names that mean nothing else."""

    def __init__(self, theory: Theory, home: str) -> None:
        self.signature = theory.signature
        self.printer = CafePrinter(Grammar(theory.signature, DIALECT, home))
        names = theory.signature.named
        self._taken = {*theory.variables, *(word for name in names for word in name.split("_"))}

    def constants(self, terms: Sequence[Term], wanted: Mapping[Term, str]) -> dict[Term, Term]:
        """`wanted` holds names that a passage nearby has used, which are therefore safe."""
        found: dict[Term, Term] = {}
        used: set[str] = set()
        for own in sorted(variables(*terms), key=lambda own: own not in wanted):
            stem = own.op.name.lower() if own.op.name.isalnum() else "x"
            numbered = (f"{stem.rstrip('0123456789')}{n}" for n in count(1))
            free = (name for name in chain([stem], numbered) if name not in self._taken)
            names = chain([wanted[own]] if own in wanted else [], free)
            used.add(name := next(name for name in names if name not in used))
            found[own] = variable(name, own.sort)
        return found

    def passage(
        self,
        module: str,
        equations: Sequence[Equation],
        premises: Sequence[Term],
        goal: Term,
        wanted: Mapping[Term, str] | None = None,
    ) -> str:
        names = self.constants([goal, *premises, *chain(*equations)], wanted or {})
        by_sort: dict[str, list[str]] = {}
        for constant in names.values():
            by_sort.setdefault(self.printer.sort(constant.sort), []).append(constant.op.name)

        def show(term: Term) -> str:
            return self.printer.operand(substitute(term, names))

        lines = [
            f"op{'s' * (len(own) > 1)} {' '.join(own)} : -> {sort}" for sort, own in by_sort.items()
        ]
        lines += [f"eq {show(left)} = {show(right)}" for left, right in equations]
        lines.append("red " + " implies ".join(map(show, [*premises, goal])))
        return "\n".join([f"open {module} .", *(f"  {line} ." for line in lines), "close"])

    def equation(self, fact: Term) -> Equation:
        """The fact, directed towards constructors."""
        signature = self.signature
        if fact.op.role is Role.NOT:
            return fact.args[0], signature.false
        if fact.op.role is not Role.EQUAL:
            return fact, signature.true
        (sentence,) = directed(signature, Claim.fact(fact))
        left, right = sentence.left, sentence.right
        raises_sort = left.sort <= right.sort and not right.sort <= left.sort
        return (right, left) if raises_sort and right not in subterms(left) else (left, right)
