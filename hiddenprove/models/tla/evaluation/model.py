"""A module with values for its constants."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import Behaviour
from hiddenprove.logic.diagnostics import Diagnostic, Position

from .actions import CodePoint, Solver
from .compiler import Compiler
from .coverage import Coverage
from .environments import StateView, holding
from .program import Program
from .values import ElementOrder, Memo, Value, show

State = tuple[Value, ...]  # in the order of the module's variables


class TlaModel:
    """Whatever is undefined raises `InputError` when it is evaluated. `output` hears `Print`.

    `operators` defines the constants that have no value: those with parameters, and infinite sets.
    If it `invents`, `CHOOSE v : v \\notin S` is a new model value: one of the meanings it may have.
    """

    def __init__(
        self,
        module: s.Module,
        constants: Mapping[str, Value] | None = None,
        output: Callable[[Value], None] = lambda value: None,
        operators: Mapping[str, s.Lambda] | None = None,
        invents: bool = False,
    ) -> None:
        self.module = module
        self.order = ElementOrder(module.words)
        self._program = Program(ORDER=self.order, output=output)
        self._compiler = Compiler(
            self._program, module.variables, constants or {}, operators or {}, invents
        )
        self._now, self._next = (
            tuple(f"{letter}{place}" for place in range(len(module.variables))) for letter in "sp"
        )
        self._functions: dict[object, Callable[..., Value]] = {}

    def evaluate(
        self,
        expr: s.Expr | str,
        state: State | None = None,
        successor: State | None = None,
        bound: Mapping[s.Bound, Value] | None = None,
    ) -> Value:
        """The value of an expression, or of the definition with that name."""
        bound = bound or {}
        states = [given for given in (state, successor) if given is not None]
        key = expr, len(states), tuple(bound)
        if key not in self._functions:
            formula = self.module.formula(expr) if isinstance(expr, str) else expr
            self._functions[key] = self.function(formula, len(states), tuple(bound))
        return self._functions[key](*states, *([tuple(bound.values())] if bound else []))

    def function(
        self, expr: s.Expr, states: int = 1, bound: Sequence[s.Bound] = ()
    ) -> Callable[..., Value]:
        """Takes that many states, and then a tuple of values for `bound` if there are any."""
        names = tuple(self._program.fresh() for _ in bound)
        env = holding({}, bound, names)
        frames = [self._now, self._next][:states]
        code = self._compiler.value(expr, env, StateView(*frames))  # type: ignore[arg-type]
        return self._program.entry(frames + [names] * bool(names), [f"return {code}"])

    def truth(self, expr: s.Expr) -> bool:
        """Of a constant formula."""
        code = self._compiler.test(expr, {}, StateView())
        return bool(self._program.entry([], [f"return {code}"])())

    def predicate(self, expr: s.Expr) -> Callable[[State], bool]:
        code = self._compiler.test(expr, {}, StateView(self._now))
        return self._program.entry([self._now], [f"return bool({code})"])

    def relation(self, expr: s.Expr) -> Callable[[State, State], bool]:
        code = self._compiler.test(expr, {}, StateView(self._now, self._next))
        return self._program.entry([self._now, self._next], [f"return bool({code})"])

    def solutions(self, predicate: s.Expr) -> Callable[[], Iterator[State]]:
        """The states that satisfy an initial predicate, perhaps with repetitions."""
        solver = Solver(
            self._compiler,
            StateView(),
            lambda path: path.write(f"yield {self._state(path, '', predicate.at)}"),
        )
        return self._generator(solver, predicate, [])

    def steps(
        self, action: s.Expr, coverage: Coverage | None = None
    ) -> Callable[[State], Iterator[tuple[str, State]]]:
        """An action's steps from a state, each with the name of the definition that took it."""
        covered = coverage or Coverage(action)

        def label(key: tuple[Any, ...]) -> str:
            branches, name, *arguments = key
            covered.fired |= branches
            shown = ["_" if argument is None else show(argument) for argument in arguments]
            return f"{name}({', '.join(shown)})" if shown else str(name)

        def finish(path: CodePoint) -> None:
            name = path.label or [self._program.constant("Next")]
            state = self._state(path, "'", action.at)
            path.write(f"yield {labels}[{', '.join([path.branches, *name])}], {state}")

        labels = self._program.constant(Memo(label))
        solver = Solver(self._compiler, StateView(self._now, ()), finish, covered)
        return self._generator(solver, action, [self._now])

    def warnings(self) -> Iterator[Diagnostic]:
        """About what was evaluated so far."""
        for at, divisor in self._compiler.doubtful.items():
            message = (
                f"TLA+ does not define `\\div` for a negative divisor such as {divisor}; "
                "this rounds down as TLC does, but no proof may rely on that"
            )
            yield Diagnostic("warning", message, at)

    def describe(self, state: State) -> dict[str, str]:
        return {v.name: show(value) for v, value in zip(self.module.variables, state, strict=True)}

    def _generator(
        self, solver: Solver, expr: s.Expr, frames: list[tuple[str, ...]]
    ) -> Callable[..., Any]:
        path = CodePoint([], ("",) * len(self._now))
        solver.solve(expr, {}, path, solver.finish)
        return self._program.entry(frames, path.lines)

    def _state(self, path: CodePoint, prime: str, at: Position) -> str:
        parts = []
        for variable, name in zip(self.module.variables, path.frame, strict=True):
            if not name or name[0] == "m":
                message = f"`{variable.name}{prime}` is given no value"
                failure = self._program.failure(message, path.action_at or at)
                name = f"({name} if {name} is not None else {failure})" if name else failure
            parts.append(f"{name}, ")
        return f"({''.join(parts)})"


class BehaviourSystem:
    """A behaviour specification as a transition system, without its stuttering steps."""

    def __init__(self, model: TlaModel, behaviour: Behaviour) -> None:
        self.coverage = Coverage(behaviour.next)
        self.describe = model.describe
        self.initial_states: Callable[[], Iterable[State]] = model.solutions(behaviour.init)
        self.successors = model.steps(behaviour.next, self.coverage)
