import copy
import json
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest
from kernel_examples import (
    APPEND_NIL,
    FLAG,
    FLAG_PROOF,
    LIST_AXIOMS,
    LIST_NAMES,
    LIST_OPERATORS,
    LISTS,
    STREAMS,
    induction,
    ones_proof,
)
from kernel_workbench import Bench

from hiddenprove.kernel.certificate import Leaf, Rejected, Split
from hiddenprove.kernel.digests import digest
from hiddenprove.kernel.format import Derivation, decode, encode, replay
from hiddenprove.languages.library import Library

NUMBERS = Bench(names="k: Int; q: Rat", numbers="Rat")


def derived(bench, name, goal, proof):
    return Derivation((name,), (bench(goal),), proof)


EXAMPLES = {
    LISTS: [
        derived(LISTS, "unit", "app(l, nil) == l", induction()),
        derived(LISTS, "nils", "app(nil, nil) == nil", LISTS.by(APPEND_NIL, l="nil")),
        derived(LISTS, "later", "empty(l)", None),
    ],
    STREAMS: [derived(STREAMS, "ones", "ones @ more", ones_proof())],
    FLAG: [derived(FLAG, "twice", "flip(flip(f)) @ f", FLAG_PROOF)],
    NUMBERS: [derived(NUMBERS, "sum", "of(k, Int) and (-1 if true else q) + 3 == 2", Leaf())],
}


def stored(bench, derivations=None):
    return json.loads(json.dumps(encode(bench.theory, derivations or EXAMPLES[bench])))


def lists(sorts="Elt List", operators=LIST_OPERATORS, axioms=LIST_AXIOMS):
    return Bench(sorts, operators, LIST_NAMES, axioms).theory


@pytest.mark.parametrize("bench", EXAMPLES)
def test_round_trip(bench):
    derivations = decode(bench.theory, stored(bench))
    assert derivations == EXAMPLES[bench]
    proved = [theorem.proved for theorem in replay(bench.theory, derivations).values()]
    assert proved == [derivation.proof is not None for derivation in derivations]


def test_a_lemma_must_come_first_and_names_must_differ():
    unit, nils, _ = EXAMPLES[LISTS]
    for derivations in ([nils, unit], [unit, unit]):
        with pytest.raises(Rejected):
            replay(LISTS.theory, derivations)


def test_decodes_in_an_importing_theory_and_is_checked_there():
    wider = lists("Elt List<Any", f"{LIST_OPERATORS}; app: Any Any -> Any")
    with pytest.raises(Rejected, match="has changed"):
        decode(wider, stored(LISTS))
    assert replay(wider, decode(wider, stored(LISTS), check_digest=False))["unit"].proved
    extended = lists(operators=f"{LIST_OPERATORS}; junk: -> List ctor")
    with pytest.raises(Rejected, match="3 cases"):
        replay(extended, decode(extended, stored(LISTS), check_digest=False))


def test_the_digest_follows_meaning_and_not_order():
    assert digest(lists("List Elt", axioms=LIST_AXIOMS[::-1])) == digest(LISTS.theory)
    changed = [
        lists(axioms=LIST_AXIOMS[1:]),
        lists("*Elt List"),
        lists("Elt<List"),
        lists(operators=LIST_OPERATORS.replace("List ctor", "List", 1)),
        lists(operators=LIST_OPERATORS.replace("List; empty", "List assoc; empty")),
    ]
    assert len({digest(theory) for theory in [LISTS.theory, *changed]}) == 6


def test_another_process_writes_the_same_data():
    program = "import json, test_format as t; print(json.dumps([*map(t.stored, t.EXAMPLES)]))"
    output = subprocess.check_output(
        [sys.executable, "-c", program],
        cwd=Path(__file__).parent,
        env={**os.environ, "PYTHONHASHSEED": "7"},
    )
    assert json.loads(output) == [stored(bench) for bench in EXAMPLES]


def test_deep_terms_and_proofs_need_no_recursion():
    term, proof = LISTS("l"), Leaf()
    for _ in range(2000):
        term = LISTS("cons(x, l)").op(LISTS("x"), term)
        proof = Split(LISTS("empty(l)"), Leaf(), proof)
    data = stored(LISTS, [Derivation(("deep",), (LISTS.signature.equal(term, term),), proof)])
    assert stored(LISTS, decode(LISTS.theory, data)) == data


def test_a_step_is_not_shared():
    data = stored(LISTS, [derived(LISTS, "t", "l == l", Split(LISTS("true"), Leaf(), Leaf()))])
    data["steps"][0]["if_false"] = data["steps"][0]["if_true"]
    with pytest.raises(Rejected):
        decode(LISTS.theory, data)


def places(data):
    pending = [data]
    for holder in pending:
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            yield holder, key
            if isinstance(holder[key], dict | list):
                pending.append(holder[key])


@pytest.mark.parametrize("bench", EXAMPLES)
def test_damaged_data_raises_nothing_but_rejected(bench):
    chance, rejected = random.Random(3), 0
    junk = [None, True, -1, 0, 1, 2, 3, 10**30, 1.0, "", "1/0", "1e999999999", "Leaf", [], [[]], {}]
    for _ in range(600):
        data = stored(bench)
        holder, key = chance.choice(list(places(data)))
        if chance.random() < 0.2:
            del holder[key]
        else:
            holder[key] = copy.deepcopy(chance.choice(junk))
        try:
            replay(bench.theory, decode(bench.theory, data))
        except Rejected:
            rejected += 1
    assert rejected > 450


@pytest.mark.parametrize("data", [None, [], "x", {}, {"format": 2}, {"format": True}])
def test_other_data_is_rejected(data):
    with pytest.raises(Rejected):
        decode(LISTS.theory, data)


def test_namesakes_from_different_modules_stay_apart():
    library = Library()
    library.load_text(
        "spec* A\n op c : -> Bool .\n eq c = true .\nspec* B\n op c : -> Bool .\n"
        "spec* BOTH\n pr A . pr B .\n"
    )
    theory = library.module("BOTH").theory
    formulas = tuple(op() for op in theory.signature.named["c"])
    assert len(set(formulas)) == 2
    (read,) = decode(theory, encode(theory, [Derivation(("a", "b"), formulas, None)]))
    assert read.formulas == formulas
