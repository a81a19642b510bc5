"""Reads `P ~> Q` with the fairness that it assumes, and `some action is enabled`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from hiddenprove.kernel.liveness import action_shapes
from hiddenprove.kernel.rejection import Rejected
from hiddenprove.languages.fragments import cut, pieces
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
_FAIR = re.compile(r"(?:(strongly\s+)?fair\s+)?(\S+)")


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
    fairness = {name: each.fairness for name, each in actions.items()}
    fairness.update(_assumed(assumed, actions) if assumed else ())
    owed = (
        FairStep(own.state, own.call, own.guard, signature.true, fairness[name] is Fairness.STRONG)
        for name, own in actions.items()
        if fairness[name] is not Fairness.NONE
    )
    return LeadsTo(states[0], premise, outcome, tuple(owed)).formula(signature)


def _assumed(text: Fragment, actions: dict[str, Action]) -> Iterator[tuple[str, Fairness]]:
    """`fair a, b, strongly fair c`: a word holds until the next."""
    fairness = None
    for entry in pieces(text, ","):
        found = _FAIR.fullmatch(entry.text)
        if found and found[0] != found[2]:
            fairness = Fairness.STRONG if found[1] else Fairness.WEAK
        if found is None or fairness is None:
            raise InputError("expected `fair ACTION` or `strongly fair ACTION`", entry.position)
        if found[2] not in actions:
            raise InputError(unknown("action", found[2], actions), entry.position)
        yield found[2], fairness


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
        if action.guard is signature.true and action not in theory.actions:
            message = (
                f"no equation says when `{action.op.name}` does nothing, so it is always enabled"
            )
            raise InputError(message, text.position)
        guard = substitute(action.guard, {action.state: variable(name, sorts[0])})
        for parameter in action.parameters:
            guard = exists(signature, parameter, guard)
        options.append(guard)
    return any_of(signature, options)
