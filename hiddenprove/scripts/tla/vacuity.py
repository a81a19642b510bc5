"""Reasons why a proof may say less than it seems to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hiddenprove.engines.quantified import follows
from hiddenprove.languages.notation import Fragment, Notation
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import Behaviour, unfolded
from hiddenprove.languages.tla.reader import notation_of
from hiddenprove.languages.tla.translation.notation import TranslationNotation
from hiddenprove.languages.tla.translation.properties import invariant
from hiddenprove.languages.tla.translation.system import StateConstructor, TranslatedSystem
from hiddenprove.languages.tla.traversal import reachable
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.terms import Term, variable
from hiddenprove.logic.theory import Theory
from hiddenprove.models.tla.samples import Sample

from .selection import Selection


def idle_actions(
    notation: Notation, invariants: Sequence[Term], sample: Sample | None
) -> Iterator[Diagnostic]:
    """The actions that proved `invariants` disable, and the parts that fire in no sampled step."""
    system = notation.source if isinstance(notation, TranslationNotation) else None
    if system is None:
        return
    sampled = {said.position: said for said in sample.idle_parts()} if sample else {}
    if sample is None and has_no_initial_state(system, notation.theory):
        return  # the results have a caveat
    for action in system.actions:
        is_suspect = sample is None or action.at in sampled
        if is_suspect and _is_disabled(system, notation.theory, action, invariants):
            message = f"action `{action.name}` never fires, whatever the constants"
            sampled[action.at] = Diagnostic("warning", message, action.at)
    yield from sampled.values()


def has_no_initial_state(system: TranslatedSystem, theory: Theory) -> bool:
    return _is_disabled(system, theory, system.initial, ())


def _is_disabled(
    system: TranslatedSystem, theory: Theory, action: StateConstructor, invariants: Sequence[Term]
) -> bool:
    signature = theory.signature
    reached = signature.named[system.reached(system.state).op][0]
    op = signature.named[action.state.op][0]
    state = op(*(variable(f"x'{n}", sort) for n, sort in enumerate(op.ranks[0].arguments)))
    return follows(theory, signature.implication([reached(state)], signature.false), invariants)


def impossible_premise(system: TranslatedSystem, predicate: s.Expr) -> s.Expr | None:
    """The premise of an invariant `P => Q`, perhaps under `\\A`, if one induction denies it."""
    premise = _premise(predicate)
    if premise is None:
        return None
    scratch = TranslatedSystem(system.module, system.behaviour)
    never = invariant(scratch, "never", s.Builtin("~", (premise,), at=premise.at))
    notation = notation_of(scratch)
    formula = notation.condition(Fragment(scratch.draft.text_of(never), premise.at), {})
    return premise if _is_inductive(notation.theory, formula) else None


def never_holds(theory: Theory, formula: Term, invariants: Sequence[Term]) -> bool:
    """Whether the invariants deny it, or one induction does."""
    never = theory.signature.negation(formula)
    return follows(theory, never, invariants) or _is_inductive(theory, never)


def _is_inductive(theory: Theory, never: Term) -> bool:
    return Selection(theory, {"never": never}, ["never"], effort=1).plan("never") is not None


def stray_fairness(behaviour: Behaviour) -> Iterator[s.Fairness]:
    """Each whose action has a prime that the next-state relation lacks."""

    def primes(action: s.Expr) -> set[s.Expr]:
        return {e for e in reachable(action) if isinstance(e, s.Builtin) and e.name == "'"}

    known = primes(behaviour.next)
    for part in (each for formula in behaviour.fairness for each in reachable(formula)):
        if isinstance(part, s.Fairness) and not primes(part.action) <= known:
            yield part


def _premise(predicate: s.Expr) -> s.Expr | None:
    match opened := unfolded(predicate):
        case s.Builtin("=>", (_, s.Literal(False))):
            return None  # it says just that the premise never holds
        case s.Builtin("=>", (premise, _)):
            return premise
        case s.Forall(binders, body) if inner := _premise(body):
            return s.Exists(binders, inner, at=inner.at)
        case s.Let(_, body) if inner := _premise(body):
            return replace(opened, body=inner)
    return None
