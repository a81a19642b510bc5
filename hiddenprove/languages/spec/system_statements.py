"""Reading `data`, `state`, `observe` and `action`."""

from collections.abc import Sequence

from hiddenprove.languages.lexer import Cursor, Token, cut, outermost
from hiddenprove.logic.actions import Fairness

from .statements import SpecStatement, _begins_line, begins_update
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


def read_system(statements: Sequence[SpecStatement]) -> StatedSystem:
    data, states, observers, actions = [], [], [], []
    for keyword, body in statements:
        if keyword.text == "data":
            data.append(_data(Cursor(cut(body, r"[=|]"), keyword)))
        elif keyword.text == "state":
            cursor = Cursor(body, keyword)
            states.append(StateDeclaration(cursor.name("a sort")))
            cursor.finish()
        elif keyword.text == "observe":
            cursor = Cursor(cut(body, ":+=?"), keyword)
            name, parameters = cursor.name("a name"), _parameters(cursor)
            cursor.expect(":")
            result = cursor.name("a sort")
            value = [cursor.take("a term"), *cursor.until()] if cursor.accept("initially") else []
            cursor.finish()
            observers.append(Observe(name, parameters, result, value))
        else:
            actions.append(_action(Cursor(cut([keyword, *body], ":+=?"), keyword)))
    return StatedSystem(data, states, observers, actions)


def _data(cursor: Cursor) -> Data:
    name, constructors = cursor.name("a sort"), list[Constructor]()
    cursor.expect("=")
    while not constructors or cursor.accept("|"):
        constructor, arguments = cursor.name("a constructor"), list[Token]()
        if cursor.accept("("):
            while not arguments or cursor.accept(","):
                arguments.append(cursor.name("a sort"))
            cursor.expect(")")
        constructors.append(Constructor(constructor, arguments))
    cursor.finish()
    return Data(name, constructors)


def _parameters(cursor: Cursor) -> list[Binding]:
    found: list[Binding] = []
    if cursor.accept("("):
        while not found or cursor.accept(","):
            names = [cursor.name("a parameter")]
            while cursor.accept(",") or cursor.peek() not in (":", ")", ""):
                names.append(cursor.name("a parameter"))
            cursor.expect(":")
            sort = cursor.name("a sort")
            found += [Binding(name, sort) for name in names]
        cursor.expect(")")
    return found


def _action(cursor: Cursor) -> StatedAction:
    strong = cursor.accept("strongly")
    fair = cursor.accept("fair")
    cursor.expect("action")
    fairness = Fairness.STRONG if strong else Fairness.WEAK if fair else Fairness.NONE
    name, parameters = cursor.name("a name"), _parameters(cursor)
    rest = cursor.until()
    starts = [
        place
        for place in range(len(rest))
        if (not place or _begins_line(rest, place) or rest[place - 1].text == ".")
        and begins_update(rest, place)
    ]
    pieces = [rest[a:b] for a, b in zip([0, *starts], [*starts, len(rest)], strict=True)]
    guard, *stated = [p[:-1] if p and p[-1].text == "." else p for p in pieces]
    if guard:
        opening = Cursor(guard, name)
        opening.expect("when")
        opening.take("a guard")
    updates = []
    for words in stated:
        at = outermost(words, ":=")[0]
        if at == len(words) - 1:
            words[at].fail("expected a term after `:=`")
        updates.append(Update(words[:at], words[at + 1 :]))
    return StatedAction(name, fairness, parameters, guard[1:], updates)
