"""A child process that exchanges lines with its parent, from both sides.

It is a new interpreter rather than a fork, since a fork would inherit the solvers' threads' locks.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

ENDED = b""
_PATIENCE_SECONDS = 1
Hear = Callable[[bytes], None]


class Child:
    """Runs `module`, which calls `connect`. A thread has `hear` each line, and at last `ENDED`."""

    def __init__(self, module: str, hear: Hear, folder: str | None = None) -> None:
        search_path = os.pathsep.join(map(os.path.abspath, sys.path))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=folder,
            env={**os.environ, "PYTHONPATH": search_path},
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        threading.Thread(target=self._listen, args=[hear], daemon=True).start()

    def write(self, line: str) -> None:
        if pipe := self._process.stdin:
            with suppress(OSError):  # its death is about to be heard
                pipe.write(line.encode() + b"\n")
                pipe.flush()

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
        """A child writes no file, so it can be killed at any point."""
        self._process.kill()
        self._process.wait()
        if self._process.stdin:
            with suppress(OSError):
                self._process.stdin.close()

    def _listen(self, hear: Hear) -> None:
        if pipe := self._process.stdout:
            with pipe:
                while (line := pipe.readline()).endswith(b"\n"):
                    hear(line)
        hear(ENDED)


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


def connect(hear: Hear) -> Callable[[str], None]:
    """The way to write a line to the parent. The process ends when the parent closes its input."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library's stray output must not pass for an answer

    def listen() -> None:
        try:
            for line in sys.stdin.buffer:
                hear(line)
        finally:
            os._exit(0)

    def say(line: str) -> None:
        try:
            replies.write(line.encode() + b"\n")
            replies.flush()
        except OSError:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    return say
