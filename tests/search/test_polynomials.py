"""Equations are found from tables of integers, and accidents of small tables are not."""

from random import Random

import pytest

from hiddenprove.search.conjectures.polynomials import relations


def texts(rows, names):
    return [found.text(names.split()) for found in relations(rows)]


@pytest.mark.parametrize(
    ("rows", "names", "expected"),
    [
        ([(2 * n + 1, n) for n in range(5)], "odd n", ["odd = 2 * n + 1"]),
        ([(n, 100 - n) for n in range(5)], "a b", ["a + b = 100"]),
        ([(n * (n + 1) // 2, n) for n in range(9)], "sum n", ["n * n + n = 2 * sum"]),
        (
            [(a % b, a // b, a, b) for a in range(12) for b in range(1, 6)],
            "r q a b",
            ["q * b + r = a"],
        ),
        ([(2**n, n) for n in range(12)], "power n", []),
        ([(a, b) for a in range(2) for b in range(3)], "a b", []),
        ([], "", []),
    ],
)
def test_known_tables(rows, names, expected):
    assert texts(rows, names) == expected


def test_a_planted_equation_is_the_only_one_found():
    for seed in range(10):
        random = Random(seed)
        weights = [random.randint(-5, 5) for _ in range(4)]
        free = [[random.randint(-20, 20) for _ in range(3)] for _ in range(80)]
        rows = [(sum(map(int.__mul__, weights, [*row, 1])), *row) for row in free]
        (found,) = relations(rows)
        assert found.degree == 1
        assert all(map(found.holds, rows))
        assert not found.holds((rows[0][0] + 1, *rows[0][1:]))
