"""What the theory of values proves, and what it must never prove."""

import pytest
from tla_proving import module

from hiddenprove.batch.stack import on_deep_stack
from hiddenprove.engines.quantified import Unproved, close_with_quantifiers
from hiddenprove.kernel.checker import certify, joint_goal
from hiddenprove.languages.notation import Claimed, Fragment
from hiddenprove.languages.tla.reader import TlaModule
from hiddenprove.logic.diagnostics import InputError, Position

BODY = r"""
CONSTANTS a, b, f, S, T
VARIABLE v
ASSUME f \in [S -> Nat] /\ a \in S
Busy(g) == Cardinality({x \in S : g[x] > 0})
RECURSIVE Total(_), Odd(_)
Total(x) == Total(x) + 1
Odd(x) == IF x = 1 THEN ~Odd(b) ELSE TRUE
Spec == v = 0 /\ [][UNCHANGED v]_v
"""
TRUE = [
    r"[{} -> {1}] = [{} -> {2}]",
    r"[f EXCEPT ![a] = f[a]] = f",
    r"[f EXCEPT ![a] = @ + 1] # f",
    r"[f EXCEPT ![a] = 7] \in [S -> Nat]",
    r"b \notin S => [f EXCEPT ![b] = 1] = f",
    r"(S \cup T) \ T \subseteq S",
    r"S \cap T = T \cap S",
    r"b \in Nat => \E i \in 0..b : [j \in 0..b |-> 1][i] = 1",
    r"{x \in S : FALSE} = {}",
    r"f[a] \in {f[x] : x \in S}",
    r"a \in UNION {S, T}",
    r"(CHOOSE x \in S : TRUE) \in S",
    r"(CHOOSE x : x \notin S) # a",
    r"T \subseteq Nat /\ b \in T => (CHOOSE x \in T : \A y \in T : x <= y) <= b",
    r"T \subseteq 1..b /\ b \in Nat /\ a \in T => (CHOOSE x \in T : \A y \in T : x >= y) >= a",
    r"(CHOOSE x \in {-1, 3} : \A y \in {-1, 3} \ {x} : x < y) = -1",
    r"<<1, a>> \in Nat \X S",
    r"[p |-> 1, q |-> a] \in [q : S, p : Nat]",
    r"[p |-> 1] # [p |-> 1, q |-> 2]",
    r"\A s \in Seq(S) : Len(Append(s, a)) = Len(s) + 1 /\ Tail(Append(s, a)) \in Seq(S)",
    r"Len(<<1, 2>> \o <<3>>) = 3 /\ SubSeq(<<4, 5, 6>>, 2, 3)[1] = 5",
    r"\A s \in SUBSET (1..3) : Cardinality(s) <= 3",
    r"IsFiniteSet(S) => Cardinality(S \ {a}) = Cardinality(S) - 1",
    r"\A n \in Int : n % 3 \in 0..2 /\ n = 3 * (n \div 3) + (n % 3)",
    r'"ü" # "u" /\ "a_b" # "a b" /\ "" # "-"',
    r"(1 :> 2 @@ 1 :> 3)[1] = 2",
    r"(CASE a \in S -> 1 [] b \in S -> 2) \in {1, 2}",
    r"ENABLED (v' \in S) /\ ~ENABLED (v' = 1 /\ v' = 2)",
    r"Append(<<>>, b) = <<b>> /\ Tail(<<1, 2>>) = <<2>>",
    r"\A s \in Seq(Nat) : SelectSeq(s, LAMBDA x : x > 1) \in Seq(Nat \ {0})",
    r"\A s \in Seq(BOOLEAN) : (\A i, j \in DOMAIN s : s[i] = s[j] => i = j) => Len(s) <= 2",
    r"\A n \in Nat : (n + n) % 2 = 0 /\ 2 ^ (n + 1) = 2 * 2 ^ n",
    r"b \in Int /\ (\E n \in Int : 3 * n = b) => \E n \in Int : 3 * n = b + 3",
    r"IsFiniteSet(S) /\ f[a] = 0 => Busy([f EXCEPT ![a] = 1]) = Busy(f) + 1",
    r"IsFiniteSet(S) /\ Busy(f) = Cardinality(S) => f[a] > 0",
    r"IsFiniteSet(S) /\ Cardinality(S) = 1 => S = {a}",
    r"IsFiniteSet(S) => Cardinality(S \X {1}) = Cardinality(S)",
    r"IsFiniteSet(S) => \A p, q \in SUBSET S : Cardinality(p) + Cardinality(q) > Cardinality(S)"
    r" => p \cap q # {}",
    r"a = b => Total(a) = Total(b)",
    r"(\A x, y, z \in S : <<x, y, z>> \in T => x = z) /\ b \in S /\ <<a, a, b>> \in T => a = b",
]
NEVER = [
    r"FALSE",
    r"Nat = {CHOOSE n \in Nat : TRUE}",
    r"[f EXCEPT ![a] = @ + 1] = f",
    r"[[x \in {1, 2} |-> 0] EXCEPT ![1] = 1] = [x \in {1, 2} |-> 0]",
    r"~(b = TRUE) <=> b = FALSE",
    r"[x \in S |-> 0][b] = 0",
    r"[f EXCEPT ![b] = 1][b] = 1",
    r"b # a => [f EXCEPT ![a] = 1][b] = f[b]",
    r"f[b] \in Nat",
    r"[p |-> 1].q = [p |-> 2].q",
    r"<<1>>[2] \in Int",
    r"b + 0 = b",
    r"b + 1 \in Int",
    r"b < 0 \/ b >= 0",
    r"1 \div 0 \in Int",
    r"1 % (-2) \in Int",
    r'1 # "a"',
    r"TRUE # 1",
    r"(CHOOSE x \in {1, 2} : TRUE) = 1",
    r"(CHOOSE x \in T : TRUE) \in T",
    r"(CHOOSE x \in Int : \A y \in Int : x <= y) \in Int",
    r"(CASE a \in S -> 1 [] TRUE -> 2) = 1",
    r"(CASE a \notin S -> 1) = 1",
    r"Cardinality(S) \in Nat",
    r"Len(b) \in Nat",
    r"Tail(<<>>) = <<>>",
    r"b = [x \in DOMAIN b |-> b[x]]",
    r"Assert(FALSE, 1)",
    r"~Assert(FALSE, 1)",
    r"Assert(FALSE, 1) \in BOOLEAN",
    r"[<<x, y>> \in {<<1, 2, 3>>} |-> 5] = [<<x, y>> \in {<<1, 2, 3>>} |-> 6]",
    r"\A s \in Seq(Nat) : Len(SelectSeq(s, LAMBDA x : x > 1)) = Len(s)",
    r"Busy(f) <= Busy([f EXCEPT ![a] = 1])",
    r"IsFiniteSet(S) => Busy([f EXCEPT ![a] = 1]) = Busy(f) + 1",
    r"IsFiniteSet(S) => Cardinality({f[x] : x \in S}) = Cardinality(S)",
    r"0 ^ 0 = 1",
    r"(\A x, y, z \in S : <<x, y, z>> \in T => x = z) /\ <<a, a, b>> \in T => a = b",
    r"\A x, y, z \in S : <<x, y, z>> \in T => x = z",
    r"Total(a) = Total(b)",
    r"Total(a) = Total(a) + 1",
    r"LET g[n \in Nat] == g[n] + 1 IN g[0] = g[0] + 1",
    r"LET G(k) == LET g[n \in Nat] == IF n = 0 THEN k ELSE g[n - 1] IN g IN G(1) = G(2)",
]


def is_proved(folder, formula):
    loaded = TlaModule(module(folder, BODY), None, [])
    (stated,) = loaded.translate(
        [Claimed("t", Fragment(f"Spec => []({formula})", Position("t", 1, 1)))]
    )
    theory = stated.notation.theory
    proof = close_with_quantifiers(theory, joint_goal(theory, [stated.formula]), [])
    return not isinstance(proof, Unproved) and certify(theory, [stated.formula], proof)[0].proved


@pytest.mark.parametrize("formula", TRUE)
def test_proved(tmp_path, formula):
    assert is_proved(tmp_path, formula)


@pytest.mark.parametrize("formula", NEVER)
def test_never_proved(tmp_path, formula):
    assert not is_proved(tmp_path, formula)


@pytest.mark.parametrize(
    "formula", ["ToString(1) = a", "RandomElement(S) = a", "Total(1) = a", "Odd(1)"]
)
def test_what_is_not_supported_is_an_error_at_its_place(tmp_path, formula):
    with pytest.raises(InputError, match="support") as error:
        on_deep_stack(lambda: is_proved(tmp_path, formula))
    assert error.value.diagnostic.position.column > len("Spec => [](")
