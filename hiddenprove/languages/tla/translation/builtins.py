"""The operators of TLA+ and its standard modules, applied to translated arguments."""

import operator
from collections.abc import Callable, Sequence

from . import nodes as n
from .nodes import FUNCTION, PLAIN, SET, Node
from .vocabulary import TlaVocabulary

_VALUES = {
    "Nat": ("Naturals", SET + PLAIN), "Int": ("Integers", SET + PLAIN),
    "STRING": ("STRING", SET + PLAIN), "DOMAIN": ("dom", SET), "UNION": ("flatten", SET),
    "+": ("plus", PLAIN), "-": ("less", PLAIN), "*": ("times", PLAIN), "^": ("power", PLAIN),
    "%": ("mod", PLAIN), "\\div": ("div", PLAIN), "-.": ("negative", PLAIN),
    "Len": ("len", PLAIN), "Cardinality": ("card", PLAIN), "Seq": ("seqs", SET + FUNCTION),
    "Tail": ("tail", FUNCTION), "Append": ("append", FUNCTION), "\\o": ("concat", FUNCTION),
    "SubSeq": ("subseq", FUNCTION), ":>": ("singleton", FUNCTION), "@@": ("merge", FUNCTION),
}  # fmt: skip
_SET_OPERATIONS = {"\\cup": "union", "\\cap": "inter", "\\": "minus"}
_PREDICATES = {"<": "lt", "<=": "le", "\\subseteq": "subset", "IsFiniteSet": "finite"}
_CONVERSES = {">": "<", ">=": "<="}
_ON_NUMERALS: dict[str, Callable[..., int]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "-.": operator.neg,
    "<": operator.lt, "<=": operator.le, "%": operator.mod, "\\div": operator.floordiv,
    "^": operator.pow,
}  # fmt: skip
_MAX_FOLDED = 10**30


def builtin(vocabulary: TlaVocabulary, name: str, arguments: Sequence[Node]) -> Node | None:
    """None if the operator is not supported."""
    if name in ("~", "=>", "<=>", "Assert"):
        return _connective(name, [n.as_formula(argument) for argument in arguments])
    if name == "=":
        return vocabulary.equal(*arguments)
    values = [n.as_value(argument) for argument in arguments]
    if name in _CONVERSES:
        name, values = _CONVERSES[name], values[::-1]
    if name in ("Cardinality", "IsFiniteSet"):
        vocabulary.count_subsets()
    if (folded := _folded(name, values)) is not None:
        return folded
    if name == "%" and (divisor := values[1].number) and divisor > 0:
        vocabulary.divide_by(divisor)
    if name in ("<", "<=") and values[0].op == "len" and values[1].number is not None:
        vocabulary.list_indices(_PREDICATES[name], values[1].number)
    if name in _VALUES:
        return n.value(_VALUES[name][0], *values, shape=_VALUES[name][1])
    if name in _PREDICATES:
        return n.atom(_PREDICATES[name], *values)
    if name in _SET_OPERATIONS:
        shape = max(SET, *(v.shape for v in values if v.shape.startswith(SET)), SET, key=len)
        return n.value(_SET_OPERATIONS[name], *values, shape=shape)
    return _structured(vocabulary, name, values)


def _connective(name: str, parts: Sequence[Node]) -> Node:
    if name == "Assert":  # the value of a failed assertion is unspecified
        return n.conditional(parts[0], n.TRUE, n.value("anything"))
    if name == "~":
        return n.negation(parts[0])
    return n.implication(*parts) if name == "=>" else n.atom("iff", *parts)


def _folded(name: str, values: Sequence[Node]) -> Node | None:
    numbers = [v.number for v in values if v.number is not None and abs(v.number) < _MAX_FOLDED]
    if name not in _ON_NUMERALS or len(numbers) < len(values):
        return None
    if name in ("%", "\\div", "^") and not 0 < numbers[1] <= (64 if name == "^" else _MAX_FOLDED):
        return None
    result = _ON_NUMERALS[name](*numbers)
    return n.truth(result) if isinstance(result, bool) else n.integer(result)


def _structured(vocabulary: TlaVocabulary, name: str, values: Sequence[Node]) -> Node | None:
    match name:
        case "\\in":
            listed = n.elements(values[1])
            if listed is not None and any(value.shape[:1] in (SET, FUNCTION) for value in listed):
                return n.disjunction(vocabulary.equal(values[0], value) for value in listed)
            return n.member(*values)
        case "apply":
            return n.apply(*values)
        case "Head":
            return n.apply(values[0], n.integer(1))
        case "{}":
            return vocabulary.enumeration(values)
        case "BOOLEAN":
            return n.enumeration(map(n.as_value, (n.TRUE, n.FALSE)))
        case "..":
            return vocabulary.interval(*values)
        case "<<>>":
            return vocabulary.sequence(values)
        case "\\X":
            return vocabulary.product(vocabulary.sequence(values))
        case "SUBSET":
            return n.value("subsets", *values, shape=SET + (values[0].shape or SET))
        case "->":
            return n.value("funs", *values, shape=SET + FUNCTION + values[1].shape[1:])
        case "PrintT":
            return n.TRUE
        case "Print" | "TLCEval":
            return values[-1]
    return None
