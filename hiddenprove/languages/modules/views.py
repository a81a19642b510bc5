"""Views, and the instantiation of parameters by them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from hiddenprove.logic.declarations import BOOL, OpDecl, Role, SortDecl
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, substitute, variable, variables
from hiddenprove.logic.theory import Sentence

from .module import Module, Parameter, module_sum, union
from .morphisms import Morphism, Transport
from .recipes import Derived, Head


@dataclass(frozen=True)
class View:
    """Where a theory's sorts and operators go, by name.

    Unlisted ones go to their namesakes, and failing that, the principal sort to the target's.
    """

    target: Module
    sorts: Mapping[str, SortDecl] = field(default_factory=dict)
    operators: Mapping[str, str | Derived] = field(default_factory=dict)


def instantiate(
    generic: Module,
    views: Mapping[Parameter, View],
    at: Position,
    warnings: list[Diagnostic],
    merging: bool = False,
) -> Module:
    """The axioms of the parameters are obligations on the targets, so the result has none.

    With `merging`, namesakes become one operator if the views relate their sorts, as in CafeOBJ.
    """
    morphism = Morphism()
    for parameter, view in views.items():
        _Fitting(parameter, view, morphism, at).fit()
    dropped = {key for parameter in views for key in parameter.keys}
    unbound = tuple(parameter for parameter in generic.parameters if parameter not in views)
    try:
        body = Transport(morphism, dropped=dropped).module(replace(generic, parameters=unbound))
    except InputError as error:
        raise InputError(error.diagnostic.message, at) from None
    targets = module_sum(*(view.target for view in views.values()))
    instance = replace(
        body,
        name=f"{generic.name}{{{', '.join(view.target.name for view in views.values())}}}",
        parts=union((*targets.parts, *body.parts)),
        parameters=(*body.parameters, *targets.parameters),
    )
    if not merging and (name := _merged(generic, dropped, instance.signature, morphism)):
        raise InputError(f"this instance would make two operators `{name}` one; rename one", at)
    for parameter, view in views.items():
        for law in _unmet(parameter, view.target, instance.signature, morphism):
            message = (
                f"{view.target.name} does not state {law}, which {parameter.theory.name} asks "
                f"of parameter {parameter.name}; it is not assumed"
            )
            warnings.append(Diagnostic("warning", message, at))
    return instance


def _merged(
    generic: Module, dropped: Collection[str], instance: Signature, morphism: Morphism
) -> str | None:
    """The name of two of the generic module's own operators that the instance makes one."""
    sources: dict[Op, Op] = {}
    for own in (op for part in generic.parts if part.key not in dropped for op in part.operators):
        source, image = generic.signature.ops[own], morphism.operator(own)
        if (
            isinstance(image, OpDecl)
            and sources.setdefault(instance.ops[image], source) is not source
        ):
            return own.name
    return None


