"""A worker process, from both sides. Tasks and answers are lines of JSON on its pipes."""

from __future__ import annotations

import time
from queue import SimpleQueue
from typing import NoReturn

from .codec import dump, load
from .jobs import Answer, Perform, Task, crashed, timed_out
from .processes import ENDED, Child, connect
from .stack import on_deep_stack

_READY = "ready"
_GRACE_SECONDS = 0.6  # for a task to end by itself, once its share of the time is used up


class Worker(Child):
    """Runs `module`, which calls `serve`. Each line that it writes is put in `inbox`."""

    def __init__(
        self, module: str, inbox: SimpleQueue[tuple[Worker, bytes]], folder: str | None = None
    ) -> None:
        self.ready = False
        self.task: Task | None = None
        self.last_file: str | None = None
        self._started: float | None = None
        self._sent = 0.0
        super().__init__(module, lambda line: inbox.put((self, line)), folder)

    def send(self, task: Task) -> None:
        self.task, self.last_file, self._started = task, task.file, None
        self._sent = time.monotonic()
        self.write(dump(task))

    def hear(self, line: bytes) -> Answer | None:
        """An answer to `task`, if this line from the inbox gives or implies one."""
        if line.strip() == _READY.encode():
            self.ready = True
        elif line != ENDED:
            self._started = self._started or time.monotonic()
            return load(Answer, line)
        elif self.task:
            return crashed(self.task.job, self.cause_of_death())
        return None

    def overdue(self, timeout: float | None) -> Answer | None:
        if self.task and timeout and self._started and time.monotonic() - self._started > timeout:
            return timed_out(timeout)
        share = self.task.seconds if self.task else None
        if share is not None and time.monotonic() - self._sent > share + _GRACE_SECONDS:
            return Answer(stopped=True)
        return None


def serve(perform: Perform) -> NoReturn:
    """Answer tasks until standard input closes, as it does when the parent dies."""
    requests: SimpleQueue[bytes] = SimpleQueue()
    say = connect(requests.put)

    def tell(answer: Answer) -> None:
        say(dump(answer))

    def work() -> NoReturn:
        while True:
            tell(perform(load(Task, requests.get()), tell))

    say(_READY)
    on_deep_stack(work)
