"""Decides properties of one TLA+ specification. Whatever it proves, it proves by replaying text."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from hiddenprove.kernel.quantified import ATTEMPTS
from hiddenprove.languages.notation import Fragment, Translated
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import decompose
from hiddenprove.languages.tla.formulas import read_expression
from hiddenprove.languages.tla.reader import TlaModule
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.logic.terms import Term
from hiddenprove.models.tla.samples import Sample
from hiddenprove.scripts.replay import Replay
from hiddenprove.scripts.statements import Development
from hiddenprove.scripts.tla.caveats import contradictory_assumptions
from hiddenprove.scripts.tla.selection import Plan, Selection
from hiddenprove.scripts.tla.vacuity import idle_actions

from .documents import document
from .guesses import guesses

_FIRST_STEPS, _FURTHER_STEPS = 1_000, 8_000  # of sampling, before and after the hints are tried
_DISCOVERY_EFFORT = 2


@dataclass(frozen=True)
class Question:
    """`predicate` is set if the formula says that a state predicate always holds."""

    name: str
    formula: str
    at: Position
    predicate: s.Expr | None = None


class Search:
    """`results` and `text` hold what is known so far, so that a time limit loses nothing."""

    def __init__(
        self, module: TlaModule, loads: Sequence[Path], folder: Path, specification: str
    ) -> None:
        self._module, self._loads, self._folder = module, loads, folder
        self._specification = specification
        self._questions: dict[str, Question] = {}
        self._goals: list[str] = []
        self._proved: list[str] = []
        self._lemmas: list[Term] = []
        self.results: dict[str, Result] = {}
        self.diagnostics: list[Diagnostic] = []
        self.text = ""

    def run(self, goals: Sequence[Question], hints: Sequence[Question]) -> None:
        for question in (*hints, *goals):
            if self._questions.get(question.name, question).formula != question.formula:
                message = f"`{question.name}` is given both as an invariant and as a property"
                raise InputError(message, question.at)
            self._questions[question.name] = question
        self._goals = [goal.name for goal in goals]
        self._notation = self._translate(list(self._questions))[goals[0].name].notation
        if message := contradictory_assumptions(self._notation):
            for goal in goals:
                self._answer(goal.name, Verdict.INCONSISTENT, message=message)
            return
        module = self._module.module
        behaviour = decompose(read_expression(module, Fragment(self._specification, module.at)))
        sample = Sample.of(module, behaviour)
        self._refute(sample, _FIRST_STEPS)
        offered = [hint.name for hint in hints if hint.name in (*self._hints, *self._pending)]
        if offered and self._pending:
            others = [name for name in self._pending if name not in offered]
            self._replay(Plan(offered, others), hopeful=True)
        if self._unproved:
            self._select(self._hints, len(ATTEMPTS))
        if self._unproved:
            self._refute(sample, _FURTHER_STEPS)
        if self._unproved and module.constants:
            self._refute(Sample.of(module, behaviour, size=2), _FURTHER_STEPS)
        if self._unproved and sample:
            self._discover(sample)
        if self._unproved:
            self._explain()
        self.diagnostics += idle_actions(self._notation, self._lemmas, sample)

    @property
    def _hints(self) -> list[str]:
        return [n for n, q in self._questions.items() if n not in self._goals and q.predicate]

    @property
    def _pending(self) -> list[str]:
        return [n for n in self._goals if n not in self.results or n in self._proved]

    @property
    def _unproved(self) -> list[str]:
        return [name for name in self._goals if name not in self.results]

    def _sentence(self, name: str) -> str:
        return f"{self._specification} => {self._questions[name].formula}"

    def _translate(self, names: Sequence[str]) -> dict[str, Translated]:
        at = Position(str(self._module.path))
        theorems = [(name, Fragment(self._sentence(name), at)) for name in names]
        return dict(zip(names, self._module.translate(theorems, alone=True), strict=True))

    def _answer(self, name: str, verdict: Verdict, message: str) -> Result:
        at = self._questions[name].at
        self.results[name] = Result(name, at.file, at.line, verdict, self._sentence(name), message)
        return self.results[name]

    def _refute(self, sample: Sample | None, steps: int) -> None:
        if sample is None:
            return
        sample.grow(steps)
        for name in (*self._unproved, *self._hints):
            question = self._questions[name]
            trace = sample.violation(question.predicate) if question.predicate else None
            if trace and name in self._goals:
                message = f"false{sample.instance}" if sample.instance else ""
                refuted = self._answer(name, Verdict.REFUTED, message)
                self.results[name] = replace(refuted, trace=trace)
            elif trace:
                run = f"a run of {len(trace)} states falsifies it{sample.instance}"
                message = f"{name} is left out: {run}"
                self.diagnostics.append(Diagnostic("warning", message, question.at))
                del self._questions[name]

    def _select(self, candidates: Sequence[str], effort: int) -> None:
        names = [*candidates, *self._pending]
        translated = self._translate(names)
        invariants = [
            name for name in names if name in candidates or self._questions[name].predicate
        ]
        formulas = {name: each.formula for name, each in translated.items()}
        theory = translated[names[0]].notation.theory
        plan = Selection(theory, formulas, invariants, effort).plan(self._pending, self._hints)
        if any(name in (*plan.inductive, *plan.implied) for name in self._unproved):
            self._replay(self._renumbered(plan), hopeful=True)

    def _discover(self, sample: Sample) -> None:
        candidates, numbers = self._hints, count(1)
        for texts in guesses(sample):
            for text in texts:
                name = f"guess-{next(numbers)}"
                self._questions[name] = Question(name, f"[]({text})", self._module.module.at)
                candidates.append(name)
            with suppress(InputError):  # a guess may name a definition that proofs do not support
                self._select(candidates, _DISCOVERY_EFFORT)
            if not self._unproved:
                return

    def _renumbered(self, plan: Plan) -> Plan:
        numbers, names = count(1), []
        for name in plan.inductive:
            names.append(f"lemma-{next(numbers)}" if name.startswith("guess-") else name)
            self._questions[names[-1]] = self._questions[name]
        return Plan(names, plan.implied)

    def _replay(self, plan: Plan, hopeful: bool = False) -> dict[str, Result]:
        """A `hopeful` replay keeps the goals that it proves, if they include the earlier ones."""
        names = [*plan.inductive, *plan.implied]
        sentences = {name: self._sentence(name) for name in names}
        title = self._module.module.name
        home = self._loads[0].parent  # the folder for the output may not exist yet
        text = document(self._loads, home, title, sentences, self._goals, plan)
        development = Development(home / f"{title}.proof", text)
        replay = Replay(development)
        results = {}
        for name in names:
            at = self._questions[name].at
            results[name] = replace(replay.check(name), file=at.file, line=at.line)
            if hopeful and name in plan.inductive and results[name].verdict is not Verdict.PROVED:
                return results
        proved = [n for n in self._goals if n in results and results[n].verdict is Verdict.PROVED]
        if hopeful and set(proved) > set(self._proved):
            kept = Plan(plan.inductive, [name for name in plan.implied if name in proved])
            self._proved, self._notation = proved, development.own[0].notation
            self._lemmas = [development.statements[name].formula for name in plan.inductive]
            self.text = document(self._loads, self._folder, title, sentences, self._goals, kept)
            self.results.update({name: results[name] for name in proved})
        return results

    def _explain(self) -> None:
        """The cases that stay open with the user's own lemmas."""
        hints = self._hints
        for name in self._unproved:
            is_invariant = self._questions[name].predicate is not None
            plan = Plan([name, *hints], []) if is_invariant else Plan(hints, [name])
            results = self._replay(plan)
            cases = [*results[name].open_cases]
            cases += results[hints[0]].open_cases if hints and not is_invariant else ()
            cases = [replace(case, line=0) for case in cases]
            self.results[name] = replace(results[name], open_cases=tuple(cases))
