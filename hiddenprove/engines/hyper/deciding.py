"""From a formula and its models to a verdict, with evidence that is evaluated a second time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from hiddenprove.engines.exploration import Lasso, StateMeter
from hiddenprove.logic.hyperltl import Formula, HyperFormula

from .automata import Automaton, Letter
from .complement import complement
from .emptiness import EmptinessCheck
from .letters import Alphabet
from .ltl import FormulaAutomaton, holds_on_lasso
from .models import KripkeStructure, Move, Quotient
from .projection import Projection


@dataclass(frozen=True)
class LeadingTraces:
    """Infinite traces for the leading quantifiers: each instant has a state of each model.

    If `decisive` is set, that many instants settle the matter however the traces go on; or, if
    `conditional`, as long as they go on to meet the formula's premise, which these do.
    """

    instants: tuple[tuple[int, ...], ...]
    loop: int
    decisive: int | None = None
    conditional: bool = False


@dataclass(frozen=True)
class Decision:
    """`evidence` is a counterexample to a leading `forall`, or a witness for a leading `exists`."""

    holds: bool
    evidence: LeadingTraces | None = None


def decide(formula: HyperFormula, models: Sequence[KripkeStructure], meter: StateMeter) -> Decision:
    """`models` has one for each quantifier, and each must have an infinite trace."""
    if not all(model.has_trace for model in models):
        raise ValueError("a model has no infinite trace")
    reduced = {model: Quotient(model) for model in dict.fromkeys(models)}
    quotients = [reduced[model] for model in models]
    universal = formula.prefix[0].universal
    premise = _premise(formula)
    automaton = _automaton(formula, quotients, premise)
    run = EmptinessCheck(automaton, meter, 1 << len(models) if premise else 0).run(
        shortest=universal
    )
    if run is None:
        return Decision(universal)
    evidence = _traces(automaton, run.lasso, quotients[: formula.leading], meter)
    if _holds_for(evidence, formula, models, quotients, meter) == universal:
        raise RuntimeError("the traces found did not survive their second evaluation")
    if run.decisive is not None:
        conditional = not automaton.universal[run.lasso.nodes[run.decisive]]
        evidence = replace(evidence, decisive=run.decisive, conditional=conditional)
    return Decision(not universal, evidence)


def _automaton(
    formula: HyperFormula, models: Sequence[Quotient], premise: frozenset[Formula] = frozenset()
) -> Projection:
    """It has a run if a leading `exists` holds, or if a leading `forall` fails.

    Subformulas outside `premise` need one bit more than there are traces.
    """

    def needs(part: Formula) -> int:
        return sum(1 << trace for trace in part.traces) | (part not in premise) << len(models)

    negated = formula.prefix[-1].universal
    body = ~formula.body if negated else formula.body
    alphabet = Alphabet(body, [model.observations for model in models])
    automaton: Automaton[Any] = FormulaAutomaton(body, alphabet, needs)
    for trace in reversed(range(len(models))):
        if formula.prefix[trace].universal != negated:
            automaton, negated = complement(automaton), not negated
        automaton = outermost = Projection(automaton, models[trace], trace, alphabet)
    return outermost


def _premise(formula: HyperFormula) -> frozenset[Formula]:
    """In `forall A. exists B. G p[A] -> ...`, the subformulas of the premise alone. No finite
    prefix shows that such a premise is met, but one can show that no `B` is left."""
    inner = range(formula.leading, len(formula.prefix))
    if not inner or any(formula.prefix[trace].universal for trace in inner):
        return frozenset()
    sides: dict[bool, set[Formula]] = {True: set(), False: set()}
    for part in _disjuncts(formula.body):
        sides[part.has_eventuality and part.traces.isdisjoint(inner)].update(part.subformulas())
    return frozenset(sides[True] - sides[False]) if sides[False] else frozenset()


def _disjuncts(formula: Formula) -> list[Formula]:
    if formula.operator != "or":
        return [formula]
    return [disjunct for part in formula.parts for disjunct in _disjuncts(part)]


def _traces(
    automaton: Automaton[Any], run: Lasso[int], models: Sequence[Quotient], meter: StateMeter
) -> LeadingTraces:
    """Follows a run through the unreduced models, until they repeat as well."""
    following = [*range(1, len(run.nodes)), run.loop]
    moves = [_moves(automaton, run.nodes[n], run.nodes[m]) for n, m in enumerate(following)]
    seen: dict[tuple[int, tuple[int, ...]], int] = {}
    place, states = 0, (-1,) * len(models)
    while True:
        states = tuple(map(Quotient.follow, models, states, moves[place]))
        place = following[place]
        if (place, states) in seen:
            break
        seen[place, states] = len(seen)
        meter.tick()
    return LeadingTraces(tuple(states for _, states in seen), seen[place, states])


def _moves(automaton: Automaton[Any], source: int, target: int) -> list[Move | None]:
    moves = []
    letter: Letter = ()
    while isinstance(automaton, Projection):
        move, source, target = automaton.explain(source, letter, target)
        moves.append(move)
        letter += (move[0] if move else 0,)
        automaton = automaton.inner
    return moves


def _holds_for(
    evidence: LeadingTraces,
    formula: HyperFormula,
    models: Sequence[KripkeStructure],
    quotients: Sequence[Quotient],
    meter: StateMeter,
) -> bool:
    """The rest of the formula, with the leading traces fixed. That takes one alternation away."""
    word = [[models[t].observations[s] for t, s in enumerate(now)] for now in evidence.instants]
    leading = formula.leading
    if leading == len(models):
        return holds_on_lasso(formula.body, word, evidence.loop)
    edges = [[later] for later in (*range(1, len(word)), evidence.loop)]
    fixed = [
        Quotient(KripkeStructure(1, edges, column), reduce=False)
        for column in zip(*word, strict=True)
    ]
    inner = quotients[leading:]
    if len(inner) == 1:  # a product of several unreduced models could dwarf the search itself
        inner = [Quotient(models[leading], reduce=False)]
    prefix = (formula.prefix[leading],) * leading + formula.prefix[leading:]
    automaton = _automaton(HyperFormula(prefix, formula.body), [*fixed, *inner])
    return EmptinessCheck(automaton, meter).is_empty() == prefix[0].universal
