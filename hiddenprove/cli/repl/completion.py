"""What Tab offers, by the command at the start of the line."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document

from hiddenprove.interactive.words import operator_words
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.theory import Theory

from .commands import COMMANDS, STEPS
from .shell import Shell

_WORD = re.compile(r"[\w'$?-]*$")
_FILE_COMMANDS = ("load", "save", "resume", "explore")


class Completions(Completer):
    def __init__(self, shell: Shell) -> None:
        self._shell = shell

    def get_completions(
        self, document: Document, complete_event: CompleteEvent
    ) -> Iterator[Completion]:
        line = document.current_line_before_cursor.lstrip()
        step = re.sub(r"^all\s+", "", line)
        keyword, blank, rest = step.partition(" ")
        if not blank:
            yield from _fitting(keyword, [*COMMANDS, *STEPS] if step == line else [*STEPS, "try"])
        elif keyword in _FILE_COMMANDS:
            name = rest.split(" ")[-1] if keyword == "explore" else rest.removeprefix("--force ")
            typed = Document(name.lstrip(' "'))
            for found in PathCompleter(expanduser=True).get_completions(typed, complete_event):
                folder = found.display_text.endswith("/")
                yield Completion(found.text + "/" * folder, 0, found.display)
        elif keyword == "case":
            yield from _fitting(rest.lstrip(), self._labels())
        else:
            word = "".join(_WORD.findall(rest)).removeprefix("_")  # as in `@_S`
            with suppress(InputError):  # a faulty module offers nothing
                yield from _fitting(word, self._names(keyword, rest))

    def _labels(self) -> list[str]:
        attempt = self._shell.state.attempt
        if attempt is None:
            return []
        return [label for a in attempt.cases.open for label in attempt.cases[a].goal.path]

    def _names(self, keyword: str, rest: str) -> list[str]:
        work, goal, words = self._shell.work, self._shell.goal, rest.split(" ")[:-1]
        if keyword == "module" or (words[-1:] == ["in"] and ":" not in rest):
            return work.modules
        if keyword in ("use", "chain") and "with" not in words:
            labels = [sentence.label for t in self._theories() for sentence in t.sentences]
            return [*(goal.hypotheses if goal else ()), *work.statements, *filter(None, labels)]
        if keyword in ("goal", "prove", "refute") or ("with" in words and keyword != "use"):
            return list(work.statements)
        if keyword == "induction":
            return [*(goal.scope if goal else ()), "with"] if words else ["on"]
        variables = [name for theory in self._theories() for name in theory.variables]
        in_case = goal is not None and keyword in ("split", "cases")
        return [
            *(goal.scope if goal else ()),
            *(() if in_case else variables),
            *(word for theory in self._theories() for word in operator_words(theory)),
        ]

    def _theories(self) -> list[Theory]:
        state = self._shell.state
        if state.attempt:
            return [state.work.statements[state.attempt.name].notation.theory]
        return [state.work.library.module(state.module).theory] if state.module else []


def _fitting(typed: str, names: Iterable[str]) -> Iterator[Completion]:
    for name in dict.fromkeys(names):
        if name.startswith(typed):
            yield Completion(name, -len(typed))
