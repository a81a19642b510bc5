"""`data`, `state`, `observe` and `action`: the sorts and operators that they declare."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from hiddenprove.languages.lexer import Token
from hiddenprove.languages.modules.draft import Draft
from hiddenprove.logic.actions import Fairness
from hiddenprove.logic.declarations import LIBRARY, OpDecl, SortDecl

from .declarations import SpecOperator, check_operator_name, declare_sort

INITIAL = "init"


@dataclass(frozen=True)
class Binding:
    name: Token
    sort: Token


@dataclass(frozen=True)
class Constructor:
    name: Token
    arguments: Sequence[Token]


@dataclass(frozen=True)
class Data:
    name: Token
    constructors: Sequence[Constructor]


@dataclass(frozen=True)
class StateDeclaration:
    name: Token


@dataclass(frozen=True)
class Observe:
    name: Token
    parameters: Sequence[Binding]
    result: Token
    initially: Sequence[Token]


@dataclass(frozen=True)
class Update:
    cell: Sequence[Token]
    value: Sequence[Token]


@dataclass(frozen=True)
class StatedAction:
    name: Token
    fairness: Fairness
    parameters: Sequence[Binding]
    guard: Sequence[Token]
    updates: Sequence[Update]


@dataclass
class StatedSystem:
    """The statements of one module. `operators` gives what each of their names declares."""

    data: Sequence[Data]
    states: Sequence[StateDeclaration]
    observers: Sequence[Observe]
    actions: Sequence[StatedAction]
    operators: dict[Token, OpDecl] = field(default_factory=dict)

    def declare_sorts(self, draft: Draft) -> None:
        for data in self.data:
            _declare_own_sort(data.name, draft, hidden=False)
        for state in self.states[1:]:
            state.name.fail(f"this module already has the state {self.states[0].name.text}")
        for state in self.states:
            draft.dimensions.append(_declare_own_sort(state.name, draft, hidden=True))

    def declare_operators(self, draft: Draft) -> list[SpecOperator]:
        def sorts(names: Sequence[Token]) -> tuple[SortDecl, ...]:
            return tuple(draft.sort_names.resolve(name).declaration for name in names)

        for data in self.data:
            (result,) = sorts([data.name])
            ranks = [sorts(constructor.arguments) for constructor in data.constructors]
            if all(result in rank for rank in ranks):
                data.name.fail(
                    f"every constructor of {result.name} needs a {result.name}; "
                    "add one that does not, such as a constant"
                )
            for constructor, rank in zip(data.constructors, ranks, strict=True):
                self._add(constructor.name, OpDecl("", rank, result, constructor=True), draft)
        for state in self.states:
            initial = OpDecl("", (), draft.dimensions[0], constructor=True)
            self._add(state.name._replace(text=INITIAL), initial, draft)
        for observer in self.observers:
            rank = self._state(observer.name, draft), *sorts([p.sort for p in observer.parameters])
            (result,) = sorts([observer.result])
            shape = OpDecl("", rank, result, behavioural=True, dimensions=1, framed=True)
            self._add(observer.name, shape, draft)
        for action in self.actions:
            rank = self._state(action.name, draft), *sorts([p.sort for p in action.parameters])
            shape = OpDecl("", rank, rank[0], constructor=True, behavioural=True)
            self._add(action.name, shape, draft)
        return [SpecOperator(own, name, rigid=True) for name, own in self.operators.items()]

    def _state(self, user: Token, draft: Draft) -> SortDecl:
        """The module's own state, or else the one that it imports."""
        if self.states:
            return draft.dimensions[0]
        imported = [sort for sort in draft.imported.dimensions if sort.hidden]
        if not imported:
            user.fail(f"`{user.text}` needs a state; declare one, as in `state Sys`")
        if len(imported) > 1:
            names = " and ".join(sort.name for sort in imported)
            user.fail(f"`{user.text}` needs one state, but this module imports {names}")
        return imported[0]

    def _add(self, name: Token, shape: OpDecl, draft: Draft) -> None:
        check_operator_name(name.text, len(shape.arguments) - shape.dimensions, name)
        if name.text[0].isdigit():
            name.fail(f"`{name.text}` cannot be a name: it begins with a digit")
        self.operators[name] = replace(shape, name=name.text, module=draft.key)

    def refuse_namesakes(self, draft: Draft) -> None:
        """A second rank would have cases that the equations made here say nothing about."""
        names = {own.name for own in self.operators.values()}
        declared = [
            op
            for op in (*draft.imported.operators, *draft.operators)
            if op.name in names and op.module != LIBRARY
        ]
        counts = Counter((op.name, op.dimensions, *draft.kinds(op)) for op in declared)
        for name, own in reversed(self.operators.items()):
            if counts[own.name, own.dimensions, *draft.kinds(own)] > 1:
                name.fail(f"`{name.text}` is declared twice")


def _declare_own_sort(name: Token, draft: Draft, hidden: bool) -> SortDecl:
    if any(sort.name == name.text for sort in draft.sorts):
        name.fail(f"the sort {name.text} is declared twice")
    return declare_sort(name, hidden, draft, generated=True)
