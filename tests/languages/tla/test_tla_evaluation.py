"""The values of expressions, and the errors of undefined ones."""

import pytest
from tla_workbench import STANDARD, explored, run_tlc, verdicts, write_module

from hiddenprove.batch.stack import on_deep_stack
from hiddenprove.languages.tla.modules import load_module
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.models.tla.evaluation import TlaModel, model_value, show

HELPERS = r"""
CONSTANT Nil
Twice(F(_), x) == F(F(x))
Inc(x) == x + 1
First(x, y) == x
a ++ b == 10 * a + b
fib[n \in Nat] == IF n < 2 THEN n ELSE fib[n - 1] + fib[n - 2]
paths[i, j \in 0..9] == IF i = 0 \/ j = 0 THEN 1 ELSE paths[i - 1, j] + paths[i, j - 1]
RECURSIVE Even(_), Odd(_), Fold(_, _, _), Loop(_)
Even(n) == n = 0 \/ Odd(n - 1)
Odd(n) == n # 0 /\ Even(n - 1)
Fold(Op(_, _), q, z) == IF q = <<>> THEN z ELSE Fold(Op, Tail(q), Op(z, Head(q)))
Loop(n) == Loop(n + 1)
Has(S, x) == x \in S
Both == /\ 1 = 1
        /\ two:: 1 = 2
Mixed == {Nil} \cup 1..2 \cup (1..2) \X (1..2)
"""

