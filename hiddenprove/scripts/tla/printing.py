"""The terms of a translation, written as nearly as possible in TLA+."""

from collections.abc import Mapping

from hiddenprove.languages.tla.translation.system import TranslatedSystem
from hiddenprove.logic.terms import Term

_INFIX = {
    "_and_": "/\\", "_or_": "\\/", "_implies_": "=>", "_iff_": "<=>", "_=_": "=", "same": "=",
    "same-set": "=", "same-fun": "=", "mem": "\\in", "subset": "\\subseteq", "union": "\\cup",
    "inter": "\\cap", "minus": "\\", "plus": "+", "less": "-", "times": "*", "div": "\\div",
    "mod": "%", "power": "^", "range": "..", "le": "<=", "lt": "<", "concat": "\\o",
    "singleton": ":>", "merge": "@@", "_<_": "<", "_<=_": "<=",
}  # fmt: skip
_FORMS = {
    "true": "TRUE", "false": "FALSE", "not_": "~{0}", "int": "{0}", "empty": "{{}}", "nil": "<<>>",
    "Naturals": "Nat", "Integers": "Int", "app": "{0}[{1}]", "except": "[{0} EXCEPT ![{1}] = {2}]",
    "dom": "(DOMAIN {0})", "subsets": "(SUBSET {0})", "flatten": "(UNION {0})",
    "funs": "[{0} -> {1}]", "maps": "({0} \\in [{1} -> {2}])", "seq-of": "({0} \\in Seq({1}))",
    "in-some": "({0} \\in UNION {1})", "seqs": "Seq({0})", "card": "Cardinality({0})",
    "tail": "Tail({0})", "append": "Append({0}, {1})", "negative": "-{0}",
    "select": "SelectSeq({0}, ...)", "finite": "IsFiniteSet({0})", "val": "{0}",
    "if_then_else_fi": "(IF {0} THEN {1} ELSE {2})",
    **dict.fromkeys(["in-first", "in-second", "in-third"], "some_element"),
    **dict.fromkeys(["at-fault", "at-stray", "at-difference"], "some_element"),
}  # fmt: skip
_BINDERS = {
    "all": "\\A", "some": "\\E", "able": "ENABLED", "set": "set", "choice": "CHOOSE",
}  # fmt: skip


class TlaPrinter:
    """`names` has the terms to write by a name, such as the new value of a variable."""

    def __init__(self, system: TranslatedSystem, names: Mapping[Term, str]) -> None:
        self._draft, self._names = system.draft, names
        self._reached = system.reached(system.state).op

    def __call__(self, term: Term, expand: bool = False) -> str:
        text = self._written(term) if expand else self._operand(term)
        return text[1:-1] if term.op.name in _INFIX and text.startswith("(") else text

    def _operand(self, term: Term) -> str:
        return self._names.get(term) or self._written(term)

    def _written(self, term: Term) -> str:
        draft, name = self._draft, term.op.name
        spelling = draft.spellings.get(name, name)
        if name in draft.witnesses or any(argument.sort.hidden for argument in term.args):
            return spelling
        if name in draft.places:
            kind = _BINDERS.get(spelling.rpartition("-")[2], "function")
            return f"(the {kind} at {draft.places[name].line}:{draft.places[name].column})"
        if name == "last" and term.args[0].op.name == "dom":
            return f"Len({self._operand(term.args[0].args[0])})"
        # That a state is reached goes without saying.
        said = [argument for argument in term.args if argument.op.name != self._reached]
        parts = [self._operand(argument) for argument in said or term.args]
        if name in _INFIX and len(parts) == 1:
            return parts[0]
        if name in _INFIX:
            return "(" + f" {_INFIX[name]} ".join(parts) + ")"
        if name in _FORMS:
            return _FORMS[name].format(*parts)
        if name == "add":
            if term.args[1].op.name not in ("add", "empty") or not parts[1].startswith("{"):
                return f"({{{parts[0]}}} \\cup {parts[1]})"
            return f"{{{parts[0]}{', ' * (parts[1] != '{}')}{parts[1][1:]}"
        kind, *fields = spelling.split("-")
        if kind == "record" and len(fields) == len(parts):
            return "[" + ", ".join(map("{} |-> {}".format, fields, parts)) + "]"
        if kind == f"tuple{len(parts)}" and not fields:
            return f"<<{', '.join(parts)}>>"
        return f"{spelling}({', '.join(parts)})" if parts else spelling
