"""No slip that leaves one of our specifications without a model yields a plain `proved`.

A seeded sample of the mutants is tried. HIDDENPROVE_MUTANTS=all tries every one.
"""

import os
import random
import shutil
from collections import Counter
from pathlib import Path

import pytest
from ground_judge import conviction
from spec_mutations import MODULE, load, mutants

import hiddenprove
from hiddenprove.admission import inspect
from hiddenprove.scripts.workspace import Workspace

SPECS = Path(__file__).resolve().parents[2] / "specs"
FILES = sorted(
    path
    for path in SPECS.rglob("*")
    if path.suffix in (".spec", ".cafe") and MODULE.search(path.read_text(encoding="utf-8"))
)
WIDE = os.environ.get("HIDDENPROVE_MUTANTS") == "all"
SAMPLE = None if WIDE else 4  # mutants that load, of each kind in each file
CHECKED = 100 if WIDE else 10

JUDGED = """
spec* M
pr NAT
sort Agent
ops p q : -> Bool
ops a b : -> Agent
op f : Nat -> Nat
op id : Agent -> Nat
vars A B : Agent
var N : Nat
"""


@pytest.fixture(scope="module")
def convicted():
    """Each mutant that the judge convicts, with the module and the absurdity."""
    found = []
    for path in FILES:
        candidates, tried = mutants(path), Counter()
        random.Random(path.name).shuffle(candidates)
        for mutant in candidates:
            if tried[mutant.kind] != SAMPLE and (modules := mutant.modules()):
                tried[mutant.kind] += 1
                found += [(mutant, m, why) for m in modules if (why := conviction(m.theory))]
    return found


@pytest.mark.parametrize(
    ("axioms", "contradictory"),
    [
        ("eq p = not p .", True),
        ("eq p = not q .", False),
        ("eq f(N) = 0 .\neq f(N + 1) = N .", True),
        ("eq f(0) = 0 .\neq f(N + 1) = N .", False),
        ("ceq f(N) = 0 if N < 2 .\nceq f(N) = 1 if N > 0 .", True),
        ("ceq f(N) = 0 if N < 2 .\nceq f(N) = 1 if N > 1 .", False),
        ("eq A = a .", True),
        ("eq b = a .", False),
        ("ceq A = B if id(A) = id(B) .\neq id(A) = 0 .", True),
        ("ceq A = B if id(A) = id(B) .\neq id(a) = 0 .", False),
    ],
)
def test_the_judge_tells_a_contradiction_from_its_sound_neighbour(axioms, contradictory):
    module = load(Path("judged.spec"), JUDGED + axioms)["M"]
    assert bool(conviction(module.theory)) == contradictory


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_the_judge_convicts_no_unmutated_module(path):
    for name, module in load(path, path.read_text(encoding="utf-8")).items():
        assert conviction(module.theory) is None, name


def test_the_judge_convicts_many_mutants(convicted):
    guilty = {mutant for mutant, _, _ in convicted}
    assert len(guilty) >= (650 if WIDE else 60)
    assert {mutant.kind for mutant in guilty} >= {
        "drop @",
        "drop conjunct",
        "negate guard",
        "swap variable",
        "duplicate, other guard",
        "duplicate, other right side",
    }


def test_the_judge_convicts_no_harmless_mutant(convicted):
    assert [str(mutant) for mutant, _, _ in convicted if mutant.kind == "duplicate"] == []


def test_no_convicted_mutant_is_admitted(convicted):
    admitted = []
    for mutant, module, why in convicted:
        findings = inspect(Workspace(module).notation)
        if not (findings.inconsistency or findings.conflict or findings.caveats):
            admitted.append(f"{mutant} gives {why} in {module.theory.name}")
    assert not admitted, "\n".join([f"{len(admitted)} of {len(convicted)}:", *admitted])


def test_nothing_is_plainly_proved_of_a_convicted_mutant(convicted, tmp_path):
    specs = shutil.copytree(SPECS, tmp_path / "specs")
    plain = []
    for mutant, module, _ in random.Random(0).sample(convicted, CHECKED):
        spec = (specs / mutant.path.relative_to(SPECS)).with_stem("mutant")
        spec.write_text(mutant.text, encoding="utf-8")
        proof, name = spec.with_suffix(".proof"), module.theory.name
        proof.write_text(
            f"load {spec.name}\n"
            f"theorem trivial in {name} : true = true .\nproof\n  close\nqed\n"
            f"theorem absurd in {name} : true = false .\nproof\n  close\nqed\n"
        )
        results = hiddenprove.check(proof).results
        assert len(results) == 2, mutant
        plain += [
            f"{mutant} proves {result.name}"
            for result in results
            if result.verdict is hiddenprove.Verdict.PROVED and not result.caveats
        ]
    assert not plain, "\n".join(plain)
