"""What a caller can change about rewriting."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from hiddenprove.logic.terms import Op, Term
from hiddenprove.logic.theory import Sentence

if TYPE_CHECKING:
    from .rewriter import Rewriter

# Called wherever the operator's strategy has a 0; by default, once its arguments are normal.
# None leaves the term to the equations. Any other result is reduced further.
Native = Callable[["Rewriter", Term], Term | None]
# Gets the sentence, the redex and its replacement, before the replacement is reduced.
Trace = Callable[[Sentence, Term, Term], None]


def is_observer(op: Op) -> bool:
    return any(rank.declaration.behavioural for rank in op.ranks)


@dataclass(frozen=True, slots=True)
class Options:
    """The defaults reduce as CafeOBJ does.

    `logical` takes only steps that hold in every model: `==` is `=`, a failed sort test stays as
    it is, and neither `otherwise` equations nor `natives` are used. It also knows that different
    literals are unequal, and matches `s N` against positive numerals.

    `natives` evaluates operators of `Role.NATIVE`, by name. `coherent` tells the operators that
    preserve behavioural equality.
    """

    logical: bool = False
    natives: Mapping[str, Native] = field(default_factory=dict)
    coherent: Callable[[Op], bool] = is_observer