AS_IN_TLC = r"""
1 + 2 * 3 - 4 = 3 /\ 10 - 3 - 2 = 5 /\ 10 - 3 + 2 = 9 /\ -2 ^ 2 = -4 /\ 2 * 3 % 4 = 2
(-7) \div 2 = -4 /\ (-7) % 2 = 1 /\ \b101 + \o17 + \hFF = 275
-7 \div 2 = -3 /\ -7 % 2 = 1 /\ - 1 + 2 = 1 /\ 1 .. 2 + 1 = {1, 2, 3}
~ 1 = 2 /\ (FALSE => 1 \div 0 = 1) /\ (TRUE <=> ~FALSE) /\ BOOLEAN = {TRUE, FALSE}
3..2 = {} /\ {1, 2} \cup {3} = 1..3 /\ (1..5) \cap (4..9) = {4, 5} /\ (1..3) \ {2} = {1, 3}
SUBSET {1, 2} = {{}, {1}, {2}, {1, 2}} /\ UNION {{1}, {2, 3}} = 1..3
SUBSET {1} \ {{}} = {{1}} /\ Cardinality(SUBSET (1..3)) = 8
DOMAIN <<4>> \cup {7} = {1, 7} /\ 1 :> 2 @@ 2 :> 3 = <<2, 3>>
{1} \X {2} \X {3} = {<<1, 2, 3>>} /\ ({1} \X {2}) \X {3} = {<<<<1, 2>>, 3>>}
{x + y : <<x, y>> \in {<<1, 2>>, <<3, 4>>}} = {3, 7} /\ {x * y : x, y \in 1..2} = {1, 2, 4}
{<<x, y>> \in (1..2) \X (1..2) : x < y} = {<<1, 2>>}
\A x, y \in 1..3, z \in {0} : \E w \in 2..6 : w = x + y + z
(CHOOSE x \in {3, 1, 2} : x > 1) = 2 /\ (CHOOSE s \in SUBSET (1..3) : 3 \in s) = {3}
(CHOOSE s \in {"zebra", "ant"} : TRUE) = "zebra"
(CHOOSE f \in [1..2 -> 1..2] : f[1] # f[2]) = <<1, 2>>
[{1} -> {}] = {} /\ [x \in {} |-> 1] = <<>>
[x \in 1..2 |-> x * x] = <<1, 4>> /\ [x \in {"k"} |-> 1] = [k |-> 1]
[x \in 1..2, y \in {5} |-> x + y][2, 5] = 7 /\ [<<x, y>> \in {<<1, 2>>} |-> y][<<1, 2>>] = 2
[[p |-> <<1, 2>>, q |-> 0] EXCEPT !.p[2] = @ + 5, !.q = @ - 1] = [q |-> -1, p |-> <<1, 7>>]
[<<1>> EXCEPT ![1] = @ + 1, ![1] = @ * 5] = <<10>> /\ [<<1>> EXCEPT ![2] = @ + 1] = <<1>>
[<<<<1>>>> EXCEPT ![1] = [@ EXCEPT ![1] = @ + 1]] = <<<<2>>>>
[<<1, 2>> EXCEPT ![1] = 3] # <<1, 2>>
[p : {1, 2}, q : {0}] = {[p |-> 1, q |-> 0], [q |-> 0, p |-> 2]}
(CASE 1 > 2 -> 1 [] 2 > 1 -> 2 [] OTHER -> 3) = 2 /\ (CASE FALSE -> 1 [] OTHER -> 3) = 3
LET u == 1 \div 0  v(x) == x + 1 IN v(v(1)) = 3 /\ First(1, u) = 1
Twice(Inc, 1) = 3 /\ Twice(LAMBDA x : x * x, 3) = 81 /\ 1 ++ 2 = 12
fib[15] = 610 /\ paths[3, 3] = 20 /\ Even(10) /\ ~Odd(10) /\ Fold(+, <<1, 2, 3>>, 0) = 6
\A k \in 1..2 : Fold(LAMBDA x, y : x + k * y, <<1, 2>>, 0) = 3 * k
\A k \in 1..3 : LET RECURSIVE P(_) P(n) == IF n = 0 THEN 1 ELSE k * P(n - 1) IN P(2) = k * k
LET f[n \in 0..2] == IF n = 0 THEN 1 ELSE 2 * f[n - 1] IN f = (0 :> 1 @@ 1 :> 2 @@ 2 :> 4)
Both!1 /\ ~Both!2 /\ ~Both!two
Has(Nat, 3) /\ ~Has(Nat, -1) /\ -1 \in Int /\ "s" \in STRING /\ Nil \notin Nat
<<1, 2>> \in Seq(Nat) /\ <<-1>> \notin Seq(Nat) /\ {<<>>} \subseteq Seq({1})
[p |-> {1}] \in [p : SUBSET Nat] /\ <<1>> \in [{1} -> Nat \ {0}] /\ <<1>> \notin [{2} -> Nat]
4 \in {n \in Nat : n % 2 = 0} /\ {-1, 1} \cap Nat = {1} /\ {-1, 1} \ Nat = {-1}
<<1, 1>> \in UNION {[1..n -> {1}] : n \in 0..3} /\ <<1, -1>> \in Nat \X Int
Nil # 1 /\ Nil # "Nil" /\ Nil # {} /\ Nil = Nil /\ 1 \notin {Nil} /\ 2 \in {Nil, 2}
Len(<<>>) = 0 /\ Head(<<1, 2>>) = 1 /\ Tail(<<1, 2>>) = <<2>> /\ Append(<<1>>, 2) = <<1, 2>>
<<1>> \o <<2>> = <<1, 2>> /\ "a" \o "b" = "ab" /\ Len("abc") = 3
SubSeq(<<1, 2, 3>>, 2, 3) = <<2, 3>> /\ SubSeq(<<1>>, 5, 4) = <<>>
SelectSeq(<<1, 2, 3>>, Odd) = <<1, 3>> /\ SortSeq(<<2, 3, 1, 2>>, >) = <<3, 2, 2, 1>>
SortSeq(<<2, 1, 2>>, LAMBDA x, y : x <= y) = <<1, 2, 2>>
Cardinality(Permutations(1..3)) = 6 /\ IsFiniteSet({1}) /\ (1 :> 1 @@ 1 :> 2) = <<1>>
ToString(<<1, "a">>) = "<<1, \"a\">>" /\ TLCEval(1) = 1 /\ Assert(TRUE, "no")
SetToBag({1}) (+) SetToBag({1, 2}) = <<2, 1>> /\ <<2, 1>> (-) <<1, 1>> = <<1>>
BagCardinality(<<2, 1>>) = 3 /\ CopiesIn(3, <<2>>) = 0 /\ BagIn(1, <<2>>) /\ IsABag(EmptyBag)
BagUnion({<<1>>, <<2, 1>>}) = <<3, 1>> /\ <<1>> \sqsubseteq <<2>> /\ BagToSet(<<2>>) = {1}
{t \in [p : 1..3, q : 1..3] : \E u \in 1..5 : t.p = u /\ t.q = u + 2} = {[p |-> 1, q |-> 3]}
Cardinality({t \in [p : 1..3, q : 1..3] : \E u \in {1} : t.p = u}) = 3
{t \in 1..9 : \E u \in 0..2 : u # 0 /\ (t = 4 \div u \/ t = 7)} = {2, 4, 7}
""".strip().split("\n")

BEYOND_TLC = r"""
[{} -> {1}] = [{} -> {2}]
BagOfAll(LAMBDA x : 1, <<2, 1>>) = <<3>>
fib[80] = 23416728348467685
<<1, 2>> \in Mixed /\ 2 \in Mixed /\ Nil \in Mixed /\ 3 \notin Mixed /\ <<1, 3>> \notin Mixed
Cardinality(Mixed) = 7 /\ Cardinality({TRUE, 1}) = 2 /\ Mixed \ {1, 2} # {}
{t \in [p : Nat, q : Int] : \E u \in {-1, 2} : t.p = u /\ t.q = -u} = {[p |-> 2, q |-> -2]}
∀ x ∈ 1‥3 : x ∈ ℕ ∧ ¬(x ≥ 4) ∧ ⟨x⟩ ≠ ⟨⟩ ∧ [y ∈ {x} ↦ y][x] ≤ 3
SubBag(<<2>>) = {<<>>, <<1>>, <<2>>}
""".strip().split("\n")

