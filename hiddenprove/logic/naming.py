"""Names for new constants, in the style of the module's own variables."""

from collections.abc import Iterable
from itertools import count

from .sorts import Sort
from .terms import Term, variable
from .theory import Theory


class Namer:
    """Never gives a name twice, nor one of `taken`, nor an operator's."""

    def __init__(self, theory: Theory, taken: Iterable[Term] = ()) -> None:
        self._theory = theory
        self._used = {term.op.name for term in taken}

    def fresh(self, sort: Sort) -> Term:
        """One of the module's variables of this sort, if any is left."""
        for name, declared in self._theory.variables.items():
            if declared.sort is sort and name not in self._used:
                return self.named(name, sort)
        return self.numbered(sort)

    def numbered(self, sort: Sort) -> Term:
        declared = self._theory.variables
        like = next((name for name, v in declared.items() if v.sort is sort), None)
        stem = like or next((letter.upper() for letter in sort.name if letter.isalpha()), "X")
        names = (f"{stem.rstrip('0123456789')}{number}" for number in count(1))
        taken = self._used, declared, self._theory.signature.named
        return self.named(next(n for n in names if not any(n in t for t in taken)), sort)

    def named(self, name: str, sort: Sort) -> Term:
        self._used.add(name)
        return variable(name, sort)


def spoken(unknown: Term) -> str:
    """How a step names a variable. One that a sentence leaves implicit goes by its sort."""
    implicit = unknown.op.name == f"#{unknown.sort.name}"
    return unknown.sort.name if implicit else unknown.op.name
