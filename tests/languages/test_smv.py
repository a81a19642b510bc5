"""SMV models and `.hq` formulas: what they mean, and how bad ones are refused."""

import itertools
import random

import pytest

from hiddenprove.engines.exploration import explore
from hiddenprove.languages.smv import FormulaFile, SmvModel
from hiddenprove.languages.smv.histories import history, history_lines
from hiddenprove.logic.diagnostics import InputError


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "m.smv").write_text("MODULE main\n" + text)
        return SmvModel(tmp_path / "m.smv")

    return load


@pytest.fixture
def reachable(load):
    def reachable(text):
        model = load(text)
        found = explore(model)
        if found.failure:
            raise found.failure.error
        return {" ".join(model.describe(state).values()) for state in found.states}

    return reachable


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 + 2 * 3 - 4 - 1", "2"),
        ("-7 / 2", "-3"),
        ("-7 mod 3", "-1"),
        ("7 mod -3", "1"),
        ("min(abs(-3), max(1, 2))", "2"),
        ("count(TRUE, FALSE, 1 < 2)", "2"),
        ("toint(TRUE | FALSE & FALSE)", "1"),
        ("toint(FALSE -> FALSE -> FALSE)", "1"),
        ("toint(FALSE -> TRUE <-> FALSE)", "1"),
        ("toint(TRUE xor TRUE xnor FALSE)", "1"),
        ("toint(2 in {1, 3} union 2..2)", "1"),
        ("toint({1, 5} in 0..3)", "0"),
        ("FALSE ? 1 : TRUE ? 2 : 3", "2"),
        ("case 0 : 5; 1 : 6; esac", "6"),
        ("case " + "FALSE : 1; " * 5000 + "TRUE : 4; esac", "4"),
        ("0" + " + 1 - 1" * 150, "0"),
    ],
    ids=lambda text: text[:30],
)
def test_expressions(reachable, expression, value):
    assert reachable(f"VAR x : -9..9; ASSIGN x := {expression};") == {value}


@pytest.mark.parametrize(
    ("text", "states"),
    [
        ("VAR x : -1..1; ASSIGN next(x) := x;", "-1, 0, 1"),
        ("VAR x : {a, b, 3}; ASSIGN init(x) := a;", "a, b, 3"),
        ("VAR x : 0..9; ASSIGN init(x) := 0; next(x) := x = 0 ? {2, 4} : x;", "0, 2, 4"),
        ("VAR x : 0..9; INIT x = 0 TRANS next(x) = x + 2 INVAR x < 5", "0, 2, 4"),
        ("FROZENVAR x : boolean; VAR y : boolean; ASSIGN y := !x;", "FALSE TRUE, TRUE FALSE"),
        ("VAR a-b : 0..1; p.c : 1..2; ASSIGN p.c := a-b + 1;", "0 1, 1 2"),
        (
            "VAR y : 0..2; x : 0..1; DEFINE d := x * 2; ASSIGN init(y) := d; next(y) := next(d);",
            "0 0, 2 1",
        ),
        (
            "VAR a : array -1..0 of 4..5; i : -1..0; ASSIGN a[-1] := 4; a[0] := 5; INVAR a[i] = 5",
            "4 5 0",
        ),
        ("VAR a[0][1] : 3..3; a[1][1] : 4..4; i : 0..1; INVAR a[i][1] = 3", "3 4 0"),
        ("DEFINE N := 2; VAR x : 0..N - 1; /-- a\nblock --/", "0, 1"),
        (
            "IVAR i : 0..3; VAR x : 0..3; TRANS i != 2 ASSIGN init(x) := 0; next(x) := i;",
            "0, 1, 3",
        ),
        (
            "VAR x : 0..2; c : up(x, 1 + 1); ASSIGN init(x) := 0;\n"
            "MODULE up(v, top) ASSIGN next(v) := v < top ? v + 1 : v;",
            "0, 1, 2",
        ),
        (
            "VAR c : array 0..1 of cell; i : 0..1; INVAR c[i].v & !c[1 - i].v\n"
            "MODULE cell VAR v : boolean;",
            "TRUE FALSE 0, FALSE TRUE 1",
        ),
        (
            "VAR a : one; b : copy(self); DEFINE by[0] := a;\n"
            "MODULE one VAR v : 1..1; MODULE copy(o) VAR w : 0..3; ASSIGN w := o.by[o.a.v - 1].v;",
            "1 1",
        ),
    ],
)
def test_reachable_states(reachable, text, states):
    assert reachable(text) == set(states.split(", "))


