"""The search predicates, such as `S =(*,1)=>+ T suchThat C`."""

from __future__ import annotations

from collections.abc import Iterator

from hiddenprove.engines.rewriting import Rewriter, matches
from hiddenprove.languages.cafeobj.syntax import SearchPredicate
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, substitute, variables


def search(shape: SearchPredicate, rewriter: Rewriter, term: Term) -> Term:
    """Whether some reachable state is a solution. Only the first is looked for."""
    start, pattern, *rest = term.args
    clauses = dict(zip(shape.clauses, rest, strict=True))
    signature = rewriter.signature
    test, fixed = clauses.get("suchThat", signature.true), variables(start)
    for state, condition in _candidates(shape, rewriter, start, clauses):
        for bindings in matches(pattern, state, fixed):
            if "if" in clauses:
                bindings = {**bindings, clauses["if"]: condition}
            if rewriter.normalize(substitute(test, bindings)) is signature.true:
                return signature.true
    return signature.false


def _candidates(
    shape: SearchPredicate, rewriter: Rewriter, start: Term, clauses: dict[str, Term]
) -> Iterator[tuple[Term, Term]]:
    """States in breadth-first order, each with the unchecked condition of the step to it."""
    true, conjunction = rewriter.signature.true, rewriter.signature.roles[Role.AND]
    level = [rewriter.normalize(start)]
    seen, depth = dict.fromkeys(level), 0
    if shape.mode == "*":
        yield level[0], true
    while level and (shape.depth is None or depth < shape.depth + (shape.mode == "!")):
        following = []
        for state in level:
            steps = rewriter.successors(state, checked="if" not in clauses)
            if shape.mode == "!" and not steps:
                yield state, true
            for step in steps:
                if shape.mode != "!":
                    yield step.result, conjunction(*step.conditions) if step.conditions else true
                if not _is_seen(step.result, seen, rewriter, clauses.get("withStateEq")):
                    seen[step.result] = None
                    following.append(step.result)
        level, depth = following, depth + 1


def _is_seen(state: Term, seen: dict[Term, None], rewriter: Rewriter, same: Term | None) -> bool:
    if state in seen or same is None:
        return state in seen
    return any(
        rewriter.normalize(substitute(same, dict(zip(variables(same), (state, old), strict=False))))
        is rewriter.signature.true
        for old in seen
    )