UNDEFINED = [
    (r"Nat = {CHOOSE n \in Nat : TRUE}", "`Nat` is infinite"),
    (r"\E x \in {1} : ~(x = TRUE) <=> x = FALSE", "cannot compare 1 with TRUE"),
    ("<<1, 2>>[3] = <<1, 2>>[3]", "3 is outside the domain of <<1, 2>>"),
    ("<<1, 2>>[0]", "0 is outside the domain"),
    ("<<1>>[TRUE]", "TRUE is outside the domain"),
    ("[p |-> 1].q", '"q" is outside the domain'),
    (r"[n \in 1..2 |-> n][3]", "3 is outside the domain"),
    ("fib[-1]", "-1 is outside the domain"),
    (r"CHOOSE x \in 1..3 : x > 3", "no element satisfies"),
    ("CHOOSE x : x = 1", "ranges over no set"),
    ("CASE FALSE -> 1", "no arm"),
    ('1 = "a"', "cannot compare"),
    ('<<1>> # <<"a">>', "cannot compare"),
    ('{1} = {"a"}', "cannot compare"),
    ('"a" \\notin {1, 2}', "cannot compare"),
    ('"a" \\notin Nat \\cup {Nil}', "cannot compare"),
    ('{1} \\cap {"a"}', "cannot compare"),
    (r"1 /\ TRUE", "expected TRUE or FALSE, found 1"),
    ("{1} < {1, 2}", "`<` needs numbers"),
    ("{1} - {1}", "`-` needs numbers"),
    ("TRUE + 1", "`+` needs numbers"),
    (r"{1} \cup <<1>>", "needs sets"),
    (r"1 \in <<1>>", "expected a set"),
    (r"\E x \in <<1>> : TRUE", "expected a set"),
    (r"[x \in <<1>> |-> 1]", "expected a set"),
    (r"\E <<x, y>> \in {1} : x = y", "expected a tuple"),
    ("Cardinality(<<1>>)", "needs a set"),
    ("Len([p |-> 1])", "needs a sequence"),
    ('"abc"[1]', "only a function"),
    ("[1 EXCEPT ![1] = 2]", "EXCEPT needs a function"),
    ("DOMAIN {1}", "needs a function"),
    ("Head(<<>>)", "no Head"),
    ("Tail(<<>>)", "no Tail"),
    ("SubSeq(<<1>>, 1, 2)", "outside the domain"),
    (r"1 \div 0", "division by zero"),
    ("1 % 0", "positive divisor"),
    ("2 ^ (-1)", "undefined"),
    ("9 ^ 999999999", "too large"),
    ("SUBSET (1..99)", "too many"),
    ("Loop(0)", "recursion does not end"),
    ("RandomElement({1})", "not supported"),
    ("1.5", "not supported"),
]


def value_of(folder, expression):
    def evaluate():
        module = load_module(write_module(folder, f"{STANDARD}{HELPERS}It == {expression}"))
        return show(TlaModel(module, {"Nil": model_value("Nil")}).evaluate("It"))

    return on_deep_stack(evaluate)


@pytest.mark.parametrize("fact", AS_IN_TLC + BEYOND_TLC)
def test_facts_are_true(tmp_path, fact):
    assert value_of(tmp_path, fact) == "TRUE"


def test_tlc_agrees_with_the_facts(tmp_path, tlc):
    text = HELPERS + "".join(f"ASSUME {fact}\n" for fact in AS_IN_TLC)
    assert verdicts(explored(tmp_path, text, "CONSTANT Nil = Nil")) == {"ASSUME": "checked"}
    assert "No error has been found" in run_tlc(tlc, tmp_path)[0]


@pytest.mark.parametrize(("expression", "message"), UNDEFINED)
def test_what_is_undefined_is_an_error_with_a_position(tmp_path, expression, message):
    with pytest.raises(InputError) as error:
        value_of(tmp_path, expression)
    assert message in error.value.diagnostic.message
    assert error.value.diagnostic.position.column


@pytest.mark.parametrize(
    "printed",
    [
        '"ü\\"\\n"',
        "{-1, 2}",
        '<<TRUE, [p |-> {}, q |-> "exit() ⟦1¦«u1»"]>>',
        '(0 :> Nil @@ 1 :> ("a b" :> <<>>))',
    ],
)
def test_values_print_as_they_are_written(tmp_path, printed):
    assert value_of(tmp_path, printed) == printed


def test_an_error_points_at_its_own_operator_by_characters(tmp_path):
    with pytest.raises(InputError) as error:
        value_of(tmp_path, '<<"üü", 1 + Head(<<>>)>>')
    assert error.value.diagnostic.position.column == len('It == <<"üü", 1 + H')


def test_long_and_deep_expressions_compile(tmp_path):
    chain = "".join(f"IF k = {n} THEN {n} ELSE " for n in range(300))
    total = " + ".join(["k"] * 500)
    assert value_of(tmp_path, f"{{<<{chain} 0, {total}>> : k \\in {{299}}}}") == "{<<299, 149500>>}"
