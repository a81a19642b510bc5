"""Runs a schedule's tasks on this machine: in worker processes, or in the caller's."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Protocol

from hiddenprove.logic.diagnostics import InputError

from .jobs import Answer, Perform
from .processes import ENDED, holding_interrupts
from .schedule import Schedule
from .workers import Worker

POLL_SECONDS = 0.05
# A worker takes about this long to be of use, so a shorter run is better off with one.
_SOLO_SECONDS = 0.5


class Runner(Protocol):
    def step(self, schedule: Schedule) -> None:
        """Hand out tasks, and wait a moment for answers."""

    def close(self) -> None:
        """Stop whatever still runs."""


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Inline:
    """`on_news` is called whenever the schedule has heard an interim answer."""

    def __init__(self, perform: Perform, on_news: Callable[[], None] = lambda: None) -> None:
        self._perform, self._on_news = perform, on_news
        self._last_file: str | None = None

    def step(self, schedule: Schedule) -> None:
        if task := schedule.take(self._last_file):
            self._last_file, job = task.file, task.job

            def tell(answer: Answer) -> None:
                schedule.finish(job, answer)
                self._on_news()

            schedule.finish(job, self._perform(task, tell))

    def close(self) -> None:
        pass


class Pool:
    """Up to `size` workers that run `module`. One that dies or overruns is replaced."""

    def __init__(self, module: str, size: int, timeout: float | None) -> None:
        self._module, self._size, self._timeout = module, size, timeout
        self._workers: list[Worker] = []
        self._inbox: SimpleQueue[tuple[Worker, bytes]] = SimpleQueue()
        self._start = time.monotonic()
        self._latest: Worker | None = None  # the last to answer

    def step(self, schedule: Schedule) -> None:
        self._hand_out(schedule)
        with suppress(Empty):
            self._hear(schedule, *self._inbox.get(timeout=POLL_SECONDS))
            while True:  # an answer that has arrived is not overdue
                self._hear(schedule, *self._inbox.get_nowait())
        for worker in list(self._workers):
            if answer := worker.overdue(self._timeout):
                self._finish(schedule, worker, answer)

    def close(self) -> None:
        with holding_interrupts():
            while self._workers:
                self._workers.pop().stop()

    def _hand_out(self, schedule: Schedule) -> None:
        idle = [worker for worker in self._workers if worker.ready and not worker.task]
        # The worker that proved a lemma can cite it without checking its certificate again.
        for worker in sorted(idle, key=lambda worker: worker is not self._latest):
            if task := schedule.take(worker.last_file, ahead=worker is not self._workers[0]):
                worker.send(task)
        size = self._size if time.monotonic() - self._start > _SOLO_SECONDS else 1
        starting = sum(not worker.ready for worker in self._workers)
        for _ in range(min(size - len(self._workers), schedule.backlog - starting)):
            with holding_interrupts():
                self._workers.append(Worker(self._module, self._inbox))

    def _hear(self, schedule: Schedule, worker: Worker, line: bytes) -> None:
        if worker not in self._workers:
            return
        answer = worker.hear(line)
        if answer and answer.interim and worker.task:
            schedule.finish(worker.task.job, answer)
        elif answer:
            self._finish(schedule, worker, answer)
        elif line == ENDED:
            if not any(other.ready for other in self._workers):
                raise InputError(f"cannot start a worker: {worker.cause_of_death()}")
            self._retire(worker)

    def _finish(self, schedule: Schedule, worker: Worker, answer: Answer) -> None:
        task, worker.task, self._latest = worker.task, None, worker
        if answer.stopped:
            self._retire(worker)
        if task:
            schedule.finish(task.job, answer)

    def _retire(self, worker: Worker) -> None:
        worker.stop()
        self._workers.remove(worker)
