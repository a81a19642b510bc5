"""Three theories, each with a certificate written out in full."""

from kernel_workbench import Bench

from hiddenprove.kernel.certificate import (
    Attributes,
    Branch,
    Coinduction,
    Induction,
    InductionCase,
    Instance,
    Leaf,
    Split,
)
from hiddenprove.logic.declarations import Role

LIST_OPERATORS = """nil: -> List ctor; cons: Elt List -> List ctor;
    app: List List -> List; empty: List -> Bool"""
LIST_AXIOMS = [
    "app(nil, K) == K",
    "app(cons(X, J), K) == cons(X, app(J, K))",
    "empty(nil)",
    "not empty(cons(X, K))",
]
LIST_NAMES = "X x: Elt; J K k l: List"
LISTS = Bench("Elt List", LIST_OPERATORS, LIST_NAMES, LIST_AXIOMS)
APPEND_NIL = LISTS.claim("app(l, nil) == l")


def induction(keep=2, hypothesis=None, on="l"):
    hypothesis = hypothesis or LISTS.claim("app(k, nil) == k", "")
    step = Leaf((LISTS.instance(1, X="x", J="k", K="nil"), Instance(hypothesis)))
    cases = (
        InductionCase((), ((0, LISTS.by(0, K="nil")),)),
        InductionCase(LISTS.terms("x k"), ((0, step),)),
    )
    return Induction((APPEND_NIL,), LISTS.terms(on), cases[:keep], LISTS.by(APPEND_NIL))


STREAMS = Bench(
    "E *S",
    "hd: S -> E bop; tl: S -> S bop; one: -> E; ones more: -> S",
    "s t: S; d: Depth",
    ["hd(ones) == one and hd(more) == one", "tl(ones) == ones and tl(more) == more"],
)
ONES = "agree(ones, more, d)"


def ones_proof(keep=2):
    claim = STREAMS.claim(ONES)
    tail = Leaf((STREAMS.instance(1), Instance(STREAMS.claim(ONES, ""))))
    branches = (Branch((), STREAMS.by(0)), Branch((), tail))
    unbounded = STREAMS.signature.roles[Role.UNBOUNDED]()
    rest = Leaf((Instance(claim, ((STREAMS("d"), unbounded),)),))
    return Coinduction((claim,), STREAMS("d"), (branches[:keep],), rest)


FLAG = Bench(
    "*F", "up: F -> Bool bop; flip: F -> F bop", "F f g h: F", ["up(flip(F)) == (not up(F))"]
)


def _flipped(*states):
    return tuple(FLAG.instance(0, F=state) for state in states)


def _by_value(leaf, condition):
    return Split(FLAG(condition), leaf, leaf)


FLAG_PROOF = Attributes(
    (Branch((), _by_value(Leaf(_flipped("f", "flip(f)")), "up(f)")),),
    FLAG.terms("g h"),
    (Branch((), Leaf((*_flipped("g", "h"), Instance(FLAG.claim("up(g) == up(h)", ""))))),),
)
