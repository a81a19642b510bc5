r"""The names of `Builtin` nodes.

Of the language, with any number of arguments: `/\`, `\/`, `{}` (a set), `<<>>` (a tuple), `\X`.
With two: `=>`, `<=>`, `=`, `\in`, `\subseteq`, `\cup`, `\cap`, `\`, `apply` (`f[x]`, and `r.a` with
a string), `->` (`[S -> T]`), `[]_` (`[A]_v`), `<<>>_` (`<<A>>_v`), `~>`, `-+->`, `\cdot`.
With one: `~`, `SUBSET`, `UNION`, `DOMAIN`, `'`, `UNCHANGED`, `[]`, `<>`.
With none: `BOOLEAN`, `STRING`. `#` and `\notin` are negations. The rest are in `STANDARD`.
"""

# By the grammar's name for each symbol, which covers all its spellings. Others keep that name.
SPELLINGS = {
    "land": "/\\", "lor": "\\/", "lnot": "~", "implies": "=>", "iff": "<=>", "equiv": "<=>",
    "eq": "=", "neq": "#", "in": "\\in", "notin": "\\notin", "subseteq": "\\subseteq",
    "cup": "\\cup", "cap": "\\cap", "setminus": "\\", "times": "\\X", "powerset": "SUBSET",
    "union": "UNION", "domain": "DOMAIN", "prime": "'", "unchanged": "UNCHANGED",
    "enabled": "ENABLED", "always": "[]", "eventually": "<>", "leads_to": "~>",
    "plus_arrow": "-+->", "cdot": "\\cdot", "plus": "+", "minus": "-", "mul": "*", "pow": "^",
    "lt": "<", "gt": ">", "leq": "<=", "geq": ">=", "mod": "%", "div": "\\div", "dots_2": "..",
    "negative": "-.", "slash": "/", "circ": "\\o", "map_to": ":>", "compose": "@@",
    "oplus": "(+)", "ominus": "(-)", "sqsubseteq": "\\sqsubseteq", "nat_number_set": "Nat",
    "int_number_set": "Int", "real_number_set": "Real", "boolean_set": "BOOLEAN",
    "string_set": "STRING",
}  # fmt: skip

Signature = tuple[int, ...]  # the arity of each parameter


def _plain(arity: int, names: str) -> dict[str, Signature]:
    return dict.fromkeys(names.split(), (0,) * arity)


LANGUAGE = (
    _plain(0, "BOOLEAN STRING")
    | _plain(1, "~ SUBSET UNION DOMAIN ' UNCHANGED ENABLED [] <>")
    | _plain(2, r"/\ \/ => <=> = # \in \notin \subseteq \cup \cap \ \X ~> -+-> \cdot")
)
_NATURALS = _plain(0, "Nat") | _plain(2, r"+ - * ^ < > <= >= % \div ..")
_INTEGERS = _NATURALS | _plain(0, "Int") | _plain(1, "-.")
_SEQUENCES = (
    _plain(1, "Seq Len Head Tail")
    | _plain(2, r"\o Append")
    | {"SubSeq": (0, 0, 0), "SelectSeq": (0, 1)}
)
_FINITE_SETS = _plain(1, "IsFiniteSet Cardinality")
STANDARD: dict[str, dict[str, Signature]] = {
    "Naturals": _NATURALS,
    "Integers": _INTEGERS,
    "Reals": _INTEGERS | _plain(0, "Real Infinity") | _plain(2, "/"),
    "Sequences": _SEQUENCES,
    "FiniteSets": _FINITE_SETS,
    "TLC": _plain(0, "JavaTime Any")
    | _plain(1, "PrintT TLCGet Permutations RandomElement ToString TLCEval")
    | _plain(2, "Print Assert TLCSet :> @@")
    | {"SortSeq": (0, 2)},
    "Randomization": _plain(2, "RandomSubset") | _plain(3, "RandomSetOfSubsets RandomSubsetSet"),
    # The library of the TLA+ proof system holds only theorems, but passes on what it extends.
    "TLAPS": {},
    "FunctionTheorems": {},
    "BagsTheorems": {},
    "SequencesExtTheorems": {},
    "FiniteSetsExtTheorems": {},
    "FoldsTheorems": {},
    "NaturalsInduction": _INTEGERS,
    "WellFoundedInduction": _INTEGERS,
    "FiniteSetTheorems": _INTEGERS | _FINITE_SETS | _SEQUENCES,
    "SequenceTheorems": _INTEGERS | _SEQUENCES,
}
