"""Normal forms, by the steps that a proof may take."""

from collections.abc import Callable

from hiddenprove.engines.rewriting import BudgetExceeded
from hiddenprove.engines.rewriting.budget import DEFAULT_BUDGET
from hiddenprove.languages.notation import Fragment
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Claim, Sentence
from hiddenprove.scripts.goals import Goal
from hiddenprove.scripts.workspace import Workspace


def reduce(
    space: Workspace, text: Fragment, goal: Goal | None, say: Callable[[str], None] | None
) -> str:
    """The normal form and its sort, under what `goal` assumes. `say` hears of each rewrite."""

    def trace(sentence: Sentence, redex: Term, result: Term) -> None:
        name = sentence.name if sentence.label or sentence.position else "assumption"
        if say:
            say(f"[{name}] {space.show(redex)} --> {space.show(result)}")

    term = space.notation.term(text, goal.scope if goal else {})
    rewriter = space.rewriter.assuming(map(Claim.fact, goal.sequent.facts if goal else ()))
    rewriter.budget, rewriter.trace = DEFAULT_BUDGET, trace if say else None
    rewriter.forget()
    try:
        result = rewriter.simplify(term)
    except BudgetExceeded as exceeded:
        raise InputError(str(exceeded)) from None
    return f"{space.show(result)} : {result.sort.name}"