def test_a_relation_is_solved_without_trying_every_state(reachable):
    names = [f"v{n}" for n in range(30)]
    declared = "".join(f"{name} : 0..9;" for name in names)
    zero = " & ".join(f"{name} = 0" for name in names)
    one = " & ".join(f"next({name}) = 1" for name in names)
    assert len(reachable(f"VAR {declared} INIT {zero} TRANS next({zero}) | ({one})")) == 2


def test_nested_definitions_are_not_evaluated_again_and_again(reachable):
    chain = "".join(f"d{n + 1} := max(d{n}, d{n});" for n in range(60))
    assert reachable(f"VAR x : 0..1; DEFINE d0 := x; {chain} ASSIGN next(x) := d60;") == {"0", "1"}


def test_a_file_is_included_once(reachable, tmp_path):
    (tmp_path / "lib.smv").write_text("MODULE one VAR v : 1..1;")
    assert reachable('VAR a : one;\n#include "lib.smv"\n#include "lib.smv"') == {"1"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("VAR x : 0..1; ASSIGN init(x) := 0; next(x) := x + 1;", "value 2 is outside the type"),
        ("VAR x : {a}; y : {b}; ASSIGN init(x) := {a, b};", "value b is outside the type"),
        ("VAR x : 0..1; ASSIGN next(x) := case x = 0 : 1; esac;", "no branch"),
        ("VAR x : 0..1; ASSIGN next(x) := 1 / x;", "division by zero"),
        ("VAR a : array 0..1 of boolean; i : 0..2; INVAR a[i]", "index 2 is outside"),
        ("VAR x : 0..1; y : 0..1; ASSIGN x := y; y := x;", "depends on itself"),
        ("VAR x : 0..1; DEFINE a := b + 1; b := a;", "in terms of itself"),
        ("VAR x : 0..1; ASSIGN x := 0; init(x) := 0;", "already assigned"),
        ("VAR x : 0..1; x : boolean;", "already declared"),
        ("VAR x : 0..3; INVAR x", "expected a Boolean"),
        ("VAR x : 0..3; INVAR x = TRUE", "do not go together"),
        ("VAR x : 0..3; INVAR x = {1, 2}", "found a set"),
        ("VAR x : 0..3; INIT next(x) = 1", "`next` cannot be used here"),
        ("VAR x : 0..3; ASSIGN next(x) := x-1;", "minus sign"),
        ("VAR count1 : 0..3; INVAR count2 = 1", "did you mean `count1`"),
        ("VAR x : {a, x};", "both a constant and a name"),
        ("VAR x : 3..1;", "is empty"),
        ("VAR x : 0..99999999999999999999999;", "left free"),
        ("VAR x : main;", "contains itself"),
        ("VAR x : process m;", "`process` is not supported"),
        ("VAR x : boolean; FAIRNESS x", "`FAIRNESS` is not supported"),
        ("IVAR i : boolean; INVARSPEC i", "cannot depend on an `IVAR`"),
        ("VAR x : boolean ASSIGN", "expected `;`"),
        ("VAR x : boolean; INVAR __import__(x)", "not supported"),
    ],
)
def test_a_bad_model_is_refused_at_its_place(reachable, text, message):
    with pytest.raises(InputError, match=message) as caught:
        reachable(text)
    assert caught.value.diagnostic.position.line in (1, 2)


