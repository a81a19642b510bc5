"""One line on standard error that shows how far a long job has come."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from .terminal import escape

QUIET_SECONDS = 0.5


@contextmanager
def progress_line(title: str) -> Iterator[Callable[[object], None]]:
    """Gives a function that shows its argument. The line appears only on a terminal, once the job
    has run for a moment, and it is erased at the end: print results after the block."""
    if not sys.stderr.isatty():
        yield lambda news: None
        return
    start = time.monotonic()
    update: Callable[[str], None] | None = None

    def show(news: object) -> None:
        nonlocal update
        if time.monotonic() - start >= QUIET_SECONDS:
            update = update or _open_line(stack)
            update(escape(f"{title}: {news} ({time.monotonic() - start:.0f} s)"))

    with ExitStack() as stack:
        yield show


def _open_line(stack: ExitStack) -> Callable[[str], None]:
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner = Spinner("dots")
    console = Console(stderr=True)
    live = Live(spinner, console=console, auto_refresh=False, transient=True, redirect_stdout=False)
    stack.enter_context(live)

    def update(text: str) -> None:
        spinner.update(text=Text(text))
        live.refresh()

    return update
