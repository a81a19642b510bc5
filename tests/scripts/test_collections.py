"""The library of collections."""

import random
from collections import Counter

import pytest
from proving import results, theorem

import hiddenprove
from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Fragment
from hiddenprove.languages.spec.collections import FOLDER
from hiddenprove.logic.diagnostics import InputError, Position
from hiddenprove.models.equational.definitions import Definitions
from hiddenprove.models.equational.instance import FiniteInstance
from hiddenprove.scripts.library import LibraryProofs
from hiddenprove.scripts.workspace import Workspace

SPEC = """
spec* M
  pr INT .
  sort E .
  vars X Y : E .
  vars L K : List{E} .
  vars A B : Set{E} .
  var G : Bag{E} .
  var F : Map{E, Nat} .
  var P : Pair{E, Option{E}} .
  op total : List{Nat} -> Nat .
  eq total(N:List{Nat}) = max(sum(N), 1) mod 5 .
"""


def module(text, name="M"):
    library = Library()
    library.load_text(text)
    assert library.warnings == []
    return library.module(name)


def verdict(folder, sentence, spec=SPEC):
    (folder / "m.spec").write_text(spec, encoding="utf-8")
    (folder / "m.proof").write_text(
        f"load m.spec\ntheorem t in M : {sentence} .\n", encoding="utf-8"
    )
    (result,) = hiddenprove.prove(folder / "m.proof").results
    return f"{result.verdict}{' with caveats' * result.qualified}"


def test_the_library_proves_its_own_lemmas():
    report = hiddenprove.check(FOLDER)
    assert len(report.results) > 50
    assert {result.verdict for result in report.results} == {"proved"}


def test_each_lemma_is_proved_again_in_a_theory_that_has_several_instances():
    space = Workspace(module(SPEC))
    proofs = LibraryProofs(space)
    failed = [s.label for s in space.theory.lemmas if not proofs._proof(s.claim(space.signature))]
    assert len(space.theory.lemmas) > 80
    assert failed == []


@pytest.mark.parametrize(
    "sentence",
    [
        "X in append(L, X) ++ K",
        "length(reverse(L ++ K)) = length(K) + length(L)",
        "union(A, B) = union(B, A)",
        "intersection(A, difference(B, A)) = empty",
        "size(remove(X, insert(X, G))) = size(G)",
        "lookup(remove(Y, update(F, X, 3)), X) = 3 if X ≠ Y",
        "pair(first(P), second(P)) = P",
        "∀ N:List{Nat} . total(N) < 5",
        "-7 mod 3 = 2 ∧ min(-1, 2) = -1",
    ],
)
def test_lemmas_are_used_unasked_and_end_up_in_the_certificate(tmp_path, sentence):
    assert results(tmp_path, theorem("M", sentence, "auto"), SPEC)["goal"].verdict == "proved"
    report = hiddenprove.check(tmp_path / "model.proof", certificates=tmp_path / "kept")
    assert not report.results[0].qualified
    assert hiddenprove.verify(tmp_path / "kept").exit_code == 0


@pytest.mark.parametrize(
    "sentence",
    [
        "size(insert(X, A)) = size(A) + 1",
        "insert(X, insert(X, G)) = insert(X, G)",
        "head(L) in L",
        "update(update(F, X, 1), Y, 2) = update(update(F, Y, 2), X, 1)",
    ],
)
def test_false_laws_are_refuted(tmp_path, sentence):
    assert verdict(tmp_path, sentence) == "refuted"


@pytest.mark.parametrize(
    "axiom",
    [
        "op pick : Set{E} -> E .\n eq pick(insert(X, A)) = X .",
        "eq size(A) = 0 .",
        "eq cons(X, cons(X, L)) = cons(X, L) .",
    ],
)
def test_an_equation_that_contradicts_a_collection_gives_no_plain_proof(tmp_path, axiom):
    assert verdict(tmp_path, "X = X", f"{SPEC} {axiom}\n") != "proved"


def test_values_agree_with_pythons_collections():
    notation = module(
        "spec! M\n ops a : -> Set{Nat} .\n op b : -> Bag{Nat} .\n op m : -> Map{Nat, Nat} ."
    )
    instance, draw = FiniteInstance(Definitions(notation.theory), 2), random.Random(5)

    def holds(text):
        term = notation.condition(Fragment(text, Position("t")), {})
        return instance.value(term, {}) is notation.theory.signature.true

    def spelt(sort, items, step="insert({1}, {0})"):
        text, items = f"(empty):{sort}", list(items)
        for item in items:
            text = step.format(text, item)
        return text

    for _ in range(25):
        one, other = ([draw.randrange(4) for _ in range(draw.randrange(5))] for _ in range(2))
        a, b = spelt("Set{Nat}", one), spelt("Set{Nat}", other)
        for name, want in [
            ("union", {*one, *other}),
            ("intersection", {*one} & {*other}),
            ("difference", {*one} - {*other}),
        ]:
            assert holds(f"{name}({a}, {b}) = {spelt('Set{Nat}', want)}")
        assert holds(f"size({a}) = {len({*one})}")
        assert holds(f"{a} = {b}") == ({*one} == {*other})
        a, b = spelt("Bag{Nat}", one), spelt("Bag{Nat}", other)
        rest = (Counter(one) - Counter(other)).elements()
        assert holds(f"difference({a}, {b}) = {spelt('Bag{Nat}', rest)}")
        assert holds(f"subset({a}, {b})") == (Counter(one) <= Counter(other))
        pairs = list(zip(one, other, strict=False))
        maps = (
            spelt("Map{Nat, Nat}", p, "update({0}, {1[0]}, {1[1]})")
            for p in (pairs, sorted(dict(pairs).items()))
        )
        assert holds(" = ".join(maps))


def test_a_theorem_may_be_the_first_to_use_an_operator(tmp_path):
    spec = "spec! M\n var L : List{Nat} ."
    assert verdict(tmp_path, "min(sum(append(L, 1)), 1) = 1", spec) == "proved"


def test_a_users_own_names_win(tmp_path):
    spec = """
    spec* BASE
      sort E .
      op first-of : List{E} -> E .
    spec* M
      pr BASE .
      op length : List{E} -> Nat .
      op min : Nat Nat -> Nat .
      eq length(L:List{E}) = 7 .
      eq min(I:Nat, J:Nat) = I + J .
    """
    assert verdict(tmp_path, "length(nil) + min(1, 2) = 10", spec) == "proved"


def test_modules_that_name_one_collection_share_it(tmp_path):
    spec = """
    spec! ONE
      op a : -> List{Nat} .
      eq a = cons(1, nil) .
    spec! TWO
      op b : -> List{Nat} .
      eq b = cons(2, nil) .
    spec! BOX{T :: TRIV}
      op twice : Elt -> List{Elt} .
      eq twice(X:Elt) = append(cons(X, nil), X) .
    spec! M
      pr ONE, TWO, BOX{NAT} .
    """
    assert verdict(tmp_path, "length(a ++ b) = length(twice(3))", spec) == "proved"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("op f : -> Map{Nat} .", r"expected Map\{K, V\}"),
        ("op f : -> List{Agent} .", "unknown sort `Agent`"),
        ("op f : -> List .", "by naming its sort"),
        ("op f : -> List{Nat} [ctor] .", "constructors already"),
        ("state S .\n observe log : List{S} .", "cannot hold hidden states"),
    ],
)
def test_mistakes(line, message):
    with pytest.raises(InputError, match=message):
        module(f"spec* M\n {line}\n")
