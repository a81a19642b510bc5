"""The axioms that `data`, `observe` and `action` stand for have a model by their form.

An observer has at most one equation for each constructor of its state, which reads only the state
before. That is a definition by structural recursion, so it extends any model in which those
constructors are free. It needs a look only where a written axiom depends on it.
"""

from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.terms import Op, subterms
from hiddenprove.logic.theory import Sentence, Theory

from .axioms import Axiom, ops_in
from .values import Values


def relevant(theory: Theory) -> list[Sentence]:
    """The axioms, less the constructed definitions of observers that no other axiom reaches."""
    stated = [s for s in theory.sentences if not (s.transition or s.otherwise)]
    defining: dict[Op, list[Sentence]] = {}
    for sentence in filter(_defines_observer, stated):
        defining.setdefault(sentence.left.op, []).append(sentence)
    others = [sentence for sentence in stated if not _defines_observer(sentence)]
    if defining and not _relates_states(others, defining):
        reached, pending = set[Op](), list(others)
        while pending:
            sentence = pending.pop()
            for op in ops_in((sentence.left, sentence.right, *sentence.conditions)):
                if op not in reached:
                    reached.add(op)
                    pending += defining.get(op, ())
        stated = [s for s in stated if not _defines_observer(s) or s.left.op in reached]
    return list({sentence.claim(theory.signature): sentence for sentence in stated}.values())


def is_given(axiom: Axiom) -> bool:
    """The library's equations hold of the finite collections over any elements.

    No user's equation can join their definitions, so those collections stay a model of them.
    """
    return axiom.source.library and not axiom.source.constructed


def holds_freely(axiom: Axiom, values: Values) -> bool:
    """Whether it is a law of `data` whose constructors no written equation has touched."""
    return (
        axiom.source.constructed
        and axiom.left.op.role is Role.EQUAL
        and all(op in values.builders and values.builds_freely(op) for op in axiom.ops)
    )


def recurs_freely(axiom: Axiom, values: Values) -> bool:
    """Whether it defines an observer at a constructor that no written equation has touched."""
    step = axiom.source.left.args[0].op if _defines_observer(axiom.source) else None
    return step is not None and step in values.builders and values.builds_freely(step)


def _defines_observer(sentence: Sentence) -> bool:
    """An importer may have widened a result, or promised a narrower one by overloading."""
    left = sentence.left
    return (
        sentence.constructed
        and left.op.role is Role.FREE
        and len(left.op.ranks) == len(left.args[0].op.ranks) == 1
        and sentence.right.sort <= left.sort
    )


def _relates_states(sentences: list[Sentence], observers: dict[Op, list[Sentence]]) -> bool:
    """Whether a sentence may make two states equal, which every observer has to respect."""
    states = {observer.ranks[0].arguments[0].kind for observer in observers}
    for sentence in sentences:
        parts = subterms(sentence.left, sentence.right, *sentence.conditions)
        compared = [t.args[-1] for t in parts if t.op.role in (*EQUALITIES, Role.VIEW)]
        if any(term.sort.kind in states for term in (sentence.left, *compared)):
            return True
    return False
