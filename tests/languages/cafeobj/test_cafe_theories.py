"""What proofs see of CafeOBJ modules."""

import subprocess

import pytest

from hiddenprove.languages.cafeobj.commands import Passage
from hiddenprove.languages.cafeobj.session import Session
from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Fragment
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import InputError, Position

SIGNATURE = """[S] ops a b : -> S  op f : S -> S  op g : S S -> S  op p : S -> Bool
  op <_,_> : S S -> S {constr}  vars X Y Z W : S"""


def notation(text, name="M"):
    library = Library()
    library.load_text(text, "m.cafe")
    return library.module(name)


def axioms(body):
    module = notation(f"mod! M {{ {SIGNATURE} {body} }}")
    return module, list(module.theory.axioms)


def claim(module, text):
    sentence, _ = module.sentence(Fragment(text, Position("t")), {})
    return sentence.claim(module.theory.signature)


@pytest.mark.parametrize(
    ("body", "reading"),
    [
        ("eq f(X) = a {owise} .", "f(X) = a"),
        ("eq f(a) = a . eq f(X) = b {owise} .", "f(X) = b if not (X = a)"),
        ("ceq f(Y) = a if p(Y) . eq [:owise] : f(X) = b .", "f(X) = b if not p(X)"),
        ("eq g(Z, Z) = a . eq g(X, Y) = b {owise} .", "g(X, Y) = b if not (X = Y)"),
        (
            "eq (< a, X > = Y) = p(X) . eq (< X, Y > = < Z, W >) = (X = Z and Y = W) {owise} .",
            None,
        ),
        (
            "eq (a = b) = false . eq (< X, Y > = < Z, W >) = (X = Z and Y = W) {owise} .",
            "(< X, Y > = < Z, W >) = (X = Z and Y = W)",
        ),
        ("eq (X = Y) = false {owise} .", None),
        ("eq (< X, Y > = < Z, W >) = (X = W) {owise} .", None),
        ("eq (< X, Y > = < Z, W >) = false {owise} .", None),
        ("eq f(< Y, Z >) = a . eq f(X) = b {owise} .", None),
        ("ceq f(Y) = Z if f(Z) := Y . eq f(X) = b {owise} .", None),
    ],
)
def test_owise_is_an_axiom_only_with_a_sound_reading(body, reading):
    module, claims = axioms(body)
    ordinary = body.count(" .") - 1
    assert claims[ordinary:] == ([claim(module, reading)] if reading else [])


@pytest.mark.parametrize(
    "body",
    [
        "trans a => b .",
        "eq p(X) = X =(1,*)=>* a .",
        "eq [:m-and] : p(< X, Y >) = p(X) .",
        "ceq f(X) = a if not (f(Y) := X) .",
    ],
)
def test_operational_sentences_are_no_axioms(body):
    assert axioms(body)[1] == []


def test_lazy_connectives_are_the_ordinary_ones():
    module, claims = axioms("eq p(f(X)) = p(a) and-also p(b) or-else p(X) .")
    assert claims == [claim(module, "p(f(X)) = (p(a) and p(b) or p(X))")]


def test_a_declared_equality_is_the_built_in_one():
    module, _ = axioms("op _=_ : S S -> Bool {comm} eq (X = X) = true .")
    assert module.theory.sentences[0].left.op.role is Role.EQUAL


def test_a_view_cannot_take_equality_to_another_relation():
    with pytest.raises(InputError, match="cannot map it"):
        notation("mod* T { [E] op _=_ : E E -> Bool } view V from T to NAT { op _=_ -> _<_ }")


@pytest.mark.parametrize(
    "body",
    [
        "op _+_ : Nat Nat -> NzNat",
        "op infinity : -> Nat {constr}",
        "[Nat < Big] op _+_ : Big Big -> Big",
        "[A < B] op _&_ : A A -> A {comm} op _&_ : B B -> B",
    ],
)
def test_tampering_runs_but_never_reaches_a_proof(body):
    module = notation(f"mod! M {{ pr(NAT) {body} }}")
    with pytest.raises(InputError, match=r"built.in|not used in proofs"):
        _ = module.theory


