"""A worker process, from both sides. Tasks and answers are lines of JSON on its pipes.

It is a new interpreter rather than a fork, since a fork would inherit the solvers' threads' locks.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import NoReturn

from .codec import dump, load
from .jobs import Answer, Perform, Task, crashed, timed_out
from .stack import on_deep_stack

READY, ENDED = b"ready\n", b""
_PATIENCE_SECONDS = 1
_GRACE_SECONDS = 0.6  # for a task to end by itself, once its share of the time is used up


class Worker:
    """Runs `module`, which calls `serve`. Each line that it writes is put in `inbox`."""

    def __init__(
        self, module: str, inbox: SimpleQueue[tuple[Worker, bytes]], folder: str | None = None
    ) -> None:
        self.ready = False
        self.task: Task | None = None
        self.last_file: str | None = None
        self._started: float | None = None
        self._sent = 0.0
        search_path = os.pathsep.join(map(os.path.abspath, sys.path))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=folder,
            env={**os.environ, "PYTHONPATH": search_path},
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        threading.Thread(target=self._listen, args=[inbox], daemon=True).start()

    def send(self, task: Task) -> None:
        self.task, self.last_file, self._started = task, task.file, None
        self._sent = time.monotonic()
        if pipe := self._process.stdin:
            with suppress(OSError):  # its death is on the way to the inbox
                pipe.write(dump(task).encode() + b"\n")
                pipe.flush()

    def hear(self, line: bytes) -> Answer | None:
        """An answer to `task`, if this line from the inbox gives or implies one."""
        if line == READY:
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

    def cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_PATIENCE_SECONDS)
        code = self._process.returncode
        if code is None or code >= 0:
            return f"the worker process crashed with exit code {code}"
        if -code == signal.SIGKILL:
            return "the worker process was killed, perhaps for lack of memory"
        return f"the worker process crashed: {signal.strsignal(-code)}"

    def stop(self) -> None:
        """A worker writes no file, so it can be killed at any point."""
        self._process.kill()
        self._process.wait()
        if self._process.stdin:
            with suppress(OSError):
                self._process.stdin.close()

    def _listen(self, inbox: SimpleQueue[tuple[Worker, bytes]]) -> None:
        if pipe := self._process.stdout:
            with pipe:
                while (line := pipe.readline()).endswith(b"\n"):
                    inbox.put((self, line))
        inbox.put((self, ENDED))


@contextmanager
def holding_interrupts() -> Iterator[None]:
    """Ctrl-C waits for the end of the block. A process started inside never hears one."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def serve(perform: Perform) -> NoReturn:
    """Answer tasks until standard input closes, as it does when the parent dies."""
    channel = os.dup(1)
    os.dup2(2, 1)  # a library's stray output must not pass for an answer
    replies = os.fdopen(channel, "wb")
    requests: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        try:
            for line in sys.stdin.buffer:
                requests.put(line)
        finally:
            os._exit(0)

    def say(line: bytes) -> None:
        try:
            replies.write(line)
            replies.flush()
        except OSError:
            os._exit(0)

    def tell(answer: Answer) -> None:
        say(dump(answer).encode() + b"\n")

    def work() -> NoReturn:
        while True:
            tell(perform(load(Task, requests.get()), tell))

    threading.Thread(target=listen, daemon=True).start()
    say(READY)
    on_deep_stack(work)
