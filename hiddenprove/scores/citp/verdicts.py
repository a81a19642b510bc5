"""The sentences of one `:goal`, and the kernel's verdict on each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from hiddenprove.admission import inspect
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.checker import ADMITTED, Theorem, admit, certify, joint_goal
from hiddenprove.kernel.format import Derivation, encode
from hiddenprove.logic.results import Caveat, Result, Verdict
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import Sentence
from hiddenprove.scripts.caveats import barred, judged
from hiddenprove.scripts.goals import Goal
from hiddenprove.scripts.transfer import transfer

from .context import CitpContext
from .search import Guided, TacticPlan


@dataclass(frozen=True)
class Citation:
    """A goal as a lemma of some theory, with the derivations that a certificate needs for it."""

    theorems: Sequence[Theorem]
    derivations: Sequence[Derivation]

    @property
    def proved(self) -> bool:
        return all(theorem.proved for theorem in self.theorems)


@dataclass(eq=False)
class GoalSentence:
    """One sentence of a goal. `written` is as the module would hold it.

    `key` is its name in certificates, where two goals with one label must stay apart.
    `formula` is None if the sentence is no statement about the models.
    """

    key: str
    context: CitpContext
    written: Sentence
    formula: Term | None
    result: Result
    proof: Citation | None = None

    @property
    def proved(self) -> bool:
        return self.result.verdict is Verdict.PROVED

    def cited_in(self, context: CitpContext) -> Citation | None:
        """Checked again in another theory, and admitted where that fails."""
        if self.proof and context is self.context:
            return self.proof
        if self.proof:
            source, derivations = self.context.theory, self.proof.derivations
            try:
                found = transfer(self.key, source, derivations, context.theory)
                return Citation([t for t, _ in found], [d for _, moved in found for d in moved])
            except Rejected:
                pass
        formula = self.formula and context.moved(self.formula)
        if formula is None:
            return None
        theorem = admit(context.theory, formula, self.key)
        return Citation([theorem], [Derivation((self.key,), (formula,), None)])


@dataclass
class Proof:
    """One `:goal`, and what the script has said about it so far.

    `doubts` are the embedded goals among the axioms that are not proved for this module.
    `inherited` are the caveats of the embedded goals that are.
    """

    context: CitpContext
    targets: list[GoalSentence]
    doubts: list[str]
    inherited: tuple[Caveat, ...] = ()
    plan: TacticPlan = field(default_factory=TacticPlan)
    lemmas: dict[str, Citation] = field(default_factory=dict)
    _judged: object = None

    def judge(self) -> None:
        """Bring the results up to date. Unproved lemmas are tried last."""
        state, pending = (self.plan, [*self.lemmas]), self._pending()
        if state == self._judged or not pending:
            return
        self._judged = state
        findings = inspect(self.context.space.notation)
        if findings.inconsistency or findings.conflict:
            for target in pending:
                target.result = barred(target.result, self.context.space, findings) or target.result
            return
        sound = {name: lemma for name, lemma in self.lemmas.items() if lemma.proved}
        self._settle(sound)
        if len(sound) < len(self.lemmas):
            self._settle(self.lemmas)

    def _pending(self) -> list[GoalSentence]:
        return [target for target in self.targets if target.formula and not target.proved]

    def _settle(self, lemmas: Mapping[str, Citation]) -> None:
        """The script may have rolled an induction back, so each in turn gets to be the first."""
        inductions, count = self.plan.inductions, len(self.targets) + 1
        while 0 < len(self._pending()) < count:
            count = len(self._pending())
            for start in range(len(inductions) + 1):
                rest = inductions[start:]
                done = {t.result.name: t.proof for t in self.targets if t.proved and t.proof}
                group = [t for t in self._pending() if not rest or _has_sort(t, rest[0])]
                for together in [group] if rest else [[target] for target in group]:
                    self._narrow(together, rest, {**lemmas, **done}, report=start == 0)

    def _narrow(
        self,
        group: list[GoalSentence],
        inductions: Sequence[Term],
        lemmas: Mapping[str, Citation],
        report: bool,
    ) -> None:
        """Prove the group together, dropping those that fail until the rest hold without them."""
        dropped: list[str] = []
        while group:
            results = self._attempt(group, inductions, lemmas, report and self.plan != TacticPlan())
            failed = [target for target in group if results[target].open_cases]
            for target in failed or group:
                result = results[target]
                if failed and dropped:
                    message = "its proof needs a sentence of the same goal that is not proved"
                    result = replace(result, assumes=tuple(dropped), message=message)
                if report or not failed or not target.result.tree:
                    target.result = result
            dropped += [ADMITTED + target.key for target in failed]
            group = [target for target in group if failed and target not in failed]

    def _attempt(
        self,
        group: list[GoalSentence],
        inductions: Sequence[Term],
        lemmas: Mapping[str, Citation],
        thorough: bool,
    ) -> dict[GoalSentence, Result]:
        space, theory = self.context.space, self.context.theory
        formulas = tuple(target.formula for target in group if target.formula)
        claims = {name: [t.claim for t in lemma.theorems] for name, lemma in lemmas.items()}
        parts = tuple(zip((target.result.name for target in group), formulas, strict=True))
        usable = tuple(claim for found in claims.values() for claim in found)
        root = Goal(joint_goal(theory, formulas), theorem=parts[0][0], parts=parts, lemmas=usable)
        search = Guided(space, self.plan, claims, group[0].result.line, thorough)
        search.prove(root, inductions)
        results, tree = {}, root.tree(space.show_claim)
        for target in group:
            name = target.result.name
            own = [c for c in root.children if c.theorem == name and len(group) > 1] or [root]
            found = tuple(case for goal in own for case in goal.open_cases())
            message = search.refusal if found else ""
            bare = replace(target.result, assumes=(), uses=(), certificate=None)
            results[target] = replace(bare, message=message, open_cases=found, tree=tree)
        if (step := root.proof()) is None:
            return results
        try:
            cited = [theorem for lemma in lemmas.values() for theorem in lemma.theorems]
            theorems = certify(theory, formulas, step, cited)
        except Rejected as refusal:
            message = f"the kernel rejected the proof found: {refusal}"
            return {target: replace(results[target], message=message) for target in group}
        earlier = {d.names: d for lemma in lemmas.values() for d in lemma.derivations}
        derivations = [*earlier.values(), Derivation(tuple(t.key for t in group), formulas, step)]
        for target, theorem in zip(group, theorems, strict=True):
            target.proof = Citation([theorem], derivations)
            result = replace(
                results[target],
                assumes=tuple(sorted(theorem.assumes.union(self.doubts))),
                uses=tuple(lemmas),
                certificate=encode(theory, derivations),
            )
            certain = None if self.doubts else theorem
            findings = inspect(space.notation)
            findings = replace(findings, caveats=(*findings.caveats, *self.inherited))
            results[target] = judged(result, space, findings, certain, derivations)
        return results


def _has_sort(target: GoalSentence, on: Term) -> bool:
    return any(v.sort is on.sort for v in variables(*filter(None, [target.formula])))
