"""How much memory the machine has, and how much this process uses."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

_SHARE = 0.7


@cache
def usable_megabytes() -> int | None:
    """Most of the machine's memory, if that is known. A container may allow less than it has."""
    sizes = []
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for file in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(ValueError, OSError):
            sizes.append(int(Path("/sys/fs/cgroup", file).read_text()))
    return int(min(sizes) * _SHARE) >> 20 if sizes else None


def used_megabytes() -> int:
    """0 if unknown."""
    if sys.platform == "win32":
        return 0
    import resource

    with suppress(OSError):
        return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() >> 20
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak >> (20 if sys.platform == "darwin" else 10)
