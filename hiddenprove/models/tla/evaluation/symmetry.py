"""Identifying states that differ by a renaming of model values."""

from collections.abc import Callable

from hiddenprove.logic.diagnostics import InputError, Position

from .values import Fn, Memo, ModelAtom, Value, function

_Row = tuple[Value, ...]
_MAX_GROUP = 50_000


def representative(permutations: Value, at: Position) -> Callable[[_Row], _Row]:
    """Maps all the rows that the permutations, or their products, turn into each other to one."""
    renamings = [_renaming(mapping).__getitem__ for mapping in _group(permutations, at)]
    # Any total order would do. Should two hashes collide, a state is only visited twice.
    return lambda row: min([tuple(map(rename, row)) for rename in renamings], key=hash)


def _group(permutations: Value, at: Position) -> list[dict[Value, Value]]:
    given = list(permutations) if isinstance(permutations, frozenset) else [permutations]
    generators = [p for p in given if isinstance(p, Fn) and _permutes_model_values(p)]
    if len(generators) < len(given) or not isinstance(permutations, frozenset):
        raise InputError("SYMMETRY needs a set of permutations of model values", at)
    points = tuple({point: None for generator in generators for point in generator.domain.points})
    rows, seen = [points], {points}
    needed: list[Fn] = []  # few: each at least doubles the group

    def moved(row: _Row, permutation: Fn) -> _Row:
        return tuple([permutation.get(point, point) for point in row])

    for generator in generators:
        if moved(points, generator) in seen:
            continue
        needed.append(generator)
        for row in rows:
            images = {moved(row, permutation) for permutation in needed} - seen
            seen |= images
            rows += images
            if len(rows) > _MAX_GROUP:
                raise InputError(f"SYMMETRY gives more than {_MAX_GROUP:,} permutations", at)
    return [dict(zip(points, row, strict=True)) for row in rows]


def _permutes_model_values(mapping: Fn) -> bool:
    return set(mapping.row) == mapping.domain.set and all(type(v) is ModelAtom for v in mapping.row)


def _renaming(mapping: dict[Value, Value]) -> Memo[Value, Value]:
    def rename(value: Value) -> Value:
        if isinstance(value, Fn):
            return function({renamed[point]: renamed[part] for point, part in value.items()})
        if isinstance(value, frozenset):
            return frozenset([renamed[element] for element in value])
        return mapping.get(value, value)

    renamed = Memo(rename)
    return renamed
