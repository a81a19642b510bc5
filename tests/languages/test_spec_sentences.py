import pytest
from spec_workbench import MIXFIX, fragment, module, refusal, sentence, term

M = module(MIXFIX)


def axiom(text):
    return module(MIXFIX + text).theory.sentences[-1]


@pytest.mark.parametrize(
    ("text", "left", "right", "conditions"),
    [
        ("ok(X)", "ok(X)", "true", []),
        ("(X = Y)", "X", "Y", []),
        ("ok(X) = P or Q", "ok(X)", "P or Q", []),
        ("P and Q = Q and P", "P and Q", "P and Q", []),
        ("ok(X) = X = Y", "ok(X)", "X = Y", []),
        ("ok(X) = P ∨ Q", "(ok(X) = P) or Q", "true", []),
        ("P implies Q = R", "P implies (Q = R)", "true", []),
        ("ok(X) = P or X = Y", "(ok(X) = P) or (X = Y)", "true", []),
        ("X = a or Y = b", "(X = a) or (Y = b)", "true", []),
        ("X = Y if R ∧ ¬(X = a) ∧ P", "X", "Y", ["R", "not (X = a)", "P"]),
        ("X = Y if R ∧ Q ∨ P", "X", "Y", ["(R and Q) or P"]),
        ("f(X) = if P then a else b fi if Q", "f(X)", "if P then a else b fi", ["Q"]),
        ("f(X) = Y if a, Y := X ∧ Y :: U", "f(X)", "Y", ["(a, Y) := X", "Y :: U"]),
        ("f(X) = a if ¬(f(X) := b)", "f(X)", "a", ["not (f(X) := b)"]),
    ],
)
def test_structure(text, left, right, conditions):
    read = sentence(M, text)
    wanted = [term(M, part) for part in (left, right, *conditions)]
    assert [read.left, read.right, *read.conditions] == wanted


@pytest.mark.parametrize(
    "text",
    ["∀ V:T, W:T . V = W", "forall V W : T . V = W", "∀V : T, W :T.(V = W)", "∀V:T · ∀W:T. V = W"],
)
def test_binders(text):
    read, binder = M.sentence(fragment(text), {})
    assert binder == (read.left, read.right)
    assert [(v.op.name, v.sort.name) for v in binder] == [("V", "T"), ("W", "T")]


def test_a_binder_overrides_or_takes_the_declared_sort():
    _, binder = M.sentence(fragment("∀ X:U, Y . X = Y"), {})
    assert [v.sort.name for v in binder] == ["U", "T"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("f(X) = a if ¬(a, Y := X)", "hide a quantifier"),
        ("f(X) = Y if P ∨ a, Y := X", "hide a quantifier"),
        ("not (f(Y) := a)", "hide a quantifier"),
        ("f(X) = 1", "the left side has sort T, the right NzNat"),
        ("f(X)", "sort T, but Bool is expected"),
        ("f(X) = a if X", "sort T, but Bool is expected"),
        ("P = Q = R", "ambiguous"),
        ("∀ XX . XX = a", "did you mean `X`"),
        ("∀ X, X . X = a", "bound twice"),
        ("∀ X X = a", "period"),
        ("∀ X .", "expected a sentence"),
        ("X = a if", "expected a condition"),
        ("X =", "each side"),
        ("a ≈ b", "does not apply"),
        (" ", "expected a sentence"),
    ],
)
def test_refuses(text, cause):
    assert cause in refusal(sentence, M, text).message


def test_eq_makes_its_sign_the_loosest():
    assert axiom("eq ok(X) = P ∨ Q").left.op.name == "ok"


@pytest.mark.parametrize(
    ("text", "label", "flags"),
    [
        ("(16) f(X) = a", "(16)", ""),
        ("eq [first-law]: f(X) = a .", "first-law", ""),
        ("eq [law :nonexec] : f(X) = a .", "law", "nonexec"),
        ("ceq f(X) = a if P [nonexec].", "", "nonexec"),
        ("eq f(X) = a [owise]", "", "otherwise"),
        ("eq f(X) = a[N]", "", ""),
        ("beq next(S) = S", "", "behavioural"),
        ("bceq next(S) = S if P", "", "behavioural"),
        ("(2) next(S) ≈ S", "(2)", "behavioural"),
        ("∀ X .\n  f(X) =\n  a", "", ""),
    ],
)
def test_labels_and_attributes(text, label, flags):
    read = axiom(text)
    set_flags = [name for name in ("nonexec", "otherwise", "behavioural") if getattr(read, name)]
    assert (read.label, set_flags) == (label, flags.split())
    assert read.position.line == MIXFIX.count("\n") + 1
