"""Inputs and real processes for the tests of `check` as a batch tool."""

import os
import signal
import subprocess
import sys
import time

import psutil

# Its one state takes hours to check, in constant memory.
SLOW = """\
---- MODULE Slow ----
EXTENDS Naturals
VARIABLE x
Init == x = 1
Next == x' = x
Inv == \\A i \\in 1..{size} : \\A j \\in 1..{size} : i * j + x > i
====
"""
CONFIG = "INIT Init\nNEXT Next\nINVARIANT Inv\n"


def write_slow(folder, size=200_000):
    (folder / "Slow.tla").write_text(SLOW.format(size=size))
    (folder / "Slow.cfg").write_text(CONFIG)


def put_slow_check_first(folder):
    write_slow(folder)
    proof = folder / "peano.proof"
    proof.write_text("explore slow : Slow.tla\n" + proof.read_text())


def start(*words, program=("-m", "hiddenprove"), **options):
    """In a group of its own, as a shell starts a foreground job."""
    return subprocess.Popen(
        [sys.executable, *program, *map(str, words)],
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options},
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return found


def children(process):
    return psutil.Process(process.pid).children(recursive=True)


def searching(process):
    """The child that has worked for longer than anything but the slow check takes."""
    try:
        return next((c for c in children(process) if c.cpu_times().user > 1.5), None)
    except psutil.NoSuchProcess:
        return None


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
