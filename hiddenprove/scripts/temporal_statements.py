"""Reads `P ~> Q` with the fairness that it assumes, and `some action is enabled`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from hiddenprove.kernel.liveness import action_shapes
from hiddenprove.kernel.rejection import Rejected
from hiddenprove.languages.fragments import cut, part, pieces
from hiddenprove.languages.notation import Fragment, Notation
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.actions import Action, Fairness
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.quantifiers import exists, opposite
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.states import is_state_sort
from hiddenprove.logic.temporal import FairStep, LeadsTo, all_of, any_of
from hiddenprove.logic.terms import Term, substitute, variable, variables
from hiddenprove.logic.theory import Theory

_ARROW = "~>"
_NO_DEADLOCK = ["some", "action", "is", "enabled"]
_FAIR = re.compile(r"(strongly\s+)?fair\s+")


def read_temporal(notation: Notation, text: Fragment) -> Term | None:
    """None if the text is an ordinary sentence."""
    theory, signature = notation.theory, notation.theory.signature
    if text.text.split() == _NO_DEADLOCK:
        return _some_action_is_enabled(theory, text)
    before, after = (text, None) if f"_{_ARROW}_" in signature.named else cut(text, _ARROW)
    if after is None:
        return None
    after, assumed = cut(after, "assuming")
    sentence, binder = notation.sentence(before, {})
    premise = sentence.claim(signature).formula
    scope = {each.op.name: each for each in (*binder, *variables(premise))}
    outcome = signature.holds(notation.condition(after, scope))
    states = [each for each in variables(premise, outcome) if is_state_sort(signature, each.sort)]
    if len(states) != 1:
        raise InputError(
            f"both sides of `~>` must speak of one state, not {len(states)}", text.position
        )
    for stray in (each for each in variables(outcome) if each not in (*scope.values(), *states)):
        message = (
            f"`{stray.op.name}` stands only after `~>`: bind it there with `∃`, or before with `∀`"
        )
        raise InputError(message, after.position)
    actions = {each.op.name: each for each in actions_of(theory, states[0].sort, text)}
    for action in list(_assumed(notation, assumed, actions)) if assumed else ():
        actions[action.op.name] = action
    owed = (
        FairStep(own.state, own.call, own.guard, signature.true, own.fairness is Fairness.STRONG)
        for own in actions.values()
        if own.fairness is not Fairness.NONE
    )
    return LeadsTo(states[0], premise, outcome, tuple(owed)).formula(signature)


def _assumed(notation: Notation, text: Fragment, actions: dict[str, Action]) -> Iterator[Action]:
    """`fair a, b, strongly fair c(S, X) when GUARD`: a word holds until the next."""
    fairness, theory = None, notation.theory
    for entry in pieces(text, ","):
        if word := _FAIR.match(entry.text):
            fairness = Fairness.STRONG if word[1] else Fairness.WEAK
        if fairness is None:
            raise InputError("expected `fair ACTION` or `strongly fair ACTION`", entry.position)
        call, guard = cut(part(entry, word.end() if word else 0), "when")
        name = call.text.partition("(")[0].strip()
        if name not in actions:
            raise InputError(unknown("action", name, actions), call.position)
        action = _guarded(notation, call, guard) if guard else actions[name]
        if guard is None and call.text != name:
            raise InputError(f"name `{name}` without its arguments, or add `when`", call.position)
        declared = actions[name].fairness
        is_weaker = (declared, fairness) == (Fairness.STRONG, Fairness.WEAK)
        if is_weaker or (guard and declared is not Fairness.NONE):
            message = f"this would take the place of the fairness that `{name}` is declared with"
            raise InputError(message, call.position)
        if fairness is Fairness.STRONG and _lacks_guard(theory, action):
            message = f"no equation says when `{name}` does nothing, so strong fairness needs"
            raise InputError(f"{message} `{name}(S, ...) when GUARD`", call.position)
        yield replace(action, fairness=fairness)


def _lacks_guard(theory: Theory, action: Action) -> bool:
    """Equations define it, and none says when it does nothing."""
    return action.guard is theory.signature.true and action not in theory.actions


def _guarded(notation: Notation, call: Fragment, guard: Fragment) -> Action:
    term = notation.term(call, {})
    if variables(term) != term.args:
        raise InputError("the arguments of a fair action are different variables", call.position)
    condition = notation.condition(guard, {each.op.name: each for each in term.args})
    for stray in (each for each in variables(condition) if each not in term.args):
        raise InputError(f"`{stray.op.name}` is no argument of `{call.text}`", guard.position)
    return Action(term, notation.theory.signature.holds(condition))


def actions_of(theory: Theory, sort: Sort, text: Fragment) -> Iterator[Action]:
    """One that equations define is enabled unless an equation says that it changes nothing."""
    signature, declared = theory.signature, {action.op: action for action in theory.actions}
    try:
        shapes = action_shapes(signature, sort)
    except Rejected as refusal:
        raise InputError(str(refusal), text.position) from None
    for shape in shapes:
        if shape.smaller != (0,):
            raise InputError(f"`{shape.pattern.op.name}` must take the state first", text.position)
        namer, op = Namer(theory), shape.pattern.op
        call = shape.fill([namer.fresh(hole.sort) for hole in shape.holes])
        idle = (
            substitute(
                all_of(signature, each.conditions),
                dict(zip(each.left.args, call.args, strict=True)),
            )
            for each in theory.axioms.values()
            if each.left.op is op and each.right is each.left.args[0]
            if variables(each.left, *each.conditions) == each.left.args
        )
        yield declared.get(op) or Action(
            call, all_of(signature, (opposite(signature, c) for c in idle))
        )


def _some_action_is_enabled(theory: Theory, text: Fragment) -> Term:
    signature = theory.signature
    sorts = [sort for sort in signature.sorts.values() if is_state_sort(signature, sort)]
    if len(sorts) != 1:
        raise InputError(
            f"this needs a module with one sort of states, not {len(sorts)}", text.position
        )
    name = f"#{sorts[0].name}" if theory.actions else Namer(theory).fresh(sorts[0]).op.name
    options = []
    for action in actions_of(theory, sorts[0], text):
        if _lacks_guard(theory, action):
            message = (
                f"no equation says when `{action.op.name}` does nothing, so it is always enabled"
            )
            raise InputError(message, text.position)
        guard = substitute(action.guard, {action.state: variable(name, sorts[0])})
        for parameter in action.parameters:
            guard = exists(signature, parameter, guard)
        options.append(guard)
    return any_of(signature, options)
