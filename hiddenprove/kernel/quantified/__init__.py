"""The Z3 oracle for leaves that need quantifiers. It may use every axiom of the theory.

The query is equivalent to part of what the leaf asserts. Triggers, weights, the choice of axioms
and the solver's settings decide whether Z3 finds a contradiction, and cannot make one.
"""

from collections.abc import Callable, Container, Sequence
from functools import partial
from hashlib import sha256
from typing import NamedTuple

from hiddenprove.kernel.certificate import Leaf, Rejected
from hiddenprove.kernel.leaves import require_in_scope
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.kernel.solver import TOO_SLOW, Reply, solve
from hiddenprove.logic.theory import Claim, Theory

from .query import Problem

ORACLE = "Z3 with quantifiers"


class SolverSettings(NamedTuple):
    """Instances are made at once to the depth `eager`, and when all else fails to `lazy`."""

    eager: int
    lazy: int
    rlimit: int
    guesses: int = 0  # rounds of model-based instantiation, which hardly count against `rlimit`
    focused: bool = False  # split only on what the goal makes relevant


ATTEMPTS = (
    SolverSettings(10, 20, 1_500_000),
    SolverSettings(4, 12, 1_500_000),  # where deep instances multiply
    SolverSettings(5, 10, 500_000, guesses=2),
    SolverSettings(8, 12, 2_000_000, focused=True),  # where each witness suggests further ones
    SolverSettings(3, 10, 5_000_000, focused=True),  # for an action with many branches
    SolverSettings(6, 16, 10_000_000),
)
_replies: dict[
    bytes, dict[SolverSettings, Reply]
] = {}  # so that checking a proof just found costs little


def ask(script: str, attempt: SolverSettings, optional: Sequence[str] = ()) -> Reply:
    settings: dict[str, bool | int | float] = {
        "auto_config": False,
        "smt.mbqi": attempt.guesses > 0,
        "smt.mbqi.max_iterations": attempt.guesses,
        "smt.qi.eager_threshold": float(attempt.eager),
        "smt.qi.lazy_threshold": float(attempt.lazy),
        "smt.case_split": 3 if attempt.focused else 1,
    }
    return solve(script, attempt.rlimit, settings, optional)


def decide(query: str, attempts: Sequence[SolverSettings] = ATTEMPTS) -> Reply:
    """`unsat` if any attempt says so; otherwise what the last one says."""
    known = _replies.setdefault(sha256(query.encode()).digest(), {})
    reply = next((r for r in known.values() if r.verdict == "unsat"), Reply("unknown"))
    for attempt in attempts:
        if reply.verdict != "unsat":
            reply = known.get(attempt) or ask(query, attempt)
            if reply.reason != TOO_SLOW:  # on a machine that is less busy, it may succeed
                known[attempt] = reply
    return reply


def unsatisfiable(query: str, attempts: Sequence[SolverSettings] = ATTEMPTS) -> bool:
    return decide(query, attempts).verdict == "unsat"


def checker(theory: Theory) -> Callable[[Sequent, Leaf, Container[Claim]], None]:
    return partial(_check_leaf, theory)


def _check_leaf(theory: Theory, sequent: Sequent, leaf: Leaf, axioms: Container[Claim]) -> None:
    require_in_scope(sequent, leaf, axioms)
    try:
        problem = Problem(theory, sequent, leaf.instances)
        closed = all(unsatisfiable(problem.query(case)) for case in problem.cases())
    except RecursionError:
        raise Rejected("unfolding the equations does not end") from None
    if not closed:
        raise Rejected("Z3 does not close a leaf from the axioms and the claims that it cites")
