"""The job of `run`."""

from collections.abc import Callable, Sequence
from pathlib import Path

from hiddenprove.batch.recorder import Recorder
from hiddenprove.scores.running.interpreter import Interpreter


def run_scripts(recorder: Recorder, paths: Sequence[Path], say: Callable[[str], None]) -> None:
    """A faulty definition ends the run, since all that follows may rest on it."""
    interpreter = Interpreter(say)
    with recorder.guard():
        for path in paths:
            for finding in interpreter.read(path):
                recorder.add(finding)
    recorder.add(*interpreter.finish())
