"""Certificates as JSON data. Decoding proves nothing: only `replay` does.

Sorts, operators, terms, claims and steps each have a table, and are referred to by their index.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, is_dataclass
from fractions import Fraction
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.quantifiers import binder
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.temporal import TEMPORAL
from hiddenprove.logic.terms import Op, Term, subterms, variable, variables
from hiddenprove.logic.theory import Claim, Theory

from .certificate import Rejected, Step
from .checker import Theorem, admit, certify
from .closure import require_well_formed
from .digests import digest, op_entry, rank_entry, sort_entry

FORMAT = 1
MAX_ARGUMENTS = 100_000  # flattening a shared term under `assoc` could double it at every row
_TABLES = {"sorts": Sort, "ops": Op, "terms": Term, "claims": Claim}
_RULES = {rule.__name__: rule for rule in get_args(Step)}
_GENERIC = {
    role.name: role
    for role in (Role.EQUAL, Role.MATCH, Role.SAME, Role.IF, Role.VIEW, Role.MEMBER, *TEMPORAL)
}
_QUANTIFIERS = {role.name: role for role in (Role.EXISTS, Role.WITNESS)}
_fields = cache(get_type_hints)


@dataclass(frozen=True)
class Derivation:
    """Named formulas that are proved together; or admitted, if there is no `proof`."""

    names: tuple[str, ...]
    formulas: tuple[Term, ...]
    proof: Step | None


def replay(theory: Theory, derivations: Iterable[Derivation]) -> dict[str, Theorem]:
    """Check the derivations in order. Each may cite the earlier ones."""
    theorems: dict[str, Theorem] = {}
    for derivation in derivations:
        names, formulas, proof = derivation.names, derivation.formulas, derivation.proof
        new_names = set(names) - theorems.keys()
        if not names or len(names) != len(formulas) or len(new_names) != len(names):
            raise Rejected("each formula of a certificate needs a name of its own")
        try:
            if proof is None:
                made = [admit(theory, f, name) for f, name in zip(formulas, names, strict=True)]
            else:
                made = certify(theory, formulas, proof, theorems.values())
        except Rejected as error:
            raise error.within(", ".join(names)) from None
        theorems.update(zip(names, made, strict=True))
    return theorems


def encode(theory: Theory, derivations: Sequence[Derivation]) -> dict[str, Any]:
    writer = _Writer()
    rows = [writer.write(derivation, Derivation) for derivation in derivations]
    # Writing a step appends its children, so this loop reaches the whole tree.
    steps = [{"rule": type(s).__name__, **writer.write(s, type(s))} for s in writer.steps]
    header = {"format": FORMAT, "theory": theory.name, "digest": digest(theory)}
    return {**header, **writer.tables, "steps": steps, "derivations": rows}


class _Writer:
    """Follows the type annotations of the steps, so a new rule needs no code here."""

    def __init__(self) -> None:
        self.tables: dict[str, list[Any]] = {t: [] for t in _TABLES}
        self.steps: list[Step] = []
        self._index: dict[object, int] = {}

    def write(self, value: Any, shape: Any) -> Any:
        if shape in (Step, Step | None) and value is not None:
            self.steps.append(value)
            return len(self.steps) - 1
        if isinstance(value, Sort | Op | Term | Claim):
            return self._refer(value)
        if isinstance(value, tuple | list):
            return list(map(self.write, value, _item_shapes(shape, len(value))))
        if is_dataclass(value):
            return {name: self.write(getattr(value, name), s) for name, s in _fields(shape).items()}
        return value

    def _refer(self, value: Sort | Op | Term | Claim) -> int:
        if value not in self._index:
            for item in subterms(value) if isinstance(value, Term) else [value]:
                if item not in self._index:
                    table, row = self._row(item)
                    self._index[item] = len(self.tables[table])
                    self.tables[table].append(row)
        return self._index[value]

    def _row(self, item: Sort | Op | Term | Claim) -> tuple[str, list[Any]]:
        if isinstance(item, Sort):
            return "sorts", sort_entry(item)
        if isinstance(item, Term):
            return "terms", [self._refer(item.op), *map(self._refer, item.args)]
        if isinstance(item, Claim):
            bound = sorted(item.bound, key=lambda v: (v.op.name, sort_entry(v.sort)))
            return "claims", [self._refer(term) for term in (item.formula, *bound)]
        rank = item.ranks[0]
        if item.role in (Role.VARIABLE, Role.LITERAL):
            return "ops", [item.role.name, item.name, self._refer(rank.result)]
        if own := item.binder:
            parts = map(self._refer, (own.body, own.bound, *own.parameters))
            return "ops", [item.role.name, own.name, *parts]
        if item.role.name in _GENERIC:
            place = 0 if item.role in TEMPORAL else -1
            sort = item.value if isinstance(item.value, Sort) else rank.arguments[place]
            return "ops", [item.role.name, "", self._refer(sort)]
        return "ops", ["DECLARED", op_entry(item), *rank_entry(rank, self._refer)]


def _item_shapes(shape: Any, count: int) -> Sequence[Any]:
    items = get_args(shape)
    return items[:1] * count if items[-1] is ... else items


def decode(theory: Theory, data: Any, check_digest: bool = True) -> list[Derivation]:
    """Without `check_digest`, `theory` may be one that imports the certificate's own."""
    try:
        if _typed(_typed(data, dict)["format"], int) != FORMAT:
            raise Rejected(f"the certificate has format {data['format']}, not {FORMAT}")
        if check_digest and data["digest"] != digest(theory):
            raise Rejected(f"{theory.name} has changed since the certificate was made")
        reader = _Reader(theory.signature, data)
        return list(reader.read(data["derivations"], tuple[Derivation, ...]))
    except (LookupError, ValueError, TypeError, ZeroDivisionError) as error:
        raise Rejected(f"the certificate is malformed ({type(error).__name__}: {error})") from None


