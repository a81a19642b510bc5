"""Answers each request in turn, until it is cancelled."""

from collections.abc import Callable
from pathlib import Path
from queue import SimpleQueue
from typing import NoReturn

from hiddenprove.batch.codec import dump, load
from hiddenprove.batch.processes import connect
from hiddenprove.batch.recorder import Recorder
from hiddenprove.batch.stack import on_deep_stack
from hiddenprove.editor.messages import CANCEL, Reply, Request
from hiddenprove.languages.module_path import using_module_path
from hiddenprove.languages.source import using_buffers
from hiddenprove.logic.budget import Budget

from .drafts import ProofDraft
from .modules import review_modules
from .proofs import ProofReviews
from .remarks import of_diagnostic
from .rewriting import carry_out
from .terms import describe_term


class Prover:
    """Remembers each `.proof` file as it last read it."""

    def __init__(self) -> None:
        self._drafts: dict[Path, ProofDraft] = {}
        self._reviews = ProofReviews()

    def answer(self, request: Request, budget: Budget, tell: Callable[[Reply], None]) -> None:
        recorder = Recorder()
        with (
            budget,
            using_buffers(request.buffers),
            using_module_path(request.library),
            recorder.guard(),
        ):
            self._perform(request, tell)
        if budget.stopped or recorder.report.exit_code:
            for draft in self._drafts.values():
                draft.spaces.clear()  # an engine may have stopped halfway through an update
        tell(Reply(tuple(map(of_diagnostic, recorder.report.diagnostics)), last=True))

    def _perform(self, request: Request, tell: Callable[[Reply], None]) -> None:
        path, draft = Path(request.file), None
        if path.suffix.lower() == ".proof":
            draft = self._drafts.setdefault(path, ProofDraft(path))
            draft.read()
        if request.question:
            tell(describe_term(path, draft, request.question))
        elif draft is None:
            review_modules(path, tell)
        elif request.order:
            tell(carry_out(draft, request.order, lambda news: tell(Reply(news=news))))
        else:
            self._reviews.review(draft, tell)


def serve() -> NoReturn:
    requests: SimpleQueue[tuple[bytes, Budget]] = SimpleQueue()
    latest = Budget()

    def hear(line: bytes) -> None:
        nonlocal latest
        latest.cancel()
        if line.strip() != CANCEL.encode():
            requests.put((line, latest := Budget()))

    def work() -> NoReturn:
        prover = Prover()
        while True:
            line, budget = requests.get()
            prover.answer(load(Request, line), budget, lambda reply: say(dump(reply)))

    say = connect(hear)
    on_deep_stack(work)


if __name__ == "__main__":
    serve()
