"""One ordinary slip in the text of a specification, in every place where it can be made."""

import re
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

from hiddenprove.languages.library import Library
from hiddenprove.logic.diagnostics import InputError

# An axiom goes on over the lines that are indented further.
AXIOM = re.compile(r"^( *)(?:b?c?eq|cq|\(\w+\)) .*(?:\n\1 +\S.*)*", re.MULTILINE)
MODULE = re.compile(r"^(?:spec|mod)[!*]? +([\w-]+)", re.MULTILINE)
WORD = re.compile(r"[^\W_][\w-]*")
NOMINAL = re.compile(r"@_(?:\{[^}]*\}|\w+) ")
# The keyword, label and binder; the equation; its guard; the closing period.
PARTS = re.compile(
    r"( *\S+ (?:\[.*?\]: )?(?:∀ .*? \. )?)(.*?)"
    r"(?: if ((?:(?!\bthen\b).)*?))?((?: \[.*\])?(?: \.)?)",
    re.DOTALL,
)


@dataclass(frozen=True)
class Mutant:
    path: Path
    kind: str
    start: int
    change: str
    text: str

    def __str__(self):
        line = self.text.count("\n", 0, self.start) + 1
        return f"{self.path.name}:{line}: {self.kind}: {' '.join(self.change.split())}"

    def modules(self):
        """Those that the slip may have changed; none if the text no longer loads."""
        earlier = MODULE.findall(self.text[: self.start])[:-1]
        try:
            modules = load(self.path, self.text)
        except InputError:
            return []
        return [module for name, module in modules.items() if name not in earlier]


def load(path, text):
    """The modules of a file with this text, by name."""
    library = Library()
    library.load_text(text, str(path))
    return {name: library.module(name) for name in MODULE.findall(text)}


def mutants(path):
    text = path.read_text(encoding="utf-8")
    found = {}

    def add(kind, match, change):
        changed = text[: match.start()] + change + text[match.end() :]
        if changed != text:
            found.setdefault(changed, Mutant(path, kind, match.start(), change, changed))

    for match in re.finditer(r" ?[\[{](?:ctor|constr)[\]}]|\b(?:ctor|constr) ", text):
        add("drop ctor", match, "")
    for match in AXIOM.finditer(text):
        start = max(module.start() for module in MODULE.finditer(text, 0, match.start()))
        axiom = match[0]
        variables = _alike(r"vars? (.*?) : (\S+)", text[start : match.start()])
        constants = _alike(r"ops? (.*?) : -> (\S+)", text) | {("true", "false"), ("false", "true")}
        slips = {
            "drop @": _without(NOMINAL, axiom),
            "drop conjunct": _without_conjunct(axiom),
            "negate guard": _negated(axiom),
            "swap variable": _swapped(axiom, variables),
        }
        copies = {
            "duplicate": [axiom],
            "duplicate, other guard": [*_negated(axiom), *_unguarded(axiom)],
            "duplicate, other right side": _other_right_sides(axiom, variables | constants),
        }
        for kind, changes in slips.items():
            for change in changes:
                add(kind, match, change)
        for kind, changes in copies.items():
            for change in changes:
                add(kind, match, f"{axiom}\n{_relabelled(change)}")
    return list(found.values())


def _alike(declaration, text):
    """Pairs of names that are declared with one sort."""
    by_sort = {}
    for names, sort in re.findall(rf"\b{declaration}", text):
        by_sort.setdefault(sort, set()).update(names.split())
    return {pair for names in by_sort.values() for pair in permutations(names, 2)}


def _without(pattern, axiom):
    return [axiom[: match.start()] + axiom[match.end() :] for match in pattern.finditer(axiom)]


def _without_conjunct(axiom):
    head, equation, guard, tail = PARTS.fullmatch(axiom).groups()
    if guard:
        yield from _unguarded(axiom)
        head, body = f"{head}{equation} if ", guard
    else:
        left, sign, body = equation.partition(" = ")
        head += left + sign
    for match in re.finditer(" (?:∧|and) ", body):
        before, after = body[: match.start()], body[match.end() :]
        yield head + before[: len(before) - _extent(before[::-1], ")", "(")] + after + tail
        yield head + before + after[_extent(after, "(", ")") :] + tail


def _extent(text, opening, closing):
    """How far `text` goes before it leaves the brackets that it stands in."""
    depth = 0
    for index, character in enumerate(text):
        depth += (character == opening) - (character == closing)
        if depth < 0:
            return index
    return len(text)


def _unguarded(axiom):
    head, equation, guard, tail = PARTS.fullmatch(axiom).groups()
    return [re.sub(r"\b(?:ceq|cq)\b", "eq", head) + equation + tail] if guard else []


def _negated(axiom):
    head, equation, guard, tail = PARTS.fullmatch(axiom).groups()
    return [f"{head}{equation} if not ({guard}){tail}"] if guard else []


def _swapped(axiom, pairs, start=0, end=None):
    for word in WORD.finditer(axiom, max(start, PARTS.fullmatch(axiom).end(1)), end or len(axiom)):
        for old, new in sorted(pairs):
            if word[0] == old:
                yield axiom[: word.start()] + new + axiom[word.end() :]


def _other_right_sides(axiom, pairs):
    parts = PARTS.fullmatch(axiom)
    start, end = parts.span(2)
    start += parts[2].find(" = ") + 3
    yield from _swapped(axiom, pairs, start, end)
    for wrapping in ("not ({})", "({}) + 1"):
        yield axiom[:start] + wrapping.format(axiom[start:end]) + axiom[end:]


def _relabelled(axiom):
    axiom = re.sub(r"^( *)\((\d+)\)", r"\1(100\2)", axiom)
    return re.sub(r"\[([\w-]+)\]:", r"[\1-again]:", axiom)
