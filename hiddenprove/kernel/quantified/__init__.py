"""The Z3 oracle for leaves that need quantifiers. It may use every axiom of the theory.

The query is equivalent to part of what the leaf asserts. Triggers, weights, the choice of axioms
and the solver's settings decide whether Z3 finds a contradiction, and cannot make one.
"""

from collections.abc import Container, Sequence
from hashlib import sha256

from hiddenprove.kernel import smt
from hiddenprove.kernel.certificate import Leaf, Rejected
from hiddenprove.kernel.leaves import require_in_scope
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.theory import Claim, Theory

from .query import Problem

ORACLE = "Z3 with quantifiers"
_MATCHING = "(set-option :auto_config false)(set-option :smt.mbqi false)"
_DEPTH = "(set-option :smt.qi.eager_threshold {})(set-option :smt.qi.lazy_threshold {})"
# Settings and their rlimit. Shallow instances go first, since deep ones multiply.
ATTEMPTS = (
    (_MATCHING + _DEPTH.format(7, 11), 1_500_000),
    (_MATCHING + _DEPTH.format(12, 20), 3_000_000),
    (_MATCHING + _DEPTH.format(4, 16) + "(set-option :smt.random_seed 1)", 10_000_000),
    (_DEPTH.format(8, 14) + "(set-option :smt.random_seed 2)", 5_000_000),
)
_unsatisfiable: set[bytes] = set()  # so that checking a proof just found costs little


def solve(script: str, rlimit: int) -> list[str]:
    """Z3's settings are global, so they must not outlast the query."""
    import z3  # type: ignore[import-untyped]

    z3.reset_params()
    z3.set_param("warning", False)
    try:
        return smt.solve(script, rlimit)
    finally:
        z3.reset_params()


def unsatisfiable(query: str, attempts: Sequence[tuple[str, int]] = ATTEMPTS) -> bool:
    key = sha256(query.encode()).digest()
    if key not in _unsatisfiable:
        if all(solve(f"{how}{query}(check-sat)", limit) != ["unsat"] for how, limit in attempts):
            return False
        _unsatisfiable.add(key)
    return True


def check_leaf(theory: Theory, sequent: Sequent, leaf: Leaf, axioms: Container[Claim]) -> None:
    require_in_scope(sequent, leaf, axioms)
    try:
        problem = Problem(theory, sequent, leaf.instances)
        closed = all(unsatisfiable(problem.query(case)) for case in problem.cases())
    except RecursionError:
        raise Rejected("unfolding the equations does not end") from None
    if not closed:
        raise Rejected("Z3 does not close a leaf from the axioms and the claims that it cites")
