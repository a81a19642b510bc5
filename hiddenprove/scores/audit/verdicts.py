"""Gives each invariant of a score its verdict, and says what stands in the way of the others."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hiddenprove.admission import inspect
from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.engines.exploration.cycles import groups
from hiddenprove.kernel.certificate import Rejected, Step
from hiddenprove.kernel.checker import Theorem, certify
from hiddenprove.kernel.constructors import shapes
from hiddenprove.kernel.format import Derivation
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.results import OpenCase, Result, Verdict
from hiddenprove.logic.terms import Op, Term, substitute
from hiddenprove.logic.theory import Claim
from hiddenprove.scores.audit.filling import Filled, Filler, Supply
from hiddenprove.scores.passages.formulas import LOCAL
from hiddenprove.scores.passages.recorded import Invariant, Passages
from hiddenprove.scores.passages.score import Score
from hiddenprove.scores.passages.subject import Subject, is_predicate
from hiddenprove.scores.passages.writing import PassageWriter
from hiddenprove.scripts.caveats import judged
from hiddenprove.scripts.workspace import Workspace

from .groups import Group
from .leaves import Closer, Source
from .plans import AuditPlan, Planner
from .trees import Gap, Tip

_Hole = tuple[Diagnostic, OpenCase]


def audit(score: Score) -> Iterator[Result | Diagnostic]:
    if referee := Referee.of(score):
        yield from referee.overview()
        for invariant in referee.invariants:
            yield from referee.judge(invariant)


class Referee:
    """Judges the `invariants` of a score one at a time, in any order.

    With `fill`, it searches for what the score leaves out.
    """

    @staticmethod
    def of(score: Score, fill: bool = False) -> Referee | None:
        """None if no `red` concludes an invariant."""
        subject = Subject(score)
        concluded = any(is_predicate(claim.conclusion) for claim in subject.claims)
        return Referee(subject, fill) if concluded else None

    def __init__(self, subject: Subject, fill: bool) -> None:
        self._subject, self._theory = subject, subject.theory
        self._space = Workspace(subject.notation)
        self._passages = Passages(subject, fill)
        invariants = self._passages.invariants
        self._planner = Planner(self._theory, self._space.rewriter, list(invariants.values()))
        self._plans = {op: self._planner.plan(invariant) for op, invariant in invariants.items()}
        self._closer = Closer(subject, self._space, self._planner.namer)
        self._filler = Filler(subject, self._space) if fill else None
        self._filled: dict[Op, list[Filled]] = {}
        self._writer = PassageWriter(self._theory, subject.module.home)
        self._theorems: dict[Op, Theorem] = {}
        self._derivations: list[Derivation] = []
        self._circles: dict[AuditPlan, list[Diagnostic]] = {}
        self._refusals: dict[Op, str] = {}
        order = list(self._plans)
        cited = {op: plan.cited() for op, plan in self._plans.items()}
        self._groups = [sorted(group, key=order.index) for group in groups(cited)]
        self.invariants = list(invariants.values())

    def overview(self) -> Iterator[Diagnostic]:
        """What is to be said of the specification, and of the score as a whole."""
        findings = inspect(self._space.notation)
        yield from (*self._subject.warnings, *self._subject.defining.warnings())
        yield from (*findings.warnings, *self._passages.notes)

    def judge(self, invariant: Invariant) -> Iterator[Result | Diagnostic]:
        """Its findings and then its result. What it rests on is proved first, and only once."""
        op = invariant.formula.op
        below = set(self._below(op))
        for group in [group for group in self._groups if not below.isdisjoint(group)]:
            self._prove(group)
            if self._filler:
                self._search_for(group, self._filler)
            self._groups.remove(group)
        plan = self._plans[op]
        holes = [] if op in self._theorems else list(dict.fromkeys(self._holes(plan)))
        yield from (filled.note for filled in self._filled.get(op, ()))
        yield from (finding for finding, _ in holes)
        yield from self._remarks(plan, bool(holes))
        result = self._result(plan, tuple(case for _, case in holes))
        findings = inspect(self._space.notation)
        result = judged(result, self._space, findings, self._theorems.get(op), self._derivations)
        if result.verdict is Verdict.PROVED:
            supplied = (f.caveat for own in self._below(op) for f in self._filled.get(own, ()))
            result = replace(result, caveats=(*result.caveats, *dict.fromkeys(supplied)))
        yield result

    def _below(self, op: Op) -> list[Op]:
        """The invariant and all that it rests on."""
        found = [op]
        for own in found:
            found += [cited for cited in self._plans[own].cited() if cited not in found]
        return found

    def _prove(self, ops: list[Op]) -> None:
        self._share_induction(ops)
        plans = [self._plans[op] for op in ops]
        outside = {op: Claim.closed(p.invariant.formula) for op, p in self._plans.items()}
        group = Group(self._theory, plans, outside, self._close)
        proof = group.proof()
        self._circles.update(group.circles)
        cited = [op for plan in plans for op in plan.cited() if op not in ops]
        meddled = {op: why for op in ops if (why := self._subject.defining.meddling(op))}
        self._refusals.update(meddled)
        if proof is None or meddled or any(op not in self._theorems for op in cited):
            return
        try:
            supplied = self._filler.theorems if self._filler else []
            lemmas = [*map(self._theorems.__getitem__, cited), *supplied]
            theorems = certify(self._theory, group.formulas, proof, lemmas)
        except Rejected as refusal:
            self._refusals.update(dict.fromkeys(ops, f"the kernel rejects the proof: {refusal}"))
        else:
            self._theorems.update(zip(ops, theorems, strict=True))
            names = tuple(plan.invariant.name for plan in plans)
            self._derivations.append(Derivation(names, tuple(group.formulas), proof))

    def _close(self, plan: AuditPlan, case: int, sequent: Sequent, source: Source) -> Step | None:
        if self._filler:
            filled = self._filled.setdefault(plan.invariant.formula.op, [])
            self._closer.supplier = Supply(self._filler, plan, case, filled, self._derivations)
        return self._closer.close(plan.trees[case], sequent, source)

    def _search_for(self, ops: list[Op], filler: Filler) -> None:
        """Proves afresh the invariants whose passages could not be completed."""
        for op in (op for op in ops if op not in self._theorems):
            if self._subject.defining.meddling(op):
                continue
            invariant = self._plans[op].invariant
            hints = {o.name: self._plans[o].invariant.formula for o in self._below(op)}
            if found := filler.theorem(
                invariant.name, invariant.formula, invariant.position, hints
            ):
                self._theorems[op], self._filled[op] = found.theorem, [found.filled]
                self._derivations += found.derivations
                self._refusals.pop(op, None)
            else:
                self._filled.pop(op, None)

    def _share_induction(self, ops: list[Op]) -> None:
        """A corollary that an induction cites in turn is proved in each case of that induction."""
        scheme = next(filter(None, (self._plans[op].scheme for op in ops)), None)
        for op in ops:
            invariant = self._plans[op].invariant
            sorts = [argument.sort for argument in invariant.formula.args]
            if scheme and self._plans[op].scheme is None and scheme.sort in sorts:
                place = sorts.index(scheme.sort)
                self._plans[op] = self._planner.induction(invariant, scheme, place)

    def _result(self, plan: AuditPlan, cases: tuple[OpenCase, ...]) -> Result:
        invariant, op = plan.invariant, plan.invariant.formula.op
        others = [other for other in plan.cited() if other is not op]
        theorem = self._theorems.get(op)
        message = self._refusals.get(op, "")
        unproved = [other.name for other in others if other not in self._theorems]
        if unproved and theorem is None:
            message = message or f"it rests on what is not proved: {', '.join(unproved)}"
        return Result(
            invariant.name,
            invariant.position.file,
            invariant.position.line,
            Verdict.OPEN,
            f"{self._subject.show(invariant.formula)} in {self._theory.name}",
            message,
            assumes=(*sorted(theorem.assumes), *self._subject.defining.assumed_by(op))
            if theorem
            else (),
            uses=tuple(other.name for other in others),
            open_cases=cases,
        )

    def _holes(self, plan: AuditPlan) -> Iterator[_Hole]:
        finding = self._unconstructed(plan)
        if not plan.invariant.attempts:
            message = f"{plan.invariant.name} is a lemma that neither the score nor --fill proves"
            finding = Diagnostic("warning", message, plan.invariant.position)
        if finding is not None:
            goal = self._subject.show(plan.invariant.formula)
            yield finding, OpenCase((), (), goal, finding.message)
            return
        for case, end in plan.ends():
            path = (plan.goals[case].args[plan.place].op.name,) if plan.scheme else ()
            if isinstance(end, Gap):
                yield self._missing(plan, case, end, path)
            elif end.passage:
                attempt, show = end.passage.attempt, self._subject.show
                assumed = tuple(
                    show(stated.formula) for stated in attempt.assumptions if attempt.faults
                )
                for fault in attempt.faults:
                    goal, line = show(attempt.conclusion), attempt.position.line
                    yield fault, OpenCase(path, assumed, goal, fault.message, line=line)
        for finding in self._circles[plan]:
            line = finding.position.line if finding.position else 0
            goal = self._subject.show(plan.invariant.formula)
            yield finding, OpenCase((), (), goal, finding.message, line=line)

    def _unconstructed(self, plan: AuditPlan) -> Diagnostic | None:
        """An induction over operators that are not declared to generate their sort."""
        invariant = plan.invariant
        for attempt in (
            () if plan.scheme or invariant.formula.op in self._theorems else invariant.attempts
        ):
            for own, value in zip(invariant.formula.args, attempt.conclusion.args, strict=True):
                if not is_constructor(value.op) and any(a.sort is own.sort for a in value.args):
                    try:
                        shapes(self._theory.signature, own.sort)
                    except Rejected as refusal:
                        message = f"{refusal}: mark the initial state and the actions `constr`"
                        return Diagnostic("warning", message, attempt.position)
        return None

    def _missing(self, plan: AuditPlan, case: int, gap: Gap, path: tuple[str, ...]) -> _Hole:
        invariant, goal = plan.invariant, plan.goals[case]
        near = gap.near.attempt if gap.near else invariant.attempts[-1]
        premises: list[Term] = []
        what = "a branch"
        if plan.scheme:
            shape, fresh = plan.scheme.cases[case]
            on = invariant.formula.args[plan.place]
            premises = [substitute(invariant.formula, {on: fresh[n]}) for n in shape.smaller]
            if not gap.facts:
                what = f"the {'step for' if premises else 'base case'} {path[0]}"
        reason = f"{invariant.name} lacks {what}"
        if gap.cause and gap.cause.reused:
            reason += f": the constant {gap.cause.reused} is not fresh"
        elif gap.cause:
            reason += ": this assumption is no part of a complete split"
        values = gap.near.values.items() if gap.near else ()
        wanted = {value: own.op.name.removeprefix(LOCAL) for own, value in values}
        writer = self._writer
        equations = list(map(writer.equation, gap.facts))
        text = writer.passage(near.module, equations, premises, goal, wanted)
        names = writer.constants([goal, *premises, *(t for e in equations for t in e)], wanted)
        *facts, shown = (self._subject.show(substitute(t, names)) for t in (*gap.facts, goal))
        place = gap.cause.position if gap.cause else near.position
        finding = Diagnostic("warning", f"{reason}; add\n{text}", place)
        return finding, OpenCase(path, tuple(facts), shown, reason, text, line=place.line)

    def _remarks(self, plan: AuditPlan, holed: bool) -> Iterator[Diagnostic]:
        covering = [e.passage for _, e in plan.ends() if isinstance(e, Tip) and e.passage]
        used = {passage.attempt for passage in covering}
        for place in dict.fromkeys(s.position for passage in covering for s in passage.idle):
            message = "this assumption has no opposite case, but those before it reduce it to true"
            yield Diagnostic("warning", message, place)
        absurd = [a for a in plan.invariant.attempts if self._closer.contradictory.get(a)]
        if absurd:
            message = "the assumptions of this passage contradict each other"
            if len(absurd) > 1:
                message += f", as in {len(absurd) - 1} more of those for {plan.invariant.name}"
            yield Diagnostic("warning", message, absurd[0].position)
        for attempt in plan.invariant.attempts:
            if attempt not in used and not self._closer.contradictory.get(attempt):
                yield from attempt.faults
                message = "this passage is redundant: the others cover its case"
                if holed:
                    message = "this passage fits no case that the others leave"
                yield Diagnostic("warning", message, attempt.position)
