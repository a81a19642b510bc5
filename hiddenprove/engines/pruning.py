"""Finding a minimal sufficient subset."""

from collections.abc import Callable, Sequence
from typing import TypeVar

_Item = TypeVar("_Item")


def needed(items: Sequence[_Item], suffice: Callable[[list[_Item]], bool]) -> list[_Item]:
    """Some of `items` that still suffice, in order. Later items are dropped first.

    All of `items` must suffice. Whatever is returned was tested, or is all of them.
    """
    kept = list(items)
    size = max(1, len(kept) // 2)
    while size:
        end = len(kept)
        while end > 0:
            start = max(0, end - size)
            if suffice(fewer := kept[:start] + kept[end:]):
                kept = fewer
            end = start
        size = min(size // 2, max(1, len(kept) // 2))
    return kept
