"""Room for deep recursion. Going past the C stack kills the process."""

import contextvars
import gc
import sys
import threading
from collections.abc import Callable
from typing import TypeVar

from hiddenprove.logic.budget import Budget

RECURSION_LIMIT = 40_000
# 3,000 bytes a call, when it passes through a built-in such as `sorted`. That is under the 128 MiB
# that Linux leaves unmapped, and under the 256 MiB that Windows allows a thread.
_BYTES = RECURSION_LIMIT * 3_000 // 2**16 * 2**16
_POLL_SECONDS = 0.1
# Terms and states live as long as their job, so frequent collections only scan them again.
_COLLECT_RARELY = (100_000, 20, 100)
_Value = TypeVar("_Value")

_lock = threading.Lock()
# Python's own limits, before each call that is in progress in any thread.
_earlier_limits: list[tuple[int, tuple[int, int, int]]] = []
_own_threads: set[threading.Thread] = set()


def on_deep_stack(work: Callable[[], _Value]) -> _Value:
    """On the calling thread if its stack can grow, and otherwise on one with a large stack."""
    with _lock:
        _earlier_limits.append((sys.getrecursionlimit(), gc.get_threshold()))
        sys.setrecursionlimit(max(RECURSION_LIMIT, _earlier_limits[0][0]))
        gc.set_threshold(*_COLLECT_RARELY)
    try:
        roomy = threading.current_thread() in _own_threads or _grow_stack()
        return work() if roomy else _in_thread(work)
    finally:
        with _lock:
            frames, thresholds = _earlier_limits.pop()
            sys.setrecursionlimit(frames)
            gc.set_threshold(*thresholds)


def _grow_stack() -> bool:
    if sys.platform != "linux" or threading.current_thread() is not threading.main_thread():
        return False
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    if hard != resource.RLIM_INFINITY and hard < _BYTES:
        return False
    if soft != resource.RLIM_INFINITY and soft < _BYTES:
        resource.setrlimit(resource.RLIMIT_STACK, (_BYTES, hard))
    return True


def _in_thread(work: Callable[[], _Value]) -> _Value:
    """Ctrl-C reaches only this thread, which passes it on through a budget."""
    budget, done = Budget(), threading.Event()
    values: list[_Value] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            with budget:
                values.append(work())
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    thread = threading.Thread(target=contextvars.copy_context().run, args=[run], daemon=True)
    _own_threads.add(thread)
    with _lock:
        usual = threading.stack_size(_BYTES)
        thread.start()
        threading.stack_size(usual)
    try:
        while not done.wait(_POLL_SECONDS):
            pass
    finally:
        budget.cancel()
        done.wait()
        _own_threads.discard(thread)
    if errors:
        raise errors[0]
    return values[0]
