"""Room for deep recursion, on the calling thread so that signals still interrupt the work."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

RECURSION_LIMIT = 40_000
_BYTES_PER_CALL = 3_000  # of C stack, when a call passes through a built-in such as `sorted`
_CAUTIOUS_LIMIT = 2_500


@contextmanager
def deep_stack() -> Iterator[None]:
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, _safe_limit()))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


def _safe_limit() -> int:
    """Going past the C stack kills the process, and only Linux lets that stack grow."""
    if sys.platform != "linux" or threading.current_thread() is not threading.main_thread():
        return _CAUTIOUS_LIMIT
    import resource

    wanted = RECURSION_LIMIT * _BYTES_PER_CALL  # under the 128 MiB that Linux leaves unmapped
    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    size = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    if soft != resource.RLIM_INFINITY and soft < size:
        resource.setrlimit(resource.RLIMIT_STACK, (size, hard))
    return size // _BYTES_PER_CALL
