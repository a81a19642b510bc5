"""The library: collections that a module gets by naming their sort, operators by using them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from hiddenprove.languages.lexer import Token
from hiddenprove.languages.modules.draft import Draft
from hiddenprove.languages.modules.module import Module, Part
from hiddenprove.languages.modules.morphisms import Morphism
from hiddenprove.languages.modules.recipes import AxiomRecipe
from hiddenprove.languages.proof import StatedTheorem, parse_proof_file
from hiddenprove.logic.declarations import LIBRARY, OpDecl, SortDecl

FOLDER = Path(__file__).with_name("library")
COLLECTIONS = ("List", "Set", "Bag", "Map", "Pair", "Option")
_ON_NUMBERS = ("min", "max", "mod")
_SORT = re.compile(rf"(?:^|(?<=:)|(?<=->))(?:{'|'.join(COLLECTIONS)})$")
_ATTRIBUTES = ("ctor", "constr", "assoc", "comm", "idem", "rigid", "memo")

# The modules of a library file, with their lemmas, by the file's stem.
LibraryFile = Callable[[str], Sequence[Module]]


@cache
def library_lemmas(stem: str) -> list[StatedTheorem]:
    path = FOLDER / f"{stem}.proof"
    return parse_proof_file(path.read_text("utf-8"), str(path)).theorems if path.exists() else []


def joined_sorts(tokens: Sequence[Token], anywhere: bool) -> list[Token]:
    """Each `List{T}` as one word. Unless `anywhere`, only after a colon: terms may have braces."""
    words: list[Token] = []
    place = 0
    while place < len(tokens):
        token = tokens[place]
        typed = ":" in token.text or (place > 0 and tokens[place - 1].text.endswith(":"))
        word, place = _sort_at(tokens, place) if anywhere or typed else (token, place + 1)
        words.append(word)
    return words


def _sort_at(tokens: Sequence[Token], first: int) -> tuple[Token, int]:
    """The word that begins here, and the place after it."""
    name, place, arguments = tokens[first], first + 1, list[str]()
    texts = [token.text for token in tokens[place : place + 1]]
    if texts == ["{"] and _SORT.search(name.text) and name.touches(tokens[place]):
        while place + 2 < len(tokens) and tokens[place].text == ("," if arguments else "{"):
            argument, place = _sort_at(tokens, place + 1)
            arguments.append(argument.text)
        named = all(text[0].isalpha() and text not in _ATTRIBUTES for text in arguments)
        if arguments and named and place < len(tokens) and tokens[place].text == "}":
            text = f"{name.text}{{{', '.join(arguments)}}}"
            return name._replace(text=text, end=tokens[place].end), place + 1
    return name, first + 1


def import_collections(words: Sequence[Token], draft: Draft, library: LibraryFile) -> None:
    for word in words:
        if found := re.search(r"\w+\{.*\}$", word.text):
            _collection(word._replace(text=found[0]), draft, library)


def import_operators(
    words: Sequence[Token], is_system: bool, draft: Draft, library: LibraryFile
) -> None:
    """`min`, `max`, `mod` and `sum`, where the module has no name of its own that is spelt so.

    A plain module gets only what it uses, as its certificates depend on all that it declares.
    """
    own = [op for op in (*draft.operators, *draft.imported.operators) if op.module != LIBRARY]
    taken = {piece for op in own for piece in op.name.split("_")} | set(draft.variables)
    declared = (*draft.imported.sorts, *draft.sorts)
    sorts = {sort.name for sort in declared if sort.builtin or sort.is_collection}
    offered = is_system or any(sort.is_collection for sort in declared)
    wanted = {*_ON_NUMBERS, "sum"} if offered else {word.text for word in words}
    stems = ["numbers"] if "Nat" in sorts and not wanted.isdisjoint(_ON_NUMBERS) else []
    stems += ["sums"] if any(sort.endswith(("{Nat}", "{Int}")) for sort in sorts) else []
    for module in (module for stem in stems for module in library(stem)):
        *below, part = module.parts
        needed = {sort.name for op in part.operators for sort in (*op.arguments, op.result)}
        names = {op.name.strip("_") for op in part.operators}
        if needed <= sorts and names & wanted - taken:
            given = _instance(part, {}, f"{part.key} {LIBRARY}")
            draft.include(Module(module.name, (*below, given)))


def _collection(name: Token, draft: Draft, library: LibraryFile) -> SortDecl:
    kind, brace, rest = name.text.partition("{")
    if not brace or draft.sort_names.find(name.text):
        return draft.sort_names.resolve(name).declaration
    (module,) = library(kind.lower())
    *below, generic = module.parts
    draft.include(Module(module.name, tuple(below)))
    actual = [_collection(name._replace(text=t), draft, library) for t in _split(rest[:-1])]
    formal = [sort for sort in generic.sorts if sort.name != kind]
    (whole,) = (sort for sort in generic.sorts if sort.name == kind)
    if len(actual) != len(formal):
        name.fail(f"expected {kind}{{{', '.join(sort.name for sort in formal)}}}")
    if any(sort.hidden for sort in actual):
        name.fail("a collection cannot hold hidden states")
    # One of imported sorts is a part of its own, so that modules which name it share it.
    local = any(sort.module == draft.key for sort in actual)
    key = draft.key if local else f"{name.text} {' '.join(sort.module for sort in actual)}"
    sort = replace(whole, name=name.text, module=key, exhaustive=True)
    part = _instance(generic, {**dict(zip(formal, actual, strict=True)), whole: sort}, key)
    part = replace(part, sorts=(sort,), context=(*actual, *generic.context))
    if local:
        draft.add_collection(part)
    else:
        draft.include(Module(name.text, (part,)))
    return sort


def _split(text: str) -> Iterator[str]:
    depth, start = 0, 0
    for place, letter in enumerate(text + ","):
        depth += (letter == "{") - (letter == "}")
        if letter == "," and not depth:
            yield text[start:place].strip()
            start = place + 1


def _instance(generic: Part, sorts: dict[SortDecl, SortDecl], key: str) -> Part:
    morphism = Morphism(sorts)
    operators: dict[OpDecl, OpDecl] = {
        op: replace(morphism.rank(op), module=LIBRARY) for op in generic.operators
    }
    morphism.operators.update(operators)

    def moved(recipes: Sequence[AxiomRecipe]) -> tuple[AxiomRecipe, ...]:
        images = map(morphism.axiom, recipes)
        return tuple(replace(r, original=replace(r.original, library=True)) for r in images)

    return Part(
        key,
        key,
        tight=True,
        operators=tuple(operators.values()),
        axioms=moved(generic.axioms),
        context=generic.context,
        lemmas=moved(generic.lemmas),
    )
