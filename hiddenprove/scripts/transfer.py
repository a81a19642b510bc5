"""Carries a lemma into a module that imports or instantiates the lemma's own.

The importing module may add constructors or observers, or fail a parameter's axioms. So the sorts
are only guessed here, and the kernel checks the lemma's certificate again over each guess.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.checker import Theorem
from hiddenprove.kernel.format import Derivation, decode, encode, replay
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.theory import Theory

_MAX_GUESSES = 32
_Guess = dict[int, Sort]


def transfer(
    name: str, source: Theory, derivations: Sequence[Derivation], target: Theory
) -> list[tuple[Theorem, list[Derivation]]]:
    """The lemma `name` for each instance of `source` in `target`; `Rejected` if there is none."""
    stored = encode(source, derivations)
    rows: list[tuple[str, str, bool]] = stored["sorts"]
    ranks = [(row[1][0], row[2:]) for row in stored["ops"] if row[0] == "DECLARED"]
    by_origin = {(d.name, d.module): sort for d, sort in target.signature.sorts.items()}
    shared = {
        n: by_origin[row[0], row[1]] for n, row in enumerate(rows) if (*row[:2],) in by_origin
    }
    guesses = (
        whole
        for guess in _by_ranks(target, ranks, shared)
        for whole in _by_names(target, rows, guess)
    )
    found: dict[object, tuple[Theorem, list[Derivation]]] = {}
    refusal = Rejected("its sorts or operators are missing there")
    for guess in islice(guesses, _MAX_GUESSES):
        sorts = [[guess[n].name, guess[n].declaration.module, row[2]] for n, row in enumerate(rows)]
        try:
            moved = decode(target, {**stored, "sorts": sorts}, check_digest=False)
            theorem = replay(target, moved)[name]
        except Rejected as error:
            refusal = error
            continue
        suffix = f" #{len(found) + 1}" if found else ""
        renamed = [replace(d, names=tuple(n + suffix for n in d.names)) for d in moved]
        found.setdefault(theorem.claim, (theorem, renamed))
    if not found:
        raise refusal
    return list(found.values())


def _by_ranks(
    target: Theory, ranks: list[tuple[str, list[int]]], guess: _Guess
) -> Iterator[_Guess]:
    """Extensions of `guess` under which every operator has a namesake of its rank."""
    pending = next(((name, sorts) for name, sorts in ranks if not guess.keys() >= {*sorts}), None)
    if pending is None:
        yield guess
        return
    name, places = pending
    for rank in (rank for op in target.signature.named.get(name, ()) for rank in op.ranks):
        sorts, extended = (*rank.arguments, rank.result), dict(guess)
        pairs = zip(places, sorts, strict=False)
        if len(sorts) == len(places) and all(extended.setdefault(n, s) is s for n, s in pairs):
            yield from _by_ranks(target, ranks, extended)


def _by_names(target: Theory, rows: list[tuple[str, str, bool]], guess: _Guess) -> Iterator[_Guess]:
    """A sort in no rank goes to a namesake, or else to a relative of a sort already guessed."""
    missing = [n for n in range(len(rows)) if n not in guess]
    relatives = list(dict.fromkeys(s for known in guess.values() for s in known.kind.members))
    options = [
        [sort for sort in target.signature.sorts.values() if sort.name == rows[n][0]] or relatives
        for n in missing
    ]
    for chosen in product(*options):
        yield {**guess, **dict(zip(missing, chosen, strict=True))}
