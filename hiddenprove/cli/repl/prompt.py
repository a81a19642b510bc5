"""Reading a line on a terminal, with editing, history and completion."""

from collections.abc import Callable
from contextlib import suppress

from platformdirs import user_state_path
from prompt_toolkit import PromptSession
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.report.terminal import escape

from . import display
from .completion import Completions
from .shell import Shell


class _KeptHistory(FileHistory):
    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):  # a full disk must not end the session
            super().store_string(string)


def line_reader(shell: Shell) -> Callable[[], str]:
    session: PromptSession[str] = PromptSession(
        history=_history(),
        completer=Completions(shell),
        complete_while_typing=False,
        reserve_space_for_menu=4,
    )

    def read() -> str:
        state = shell.state
        name = f"{state.module} {state.attempt.name}" if state.attempt else state.module
        return session.prompt([("bold", f"{escape(name)}> ")])

    return read


def _history() -> History:
    path = user_state_path("hiddenprove", appauthor=False) / "history"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o600)
        path.open("a+b").close()
    except OSError as error:
        display.diagnostic(Diagnostic("note", f"no history is kept in {path}: {error.strerror}"))
        return InMemoryHistory()
    return _KeptHistory(path)