def test_an_instance_lacks_the_axioms_of_its_parameter():
    text = """mod* SAME { [E] ops x y : -> E  eq x = y . }
      mod! BOX (P :: SAME) { [Box] }
      mod! M { pr(BOX(NAT { op x -> 0, op y -> 1 })) }"""
    assert len(notation(text, "BOX").theory.axioms) == 1
    assert not notation(text).theory.axioms


@pytest.mark.parametrize(("keyword", "tight"), [("mod!", True), ("mod*", False), ("mod", False)])
def test_tightness_and_observers(keyword, tight):
    body = "[V] *[H]* bop see : H -> V op step : H -> H {coherent}"
    signature = notation(f"{keyword} M {{ {body} }}").theory.signature
    (see,), (step,) = signature.named["see"], signature.named["step"]
    assert see.declaration.result.tight is tight
    assert (see.declaration.behavioural, step.declaration.behavioural) == (True, False)


def test_a_proof_loads_definitions_and_passes_over_passages(tmp_path, cli):
    (tmp_path / "base.mod").write_text(f"mod* B {{ {SIGNATURE} eq f(X) = X . }}")
    (tmp_path / "m.cafe").write_text(
        "in base\nmod M { pr(B) }\nopen M\neq a = b .\nred no .\nclose"
    )
    (tmp_path / "m.proof").write_text(
        "load m.cafe\ntheorem same in M : f(f(a)) = a .\ntheorem other in M : a = b .\n"
    )
    verdicts = cli("check", tmp_path / "m.proof", "--json").verdicts
    assert verdicts["same"] == "proved" != verdicts["other"]


def passage(text):
    session = Session()
    module = f"mod! M {{ {SIGNATURE} [S < T] op t : -> T eq f(a) = t . }}\n"
    (found,) = (c for c in session.feed(module + text, Position("m")) if isinstance(c, Passage))
    return found


def test_a_passage_is_data():
    found = passage(
        "open M .\nop c : -> S .\neq [ih :nonexec] : p(X) = true .\nred f(c) = c .\nclose"
    )
    (hypothesis,), (evaluation,) = found.scope.sentences, found.evaluations
    assert (found.position.line, [c.name for c in found.scope.operators]) == (3, ["c"])
    assert (hypothesis.label, hypothesis.nonexec, hypothesis.position.line) == ("ih", True, 5)
    assert evaluation.term.op.role is Role.EQUAL


def test_cafeobj_reads_what_is_shown(tmp_path, cafeobj):
    text = """mod! L (X :: TRIV) { [Elt < L] op e : -> L op _;_ : L L -> L {assoc}
        op [_] : L -> Bool }
      mod! M { pr(L(NAT) + L(QID) * {sort L -> K}) }"""
    module = notation(text)
    terms = ["[(e):L] and not [(e):K]", "[1 + 2 ; e ; 3] implies (e = 'a ; e)", "s 1 * 2 =/= 3"]
    shown = [module.show(module.term(Fragment(term, Position("t")), {})) for term in terms]
    checks = [f"red in M : ({a}) == ({b}) ." for a, b in zip(terms, shown, strict=True)]
    (tmp_path / "m.cafe").write_text("\n".join([text, *checks, ""]))
    words = [cafeobj, "-batch", tmp_path / "m.cafe"]
    done = subprocess.run(words, capture_output=True, text=True, timeout=60)
    assert done.stdout.count("\n(true):Bool") == len(terms)


def test_namesakes_of_two_instances_stay_apart():
    text = """mod* SIZE { pr(NAT) op size : -> Nat }
      mod! ROOM (P :: SIZE) { op room : -> Nat  eq room = size . }
      mod! M { pr(ROOM(NAT { op size -> 1 }) + ROOM(NAT { op size -> 2 })) }"""
    assert len(notation(text).theory.signature.named["room"]) == 2


def test_an_embedded_goal_is_no_axiom():
    text = f"mod! B {{ {SIGNATURE} }}\nselect B .\n:goal {{ eq [g] : a = b . }}\n:embed [g] as C\n"
    assert not notation(text + "mod! M { pr(C) }").theory.axioms


def test_parentheses_round_a_name_are_no_further_words():
    module = notation("mod! M { [S] ops (f) (g) : S -> S }")
    assert {"f", "g"} <= module.theory.signature.named.keys()
