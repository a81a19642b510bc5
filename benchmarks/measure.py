"""What a figure is, and how one process is measured. Needs Linux or macOS."""

import os
import shlex
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Command:
    tool: str
    words: tuple[str | Path, ...]
    folder: Path = PROJECT
    exit_codes: tuple[int, ...] = (0,)
    timeout: float = 600


@dataclass(frozen=True)
class Figure:
    name: str
    command: Command
    peer: Command | None = None


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    megabytes: float


class Failed(Exception):
    """The command did not do its job, so its time means nothing."""


def hiddenprove(*words: str | Path, folder: Path = PROJECT, exit_code: int = 0) -> Command:
    program = (sys.executable, "-m", "hiddenprove")
    return Command("hiddenprove", (*program, *words), folder, (exit_code,))


def in_turn(commands: Sequence[Command], scratch: Path) -> Command:
    """One tool's commands as one script, which fails as soon as one of them does."""
    tool = commands[0].tool
    script = scratch / f"{tool}.sh"
    script.write_text(
        "".join(
            f"cd {shlex.quote(str(one.folder))} && {shlex.join(map(str, one.words))}\n"
            f"case $? in {'|'.join(map(str, one.exit_codes))}) ;; *) exit 1 ;; esac\n"
            for one in commands
        )
    )
    return Command(tool, ("sh", script), scratch)


def measure(command: Command, runs: int) -> Cost:
    """The run with the median wall time."""
    costs = sorted((_run(command) for _ in range(runs)), key=lambda cost: cost.wall)
    return costs[runs // 2]


def _run(command: Command) -> Cost:
    quiet = subprocess.DEVNULL
    start = time.perf_counter()
    process = subprocess.Popen(
        command.words, cwd=command.folder, stdin=quiet, stdout=quiet, stderr=quiet, process_group=0
    )
    watchdog = threading.Timer(command.timeout, _stop, [process.pid])
    watchdog.start()
    try:
        _, status, usage = os.wait4(process.pid, 0)
    except KeyboardInterrupt:
        _stop(process.pid)
        raise
    finally:
        watchdog.cancel()
    wall = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if wall >= command.timeout:
        raise Failed(f"stopped after {command.timeout:g} s")
    if process.returncode not in command.exit_codes:
        raise Failed(f"exit {process.returncode}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(wall, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6)


def _stop(group: int) -> None:
    with suppress(ProcessLookupError):
        os.killpg(group, signal.SIGKILL)
