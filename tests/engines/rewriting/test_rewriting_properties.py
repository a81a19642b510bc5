"""Seeded comparisons with brute force and with CafeOBJ."""

import random
import re
import shutil
import subprocess
from itertools import combinations, product

import pytest
from rewriting_workbench import FREE, Workbench

from hiddenprove.engines.rewriting import matches
from hiddenprove.logic.terms import substitute, subterms, variables


def random_term(rng, depth, leaves, unary, binary):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(leaves)
    name = rng.choice([*unary, *binary])
    parts = [
        random_term(rng, depth - 1, leaves, unary, binary) for _ in range(1 + (name in binary))
    ]
    return f"{name}({','.join(parts)})"


def random_formula(rng, depth, atoms):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(atoms)
    name = rng.choice(["not", "and", "or", "xor", "implies", "iff"])
    left = "" if name == "not" else random_formula(rng, depth - 1, atoms)
    return f"({left} {name} {random_formula(rng, depth - 1, atoms)})"


@pytest.mark.parametrize("name", ["bag", "heap", "seq", "word", "swap", "unit"])
def test_matching_finds_exactly_the_solutions(name):
    bench, rng = Workbench(), random.Random(name)
    op, solved = bench.op(name), 0
    for _ in range(250):
        pattern = bench.term(random_term(rng, 2, ["X", "Y", "E", "a", "f(X)"], [], [name]))
        subject = bench.term(random_term(rng, 2, ["a", "b", "nil", "f(a)"], [], [name]))
        pieces = [bench.term("nil"), *subterms(subject)]
        if subject.op is op and op.assoc:
            pieces += [op(*some) for size in (2, 3) for some in combinations(subject.args, size)]
        names = variables(pattern)
        expected = {
            images
            for images in product(*[[p for p in set(pieces) if p.sort <= v.sort] for v in names])
            if substitute(pattern, dict(zip(names, images, strict=True))) is subject
        }
        found = [tuple(match[v] for v in names) for match in matches(pattern, subject)]
        assert (set(found), len(found)) == (expected, len(expected)), (pattern, subject)
        solved += bool(found)
    assert solved > 30


def test_matching_modulo_idempotence():
    bench = Workbench()
    found = matches(bench.term("set(a, E, F)"), bench.term("set(a, b)"))
    pairs = {f"{match[bench.term('E')]}{match[bench.term('F')]}" for match in found}
    assert pairs == {"ab", "ba", "bb"}


def test_formulas_keep_their_truth_table():
    bench, rng = Workbench(), random.Random(1)
    atoms = ["p", "q", "r", "good(a)"]
    rewriter = bench.rewriter()
    worlds = [
        bench.rewriter(*[f"{atom} -> {value}" for atom, value in zip(atoms, values, strict=True)])
        for values in product(["true", "false"], repeat=len(atoms))
    ]
    for _ in range(200):
        formula = bench.term(random_formula(rng, 4, atoms))
        normal = rewriter.normalize(formula)
        forms = [normal, rewriter.readable(normal), rewriter.simplify(formula)]
        assert all(w.normalize(form) is w.normalize(formula) for w in worlds for form in forms)
        assert all(bench.rewriter().normalize(form) is normal for form in forms)


def random_passage(rng):
    """Equations that terminate, since each right side uses only later operators."""
    names, equations = ["k", "f", "g", "h"], []
    for rank, name in enumerate(names):
        for _ in range(rng.randrange(4)):
            parts = [
                random_term(rng, rng.randrange(2), ["X", "Y", "E", "b", "c"], [], ["pair"])
                for _ in range(1 + (name == "k"))
            ]
            left = f"{name}({','.join(parts)})"
            leaves = [*re.findall("[XYE]", left), "a", "c", "d"]
            right, tested, other = (
                random_term(rng, depth, leaves, names[rank + 1 :], ["pair"]) for depth in (2, 1, 0)
            )
            condition = f" when ({tested} == {other})" if rng.random() < 0.3 else ""
            equations.append(f"{left} -> {right}{condition}")
    equations += rng.sample(["a -> b", "good(b) -> true", "p -> false", "(q and r) -> false"], 2)
    terms = [random_term(rng, 3, "abcd", names[1:], ["k", "pair", "heap"]) for _ in range(6)]
    atoms = ["p", "q", "r", "good(a)", f"({terms[0]} = {terms[1]})"]
    return equations, [*terms, random_formula(rng, 3, atoms), random_formula(rng, 3, atoms)]


def cafeobj_script(passages):
    lines = ["mod! M { [Elt < S] op heap : S S -> S {assoc comm}"]
    for op in FREE:
        lines.append(f"op {op.name} : {' '.join(s.name for s in op.arguments)} -> {op.result.name}")
    lines.append("}")
    for equations, terms in passages:
        lines += ["open M .", "vars X Y : S .", "var E : Elt ."]
        for equation in equations:
            text = equation.replace(" -> ", " = ").replace(" when ", " if ")
            lines.append(f"{'ceq' if ' when ' in equation else 'eq'} {text} .")
        lines += [*(f"red {term} ." for term in terms), "close"]
    return "\n".join([*lines, ""])


@pytest.mark.skipif(not shutil.which("cafeobj"), reason="needs CafeOBJ")
def test_normal_forms_agree_with_cafeobj(tmp_path):
    bench, rng = Workbench(), random.Random(2)
    passages = [random_passage(rng) for _ in range(60)]
    script = tmp_path / "random.cafe"
    script.write_text(cafeobj_script(passages))
    output = subprocess.run(
        ["cafeobj", "-batch", script], capture_output=True, text=True, timeout=120, check=True
    ).stdout
    answers = re.findall(r"^-- reduce in %M :[^:]*:\w+\s*([^:]*):", output, re.MULTILINE)
    cases = [(equations, term) for equations, terms in passages for term in terms]
    differences = []
    for (equations, term), answer in zip(cases, answers, strict=True):
        ours = bench.rewriter(*equations).normalize(bench.term(term))
        if ours is not bench.term(answer):
            differences.append((equations, term, answer, ours))
    assert not differences