def _typed(value: Any, expected: type) -> Any:
    if type(value) is not expected:
        raise TypeError(f"{type(value).__name__} in place of {expected.__name__}")
    return value


class _Reader:
    """Builds only well-formed terms of the signature. A row refers to rows read before it."""

    def __init__(self, signature: Signature, data: dict[str, Any]) -> None:
        self.signature = signature
        self.sorts = {(d.name, d.module): sort for d, sort in signature.sorts.items()}
        self.tables: dict[Any, dict[int, Any]] = {Sort: {}, Op: {}, Term: {}, Claim: {}, Step: {}}
        builders: list[Callable[..., object]] = [self._sort, self._op, self._term, self._claim]
        for (name, shape), build in zip(_TABLES.items(), builders, strict=True):
            for index, row in enumerate(_typed(data[name], list)):
                self.tables[shape][index] = build(*_typed(row, list))
        for index, row in reversed(list(enumerate(_typed(data["steps"], list)))):
            fields = dict(_typed(row, dict))
            self.tables[Step][index] = self.read(fields, _RULES[fields.pop("rule")])

    def read(self, value: Any, shape: Any) -> Any:
        if shape == Step | None:
            return None if value is None else self.read(value, Step)
        if shape == Step:  # each is used once, so a small file cannot be a huge tree
            return self.tables[Step].pop(_typed(value, int))
        if shape is Op and not isinstance(self.tables[Op][_typed(value, int)], Op):
            self.tables[Op][value] = self.tables[Op][value]()
        if shape in self.tables:
            return self.tables[shape][_typed(value, int)]
        if get_origin(shape) is tuple:
            pairs = zip(value, _item_shapes(shape, len(_typed(value, list))), strict=True)
            return tuple(self.read(item, item_shape) for item, item_shape in pairs)
        if shape in (str, int, bool):
            return _typed(value, shape)
        fields = _fields(shape)
        if _typed(value, dict).keys() != fields.keys():
            raise ValueError(f"a {shape.__name__} has the fields {', '.join(fields)}")
        return shape(**{name: self.read(value[name], field) for name, field in fields.items()})

    def _sort(self, name: str, module: str, is_kind: bool) -> Sort:
        if (sort := self.sorts.get((name, module))) is None:
            raise Rejected(f"the certificate uses a sort {name} that the theory lacks")
        return sort.kind if _typed(is_kind, bool) else sort

    def _op(self, tag: str, name: Any, *indices: int) -> Op | Callable[[], Op]:
        if tag in _QUANTIFIERS:  # its row refers to terms, so it is built when it is first used
            return lambda: self._quantifier(_QUANTIFIERS[tag], name, indices)
        sorts = [self.read(index, Sort) for index in indices]
        if tag == "DECLARED":
            namesakes = self.signature.named.get(name[0], ())
            for op in sorted(namesakes, key=lambda op: op_entry(op) != name):
                if any([*rank.arguments, rank.result] == sorts for rank in op.ranks):
                    return op
            raise Rejected(f"the certificate uses an operator {name[0]} that the theory lacks")
        (sort,) = sorts
        if tag == "VARIABLE":
            return variable(_typed(name, str), sort).op
        if tag != "LITERAL":
            return self.signature.generic(_GENERIC[tag], sort)
        if sort.declaration.builtin in ("String", "Id"):
            return self.signature.literal(_typed(name, str), sort.declaration.builtin).op
        if not re.fullmatch(r"-?[0-9]+(/[0-9]+)?", name):
            raise ValueError(f"{name} is no numeral")
        return self.signature.literal(Fraction(name)).op

    def _quantifier(self, role: Role, name: Any, indices: Sequence[int]) -> Op:
        body, bound, *parameters = (self.read(index, Term) for index in indices)
        return binder(self.signature, bound, parameters, body, _typed(name, str)).op(role)

    def _term(self, index: int, *indices: int) -> Term:
        op: Op = self.read(index, Op)
        arguments = [self.read(argument, Term) for argument in indices]
        require_well_formed(op, arguments)
        if sum(len(argument.args) for argument in arguments if argument.op is op) > MAX_ARGUMENTS:
            raise ValueError(f"{op.name} has too many arguments")
        return op(*arguments)

    def _claim(self, *indices: int) -> Claim:
        formula, *bound = (self.read(index, Term) for index in indices)
        if variables(*bound) != tuple(bound):
            raise ValueError("a claim binds something that is no variable")
        return Claim(frozenset(bound), formula)
