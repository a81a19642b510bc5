"""Runs a schedule's tasks on Dask. Each takes its sources along, and gets a process of its own."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from hiddenprove.logic.diagnostics import InputError

from .cache import tool_digest
from .codec import dump, load
from .inputs import MISSING, UNREADABLE
from .jobs import Answer, Kind, Perform, Task, crashed
from .runners import POLL_SECONDS
from .schedule import Schedule
from .stack import on_deep_stack
from .workers import Worker

CONNECT_SECONDS = 10


class Cluster:
    """Files are read and planned here, by `perform`. Dask reruns the tasks of a lost worker."""

    def __init__(self, address: str, module: str, perform: Perform, timeout: float | None) -> None:
        if not address.strip():
            raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
        try:
            distributed = import_module("distributed")
        except ImportError:
            raise InputError("--scheduler needs Dask: install hiddenprove[cluster]") from None
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._module, self._perform, self._timeout = module, perform, timeout
        self._tool = tool_digest()
        self._running: dict[Any, Task] = {}
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._last_file: str | None = None

    def has_workers(self) -> bool:
        return bool(self._client.nthreads())

    def step(self, schedule: Schedule) -> None:
        task = schedule.take(self._last_file)
        if task and task.job.kind is Kind.PLAN:
            self._last_file = task.file
            schedule.finish(task.job, self._perform(task, lambda news: None))
        elif task:
            self._submit(task)
        with suppress(Empty):
            future = self._finished.get(timeout=0 if task else POLL_SECONDS)
            job = self._running.pop(future).job
            try:
                answer = load(Answer, future.result())
            except Exception as error:
                answer = crashed(job, f"the cluster failed: {type(error).__name__}: {error}")
            schedule.finish(job, answer)

    def close(self) -> None:
        """The scheduler cancels the tasks of a client that leaves."""
        with suppress(OSError):
            self._client.close(timeout=2)

    def _submit(self, task: Task) -> None:
        if self._client.status != "running":
            raise InputError("the connection to the Dask scheduler is lost")
        sources = {}
        for path, state in task.inputs.items():
            if state not in (MISSING, UNREADABLE):
                with suppress(OSError):  # the worker will find that its inputs have changed
                    sources[path] = Path(path).read_bytes()
        parcel = _Parcel(dump(task), sources, os.getcwd(), self._tool, self._module, self._timeout)
        future = self._client.submit(_run, parcel, key=f"hiddenprove-{os.urandom(16).hex()}")
        self._running[future] = task
        future.add_done_callback(self._finished.put)


class _Parcel:
    """A class of its own, since Dask would search a container for the keys of other tasks."""

    def __init__(
        self,
        task: str,
        sources: Mapping[str, bytes],
        folder: str,
        tool: str,
        module: str,
        timeout: float | None,
    ) -> None:
        self.task, self.sources, self.folder = task, sources, folder
        self.tool, self.module, self.timeout = tool, module, timeout


def _run(parcel: _Parcel) -> str:
    """On a Dask worker: rebuild the client's folders under a temporary root, and work there."""
    task = load(Task, parcel.task)
    if parcel.tool != tool_digest():
        return dump(crashed(task.job, "the cluster has another version of hiddenprove"))
    host = import_module("distributed").get_worker()
    cancelled = partial(_is_cancelled, host, host.get_current_task())  # known to this thread alone
    with tempfile.TemporaryDirectory(dir=host.local_directory) as made:
        root = os.path.realpath(made)
        _unpack(parcel, root)
        inbox: SimpleQueue[tuple[Worker, bytes]] = SimpleQueue()
        worker = Worker(parcel.module, inbox, root + parcel.folder)
        try:
            worker.send(replace(task, root=root))
            answer = on_deep_stack(lambda: _await(worker, inbox, parcel.timeout, cancelled))
            return answer.replace(json.dumps(root)[1:-1], "")
        finally:
            worker.stop()


def _unpack(parcel: _Parcel, root: str) -> None:
    os.makedirs(root + parcel.folder, exist_ok=True)
    for name, content in parcel.sources.items():
        path = Path(root + os.path.join(parcel.folder, name))
        if not all(
            p.resolve().is_relative_to(root) for p in (path, *path.parents) if ".." in p.parts
        ):
            raise ValueError(f"{name} leads above the top folder")
        os.makedirs(path.parent, exist_ok=True)
        path.write_bytes(content)


def _await(
    worker: Worker,
    inbox: SimpleQueue[tuple[Worker, bytes]],
    timeout: float | None,
    cancelled: Callable[[], bool],
) -> str:
    """A task that is stopped keeps the results that it had."""
    latest = Answer()
    while not cancelled():
        try:
            _, line = inbox.get(timeout=POLL_SECONDS)
        except Empty:
            answer = worker.overdue(timeout)
        else:
            answer = worker.hear(line)
        if answer and answer.interim:
            latest = answer if answer.results else latest
        elif answer:
            return dump(replace(answer, results=answer.results or latest.results))
    # Should the task be wanted again after all, Dask then starts it afresh.
    raise import_module("distributed").Reschedule


def _is_cancelled(host: Any, key: str) -> bool:
    """Dask cannot interrupt a running task, so the task has to look."""
    state = host.state.tasks.get(key)
    return state is None or state.state == "cancelled" or host.status.name.startswith("clos")
