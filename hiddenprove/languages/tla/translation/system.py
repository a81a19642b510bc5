"""A specification as a hidden sort of states: an observer for each variable, a constructor for
each action, and `reached`, which holds of the states that a behaviour passes through."""

from __future__ import annotations

from dataclasses import dataclass

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import Behaviour
from hiddenprove.languages.tla.config import Config
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position

from . import nodes as n
from .actions import ActionPath, Disjunct, Execution, parts
from .contexts import Context, State
from .draft import STATE_NAME
from .expressions import Translator
from .nodes import BOOL, STATE, VALUE, Node


@dataclass(frozen=True)
class StateConstructor:
    """`state` is the constructor applied to variables; `name` is the action's name in TLA+."""

    name: str
    at: Position
    state: Node


class TranslatedSystem:
    def __init__(
        self, module: s.Module, behaviour: Behaviour, config: Config | None = None
    ) -> None:
        self.module, self.behaviour, self.config = module, behaviour, config
        self.assumed: list[s.Assumption] = []  # those that became axioms
        self.name = "TLA-BOOL" if module.name == "BOOL" else module.name
        self.translator = translator = Translator(module)
        self.draft = draft = translator.draft
        self._left_out: list[Diagnostic] = []
        self.stated: dict[str, tuple[str, s.Expr]] = {}  # what each operator of `predicate` says
        self.subjects: dict[str, str | None] = {}  # and the constructor that it is about, if any
        self.resting_on_fairness: set[str] = set()  # those that say that a fair action is enabled
        self.state = n.variable(STATE_NAME, STATE)
        self.observers = {v: draft.declare(v.name, [STATE], VALUE, "bop") for v in module.variables}
        self._reached = draft.declare("reached", [STATE], BOOL, "bop")
        for assumption in module.assumptions:
            self._assume(assumption)
        initial = Disjunct("init", behaviour.init.at, (), behaviour.init)
        self.initial = self._constructor(initial, is_initial=True)
        whole = Disjunct("Next", behaviour.next.at, (), behaviour.next)
        self.actions = list(map(self._constructor, parts(translator, behaviour.next, whole)))
        if behaviour.subscript:
            self._stuttering(behaviour.subscript)

    @property
    def warnings(self) -> list[Diagnostic]:
        message = "proofs know nothing about the value of `{}`, which is recursive"
        unknown = self.translator.unknown
        return self._left_out + [
            Diagnostic("warning", message.format(d.name), d.at) for d in unknown
        ]

    def values_in(self, state: Node) -> State:
        return lambda variable: n.value(self.observers[variable], state)

    @property
    def context(self) -> Context:
        """For an expression about the present state."""
        return Context(self.values_in(self.state))

    def reached(self, state: Node) -> Node:
        return n.atom(self._reached, state)

    def _assume(self, assumption: s.Assumption) -> None:
        if assumption.instantiated:
            return
        self.draft.comment(f"ASSUME {assumption.name or ''}")
        try:
            with self.translator.within(assumption.name or "assumption"):
                self.draft.fact(self.translator.formula(assumption.body, Context()))
            self.assumed.append(assumption)
        except InputError as error:
            message = f"this assumption is left out: {error.diagnostic.message}"
            self._left_out.append(Diagnostic("warning", message, assumption.at))

    def _stuttering(self, subscript: s.Expr) -> None:
        """`[Next]_v` lets a variable outside `v` change at will."""
        stutter = s.Builtin("UNCHANGED", (subscript,), at=subscript.at)
        execution = Execution(self.translator)
        now = self.values_in(self.state)
        (path,) = execution.run(stutter, Context(now), ActionPath())
        if any(path.values.get(variable) != now(variable) for variable in self.observers):
            self.actions.append(
                self._constructor(Disjunct("stuttering", subscript.at, (), stutter))
            )

    def _constructor(self, part: Disjunct, is_initial: bool = False) -> StateConstructor:
        draft = self.draft
        draft.comment(part.name)
        execution, path = Execution(self.translator, is_initial), ActionPath()
        context = self.context
        with self.translator.within(part.name):
            for step in part.steps:
                if isinstance(step, s.Exists):
                    context = execution.choose(step.binders, context, path)
                elif opened := context.opened(step):
                    context = opened[1]
            (path,) = execution.run(part.body, context, path)
        values = {variable: execution.value_of(variable, path) for variable in self.observers}
        before = () if is_initial else (self.state,)
        arguments = (*before, *execution.arguments)
        sorts = [argument.sort for argument in arguments]
        state = Node(draft.declare(part.name, sorts, STATE), arguments, STATE)
        guard = n.atom(draft.declare(f"can-{state.op}", sorts, BOOL), *arguments)
        draft.equation(guard, n.conjunction(path.guards))
        draft.equation(self.reached(state), n.conjunction([*map(self.reached, before), guard]))
        for variable, value in values.items():
            draft.equation(self.values_in(state)(variable), value, guard)
        return StateConstructor(part.name, part.at, state)

    def predicate(self, name: str, expr: s.Expr, state: Node, is_step: bool = False) -> Node:
        """A new Boolean operator: if `state` is reached, `expr` holds in it or on its step."""
        values, body = self.values_in(state), expr
        context = Context(self.values_in(self.state), values) if is_step else Context(values)
        if isinstance(expr, s.Apply) and not expr.arguments:
            body, context = context.opened(expr) or (expr, context)
        with self.translator.within(name):
            formula = self.translator.formula(body, context)
        arguments = state.variables
        whole = n.atom(self.draft.declare(name, [a.sort for a in arguments], BOOL), *arguments)
        self.draft.equation(whole, n.atom("implies", self.reached(state), formula))
        self.stated[whole.op] = name, expr
        self.subjects[whole.op] = None if state is self.state else state.op
        return whole

    def text(self) -> str:
        """It follows the `prelude`."""
        header = [
            f"spec! {self.name}",
            "pr TLA-VALUES",
            "*[ State ]*",
            *self.draft.variable_lines(),
        ]
        return "\n".join([*header, *self.draft.lines, "end", ""])
