"""The declarations and axioms of a translation, under names that clash with nothing."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import count
from pathlib import Path

from hiddenprove.logic.diagnostics import Position

from .nodes import BOOL, STATE, TRUE, Node, atom, written

_WORDS = """true false not and or xor implies iff if then else fi s p sd abs quo rem forall spec end
    load view pr protecting inc including ex extending us using sort sorts hidden subsort subsorts
    op ops bop bops pred preds bpred bpreds var vars eq ceq cq beq bceq cbeq nonexec owise ctor"""
STATE_NAME = "S"


@cache
def prelude() -> str:
    return (Path(__file__).parent / "values.spec").read_text("utf-8")


def _reserved() -> set[str]:
    declared = re.findall(r"^(?:ops?|pred) (.*?) :", prelude(), re.M)
    return {*_WORDS.split(), *" ".join(declared).split(), STATE_NAME}


def on(term: Node) -> Node:
    """A condition that is always true, and names a trigger."""
    return atom("on", term)


class TheoryDraft:
    """`preferred` are names that operators will ask for, so that no variable takes one first."""

    def __init__(self, preferred: Iterable[str]) -> None:
        self._taken = _reserved()
        self._preferred = set(map(_word, preferred))
        self._variables: dict[str, str] = {STATE_NAME: STATE}
        self.lines: list[str] = []
        self.places: dict[str, Position] = {}  # of the binder behind an operator
        self.witnesses: set[str] = set()
        self.spellings: dict[str, str] = {}  # how TLA+ writes an operator or a variable

    def declare(self, wish: str, arguments: Sequence[str], result: str, keyword: str = "op") -> str:
        quote = '"' if wish.startswith('"') else ""
        stem = _word(wish)
        names = (f"{quote}{stem}{f'-{n}' if n > 1 else ''}{quote}" for n in count(1))
        name = next(n for n in names if n not in self._taken and n not in self._variables)
        self._taken.add(name)
        self.spellings[name] = wish
        attribute = " [ctor]" if result == STATE else ""
        self.lines.append(" ".join([keyword, name, ":", *arguments, "->", result]) + attribute)
        return name

    def comment(self, text: str) -> None:
        self.lines += ["", f"-- {' '.join(text.split())}"]

    def equation(self, left: Node, right: Node, *conditions: Node, nonexec: bool = False) -> None:
        """One with a trigger, or `nonexec`, is used only where Z3 finds a match for it."""
        names = self._names([v for part in (left, right, *conditions) for v in part.variables])
        text = f"{written(left, names)} = {written(right, names)}"
        given = " ∧ ".join(written(c, names, room=10_000) for c in conditions if c != TRUE)
        if given:
            text += ("\n  if " if len(text) + len(given) > 90 else " if ") + given
        nonexec = nonexec or any(condition.op == "on" for condition in conditions)
        self.lines.append(f"{'ceq' if given else 'eq'} {text}{' [nonexec]' * nonexec} .")

    def fact(self, formula: Node, *conditions: Node) -> None:
        self.equation(formula, TRUE, *conditions, nonexec=True)

    def consequence(self, literal: Node, formula: Node) -> None:
        self.equation(Node("implies", (literal, formula), BOOL), TRUE)

    def text_of(self, formula: Node) -> str:
        return self.texts_of([formula])[0]

    def texts_of(self, nodes: Sequence[Node]) -> list[str]:
        """A variable has the same name in all of them."""
        names = self._names([variable for node in nodes for variable in node.variables])
        return [written(node, names, room=10_000) for node in nodes]

    def _names(self, variables: Sequence[Node]) -> dict[Node, str]:
        names: dict[Node, str] = {}
        for variable in dict.fromkeys(variables):
            stem = STATE_NAME if variable.sort == STATE else _word(variable.op)
            if variable.sort != STATE and (stem in self._taken or stem in self._preferred):
                stem = stem.upper() if len(stem) == 1 else f"the-{stem}"
            names[variable] = name = next(
                name
                for name in (f"{stem}{n if n > 1 else ''}" for n in count(1))
                if name not in names.values() and self._may_name(name, variable.sort)
            )
            self._variables[name] = variable.sort
            self.spellings[name] = variable.op.lstrip("$") + name[len(stem) :]
        return names

    def _may_name(self, name: str, sort: str) -> bool:
        if name in self._variables:
            return self._variables[name] == sort
        return name not in self._taken and name not in self._preferred

    def variable_lines(self) -> list[str]:
        by_sort: dict[str, list[str]] = {}
        for name, sort in self._variables.items():
            by_sort.setdefault(sort, []).append(name)
        return [
            f"vars {' '.join(names[start : start + 10])} : {sort}"
            for sort, names in by_sort.items()
            for start in range(0, len(names), 10)
        ]


def _word(wish: str) -> str:
    """`_` would mark an argument's place, and a leading digit could make a numeral."""
    word = re.sub(r"[\W_]+", "-", wish.replace("'", "-next")).strip("-")[:60]
    return word if word[:1].isalpha() or (word and wish[0] == '"') else f"n{word}"
