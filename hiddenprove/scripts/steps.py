"""Runs the steps of a proof script on goals."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from hiddenprove.kernel import sequents
from hiddenprove.kernel.certificate import Instance, Leaf, Lemma, Rejected, Split
from hiddenprove.languages.notation import Fragment
from hiddenprove.languages.proof import Command, assignments
from hiddenprove.logic.diagnostics import InputError, Position
from hiddenprove.logic.naming import Namer, spoken
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.temporal import is_temporal
from hiddenprove.logic.terms import Op, Term, substitute, variables
from hiddenprove.logic.theory import Claim
from hiddenprove.scripts.witnesses import give_witness, name_witnesses, wanted

from .coinduction import by_attributes, coinduction, prove_safe
from .goals import Goal
from .induction import cases, induction
from .labels import selects
from .liveness import by_chain, by_ranking, read_ranking
from .statements import read_formula, unknown_name
from .workspace import Workspace

BRANCHING = ("induction", "coinduction", "split", "cases")
LABELLING = (*BRANCHING, "rank", "chain")  # the steps whose cases a `case` selects
_TEMPORAL_STEPS = ("rank", "chain", "use", "auto", "close", "admit")
Lemmas = Callable[[str, Position], Sequence[Claim]]


def case_patterns(following: Sequence[Command]) -> list[Command]:
    """The `case` lines that belong to the step just before `following`."""
    unbranched = takewhile(lambda command: command.keyword not in LABELLING, following)
    return [command for command in unbranched if command.keyword == "case"]


class Script:
    """`lemma` gives the claims of one of the `theorems`, and proves it first if need be."""

    def __init__(
        self,
        space: Workspace,
        theorems: Sequence[str] = (),
        lemma: Lemmas | None = None,
    ) -> None:
        self.space, self._theorems, self._lemma = space, theorems, lemma

    def run(self, goals: list[Goal], block: Sequence[Command], line: int) -> None:
        """Apply a block of steps, and close the goals that it leaves."""
        for goal in self.apply(goals, block):
            self.space.close(goal, line)

    def apply(self, goals: list[Goal], block: Sequence[Command]) -> list[Goal]:
        """A `case` takes its goals out of the list; every other step works on all that remain."""
        for index, command in enumerate(block):
            if command.keyword == "case":
                goals = self._case(goals, command)
                continue
            if not goals:
                raise InputError("no case is left for this step", command.position)
            patterns = case_patterns(block[index + 1 :])
            goals = [new for goal in goals for new in self.step(goal, command, patterns)]
        return goals

    def step(self, goal: Goal, command: Command, patterns: list[Command]) -> list[Goal]:
        """The goals that take the place of this one. `patterns` name their new constants."""
        try:
            return self._step(goal, command, patterns)
        except Rejected as refusal:
            raise InputError(refusal.explained(self.space.show), command.position) from None

    def _case(self, goals: list[Goal], command: Command) -> list[Goal]:
        chosen = [goal for goal in goals if selects(command, goal)]
        if not chosen:
            labels = "; ".join(dict.fromkeys(goal.path[-1] for goal in goals if goal.path))
            left = f"the cases left are: {labels}" if labels else "no case is left"
            raise InputError(f"`{command.source.text}` selects nothing; {left}", command.position)
        self.run(chosen, command.block, command.position.line)
        return [goal for goal in goals if goal not in chosen]

    def _step(self, goal: Goal, command: Command, patterns: list[Command]) -> list[Goal]:
        space, text = self.space, command.text
        goal.step = " ".join(command.source.text.split())
        if command.names and command.keyword in BRANCHING and len(goal.parts) < 2:
            message = "only the first step of a theorem's proof can take other theorems `with` it"
            raise InputError(message, command.position)
        if is_temporal(goal.sequent.goal) and command.keyword not in _TEMPORAL_STEPS:
            raise InputError("`P ~> Q` is proved by `rank` or `chain`", command.position)
        match command.keyword:
            case "rank" if text:
                return by_ranking(goal, read_ranking(space.notation, goal, text))
            case "chain":
                at = command.position
                links = [
                    claim for name in command.names for claim in self._cited(goal, name, at)[:1]
                ]
                return by_chain(goal, links, command.names)
            case "induction" if text:
                named = {spoken(unknown): unknown for unknown in goal.scope.values()} | goal.scope
                if text.text not in named:
                    raise unknown_name("variable", text.text, named, text.position)
                return induction(space, goal, named[text.text], command.from_right, patterns)
            case "coinduction":
                return self._coinduction(goal, command, patterns)
            case "cases" if text:
                return cases(space, goal, self._term(goal, text), command.from_right, patterns)
            case "split" if text:
                return self._split(goal, text)
            case "use":
                return [self._use(goal, command)]
            case "have" if text:
                return [self._have(goal, command, text)]
            case "witness" if text:
                return [give_witness(goal, self._term(goal, text, wanted(goal)[0].bound.sort))]
            case "obtain" if text:
                return [self._obtain(goal, command, text)]
            case "admit":
                admitted = space.describe(goal)
                goal.failure = replace(admitted, reason="admitted", line=command.position.line)
            case keyword:
                space.close(goal, command.position.line, splitting=keyword == "auto")
        return []

    def _in_scope(self, goal: Goal, term: Term, text: Fragment) -> Term:
        scope = goal.scope
        for constant in variables(term):
            if scope.get(constant.op.name) is not constant:
                known = ", ".join(
                    n for n, c in scope.items() if c.sort is not self.space.signature.depth
                )
                message = f"`{constant.op.name}` does not occur in this case"
                message += f", which has: {known}" if known else ""
                raise InputError(message, text.position)
        return term

    def _term(self, goal: Goal, text: Fragment, sort: Sort | None = None) -> Term:
        return self._in_scope(goal, self.space.notation.term(text, goal.scope, sort), text)

    def _split(self, goal: Goal, text: Fragment) -> list[Goal]:
        written = self._in_scope(goal, self.space.notation.condition(text, goal.scope), text)
        condition = self.space.signature.holds(written)
        children = [
            goal.case(case, label, [self.space.show(case.facts[-1])])
            for case, label in zip(
                sequents.split(goal.sequent, condition), ("true", "false"), strict=True
            )
        ]
        return goal.grow(children, lambda proofs: Split(condition, *proofs))

    def _coinduction(self, goal: Goal, command: Command, patterns: list[Command]) -> list[Goal]:
        if command.by_attributes:
            return by_attributes(self.space, goal, patterns)
        if command.text is not None:
            names = [name.strip() for name in command.text.text.split(",")]
            contexts = [op for name in names for op in self._contexts(name, command.text.position)]
            safety, goal = prove_safe(self.space, goal, contexts)
            for case in safety:
                self.space.close(case, command.position.line, splitting=True)
        return coinduction(self.space, goal, patterns)

    def _contexts(self, name: str, at: Position) -> list[Op]:
        hidden = [op for op in self.space.signature.operators() if op.kind.hidden]
        found = [op for op in hidden if name in (op.name, op.name.strip("_"))]
        if not found:
            raise unknown_name("operator on hidden states", name, [op.name for op in hidden], at)
        return found

    def _cited(self, goal: Goal, name: str, at: Position) -> tuple[Claim, ...]:
        """A hypothesis hides a theorem of its name, and a theorem an axiom."""
        if name in goal.hypotheses:
            return goal.hypotheses[name]
        if name in self._theorems and self._lemma:
            return tuple(self._lemma(name, at))
        axioms = self.space.theory.axioms
        labelled = tuple(claim for claim, sentence in axioms.items() if sentence.label == name)
        if not labelled:
            known = [*goal.hypotheses, *self._theorems, *(s.label for s in axioms.values())]
            raise unknown_name("lemma, hypothesis or axiom", name, known, at)
        return labelled

    def _use(self, goal: Goal, command: Command) -> Goal:
        for name in command.names:
            claims = self._cited(goal, name, command.position)
            if command.text is None:
                goal.lemmas = (*goal.lemmas, *claims)
            elif claims:
                goal = self._use_instances(goal, name, claims, dict(assignments(command.text)))
        return goal

    def _use_instances(
        self, goal: Goal, name: str, claims: Sequence[Claim], texts: Mapping[str, Fragment]
    ) -> Goal:
        fitting = [c for c in claims if texts.keys() <= {bound.op.name for bound in c.bound}]
        if not fitting:
            known = sorted({bound.op.name for claim in claims for bound in claim.bound})
            stray = next((given for given in texts if given not in known), next(iter(texts)))
            raise unknown_name(f"variable of {name}", stray, known, texts[stray].position)
        for claim in fitting:
            goal = self._instantiate(goal, claim, texts, f"{name} instance")
        return goal

    def _instantiate(
        self, goal: Goal, claim: Claim, texts: Mapping[str, Fragment], name: str
    ) -> Goal:
        """Variables that get no value stay bound, under names that the case does not use."""
        signature = self.space.signature
        namer = Namer(self.space.theory, goal.scope.values())
        values, still_bound, guards = {}, set(), []
        for bound in (v for v in variables(claim.formula) if v in claim.bound):
            if bound.op.name in texts:
                values[bound] = value = self._term(goal, texts[bound.op.name], bound.sort)
                guards += [] if value.sort <= bound.sort else [signature.member(value, bound.sort)]
            else:
                values[bound] = namer.fresh(bound.sort)
                still_bound.add(values[bound])
        formula = signature.implication(guards, signature.holds(substitute(claim.formula, values)))
        instance = Claim(frozenset(still_bound), formula)
        rest = goal.continued(goal.sequent.knowing([instance]), name, [instance])
        cited = Leaf((Instance(claim, tuple(values.items())),))
        return goal.grow([rest], lambda proofs: Lemma(instance, cited, proofs[0]))[0]

    def _obtain(self, goal: Goal, command: Command, text: Fragment) -> Goal:
        """Its text is read twice: after `∀` for the new names, and after `∃` for the formula."""
        notation, at = self.space.notation, replace(text.position, column=text.position.column - 1)
        _, names = notation.sentence(Fragment(f"∀{text.text}", at), goal.scope)
        for name in (name.op.name for name in names if name.op.name in goal.scope):
            raise InputError(f"this case already has a constant {name}", text.position)
        formula = notation.condition(Fragment(f"∃{text.text}", at), goal.scope)
        inner, rest = name_witnesses(goal, self._in_scope(goal, formula, text), names)
        self.run(
            [inner], command.block or [replace(command, keyword="auto")], command.position.line
        )
        return rest

    def _have(self, goal: Goal, command: Command, text: Fragment) -> Goal:
        name, scope = command.names[0], goal.scope
        formula, binder = read_formula(self.space.notation, text, scope)
        general = [v for v in variables(formula) if v in binder or v not in scope.values()]
        namer = Namer(self.space.theory, (*scope.values(), *general))
        renaming = {v: namer.fresh(v.sort) if v in goal.sequent.fixed else v for v in general}
        claim = Claim(frozenset(renaming.values()), substitute(formula, renaming))
        inner = goal.case(sequents.lemma(goal.sequent, claim), f"have {name}", (), name)
        rest = goal.continued(goal.sequent.knowing([claim]), name, [claim])
        goal.grow([inner, rest], lambda proofs: Lemma(claim, *proofs))
        self.run([inner], command.block, command.position.line)
        return rest
