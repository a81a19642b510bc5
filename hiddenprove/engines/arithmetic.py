"""Closing a case with an oracle, and finding which instances and facts it needs."""

from collections.abc import Sequence
from dataclasses import replace

from hiddenprove.kernel import polynomials, smt
from hiddenprove.kernel.certificate import Leaf
from hiddenprove.kernel.closure import Closure
from hiddenprove.kernel.leaves import leaf_closure, leaf_formulas
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.kernel.solver import solve
from hiddenprove.logic.arithmetic import is_number
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term

from .pruning import needed

# Well under the kernel's own limit, so that what search finds is sure to replay.
SEARCH_RLIMIT = smt.RLIMIT // 20


def close_by_arithmetic(sequent: Sequent, leaf: Leaf) -> tuple[Leaf, tuple[Term, ...]] | None:
    """A leaf that the kernel accepts with only the returned facts; None if no oracle closes it.

    Where the closure is enough, the leaf names no oracle. Without numbers, none is asked.
    """
    closure, formulas = leaf_closure(sequent, leaf)
    if closure.contradictory:
        oracle = ""
    elif not any(map(is_number, closure.terms())):
        return None
    elif _is_nonlinear(closure) and polynomials.refutes(leaf_closure(sequent, leaf)[0]):
        oracle = "SymPy"
    elif smt.refutes(closure, formulas, SEARCH_RLIMIT):
        oracle = "Z3"
    else:
        return None
    count = len(leaf.instances)

    def keeping(kept: Sequence[int]) -> tuple[Leaf, tuple[Term, ...]]:
        instances = tuple(leaf.instances[n] for n in kept if n < count)
        facts = tuple(sequent.facts[n - count] for n in kept if n >= count)
        return Leaf(instances, leaf.groupings, oracle), facts

    everything = list(range(count + len(sequent.facts)))
    if oracle == "Z3":
        kept = _unsat_core(sequent, leaf)
        if kept is None or not _closes(sequent, *keeping(kept)):
            kept = None
    if oracle != "Z3" or kept is None:
        kept = needed(everything, lambda some: _closes(sequent, *keeping(some)))
    pruned, facts = keeping(kept)
    if pruned.groupings and _closes(sequent, bare := replace(pruned, groupings=()), facts):
        return bare, facts
    return pruned, facts


def _is_nonlinear(closure: Closure) -> bool:
    return any(
        op.role is Role.MULTIPLY and sum(a.op.role is not Role.LITERAL for a in arguments) > 1
        for op, arguments, _ in closure.applications
    )


def _closes(sequent: Sequent, leaf: Leaf, facts: tuple[Term, ...]) -> bool:
    closure, formulas = leaf_closure(replace(sequent, facts=facts), leaf)
    if leaf.oracle == "Z3":
        return smt.refutes(closure, formulas, SEARCH_RLIMIT)
    return polynomials.refutes(closure) if leaf.oracle else closure.contradictory


def _unsat_core(sequent: Sequent, leaf: Leaf) -> list[int] | None:
    """Indices into the instances followed by the facts."""
    closure, (*optional, negated_goal) = leaf_formulas(sequent, leaf)
    query = smt.Query(closure)
    script = f"{query.text}(assert {query.holds(negated_goal)})"
    minimal = {"core.minimize": True}
    reply = solve(script, 4 * SEARCH_RLIMIT, minimal, list(map(query.holds, optional)))
    return list(reply.core) if reply.verdict == "unsat" else None
