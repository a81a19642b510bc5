"""`prove` decides theorems however their definitions are phrased."""

import pytest

SPECS = {
    "streams": """
spec! BIT
sort Bit
ops 0 1 : -> Bit [ctor]
op ~_ : Bit -> Bit
eq ~ 0 = 1 .
eq ~ 1 = 0 .
spec* M
pr BIT
*[ Stream ]*
bop hd : Stream -> Bit
bop tl : Stream -> Stream
op _:_ : Bit Stream -> Stream [ctor]
ops zeros ones blink : -> Stream
op inv : Stream -> Stream
op zip : Stream Stream -> Stream
op peek : Stream -> Bit
vars S T : Stream
var B : Bit
eq hd(B : S) = B .
eq tl(B : S) = S .
eq zeros = 0 : zeros .
eq ones = 1 : ones .
eq blink = 0 : 1 : blink .
eq inv(S) = (~ hd(S)) : inv(tl(S)) .
eq zip(B : S, T) = B : zip(T, S) .
""",
    "countdown": """
spec! M
pr INT
ops sum fact : Nat -> Nat
var N : Nat
eq sum(N) = if N = 0 then 0 else N + sum(N - 1) fi .
eq fact(0) = 1 .
ceq fact(N) = N * fact(N - 1) if N > 0 .
""",
    "lists": """
spec! M
sorts Elt List
op nil : -> List [ctor]
op _:_ : Elt List -> List [ctor]
op _++_ : List List -> List
ops rev keep : List -> List
op good : Elt -> Bool
op empty : List -> Bool
var E : Elt
vars L K : List
eq nil ++ L = L .
eq (E : L) ++ K = E : (L ++ K) .
eq rev(nil) = nil .
eq rev(E : L) = rev(L) ++ (E : nil) .
eq empty(nil) = true .
eq empty(E : L) = false .
eq keep(nil) = nil .
ceq keep(E : L) = E : keep(L) if good(E) .
ceq keep(E : L) = keep(L) if not good(E) .
""",
    "integers": """
spec! M
sort Z
op z : -> Z [ctor]
ops up down : Z -> Z [ctor]
op neg : Z -> Z
op _+_ : Z Z -> Z
vars X Y : Z
eq up(down(X)) = X .
eq down(up(X)) = X .
eq z + Y = Y .
eq up(X) + Y = up(X + Y) .
eq down(X) + Y = down(X + Y) .
eq neg(z) = z .
eq neg(up(X)) = down(neg(X)) .
eq neg(down(X)) = up(neg(X)) .
""",
    "flags": """
spec* M
*[ Flag ]*
bops up flip : Flag -> Flag
bop up? : Flag -> Bool
vars F G : Flag
eq up?(up(F)) = true .
eq up?(flip(F)) = not up?(F) .
""",
    "stacks": """
spec* M
sort Elt
*[ Stack ]*
bop push : Elt Stack -> Stack
bop pop : Stack -> Stack
bop top : Stack -> Elt
var S : Stack
var E : Elt
eq top(push(E, S)) = E .
beq pop(push(E, S)) = S .
""",
    "sets": """
spec* M
sort Elt
*[ Set ]*
op _U_ : Set Set -> Set
bop _in_ : Elt Set -> Bool
var E : Elt
vars A B : Set
eq E in (A U B) = (E in A) or (E in B) .
""",
    "arrays": """
spec* M
pr NAT
*[ Array ]*
op new : -> Array
bop put : Array Nat Nat -> Array
bop get : Array Nat -> Nat
var A : Array
vars I J V W : Nat
eq get(new, I) = 0 .
eq get(put(A, I, V), J) = if I = J then V else get(A, J) fi .
""",
}


@pytest.mark.parametrize(
    ("spec", "sentence", "verdict"),
    [
        ("streams", "inv(zeros) = ones", "proved"),
        ("streams", "zip(zeros, ones) = blink", "proved"),
        ("streams", "peek(zeros) = peek(0 : zeros)", "proved"),
        ("streams", "zip(ones, zeros) = blink", "refuted"),
        ("streams", "inv(S) = S", "refuted"),
        ("countdown", "2 * sum(N) = N * (N + 1)", "proved"),
        ("countdown", "fact(N) >= sum(N)", "refuted"),
        ("lists", "keep(rev(L)) = rev(keep(L))", "proved"),
        ("lists", "¬(E : L = nil)", "proved"),
        ("stacks", "push(top(S), pop(S)) = S", "proved"),
        ("sets", "A U B = A if A U B = B", "refuted"),
        ("integers", "X + neg(X) = z", "proved"),
        ("flags", "flip(flip(F)) = F ∧ up(up(F)) = up(F)", "proved"),
        ("flags", "F = G ↔ up?(F) = up?(G)", "proved"),
        ("arrays", "put(put(A, I, V), J, W) = put(put(A, J, W), I, V)", "refuted"),
    ],
)
def test_a_bare_theorem_is_decided(cli, tmp_path, spec, sentence, verdict):
    (tmp_path / "m.spec").write_text(SPECS[spec], encoding="utf-8")
    theorem = f"load m.spec\ntheorem goal in M : {sentence} .\n"
    (tmp_path / "m.proof").write_text(theorem, encoding="utf-8")
    assert cli("prove", tmp_path / "m.proof", "--json").verdicts == {"goal": verdict}
