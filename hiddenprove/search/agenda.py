"""The order in which a session's theorems are tried, and how they share a time limit."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager

from hiddenprove.logic.budget import fair_share, seconds_left, share_of_time

from .session import SearchDriver


def work_through(
    session: SearchDriver,
    names: Sequence[str],
    around: Callable[[str], AbstractContextManager[object]],
) -> None:
    """First a glance at each theorem, then a search; then again, for those that lacked time.

    Each piece of work on a theorem is done inside `around` its name.
    """
    for done, name in enumerate(names if len(names) > 1 else ()):
        with around(name), share_of_time(1 / (len(names) - done + 1)):
            session.glance(name)
    waiting = dict.fromkeys((name for name in names if not session.is_proved(name)), 0.0)
    while waiting:
        queue, waiting = waiting, {}
        sure = fair_share(seconds_left() or 0, len(queue))
        for done, (name, had) in enumerate(queue.items()):
            left = seconds_left()
            later = sum(not session.is_proved(other) for other in list(queue)[done + 1 :])
            share = max(1 - later * sure / left, 1 / (later + 1)) if left else 1
            if left is not None and left * share <= had:
                continue  # it would come no further than before
            with around(name), share_of_time(share) as time:
                session.decide(name)
            if name in session.unfinished and time.seconds:
                waiting[name] = time.seconds
