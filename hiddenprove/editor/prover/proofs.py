"""The verdict of each theorem in a `.proof` file, and then what helps to go on with its proof."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from hiddenprove.api.finite_checks import run_finite_check
from hiddenprove.batch.inputs import Inputs, recording, unchanged
from hiddenprove.batch.jobs import Job, Kind
from hiddenprove.batch.planning import plan
from hiddenprove.batch.recorder import Recorder
from hiddenprove.editor.messages import Explanation, Offer, Order, Remark, Reply, Rewrite
from hiddenprove.interactive.attempts import Attempt, openings, take_up
from hiddenprove.interactive.cases import Address
from hiddenprove.interactive.words import operator_words
from hiddenprove.interactive.work import Work
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.scripts.statements import FiniteCheck

from .drafts import ProofDraft
from .remarks import case_text, of_diagnostic, of_result

Tell = Callable[[Reply], None]
_REMEMBERED = 500
_CASES_SHOWN, _STEPS_OFFERED = 12, 5


@dataclass
class _Review:
    """Of one proof, whose steps stood on these `lines`. The `help` comes after all verdicts."""

    lines: Sequence[int]
    results: Sequence[Result]
    said: Sequence[Diagnostic]
    inputs: Inputs = field(default_factory=dict)
    help: tuple[dict[int, str], list[tuple[str, Order]]] | None = None


class ProofReviews:
    """A proof is checked again only if it, a lemma of it, or the meaning of its module changes."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, str], _Review] = {}

    def review(self, draft: ProofDraft, tell: Tell) -> None:
        development = draft.development
        entries, jobs = plan(development, draft.inputs)
        stated = {(entry.job, entry.name) for entry in entries}
        own = [job for job in jobs if (job.id, job.names[0]) in stated]
        own.sort(key=lambda job: job.kind is Kind.EXPLORE)
        known = {job.id: review for job in own if (review := self._recalled(job))}
        modules = {s.notation.theory.name: s.notation.theory for s in development.own}
        remarks = [*map(of_diagnostic, (*draft.faults, *development.warnings))]
        remarks += [
            r for job in own if job.id in known for r in _remarks(draft, job, known[job.id])
        ]
        tell(Reply(tuple(remarks), words={n: operator_words(t) for n, t in modules.items()}))
        for job in (each for each in own if each.id not in known):
            known[job.id] = self._remembered(job, _checked(draft, job, jobs))
            tell(Reply(tuple(_remarks(draft, job, known[job.id]))))
        for job in (each for each in own if each.kind is Kind.PROVE):
            tell(_help(draft, job, jobs, known[job.id]))

    def _recalled(self, job: Job) -> _Review | None:
        review = self._known.get((job.key, job.layout))
        return self._remembered(job, review) if review and unchanged(review.inputs) else None

    def _remembered(self, job: Job, review: _Review) -> _Review:
        self._known.pop((job.key, job.layout), None)
        # An error has a position of its own, which would go stale.
        if not any(each.severity == "error" for each in review.said):
            self._known[job.key, job.layout] = review
        if len(self._known) > _REMEMBERED:
            del self._known[next(iter(self._known))]
        return review


def _work(draft: ProofDraft, job: Job, jobs: Sequence[Job]) -> Work:
    """The other proofs stand as they were last replayed, if nothing in them has changed."""
    draft.outcomes = {own.key: draft.outcomes[own.key] for own in jobs if own.key in draft.outcomes}
    others = (own for own in jobs if own.key in draft.outcomes and own is not job)
    return draft.work({own.names[0]: draft.outcomes[own.key] for own in others})


def _checked(draft: ProofDraft, job: Job, jobs: Sequence[Job]) -> _Review:
    recorder, stated = Recorder(), {e.name: e for e in draft.development.entries}[job.names[0]]
    with recorder.guard(job.position), recording() as inputs:
        if isinstance(stated, FiniteCheck):
            recorder.add(run_finite_check(recorder, stated))
        else:
            replay = _work(draft, job, jobs).replay()
            recorder.add(*replay.findings(stated).warnings)
            recorder.add(*(replace(replay.check(name), certificate=None) for name in job.names))
            proved = replay.proved()
            draft.outcomes |= {
                own.key: outcome
                for own in jobs
                if own.kind is Kind.PROVE and (outcome := proved.get(own.names[0]))
            }
    return _Review(job.lines, recorder.report.results, recorder.report.diagnostics, inputs)


def _remarks(draft: ProofDraft, job: Job, review: _Review) -> Iterator[Remark]:
    """At the lines where the proof stands now."""
    yield from map(of_diagnostic, review.said)
    moved = dict(zip(review.lines, job.lines, strict=True))
    places = {entry.name: entry.position for entry in draft.development.entries}
    for result in (each for each in review.results if each.name in places):
        place = places[result.name]
        cases = tuple(replace(case, line=moved.get(case.line, 0)) for case in result.open_cases)
        caveats = tuple(
            replace(caveat, file="") if caveat.line == result.line else caveat
            for caveat in result.caveats
        )
        if result.name != job.names[0]:
            cases = ()  # they are shown where the proof is
        placed = replace(result, file=place.file, line=place.line)
        yield from of_result(replace(placed, open_cases=cases, caveats=caveats))


def _help(draft: ProofDraft, job: Job, jobs: Sequence[Job], review: _Review) -> Reply:
    name = job.names[0]
    if review.help is None:
        steps, orders = dict[int, str](), list[tuple[str, Order]]()
        with Recorder().guard():  # the verdict has said what is wrong
            work = _work(draft, job, jobs)
            attempt = take_up(work, name)
            steps = {
                job.lines.index(n): _cases(work, attempt, met) for n, met in attempt.met.items()
            }
            orders = list(_orders(attempt, review.results))
        review.help = steps, orders
    steps, orders = review.help
    passage = draft.document.passage(name)
    first = job.position.line
    last = first + f"{passage.statement}\n{passage.proof}".rstrip().count("\n")
    return Reply(
        explanations=tuple(Explanation(job.lines[n], text) for n, text in steps.items()),
        offers=tuple(Offer(title, first, last, order) for title, order in orders),
    )


def _cases(work: Work, attempt: Attempt, addresses: Sequence[Address]) -> str:
    space = work.replay().workspace(work.statements[attempt.name])
    cases = (attempt.cases[address] for address in addresses[:_CASES_SHOWN])
    texts = [case_text(case.stuck or space.describe(case.goal)) for case in cases]
    if more := len(addresses[_CASES_SHOWN:]):
        texts.append(f"and {more} more")
    return "\n\n".join(texts) or "no case is left"


def _orders(attempt: Attempt, results: Sequence[Result]) -> Iterator[tuple[str, Order]]:
    name, cases = attempt.name, attempt.cases
    if all(result.verdict is not Verdict.OPEN for result in results):
        return
    # To write the proof again would drop a step that has an error.
    left = [] if attempt.warnings else cases.open
    unlisted = (case.reason != "admitted" for result in results for case in result.open_cases)
    if any(left) and any(unlisted):
        yield "Insert the missing cases", Order(Rewrite.CASES, name)
    for address in left[:_STEPS_OFFERED]:
        case = cases[address]
        starts = [] if address else openings(case.goal)
        for step in filter(None, [*starts, case.stuck.suggestion if case.stuck else None]):
            where = f" in case {' > '.join(case.goal.path)}" if case.goal.path else ""
            yield f"Apply `{step}`{where}", Order(Rewrite.STEP, name, step, address)
    yield f"Search for a proof of {name}", Order(Rewrite.PROVE, name)
