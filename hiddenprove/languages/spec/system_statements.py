"""What `data`, `state`, `observe` and `action` state."""

from collections.abc import Sequence

from hiddenprove.languages.statements import Phrase
from hiddenprove.logic.actions import Fairness

from .systems import (
    Binding,
    Constructor,
    Data,
    Observe,
    StatedAction,
    StateDeclaration,
    StatedSystem,
    Update,
)

SYSTEM_RULES = ("data", "state", "observe", "action")


def read_system(statements: Sequence[Phrase]) -> StatedSystem:
    data, states, observers, actions = (
        [s for s in statements if s.rule == r] for r in SYSTEM_RULES
    )
    return StatedSystem(
        [Data(each.token("SORT"), list(map(_constructor, each.nodes()))) for each in data],
        [StateDeclaration(each.token("SORT")) for each in states],
        [
            Observe(
                each.token("OBSERVER"), _parameters(each), each.token("SORT"), each.words("term")
            )
            for each in observers
        ],
        list(map(_action, actions)),
    )


def _constructor(phrase: Phrase) -> Constructor:
    return Constructor(phrase.first, phrase.tokens("SORT"))


def _parameters(statement: Phrase) -> list[Binding]:
    return [
        Binding(name, binding.token("SORT"))
        for parameters in statement.nodes("parameters")
        for binding in parameters.nodes()
        for name in binding.tokens("PARAMETER")
    ]


def _action(statement: Phrase) -> StatedAction:
    fairness = {"strongly": Fairness.STRONG, "fair": Fairness.WEAK}
    return StatedAction(
        statement.token("ACTION_NAME"),
        fairness.get(statement.first.text, Fairness.NONE),
        _parameters(statement),
        statement.words("guard"),
        [Update(*(side.words() for side in each.nodes())) for each in statement.nodes("update")],
    )
