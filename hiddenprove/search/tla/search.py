"""Proposes proofs for one theorem about a TLA+ specification."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import cast

from hiddenprove.kernel.quantified import ATTEMPTS
from hiddenprove.languages.notation import Claimed, Fragment, Notation
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import Conjuncts, decompose, split_conjuncts
from hiddenprove.languages.tla.formulas import read_expression
from hiddenprove.languages.tla.reader import TlaModule, theorem_parts
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.diagnostics import Diagnostic, InputError
from hiddenprove.logic.terms import Term
from hiddenprove.models.equational import Counterexample
from hiddenprove.models.tla.samples import Sample
from hiddenprove.scripts.tla.selection import InductionPlan, Selection
from hiddenprove.scripts.tla.vacuity import idle_actions
from hiddenprove.search.arguments import proof_text
from hiddenprove.search.document import Document, Section
from hiddenprove.search.proposals import Proposal

from .conjectures import Conjectures

_FIRST_STEPS, _FURTHER_STEPS = 1_000, 8_000  # of sampling, before and after the hints are tried
_DISCOVERY_EFFORT = 2
_LEMMAS_REPORTED = 6


@dataclass(frozen=True)
class Question:
    """`predicate` is set if the sentence says that a state predicate always holds."""

    sentence: Fragment
    predicate: s.Expr | None = None
    parts: Conjuncts = field(default_factory=Conjuncts)


class Specification:
    """The one that the theorem in `passage` is about. Its samples serve all its theorems."""

    def __init__(self, module: Notation, passage: Section) -> None:
        self.loaded = cast("TlaModule", module)
        self.module = self.loaded.module
        formula = theorem_parts(passage.read().sentence)[0]
        self.text = " ".join(formula.text.split())
        self.behaviour = decompose(read_expression(self.module, formula))

    @cached_property
    def sample(self) -> Sample | None:
        return _grown(Sample.of(self.module, self.behaviour), _FIRST_STEPS)

    @cached_property
    def further_samples(self) -> list[Sample]:
        """`sample` with more states, and one of a smaller instance."""
        smaller = Sample.of(self.module, self.behaviour, size=2) if self.module.constants else None
        return [own for own in (self.sample, smaller) if own and _grown(own, _FURTHER_STEPS)]

    @cached_property
    def varied_samples(self) -> list[Sample]:
        """Small ones of several instances, so that no two numbers are equal by accident."""
        if self.sample is None or not self.module.constants:
            return list(filter(None, [self.sample]))
        others = [Sample.of(self.module, self.behaviour, size=2), *self.sample.with_other_numbers()]
        smaller, *rest = (_grown(each, _FIRST_STEPS) for each in others)
        return list(filter(None, [smaller, self.sample, *rest]))

    def question(self, passage: Section) -> Question:
        sentence = passage.read().sentence
        found = split_conjuncts(read_expression(self.module, theorem_parts(sentence)[1]))
        alone = len(found.always) == 1 and not (found.initial or found.steps or found.temporal)
        return Question(sentence, found.always[0] if alone else None, found)

    def remarks(self, notation: Notation, proved: Sequence[Term]) -> Iterator[Diagnostic]:
        invariants = [
            formula for formula in proved if [a.is_variable for a in formula.args] == [True]
        ]
        return idle_actions(notation, invariants, self.sample)


def _grown(sample: Sample | None, steps: int) -> Sample | None:
    if sample is not None:
        sample.grow(steps)
    return sample


class TlaProposer:
    """`known` theorems are proved. `hints` are stated, and may be proved together with `goal`."""

    def __init__(
        self,
        specification: Specification,
        document: Document,
        goal: str,
        known: Sequence[str],
        hints: Sequence[str],
        fresh: Callable[[], Iterator[str]],
        progress: Callable[[str], None],
    ) -> None:
        self.budget, self.doubts = Budget(), dict[str, str]()
        self._specification, self._document, self._goal = specification, document, goal
        self._known, self._fresh, self._progress = known, fresh, progress
        self._loaded = [name for name in known if name not in document.theorems]
        stated = [name for name in (*known, *hints, goal) if name not in self._loaded]
        questions = {name: specification.question(document.passage(name)) for name in stated}
        self._questions = {n: q for n, q in questions.items() if q.predicate or n == goal}
        self._is_invariant = questions[goal].predicate is not None
        self._found: Counterexample | None = None
        self._established: list[str] = []  # guesses that are inductive, though the goal is not

    def at_once(self) -> Proposal:
        return self._written(InductionPlan([self._goal])) if self._is_invariant else ()

    def proposals(self) -> Iterator[Proposal]:
        self._progress("sampling")
        sample = self._specification.sample
        if sample and self._refutes(sample):
            return
        if self._hints:
            yield self._written(InductionPlan(self._hints, [self._goal]))
        if self._loaded:
            yield self.plainest()
        yield self._selected(1)
        samples = self._specification.varied_samples
        if samples and not any(map(self._refutes, samples)):
            yield from self._discovered(samples)
        elif not samples:
            yield self._selected(len(ATTEMPTS))

    def counterexample(self) -> Counterexample | None:
        if self._found is None:
            self._progress("looking for a counterexample")
            any(map(self._refutes, self._specification.further_samples))
        return self._found

    def plainest(self) -> Proposal:
        known = (name for name in self._questions if name in self._known)
        lemmas, goal = [*self._hints, *known, *self._established], [self._goal]
        return self._written(
            InductionPlan(goal + lemmas) if self._is_invariant else InductionPlan(lemmas, goal)
        )

    def side_results(self) -> Iterable[Proposal]:
        return [self._lemmas(self._established)] if self._established else []

    @property
    def _hints(self) -> list[str]:
        """Those stated as lemmas. Another theorem is taken along only where it is needed."""
        stated = (p for p in self._document.passages if p.name in self._questions)
        lemmas = (p.name for p in stated if p.statement.lstrip().startswith("lemma"))
        return [name for name in lemmas if name != self._goal and name not in self._known]

    def _refutes(self, sample: Sample) -> bool:
        """Whether it falsifies the goal. The hints that it falsifies are dropped."""
        for name, question in list(self._questions.items()):
            if name in self._known:
                continue
            runs = chain(
                map(sample.violation, question.parts.always),
                map(sample.step_violation, question.parts.steps),
            )
            trace = next(filter(None, runs), None)
            if trace and name == self._goal:
                self._found = Counterexample(sample.instance and f"false{sample.instance}", trace)
            elif trace:
                self.doubts[name] = f"a run of {len(trace)} states falsifies it{sample.instance}"
                del self._questions[name]
        return self._found is not None

    def _selection(self, effort: int) -> Selection:
        self._progress(f"proving with {len(self._questions) - 1} candidate lemmas")
        names = sorted(self._questions, key=self._goal.__eq__)
        sentences = [Claimed(name, self._questions[name].sentence) for name in names]
        translated = self._specification.loaded.translate(sentences, alone=True)
        formulas = {name: each.formula for name, each in zip(names, translated, strict=True)}
        invariants = names if self._is_invariant else names[:-1]
        known = [name for name in names if name in self._known]
        return Selection(translated[0].notation.theory, formulas, invariants, effort, known)

    def _selected(self, effort: int, failed: Callable[[str], None] = lambda name: None) -> Proposal:
        """`failed` hears of the first candidate that the prover gave up on."""
        with suppress(InputError):  # a guess may name a definition that proofs do not support
            selection = self._selection(effort)
            known = [name for name in self._questions if name in self._known]
            if plan := selection.plan(self._goal, [*known, *self._hints]):
                return self._written(plan)
            for name in selection.rejected[:1]:
                failed(name)
        return ()

    def _discovered(self, samples: Sequence[Sample]) -> Iterator[Proposal]:
        stated, behaviour = dict(self._questions), self._specification.behaviour
        others = [q.predicate for name, q in stated.items() if q.predicate and name != self._goal]
        conjectures = Conjectures(
            samples, behaviour, stated[self._goal].parts, others, self._progress
        )
        types, guesses = conjectures.types(), dict[str, str]()

        def guess(lemmas: Sequence[str]) -> None:
            guesses.clear()
            guesses.update((f"guess-{n}", text) for n, text in enumerate([*lemmas, *types], 1))
            self._questions = stated | {name: self._always(text) for name, text in guesses.items()}

        for number, lemmas in enumerate(conjectures.lemmas()):
            if not lemmas:
                yield self._selected(len(ATTEMPTS))
            guess(lemmas)
            yield self._selected(_DISCOVERY_EFFORT, lambda n: conjectures.doubt(guesses.get(n, "")))
            if not number:
                yield self._selected(len(ATTEMPTS))
        if not self.counterexample() and self._is_invariant:
            self._found = conjectures.counterexample()
        if self._found:
            return
        if not guesses:
            yield self._selected(len(ATTEMPTS))
        if not guesses or conjectures.laws():
            guess(conjectures.laws())
            yield self._selected(len(ATTEMPTS))
        guess(lemmas := conjectures.established()[:_LEMMAS_REPORTED])
        with suppress(InputError):
            selection = self._selection(_DISCOVERY_EFFORT)
            plans = (
                selection.plan(name, may_follow=False) for name in islice(guesses, len(lemmas))
            )
            proved = (name for plan in plans if plan for name in plan.inductive)
            self._established = [name for name in dict.fromkeys(proved) if name in guesses]

    def _always(self, predicate: str) -> Question:
        specification = self._specification
        return Question(
            Fragment(f"{specification.text} => []({predicate})", specification.module.at)
        )

    def _written(self, plan: InductionPlan) -> Proposal:
        """The plan's induction stands under the last of its invariants, or under the goal."""
        goal = self._document.passage(self._goal)
        if not plan.implied:
            return self._lemmas(plan.inductive, goal)
        passages = self._lemmas(plan.inductive)
        names = [*self._cited(plan.inductive), *(passage.name for passage in passages)]
        return [*passages, replace(goal, proof=proof_text("", (), names))]

    def _lemmas(self, names: Sequence[str], *last: Section) -> list[Section]:
        """Those that are not proved yet, with one induction for all."""
        document, fresh, passages = self._document, self._fresh(), []
        module = document.passage(self._goal).module
        for name in names:
            if name not in self._known and name not in document.theorems:
                new, sentence = next(fresh), self._questions[name].sentence.text
                text = f"lemma {new} in {module} : {sentence} ."
                passages.append(Section("\n", text, "", new, module))
            elif name not in self._known and name != self._goal:
                passages.append(document.passage(name))
        if passages := [*passages, *last]:
            together = [passage.name for passage in passages[:-1]]
            proof = proof_text("induction on S", together, self._cited(names))
            passages[-1] = replace(passages[-1], proof=proof)
        return passages

    def _cited(self, names: Sequence[str]) -> list[str]:
        return [*(name for name in names if name in self._known), *self._loaded]
