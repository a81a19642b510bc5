"""The Python for each operator that simply takes the values of its arguments."""

from .community import OVERRIDDEN

_NUMBERS = "needs numbers"
_SEQUENCE = "needs a sequence"

# Each with what to say when an argument is of the wrong kind. A leading `+` refuses a set.
VALUES = {
    "+": ("{0} + {1}", _NUMBERS),
    "-": ("+{0} - {1}", _NUMBERS),
    "*": ("multiply({0}, {1})", _NUMBERS),
    "-.": ("-{0}", _NUMBERS),
    "%": ("remainder({0}, {1})", _NUMBERS),
    "^": ("power({0}, {1})", _NUMBERS),
    "BOOLEAN": ("frozenset((FALSE, TRUE))", ""),
    "\\cup": ("as_set({0}) | {1}", "needs sets"),
    "UNION": ("big_union({0})", ""),
    "DOMAIN": ("{0}.domain.set", "needs a function"),
    "Cardinality": ("frozenset.__len__({0})", "needs a set"),
    "Permutations": ("bijections({0})", ""),
    "Len": ("length({0})", _SEQUENCE),
    "Head": ("head({0})", _SEQUENCE),
    "Tail": ("tail({0})", _SEQUENCE),
    "Append": ("append({0}, {1})", _SEQUENCE),
    "\\o": ("concatenate({0}, {1})", "needs two sequences or two strings"),
    "SubSeq": ("cut({0}, {1}, {2})", "needs a sequence and two numbers"),
    "SelectSeq": ("select({0}, {1})", _SEQUENCE),
    "SortSeq": ("sort({0}, {1})", _SEQUENCE),
    ":>": ("DOMAINS[frozenset(({0},))][{1},]", ""),
    "@@": ("merge({0}, {1})", "needs functions"),
    "ToString": ("to_string({0})", ""),
    **{name: (code, "needs a set") for (_, name), (code, _) in OVERRIDDEN.items()},
    "TLCEval": ("{0}", ""),
    "Print": ("output({0}) or {1}", ""),
    "PrintT": ("output({0}) or TRUE", ""),
}

TESTS = {
    "<": ("+{0} < {1}", _NUMBERS),
    ">": ("+{0} > {1}", _NUMBERS),
    "<=": ("+{0} <= {1}", _NUMBERS),
    ">=": ("+{0} >= {1}", _NUMBERS),
    "IsFiniteSet": ("as_set({0}) is not None", ""),
}

# These give the elements of a set one by one, in order.
ELEMENTS = {
    "..": ("span({0}, {1})", _NUMBERS),
    "SUBSET": ("subsets(ORDER, {0})", ""),
}

INFINITE = ("Nat", "Int", "Real", "STRING", "Seq", "Any")
