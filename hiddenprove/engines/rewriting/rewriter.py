"""The rewriter of one module or passage."""

from __future__ import annotations

import copy
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import takewhile

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Substitution, Term, variables
from hiddenprove.logic.theory import Claim, Sentence

from .assumptions import directed
from .booleans import Booleans
from .budget import DEFAULT_BUDGET, BudgetExceeded, RewriteMeter
from .compiled import NotPlain, OutOfCalls, Program
from .evaluator import Evaluator
from .index import RuleIndex
from .matching import Matcher, open_subterms
from .options import Options, Trace
from .readable import Phrasing
from .rules import Rule
from .transitions import TransitionRules, TransitionStep

# The steps of the general evaluator, and then the calls of compiled code.
_TURNS = ((3_000, 3_000_000), (100_000, 30_000_000), (1_000_000, 300_000_000))
_CALLS_PER_STEP = 30  # which take about as long
_Fixing = Iterable[tuple[Sentence, Collection[Term]]]


class Rewriter:
    """Uses sentences from left to right; the first that applies wins.

    Variables in a subject are constants. Each call may take `budget` steps and then raises
    `BudgetExceeded`, which leaves the rewriter usable. `budget` and `trace` may be reassigned.
    Normal forms are remembered, so the trace shows a redex once until `forget` is called.
    """

    def __init__(
        self,
        signature: Signature,
        sentences: Iterable[Sentence] = (),
        budget: int = DEFAULT_BUDGET,
        options: Options | None = None,
        trace: Trace | None = None,
    ) -> None:
        self.signature = signature
        self.options = options or Options()
        self.trace = trace
        self._meter = RewriteMeter(budget)
        self._equations = self._moves = RuleIndex(())
        self._add((sentence, ()) for sentence in sentences)

    @property
    def budget(self) -> int:
        return self._meter.steps

    @budget.setter
    def budget(self, steps: int) -> None:
        self._meter.steps = steps

    def extended(
        self, signature: Signature, sentences: Iterable[Sentence], fixed: Collection[Term] = ()
    ) -> Rewriter:
        """A rewriter that tries `sentences` first. In them, the `fixed` variables are constants.

        `signature` is this rewriter's, or comes from its `extended`.
        """
        constants = frozenset(fixed)
        return self._child(signature, ((sentence, constants) for sentence in sentences))

    def assuming(self, claims: Iterable[Claim]) -> Rewriter:
        """`extended` by claims, directed towards constructors. Their sides are not reduced."""
        added = [(s, claim.free) for claim in claims for s in directed(self.signature, claim)]
        return self._child(self.signature, added)

    def _child(self, signature: Signature, sentences: _Fixing) -> Rewriter:
        child = copy.copy(self)
        child.signature, child._meter = signature, RewriteMeter(self.budget)
        child._add(sentences)
        return child

    def _add(self, sentences: _Fixing) -> None:
        logical = self.options.logical
        rules = [
            Rule(sentence, fixed, self.signature if logical else None)
            for sentence, fixed in sentences
            if not (sentence.nonexec or (logical and _says_nothing(sentence)))
        ]
        self._equations = RuleIndex(
            [r for r in rules if not r.sentence.transition], self._equations
        )
        self._moves = RuleIndex([r for r in rules if r.sentence.transition], self._moves)
        self.forget()

    def forget(self) -> None:
        """Drop the remembered normal forms."""
        index, meter = self._equations, self._meter
        self._booleans = Booleans(self.signature, index, meter)
        plain = observed = Evaluator(self, index, meter, self._booleans, False)
        if index.behavioural:
            observed = Evaluator(self, index, meter, self._booleans, True)
        self._evaluators = plain.contexts = observed.contexts = (plain, observed)
        self._transitions = TransitionRules(self._moves, plain)

    def has_equations(self, op: Op) -> bool:
        return bool(self._equations.plan(op).rules)

    def normalize(self, term: Term, behavioural: bool = False) -> Term:
        """The normal form, with formulas in xor/and form.

        Behavioural equations apply below an observation. With `behavioural` they apply at the top
        too, and a hidden result is only behaviourally equal to `term`.
        """
        evaluator = self._evaluators[behavioural]
        known = evaluator.memo.get(term)
        if isinstance(known, Term):
            return known
        return self._meter.run(lambda: evaluator.normal(term))

    def compute(self, term: Term, behavioural: bool = False) -> Term:
        """`normalize`; but what takes long is also tried by compiled code, by turns.

        That is far faster for each step, and only the general evaluator remembers normal forms.
        """
        whole, turns = self.budget, _TURNS if term.ground and self.trace is None else ()
        try:
            for steps, calls in takewhile(lambda turn: turn[0] < whole, turns):
                self.budget = steps
                with suppress(BudgetExceeded):
                    return self.normalize(term, behavioural)
                with suppress(OutOfCalls):
                    return self._meter.run(
                        partial(self._compiled, term, min(calls, whole * _CALLS_PER_STEP))
                    )
        except NotPlain:
            pass
        finally:
            self.budget = whole
        return self.normalize(term, behavioural)

    def _compiled(self, term: Term, calls: int) -> Term:
        if self.options.logical:
            raise NotPlain
        return Program(self.signature, self._equations, term).result(calls)

    def simplify(self, term: Term, behavioural: bool = False) -> Term:
        """`readable(normalize(term))`, without the xor/and form, which can be exponential."""
        evaluator = self._evaluators[behavioural]
        return self._meter.run(lambda: Phrasing(self._booleans).phrase(evaluator.value(term)))

    def readable(self, term: Term) -> Term:
        """The term with its formulas in and, or, not, implies and iff. Uses no equation."""
        booleans = Booleans(self.signature, self._equations, self._meter)
        return self._meter.run(lambda: Phrasing(booleans).phrase(term))

    def successors(self, term: Term, checked: bool = True) -> list[TransitionStep]:
        """The distinct single transitions from the normal form of `term`, with normal results.

        Unless `checked`, Boolean conditions are reported instead of tested.
        """

        def search() -> list[TransitionStep]:
            steps = self._transitions.steps(self.normalize(term), checked)
            return list(dict.fromkeys([s._replace(result=self.normalize(s.result)) for s in steps]))

        return self._meter.run(search)

    def execute(self, term: Term) -> Term:
        """Apply equations and transitions until neither applies."""

        def run() -> Term:
            state = self.normalize(term)
            while (following := self._transitions.first(state)) is not None:
                state = self.normalize(following)
            return state

        return self._meter.run(run)


def _says_nothing(sentence: Sentence) -> bool:
    """Of the models, that is. There `(X = Y) = (X == Y)` would only loop."""
    left, right = sentence.left, sentence.right
    tests = left.op.role is Role.EQUAL and right.op.role is Role.SAME
    return sentence.otherwise or (tests and {*left.args} == {*right.args})


def matches(
    pattern: Term, subject: Term, fixed: Collection[Term] = (), budget: int = DEFAULT_BUDGET
) -> Iterator[Substitution]:
    """Each substitution, once, that makes `pattern` equal `subject` modulo the attributes."""
    bindable = [variable for variable in variables(pattern) if variable not in fixed]
    matcher = Matcher(open_subterms(pattern, set(bindable)), RewriteMeter(budget), overlap=True)
    seen: set[tuple[Term, ...]] = set()
    for bindings in matcher.match(pattern, subject, {}):
        images = tuple(bindings[variable] for variable in bindable)
        if images not in seen:
            seen.add(images)
            yield bindings