@pytest.fixture
def bind(load, tmp_path):
    model = load("VAR a : boolean; b : boolean; X : 0..3; m.v[0] : {on, off};")

    def bind(text):
        (tmp_path / "f.hq").write_text(text, encoding="utf-8")
        file = FormulaFile(tmp_path / "f.hq")
        formula, views = file.bind([model] * len(file.prefix))
        return formula.prefix, shape(formula.body), [view.expressions for view in views]

    def shape(formula):
        return formula.operator, formula.atom and formula.atom.traces, *map(shape, formula.parts)

    return bind


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("G(*X[A] = X[B]*) /\\ ~a[A] \\/ F b[B]", "(G(X[A] = X[B]) & !a[A]) | F(b[B])"),
        ("G a[A] -> F a[B] <-> F b[B]", "(G a[A]) → ((F a[B]) = (F b[B]))"),
        ("a[A] U X[A] = 1 & b[B]", "(a[A] U (X[A] = 1)) ∧ b[B]"),
        ("GF a[A]", "G(F(a[A]))"),
        ("G(m-v[0][A] = on)", "G(m.v[0][A] = on)"),
    ],
)
def test_both_spellings_of_a_formula_agree(bind, one, other):
    assert bind(f"forall A. exists B. {one}") == bind(f"Forall A . Exists B . {other}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("G a[A]", "expected `forall` or `exists`"),
        ("forall A. forall A. a[A]", "already bound"),
        ("forall A. G a[B]", "unknown trace `B`"),
        ("forall A. G a", "needs a trace"),
        ("forall A. G c[A]", "unknown name `c`"),
        ("forall A. m.v[0][A] = of", "did you mean `off`"),
        ("forall A. G X[A]", "expected a Boolean"),
        ("forall A. F(a[A]) < 1", "cannot take a temporal formula"),
        ("forall A. G a[A] = 0", "`G` beside `=` needs parentheses"),
        ("forall A. F X !a[A] != a[A]", "`X` beside `!=` needs parentheses"),
        pytest.param("forall A. a[A]" + " <-> F a[A]" * 40, "too many", id="equivalences"),
        ("forall A. G exists B. a[B]", "at the front"),
        ("Forall A . E t . F a[A][t]", "trajectory quantifiers"),
        ("forall A. G(a[A]))", "expected an operator"),
    ],
)
def test_a_bad_formula_is_refused(bind, text, message):
    with pytest.raises(InputError, match=message):
        bind(text)


def test_a_history_is_read_from_either_convention():
    rows = [("none", "none", "FALSE"), ("get", "none", "TRUE"), ("none", "7", "FALSE")]
    states = [dict(zip(("p.call", "p.result", "q.putSTART"), row, strict=True)) for row in rows]
    assert [" ".join(line.split()) for line in history_lines(history(states))] == [
        "state p q",
        "1 calls get",
        "1 calls put",
        "2 returns 7",
        "2 returns from put",
    ]


def test_equal_summaries_give_an_atom_equal_values(load, tmp_path):
    model = load("VAR a : boolean; n : 0..2;")
    states, rng, compared = list(model.initial_states()), random.Random(3), 0

    def condition(depth):
        s, t = rng.choices("ABC", k=2)
        if depth == 0:
            return rng.choice([f"a[{s}]", f"n[{s}] = n[{t}]", f"n[{s}] + 1 > n[{t}]", "TRUE"])
        left, right = condition(depth - 1), condition(rng.randrange(depth))
        return f"{rng.choice(['', '~'])}(({left}) {rng.choice(['&', '|', '->', '<->'])} ({right}))"

    for _ in range(100):
        (tmp_path / "f.hq").write_text("forall A. forall B. forall C. " + condition(3))
        formula, views = FormulaFile(tmp_path / "f.hq").bind([model] * 3)
        atom = formula.body.atom
        for known, summary in atom.summaries.items():
            values = {}
            for seen in itertools.product(*({view.observe(s) for s in states} for view in views)):
                holds = bool(atom.holds(seen))
                assert values.setdefault((summary(seen[:known]), seen[known:]), holds) == holds
                compared += 1
    assert compared > 1000
