"""`cbred`: an equation between hidden states, by circular coinduction."""

from __future__ import annotations

from hiddenprove.admission import inspect
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.checker import certify, joint_goal
from hiddenprove.languages.cafeobj.syntax import SAME_BEHAVIOUR
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term
from hiddenprove.scripts.coinduction import coinduction
from hiddenprove.scripts.goals import Goal

from .context import CitpContext


def by_coinduction(context: CitpContext, equation: Term) -> bool:
    """True only if the kernel accepts a proof."""
    op, space = equation.op, context.space
    if op.role not in (Role.EQUAL, Role.SAME) and op.declaration != SAME_BEHAVIOUR:
        return False
    left, right = map(context.moved, equation.args)
    if not (left and right and left.sort.kind.hidden):
        return False
    if (findings := inspect(space.notation)).inconsistency or findings.conflict:
        return False
    space.extent, space.closing = None, True
    formulas = [context.signature.agree(left, right)]
    root = Goal(joint_goal(context.theory, formulas), theorem="cbred")
    try:
        for case in coinduction(space, root):
            space.close(case, 0, splitting=True)
        proof = root.proof()
        return proof is not None and certify(context.theory, formulas, proof)[0].proved
    except Rejected:
        return False