@dataclass
class _Fitting:
    """Extends `morphism` by the images of one parameter's symbols."""

    parameter: Parameter
    view: View
    morphism: Morphism
    at: Position

    def fit(self) -> None:
        parts = self.parameter.parts
        sorts = [sort for part in parts for sort in part.sorts]
        operators = [operator for part in parts for operator in part.operators]
        for listed, own in ((self.view.sorts, sorts), (self.view.operators, operators)):
            for name in listed:
                if all(symbol.name != name for symbol in own):
                    raise self._misfit(f"the view maps `{name}`, which is not the parameter's")
        for sort in sorts:
            self.morphism.sorts[sort] = self._sort(sort, len(sorts) == 1)
        # Instances that the theory imports have sorts too, and the ranks may mention them.
        between = Transport(self.morphism, dropped=self.parameter.keys)
        between.module(self.parameter.theory)
        for lower, upper in (pair for part in parts for pair in part.subsorts):
            if not self._image(lower) <= self._image(upper):
                raise self._misfit(f"{self._image(lower)} is not below {self._image(upper)}")
        for operator in operators:
            self.morphism.operators[operator] = self._operator(operator)

    def _misfit(self, cause: str) -> InputError:
        parameter = f"{self.parameter.name} :: {self.parameter.theory.name}"
        return InputError(f"{self.view.target.name} does not fit {parameter}: {cause}", self.at)

    def _sort(self, sort: SortDecl, only: bool) -> SortDecl:
        target = self.view.target
        if sort.name in self.view.sorts:
            return self.view.sorts[sort.name]
        namesakes = [other for other in (BOOL, *target.sorts) if other.name == sort.name]
        if len(namesakes) == 1:
            return namesakes[0]
        if target.principal and (only or sort == self.parameter.theory.principal):
            return target.principal
        raise self._misfit(f"say which of its sorts stands for {sort.name}")

    def _image(self, sort: SortDecl) -> Sort:
        try:
            return self.view.target.signature.sort(self.morphism.sort(sort))
        except KeyError:
            raise self._misfit(f"it does not import the sort {sort.name}") from None

    def _operator(self, operator: OpDecl) -> OpDecl | Derived:
        signature = self.view.target.signature
        image = self.view.operators.get(operator.name, operator.name)
        arguments = tuple(map(self._image, operator.arguments))
        result = self._image(operator.result)
        rank = " ".join([*map(repr, arguments), "->", result.name])
        if isinstance(image, Derived):
            kinds = [signature.sort(parameter.sort).kind for parameter in image.parameters]
            pairs = zip(image.parameters, arguments, strict=False)
            actual: dict[Head, Term] = {p: variable(p.name, sort) for p, sort in pairs}
            fits = kinds == [sort.kind for sort in arguments]
            if not (fits and image.body.build(signature, actual)[0].sort <= result):
                raise self._misfit(f"the term for `{operator.name}` is not of rank {rank}")
            return image
        fitting = [op for op in signature.named.get(image, ()) if _fits(op, arguments, result)]
        if len(fitting) != 1:
            amount = "more than one" if fitting else "no"
            raise self._misfit(f"it has {amount} operator `{image} : {rank}`")
        return fitting[0].declaration


def _fits(op: Op, arguments: tuple[Sort, ...], result: Sort) -> bool:
    kinds = [sort.kind for sort in op.ranks[0].arguments]
    return kinds == [sort.kind for sort in arguments] and op.result_sort(arguments) <= result


def _unmet(
    parameter: Parameter, target: Module, signature: Signature, morphism: Morphism
) -> Iterator[str]:
    """The parameter's attributes and axioms that the target does not literally have."""
    for operator in (operator for part in parameter.parts for operator in part.operators):
        image = morphism.operator(operator)
        actual = signature.ops[image].declaration if isinstance(image, OpDecl) else None
        for law in ("assoc", "comm", "idem"):
            if getattr(operator, law) and not getattr(actual, law, False):
                yield f"`{law}` for `{operator.name}`"
        if operator.identity is not None and (actual is None or actual.identity is None):
            yield f"an identity for `{operator.name}`"
    wanted = [morphism.axiom(axiom) for part in parameter.parts for axiom in part.axioms]
    stated = {_shape(axiom.build(signature)) for axiom in target.axioms} if wanted else set()
    for sentence in (axiom.build(signature) for axiom in wanted):
        if not _is_trivial(sentence, signature) and _shape(sentence) not in stated:
            yield f"the axiom {sentence.label or f'at {sentence.position}'}"


def _is_trivial(sentence: Sentence, signature: Signature) -> bool:
    left, right = sentence.left, sentence.right
    if left.op.role is Role.EQUAL and right is signature.true:
        left, right = left.args
    return left is right or signature.equal(left, right) in sentence.conditions


def _shape(sentence: Sentence) -> tuple[Term, ...]:
    """The terms of a sentence, up to the names of its variables."""
    terms = sentence.left, sentence.right, *sentence.conditions
    numbered = {v: variable(f"#{n}", v.sort) for n, v in enumerate(variables(*terms))}
    return tuple(substitute(term, numbered) for term in terms)
