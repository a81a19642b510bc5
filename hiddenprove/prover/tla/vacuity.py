"""Reasons why a proof may say less than it seems to."""

from collections.abc import Iterator, Sequence

from hiddenprove.engines.quantified import follows
from hiddenprove.languages.notation import Notation
from hiddenprove.languages.tla.translation.notation import TranslationNotation
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.terms import Term, variable

from .samples import Sample


def idle_actions(
    notation: Notation, invariants: Sequence[Term], sample: Sample | None
) -> Iterator[Diagnostic]:
    """The actions that proved `invariants` disable, and the parts that fire in no sampled step."""
    system = notation.source if isinstance(notation, TranslationNotation) else None
    if system is None:
        return
    signature = notation.theory.signature
    sampled = {said.position: said for said in sample.idle_parts()} if sample else {}
    reached = signature.named[system.reached(system.state).op][0]
    suspects = [action for action in system.actions if not sample or action.at in sampled]
    for action in suspects if sample else (system.initial, *suspects):
        op = signature.named[action.state.op][0]
        state = op(*(variable(f"x'{n}", sort) for n, sort in enumerate(op.ranks[0].arguments)))
        never = signature.implication([reached(state)], signature.false)
        if follows(notation.theory, never, invariants if action is not system.initial else ()):
            message = f"action `{action.name}` never fires, whatever the constants"
            if action is system.initial:
                yield Diagnostic(
                    "warning", "no state is initial, so every property holds", action.at
                )
                return
            sampled[action.at] = Diagnostic("warning", message, action.at)
    yield from sampled.values()
