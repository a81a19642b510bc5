"""Initial predicates and actions as Python generators of the states that satisfy them.

As in TLC, conjuncts are read from left to right, and the first `x' = e` or `x' \\in S` on a path
gives `x'` its value.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from hiddenprove.languages.tla import syntax as s
from hiddenprove.logic.diagnostics import Position

from .coverage import Coverage
from .environments import Dependence, Env, Frame, Held, StateView
from .program import loop

if TYPE_CHECKING:
    from .compiler import Compiler

_MAX_DEPTH = 16  # Python refuses 20 nested loops


@dataclass(frozen=True)
class CodePoint:
    """A point in the generated code, and what is known on the way to it."""

    lines: list[str]
    frame: Frame
    depth: int = 0
    taken: int = 0  # the branches passed, as bits
    joined: str = ""  # the name of those passed before paths last joined
    label: tuple[str, ...] = ()  # code for the action's name and its arguments
    action_at: Position | None = None
    naming: bool = True  # whether the next definition is the action

    def write(self, line: str) -> None:
        self.lines.append(" " * self.depth + line)

    def under(self, header: str) -> CodePoint:
        self.write(header)
        return replace(self, depth=self.depth + 1)

    def assign(self, place: int, name: str) -> CodePoint:
        return replace(self, frame=(*self.frame[:place], name, *self.frame[place + 1 :]))

    @property
    def branches(self) -> str:
        return f"{self.taken:#x}" + (self.joined and f" | {self.joined}")


Then = Callable[[CodePoint], None]
Branch = Callable[[CodePoint, Then], None]


def arms_of(expr: s.If | s.Case) -> tuple[Sequence[tuple[s.Expr, s.Expr]], s.Expr | None]:
    if isinstance(expr, s.If):
        return [(expr.condition, expr.then)], expr.otherwise
    return expr.arms, expr.other


def enabled(compiler: Compiler, expr: s.Enabled, env: Env, view: StateView) -> str:
    blank = ("",) * (len(compiler.variables) + len(expr.mapped))
    search = compiler.program.unit()
    solver = Solver(
        compiler, StateView(view.now, blank, expr.mapped), lambda p: p.write("yield True")
    )
    solver.solve(expr.action, env, CodePoint(search.lines, blank), solver.finish)
    return f"any({search.call()})"


class Solver:
    """Solves for `view.next`; or for `view.now`, if there is no next state."""

    def __init__(
        self, compiler: Compiler, view: StateView, finish: Then, coverage: Coverage | None = None
    ) -> None:
        self.compiler, self.program, self.scopes = compiler, compiler.program, compiler.scopes
        self.start = view
        self.is_step = view.next is not None
        self.finish = finish
        self.coverage = coverage

    def solve(self, expr: s.Expr, env: Env, path: CodePoint, then: Then) -> None:
        if path.depth > _MAX_DEPTH:
            unit = self.program.unit()
            path.write(f"yield from {unit.call()}")
            path = replace(path, lines=unit.lines, depth=0)
        if self.scopes.reach(expr, env) < (Dependence.STEP if self.is_step else Dependence.STATE):
            return self._guard(expr, env, path, then)
        if inside := self.scopes.step_in(expr, env):
            return self.solve(*inside, self._enter(expr, env, path), then)
        match expr:
            case s.Builtin("/\\", parts):
                self._all([(part, env) for part in parts], replace(path, naming=False), then)
            case s.Builtin("\\/", parts):
                path = replace(path, naming=then is self.finish and not any(path.frame))
                self._any([self._branch(part, env) for part in parts], path, then)
            case s.Builtin("=>", (premise, conclusion)):
                self._cases(
                    expr, [(premise, conclusion)], s.Literal(True, at=expr.at), env, path, then
                )
            case s.If() | s.Case():
                self._cases(expr, *arms_of(expr), env, path, then)
            case s.Exists((binder, *rest), body):
                header, name = self.compiler.loops.header(binder, env, self._view(path))
                body = s.Exists(tuple(rest), body, at=expr.at) if rest else body
                self.solve(body, self.compiler.bind(binder, name, env), path.under(header), then)
            case s.Forall() if not all(map(_is_certain, path.frame)):
                self._for_all(expr, env, path, then)
            case s.Builtin("[]_", (action, subscript)):
                stutter = s.Builtin("UNCHANGED", (subscript,), at=subscript.at)
                self._any(
                    [self._branch(action, env), self._branch(stutter, env, False)], path, then
                )
            case s.Builtin("<<>>_", (action, subscript)):
                moves = s.Builtin(
                    "~", (s.Builtin("UNCHANGED", (subscript,), at=expr.at),), at=expr.at
                )
                self._all([(action, env), (moves, env)], path, then)
            case s.Builtin("\\cdot", (first, second)) if self.is_step and not self.start.mapped:
                self._composed(first, second, env, replace(path, naming=False), then)
            case s.Builtin("UNCHANGED", (whole,)):
                steps = [
                    (s.Builtin("=", (s.Builtin("'", (part,), at=part.at), part), at=part.at), inner)
                    for part, inner in self.compiler.components(whole, env, self.start)
                ]
                self._all(steps, path, then)
            case s.Builtin("=" | "\\in" | "\\subseteq"):
                self._assignment(expr, env, path, then)
            case _:
                self._guard(expr, env, path, then)

    def _composed(
        self, first: s.Expr, second: s.Expr, env: Env, path: CodePoint, then: Then
    ) -> None:
        def onward(middle: CodePoint) -> None:
            for name in middle.frame:
                if not _is_certain(name):
                    message = "the first action of `\\cdot` leaves a variable without a value"
                    failure = self.program.failure(message, first.at)
                    middle.write(f"if {name or None} is None: {failure}")
            view = replace(self.start, now=tuple(name or "None" for name in middle.frame))
            later = Solver(self.compiler, view, self.finish, self.coverage)
            later.solve(second, env, replace(middle, frame=path.frame), then)

        self.solve(first, env, replace(path, frame=("",) * len(path.frame)), onward)

    def _view(self, path: CodePoint) -> StateView:
        return replace(self.start, next=path.frame) if self.is_step else StateView(path.frame)

    def _guard(self, expr: s.Expr, env: Env, path: CodePoint, then: Then) -> None:
        then(path.under(f"if {self.compiler.test(expr, env, self._view(path))}:"))

    def _all(self, parts: Sequence[tuple[s.Expr, Env]], path: CodePoint, then: Then) -> None:
        if not parts:
            then(path)
        elif len(parts) == 1:
            self.solve(*parts[0], path, then)
        else:
            self.solve(*parts[0], path, lambda after: self._all(parts[1:], after, then))

    def _enter(self, expr: s.Expr, env: Env, path: CodePoint) -> CodePoint:
        if not (self.coverage and isinstance(expr, s.Apply)):
            return path
        if not isinstance(expr.symbol, s.Definition):
            return path
        path = replace(path, taken=path.taken | self.coverage.bit(expr.symbol, path.taken))
        if not path.naming:
            return path
        arguments = [self._label_argument(argument, env) for argument in expr.arguments]
        label = self.program.constant(expr.symbol.name), *arguments
        return replace(path, label=label, action_at=expr.symbol.at)

    def _label_argument(self, argument: s.Expr, env: Env) -> str:
        """Only what is at hand: any other argument may be undefined, and unused."""
        expr, env = self.scopes.opened(argument, env)
        is_held = isinstance(expr, s.Apply) and isinstance(env.get(expr.symbol), Held)
        if is_held or isinstance(expr, s.Literal | s.ModelValue):
            return self.compiler.value(expr, env, StateView())
        return "None"

    def _branch(self, expr: s.Expr, env: Env, reported: bool = True) -> Branch:
        def branch(path: CodePoint, then: Then) -> None:
            is_named = isinstance(expr, s.Apply) and self.scopes.reach(expr, env) == Dependence.STEP
            if self.coverage and reported and not is_named and not _is_filler(expr):
                path = replace(path, taken=path.taken | self.coverage.bit(expr, path.taken))
            self.solve(expr, env, path, then)

        return branch

    def _cases(
        self,
        expr: s.Expr,
        arms: Sequence[tuple[s.Expr, s.Expr]],
        other: s.Expr | None,
        env: Env,
        path: CodePoint,
        then: Then,
    ) -> None:
        def chain(path: CodePoint, then: Then) -> None:
            for number, (guard, arm) in enumerate(arms):
                test = self.compiler.test(guard, env, self._view(path))
                self._branch(arm, env)(path.under(f"{'elif' if number else 'if'} {test}:"), then)
            if other:
                self._branch(other, env)(path.under("else:"), then)
            else:
                path.under("else:").write(self.compiler.no_arm(expr))

        self._any([chain], path, then)

    def _any(self, branches: Sequence[Branch], path: CodePoint, then: Then) -> None:
        """What follows the branches is compiled once, as a function that each of them calls."""
        ends: list[tuple[CodePoint, int]] = []

        def reserve(end: CodePoint) -> None:
            ends.append((end, len(end.lines)))
            end.write("")

        for branch in branches:
            branch(path, then if then is self.finish else reserve)
        if not ends:
            return
        columns = list(zip(*(end.frame for end, _ in ends), strict=True))
        differing = [place for place, names in enumerate(columns) if len(set(names)) > 1]
        frame = list(ends[0][0].frame)
        for place in differing:
            frame[place] = self.program.fresh("v" if all(map(_is_certain, columns[place])) else "m")
        joined = self.program.fresh()
        unit = self.program.unit(joined, *(frame[place] for place in differing))
        for end, line in ends:
            arguments = (end.frame[place] or "None" for place in differing)
            end.lines[line] += f"yield from {unit.call(end.branches, *arguments)}"
        then(
            replace(
                path, lines=unit.lines, frame=tuple(frame), depth=0, joined=joined, naming=False
            )
        )

    def _for_all(self, expr: s.Forall, env: Env, path: CodePoint, then: Then) -> None:
        """A conjunction of unknown length: each element extends a list of partial states."""
        (binder, *rest), fresh = expr.binders, self.program.fresh
        body = s.Forall(tuple(rest), expr.body, at=expr.at) if rest else expr.body
        places = [place for place, name in enumerate(path.frame) if not _is_certain(name)]

        def row(at: CodePoint) -> str:
            return f"({at.branches}, {''.join(f'{at.frame[place] or None}, ' for place in places)})"

        def each(at: CodePoint, rows: str) -> CodePoint:
            name = fresh()
            at = replace(at.under(loop(name, rows)), joined=f"{name}[0]", naming=False)
            for column, place in enumerate(places, 1):
                at = at.assign(place, fresh("m"))
                at.write(f"{at.frame[place]} = {name}[{column}]")
            return at

        rows = fresh()
        header, element = self.compiler.loops.header(binder, env, self._view(path))
        step = self.program.unit()
        start = each(replace(path, lines=step.lines, depth=0), rows)
        inner = self.compiler.bind(binder, element, env)
        self.solve(body, inner, start, lambda end: end.write(f"yield {row(end)}"))
        path.write(f"{rows} = [{row(path)}]")
        path.under(header).write(f"{rows} = list(dict.fromkeys({step.call()}))")
        then(each(path, rows))

    def _assignment(self, expr: s.Builtin, env: Env, path: CodePoint, then: Then) -> None:
        left, right = expr.arguments
        view = self._view(path)
        place = self._target(left, env, view if not self.is_step else None, view)
        if place is None or _is_certain(path.frame[place]):
            return self._guard(expr, env, path, then)
        name, held = self.program.fresh(), path.frame[place]
        if expr.name == "=":
            value = self.compiler.value(right, env, view)
            if value.isidentifier() and not held:
                return then(path.assign(place, value))
            options = f"({value},)"
        else:
            choices = right if expr.name == "\\in" else s.Builtin("SUBSET", (right,), at=right.at)
            options = self.compiler.loops.elements(choices, env, view)
        if held:
            test = self.compiler.test(expr, env, view)
            options = f"({options} if {held} is None else ({held},) if {test} else ())"
        elif expr.name == "=":
            path.write(f"{name} = {value}")
            return then(path.assign(place, name))
        then(path.under(loop(name, options)).assign(place, name))

    def _target(
        self, expr: s.Expr, env: Env, solved: StateView | None, view: StateView
    ) -> int | None:
        """The place of the unknown that `expr` is. `solved` is set once it is under the prime."""
        expr, env = self.scopes.opened(expr, env)
        if solved and (place := self.compiler.place(expr, solved)) is not None:
            return place
        match expr:
            case s.Builtin("'", (inner,)) if not solved:
                return self._target(inner, env, view.primed(), view)
            case s.Mapped(_, inner):
                return self._target(inner, env, solved, view)
        return None


def _is_certain(name: str) -> bool:
    return bool(name) and name[0] != "m"


def _is_filler(expr: s.Expr) -> bool:
    """A branch that only says that nothing happens is not worth a report."""
    match expr:
        case s.Builtin("/\\", parts):
            return all(map(_is_filler, parts))
        case s.Literal() | s.Builtin("UNCHANGED"):
            return True
    return False
