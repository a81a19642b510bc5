"""`∃` without binding in terms: each quantified formula is an operator on its free variables.

`∃ X . F(X, P)` is `exists(P)`, and `witness(P)` is a value that makes `F` true if any does. `∀` is
`¬∃¬`. Substitution and congruence then need no care about capture.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from .declarations import OpDecl, Role
from .signature import UNDECLARED, Signature
from .sorts import Sort
from .terms import Op, Rank, Term, substitute, subterms, variable, variables
from .theory import Claim


class Binder:
    """Made only by `binder`. `name` is what the bound variable is shown as."""

    def __init__(
        self, signature: Signature, bound: Term, parameters: tuple[Term, ...], body: Term, name: str
    ) -> None:
        self.bound, self.parameters, self.body, self.name = bound, parameters, body, name
        self.exists = self._op("∃", Role.EXISTS, signature.bool)
        self.witness = self._op("ε", Role.WITNESS, bound.sort)
        formula, chosen = self.exists(*parameters), self.witness(*parameters)
        self.introduction = Claim.closed(signature.implication([body], formula))
        self.elimination = Claim.closed(
            signature.implication([formula], substitute(body, {bound: chosen}))
        )

    def _op(self, symbol: str, role: Role, result: Sort) -> Op:
        sorts = tuple(parameter.sort for parameter in self.parameters)
        ranked = tuple(sort.declaration for sort in sorts)
        name = f"{symbol}{self.body.key % 2**64:x}"
        declaration = OpDecl(name, ranked, result.declaration, role, module=UNDECLARED)
        op = Op([Rank(sorts, result, declaration)])
        op.binder = self
        return op

    @property
    def laws(self) -> tuple[Claim, Claim]:
        return self.introduction, self.elimination

    def op(self, role: Role) -> Op:
        return self.exists if role is Role.EXISTS else self.witness

    def given(self, arguments: Sequence[Term]) -> dict[Term, Term] | None:
        """The parameters' values; None if one is ill-sorted, where the laws say nothing."""
        values = dict(zip(self.parameters, arguments, strict=True))
        return values if all(v.sort <= p.sort for p, v in values.items()) else None

    def at(self, value: Term, arguments: Sequence[Term]) -> Term:
        """The body, for this value of the bound variable and these of the parameters."""
        pairs = zip((self.bound, *self.parameters), (value, *arguments), strict=True)
        return substitute(self.body, dict(pairs))


def binder(
    signature: Signature, bound: Term, parameters: Sequence[Term], body: Term, name: str
) -> Binder:
    """The one binder of this shape. Its laws would be false if the body had another variable."""
    own = (bound, *parameters)
    if variables(*own) != own or not set(variables(body)) <= set(own):
        raise ValueError("a quantifier must list the variables of its body, each once")
    if not signature.is_formula(body):
        raise ValueError("the body of a quantifier must be a formula")
    key = (body, *own)
    if key not in signature.binders:
        signature.binders[key] = Binder(signature, bound, tuple(parameters), body, name)
    return signature.binders[key]


def exists(signature: Signature, bound: Term, body: Term) -> Term:
    body = signature.holds(substitute(body, {}))  # canonical, even if it was kept as written
    if bound not in variables(body):
        return body  # every sort is inhabited
    free = [other for other in variables(body) if other is not bound]
    # Formulas that differ only in their variables' names share an operator.
    numbered = {old: variable(f"#{n}", old.sort) for n, old in enumerate((bound, *free))}
    first, *parameters = numbered.values()
    name = bound.op.name.partition("#")[0]
    return binder(signature, first, parameters, substitute(body, numbered), name).exists(*free)


def forall(signature: Signature, bound: Term, body: Term) -> Term:
    return opposite(signature, exists(signature, bound, opposite(signature, signature.holds(body))))


def opposite(signature: Signature, formula: Term) -> Term:
    negated = formula.op.role is Role.NOT and signature.is_formula(formula.args[0])
    return formula.args[0] if negated else signature.negation(formula)


def is_law(claim: Claim) -> bool:
    return any(part.op.binder and claim in part.op.binder.laws for part in claim.formula.args)


def opened(term: Term) -> Term | None:
    """A quantifier's body at its arguments, with a variable that occurs nowhere else."""
    own = term.op.binder
    if own is None:
        return None
    return own.at(variable(f"{own.name}#{term.key}", own.bound.sort), term.args)


def deep_subterms(*terms: Term) -> Iterator[Term]:
    """`subterms`, and those of each quantifier's body too."""
    for term in subterms(*terms):
        if body := opened(term):
            yield from deep_subterms(body)
        yield term


def binders_in(*terms: Term) -> list[Binder]:
    return list(dict.fromkeys(t.op.binder for t in deep_subterms(*terms) if t.op.binder))


def with_body(signature: Signature, op: Op, change: Callable[[Term], Term]) -> Op:
    """The quantifier whose body is `change` of this one's. Any other operator stays."""
    own = op.binder
    if own is None:
        return op
    return binder(signature, own.bound, own.parameters, change(own.body), own.name).op(op.role)
