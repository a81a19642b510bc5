"""What is worth saying about a case in which the search got stuck."""

from hiddenprove.engines.egraph import Stuck
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.declarations import EQUALITIES
from hiddenprove.logic.terms import Op


def confused_constructors(stuck: Stuck) -> tuple[Op, Op] | None:
    """Two constructors that the case compares, though nothing says that they differ."""
    graph = stuck.branch.graph
    compared = [graph.members[root] for root in dict.fromkeys(graph.root.values())]
    if stuck.sequent.goal.op.role in EQUALITIES:
        compared.append(stuck.sequent.goal.args)
    for terms in compared:
        sorts = [term.sort.declaration for term in terms]
        ops = list(dict.fromkeys(t.op for t in terms if t.op.marked_constructor and not t.args))
        if len(ops) > 1 and not any(sort.exhaustive or sort.builtin for sort in sorts):
            return ops[0], ops[1]
    return None


def before_unrolling(stuck: Stuck) -> Sequent | None:
    """The case before it took a recursive value apart, if it went on to take the parts apart."""
    opened = [term for term, _ in stuck.branch.constructed]
    again = [term.sort.kind for term in opened if stuck.branch.depth.get(term)]
    first = next((term for term in opened if term.sort.kind in again), None)
    return None if first is None else stuck.before_splitting(first)
