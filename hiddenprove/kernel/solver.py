"""Puts one SMT-LIB query to Z3, under the caller's budget."""

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeVar

from hiddenprove.logic.budget import poll
from hiddenprove.logic.diagnostics import SolverError

# Some of Z3's non-linear loops hardly count against the rlimit; this only prevents a hang.
_BACKSTOP_SECONDS = 30
TOO_SLOW = f"Z3 was stopped after {_BACKSTOP_SECONDS} s"
_POLL_SECONDS = 0.05
_INTERRUPTS = 6
_spare: list[Any] = []  # contexts that no query has used
_Value = TypeVar("_Value")


class Reply(NamedTuple):
    """`core` numbers the optional formulas that `unsat` rests on. `reason` explains `unknown`."""

    verdict: Literal["sat", "unsat", "unknown"]
    core: tuple[int, ...] = ()
    reason: str = ""


def solve(
    script: str,
    rlimit: int,
    settings: Mapping[str, bool | int | float] | None = None,
    optional: Sequence[str] = (),
) -> Reply:
    """Whether the assertions of `script` and the `optional` formulas can all hold.

    The context and the settings are the query's own, so neither earlier queries nor a program that
    uses Z3 beside this one are affected.
    """
    import z3

    solver = new_solver(new_context(), rlimit, settings)
    guarded = "".join(
        f"(declare-const a{n} Bool)(assert (=> a{n} {text}))" for n, text in enumerate(optional)
    )

    def decide() -> Reply:
        start = time.monotonic()
        solver.from_string(script + guarded)
        solver.push()  # without it, Z3 may spend a whole limit on preprocessing
        answer = solver.check(*(z3.Bool(f"a{n}", solver.ctx) for n in range(len(optional))))
        if answer == z3.unsat:
            core = solver.unsat_core() if optional else ()
            return Reply("unsat", tuple(sorted(int(str(name)[1:]) for name in core)))
        if answer == z3.sat:
            return Reply("sat")
        late = time.monotonic() - start >= _BACKSTOP_SECONDS
        return Reply("unknown", reason=TOO_SLOW if late else solver.reason_unknown().strip("()"))

    return interruptibly(solver.ctx, decide)


def new_context() -> Any:
    """Making one takes longer than most queries, so the next is made meanwhile, on another core."""
    import z3

    try:
        context = _spare.pop()
    except IndexError:
        context = z3.Context()
    if not _spare:
        threading.Thread(target=lambda: _spare.append(z3.Context()), name="z3 context").start()
    return context


def new_solver(
    context: Any, rlimit: int, settings: Mapping[str, bool | int | float] | None = None
) -> Any:
    import z3

    solver = z3.Solver(ctx=context)
    own = {"rlimit": rlimit, "timeout": _BACKSTOP_SECONDS * 1000, "ctrl_c": False}
    for name, value in {**own, **(settings or {})}.items():
        solver.set(name, value)
    return solver


def interruptibly(context: Any, work: Callable[[], _Value]) -> _Value:
    """Z3 hears no signal, so it works in a thread of its own while this one watches the budget."""
    import z3

    values: list[_Value] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            values.append(work())
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=run, name="z3", daemon=True)
    try:
        thread.start()
        while thread.is_alive():
            thread.join(_POLL_SECONDS)
            poll()
    finally:
        for _ in range(_INTERRUPTS):
            if thread.is_alive():
                context.interrupt()
                thread.join(_POLL_SECONDS)
    if errors and isinstance(errors[0], z3.Z3Exception):
        raise SolverError(f"Z3 {z3.get_version_string()}: {errors[0]}")
    if errors:
        raise errors[0]
    return values[0]
