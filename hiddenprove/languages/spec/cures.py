"""What to write instead, for the words that people bring along from other languages."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from hiddenprove.languages.lexer import Token
from hiddenprove.logic.diagnostics import InputError

_COLLECTION = "a module gets a collection by naming its sort, as in `List{Nat}` or `Map{Key, Nat}`"
_CURES = {
    "name": {
        "-": "`Nat` has no `-`: write `sd(M, N)` for the distance, or use `Int` with `pr INT`",
        "+ * < <= > >=": "arithmetic needs `pr NAT` or `pr INT`",
        "/ div": "whole numbers are divided by `quo`",
        "%": "write `mod`",
        "=> ==>": "write `→` or `->`",
        "<=>": "write `↔` or `<->`",
        "&& &": "write `∧` or `and`",
        "|| |": "write `∨` or `or`",
        "! ~": "write `¬` or `not`",
        "/= <> ~= #": "write `≠` or `!=`",
        "∈": "write `in`",
        "min max mod": "a theorem has it if its module has numbers and uses it, or `data`",
        "sum": "it needs a module with a collection of numbers, such as `List{Nat}`",
    },
    "sort": {
        "Nat NzNat": "add `pr NAT`",
        "Int Integer": "`pr INT` gives `Int`",
        "String": "`.spec` has no strings; declare a sort, or list the values with `data`",
        "List Set Bag Map Pair Option Seq Queue Array": _COLLECTION,
    },
    "module": {
        "STRING": "`.spec` has no strings; declare a sort, or list the values with `data`",
        "LIST SET BAG MAP PAIR OPTION": _COLLECTION,
    },
    "keyword": {
        "enum type datatype": "write `data Colour = red | green`",
        "import extends": "write `pr MODULE`",
        "mod mod! mod* module": "a module begins with `spec NAME`",
        "const constant": "write `op NAME : -> SORT`",
        "theorem lemma invariant": "theorems stand in a `.proof` file that loads this one",
    },
}


@contextmanager
def with_cures() -> Iterator[None]:
    """In an error about an unknown word, a cure takes the place of a guess at its spelling."""
    try:
        yield
    except InputError as error:
        message, position = error.diagnostic.message, error.diagnostic.position
        found = re.match(r"unknown (\w+) `([^`]+)`", message)
        foreign = position is not None and position.file.endswith((".cafe", ".mod", ".tla"))
        if found is None or foreign or not (cure := _cure(*found.groups())):
            raise
        raise InputError(f"{found[0]}; {cure}", position) from None


def _cure(what: str, word: str) -> str:
    if what == "sort" and "{" in word:
        return "a theorem has a collection only if its module names that sort"
    return next((cure for words, cure in _CURES.get(what, {}).items() if word in words.split()), "")


def blame_unclosed_if(tokens: Sequence[Token]) -> None:
    """For words that have no reading: an `if` with a `then` is no condition, and lacks its `fi`."""
    waiting: list[Token] = []
    unclosed: list[Token] = []
    for token in tokens:
        if token.text == "if":
            waiting.append(token)
        elif token.text == "then" and waiting:
            unclosed.append(waiting.pop())
        elif token.text == "fi" and unclosed:
            unclosed.pop()
    if unclosed:
        unclosed[-1].fail("this `if` has no `fi`; write `if C then A else B fi`")
