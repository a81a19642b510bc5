"""Learning invariants from counterexamples to induction, in any language.

A language brings `Relation`s over sorts, `Structure`s that evaluate them in sampled states, and a
`Teacher` that tries one case of an induction. The `Learner` does the rest: the `Separator` finds
short clauses that hold in the samples and fail in a counterexample, and the `InductiveSet` keeps
those that the goal's proof rests on. Each of the three can be used alone.
"""

from hiddenprove.engines.inductive import Closed, InductiveSet

from .clauses import Clause, Placeholder, Relation, Signed, Witnessed, equality, existential
from .learner import Breach, Learner, Teacher
from .separation import Breadth, Diagram, Separator
from .tables import Structure, TruthTable

__all__ = [
    "Breach",
    "Breadth",
    "Clause",
    "Closed",
    "Diagram",
    "InductiveSet",
    "Learner",
    "Placeholder",
    "Relation",
    "Separator",
    "Signed",
    "Structure",
    "Teacher",
    "TruthTable",
    "Witnessed",
    "equality",
    "existential",
]
