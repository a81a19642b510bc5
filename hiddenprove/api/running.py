"""The job of `run`."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from hiddenprove.batch.recorder import Recorder
from hiddenprove.scores.running.interpreter import Interpreter


def run_scripts(recorder: Recorder, paths: Sequence[Path], say: Callable[[str], None]) -> None:
    """A faulty definition ends the run, since all that follows may rest on it."""
    interpreter = Interpreter(say)
    with _rare_collections(), recorder.guard():
        for path in paths:
            for finding in interpreter.read(path):
                recorder.add(finding)
    recorder.add(*interpreter.finish())


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Terms live as long as their module, so frequent collections would only scan them again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000, *thresholds[1:])
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
