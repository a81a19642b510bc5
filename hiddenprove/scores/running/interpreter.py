"""Runs CafeOBJ texts, one after another, in one environment."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary

from hiddenprove.engines.rewriting import BudgetExceeded, Options, Rewriter
from hiddenprove.languages.cafeobj.commands import Citp, Command, Evaluation, Setting, Show
from hiddenprove.languages.cafeobj.printing import CafePrinter
from hiddenprove.languages.cafeobj.scopes import Base, Scope
from hiddenprove.languages.cafeobj.session import Session
from hiddenprove.languages.cafeobj.syntax import SearchPredicate
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Reduction, Result
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Sentence

from .citp import CitpScript
from .hidden import is_coherent, is_usable
from .natives import NATIVES
from .searching import search

Finding = Reduction | Result | Diagnostic
STEP_LIMIT = 1_000_000


class Interpreter:
    """`say` gets the lines that `show`, `parse`, `exec` and tracing print."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self.session = Session()
        self._say = say
        self._citp = CitpScript(self.session)
        self._natives = dict(NATIVES)
        self._options = Options(natives=self._natives, coherent=is_coherent)
        self._rewriters: WeakKeyDictionary[Base, Rewriter] = WeakKeyDictionary()
        self._latest: tuple[Scope, Rewriter] | None = None
        self._tracing = False
        self._budget = STEP_LIMIT

    def read(self, path: Path) -> Iterator[Finding]:
        return self._perform(self.session.read(path))

    def feed(self, text: str, origin: Position) -> Iterator[Finding]:
        return self._perform(self.session.feed(text, origin))

    def finish(self) -> Iterator[Finding]:
        yield from self._perform(self.session.finish())
        yield from self._citp.finish()

    def rewriter(self, scope: Scope) -> Rewriter:
        """A module is compiled once. A passage adds only a layer of its own equations."""
        if self._latest is None or self._latest[0] is not scope:
            base = scope.base
            if base not in self._rewriters:
                signature, sentences = base.module.signature, _executable(base.sentences)
                self._rewriters[base] = Rewriter(signature, sentences, options=self._options)
            own = _executable(scope.sentences_by_priority())
            self._latest = scope, self._rewriters[base].extended(scope.signature, own)
        for name, _ in scope.signature.predicates:
            if name not in self._natives and (shape := SearchPredicate.named(name)):
                self._natives[name] = partial(search, shape)
        return self._latest[1]

    def _perform(self, commands: Iterable[Command]) -> Iterator[Finding]:
        warnings = self.session.catalogue.warnings
        for command in commands:
            while warnings:
                yield warnings.pop(0)
            try:
                if isinstance(command, Evaluation):
                    yield from self._evaluate(command)
                elif isinstance(command, Diagnostic):
                    yield command
                elif isinstance(command, Citp):
                    yield from self._citp.perform(command)
                elif isinstance(command, Setting):
                    self._set(command)
                elif isinstance(command, Show):
                    yield from self._show(command)
            except InputError as error:
                yield error.diagnostic
        while warnings:
            yield warnings.pop(0)

    def _evaluate(self, command: Evaluation) -> Iterator[Reduction]:
        grammar, position = command.scope.grammar, command.position
        printer = CafePrinter(grammar, qualified=False, declared=command.scope.names)
        try:
            result = command.term if command.mode == "parse" else self._result(command, printer)
        except BudgetExceeded as exceeded:
            raise InputError(f"{exceeded} (`set rwt limit N` allows more)", position) from None
        text, sort = printer.result(result, position), printer.sort(result.sort)
        if command.mode in ("red", "bred"):
            yield Reduction(position.file, position.line, text, sort)
        else:
            self._say(f"{position.file}:{position.line}: {text} : {sort}")

    def _result(self, command: Evaluation, printer: CafePrinter) -> Term:
        if command.mode == "cbred" and self._citp.coinduces(command):
            return command.scope.signature.true

        def trace(sentence: Sentence, redex: Term, result: Term) -> None:
            before, after = (printer.result(term, command.position) for term in (redex, result))
            self._say(f"[{sentence.name}] {before} --> {after}")

        rewriter = self.rewriter(command.scope)
        rewriter.budget, rewriter.trace = self._budget, trace if self._tracing else None
        if self._tracing:
            rewriter.forget()
        if command.mode == "exec":
            return rewriter.execute(command.term)
        return rewriter.compute(command.term, behavioural=command.mode != "red")

    def _set(self, setting: Setting) -> None:
        """The other switches tune CafeOBJ's own engine and output."""
        if setting.name in ("trace", "trace whole"):
            self._tracing = setting.value == "on"
        elif setting.name == "rwt limit":
            if setting.value != "." and not re.fullmatch("[0-9]{1,15}", setting.value):
                raise InputError("expected a number of steps, or `.`", setting.position)
            self._budget = STEP_LIMIT if setting.value == "." else int(setting.value)

    def _show(self, command: Show) -> Iterator[Diagnostic]:
        from hiddenprove.languages.cafeobj.listing import listing

        lines = listing(command, self.session.catalogue)
        if lines is None:
            message = f"`show {' '.join(command.words)}` is unsupported, and is passed over"
            yield Diagnostic("warning", message, command.position)
        for line in lines or ():
            self._say(line)


def _executable(sentences: Iterable[Sentence]) -> list[Sentence]:
    """An axiom whose left side is a variable, as in `ceq X = Y if X = Y`, never fires."""
    return [s for s in sentences if not (s.nonexec or s.left.is_variable) and is_usable(s)]
