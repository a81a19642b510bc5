-- The values of TLA+. Every axiom is true of the sets of ZF; what TLA+ leaves
-- unspecified, such as a function's value outside its domain, has no axiom.
spec* TLA-VALUES
pr INT
sort Value
vars A B F G I V X Y : Value
var K : Int
var P : Bool

-- A condition on(t) is always true. It tells the prover to use the axiom where t occurs.
pred on : Value
pred on : Bool
eq on(X) = true .
eq on(P) = true .

ops TRUE FALSE STRING Naturals Integers empty nil undefined anything : -> Value
pred mem : Value Value
op code : Value -> Int
eq (TRUE = FALSE) = false [nonexec] .

-- Sets. The operators named in-... give witnesses.
ops add union inter minus in-first in-member : Value Value -> Value
ops subsets flatten outside : Value -> Value
pred subset : Value Value
pred in-some : Value Value
pred same-set : Value Value
eq mem(X, empty) = false .
eq mem(X, add(Y, A)) = (X = Y) or mem(X, A) .
eq mem(X, union(A, B)) = mem(X, A) or mem(X, B) .
eq mem(X, inter(A, B)) = mem(X, A) and mem(X, B) .
eq mem(X, minus(A, B)) = mem(X, A) and not mem(X, B) .
eq mem(X, subsets(A)) = subset(X, A) .
eq mem(X, flatten(A)) = in-some(X, A) .
eq mem(outside(A), A) = false if on(outside(A)) [nonexec] .
eq mem(Y, add(Y, A)) = true if on(add(Y, A)) [nonexec] .
eq mem(X, add(Y, A)) = true if mem(X, A) ∧ on(add(Y, A)) ∧ on(mem(X, A)) [nonexec] .
eq mem(X, union(A, B)) = true if mem(X, A) ∧ on(union(A, B)) ∧ on(mem(X, A)) [nonexec] .
eq mem(X, union(A, B)) = true if mem(X, B) ∧ on(union(A, B)) ∧ on(mem(X, B)) [nonexec] .
eq mem(X, inter(A, B)) = mem(X, B) if mem(X, A) ∧ on(inter(A, B)) ∧ on(mem(X, A)) [nonexec] .
eq mem(X, inter(A, B)) = mem(X, A) if mem(X, B) ∧ on(inter(A, B)) ∧ on(mem(X, B)) [nonexec] .
eq mem(X, minus(A, B)) = not mem(X, B) if mem(X, A) ∧ on(minus(A, B)) ∧ on(mem(X, A)) [nonexec] .
eq mem(X, flatten(A)) = true if mem(B, A) ∧ mem(X, B) ∧ on(flatten(A)) ∧ on(mem(B, A)) ∧ on(mem(X, B)) [nonexec] .
eq (subset(A, B) implies (mem(X, A) implies mem(X, B))) = true .
eq (not subset(A, B) implies not (mem(in-first(A, B), A) implies mem(in-first(A, B), B))) = true .
eq (in-some(X, A) implies mem(in-member(X, A), A) and mem(X, in-member(X, A))) = true .
eq (not in-some(X, A) implies (mem(B, A) implies not mem(X, B))) = true .
eq (same-set(A, B) implies A = B) = true .
eq (not same-set(A, B) implies not (A = B)) = true .
eq (not same-set(A, B) implies not (subset(A, B) and subset(B, A))) = true .

-- Integers. Arithmetic on other values is unspecified.
op int : Int -> Value
op val : Value -> Int
pred is-int : Value
ops plus less times div mod power range : Value Value -> Value
ops negative up down : Value -> Value
pred le : Value Value
pred lt : Value Value
eq val(int(K)) = K if on(int(K)) [nonexec] .
eq is-int(int(K)) = true if on(int(K)) [nonexec] .
eq int(val(X)) = X if is-int(X) ∧ on(is-int(X)) [nonexec] .
eq mem(X, Integers) = is-int(X) [nonexec] .
eq mem(X, Integers) = true if is-int(X) ∧ on(is-int(X)) ∧ on(Integers) [nonexec] .
eq mem(X, Naturals) = is-int(X) and val(X) >= 0 [nonexec] .
eq mem(X, range(A, B)) = is-int(X) and if is-int(A) and is-int(B)
  then val(A) <= val(X) and val(X) <= val(B) else le(A, X) and le(X, B) fi [nonexec] .
eq le(X, Y) = (val(X) <= val(Y)) if is-int(X) ∧ is-int(Y) [nonexec] .
eq lt(X, Y) = (val(X) < val(Y)) if is-int(X) ∧ is-int(Y) [nonexec] .
eq plus(X, Y) = int(val(X) + val(Y)) if is-int(X) ∧ is-int(Y) [nonexec] .
eq less(X, Y) = int(val(X) - val(Y)) if is-int(X) ∧ is-int(Y) [nonexec] .
eq times(X, Y) = int(val(X) * val(Y)) if is-int(X) ∧ is-int(Y) [nonexec] .
eq negative(X) = int(0 - val(X)) if is-int(X) [nonexec] .
eq ((up(X) = int(val(X) + 1)) and (down(up(X)) = X)) = true if is-int(X) ∧ on(up(X)) [nonexec] .
eq ((down(X) = int(val(X) - 1)) and (up(down(X)) = X)) = true if is-int(X) ∧ on(down(X)) [nonexec] .
eq (is-int(mod(X, Y)) and 0 <= val(mod(X, Y)) and val(mod(X, Y)) < val(Y)
  and (0 <= val(X) and val(X) < val(Y) implies mod(X, Y) = X)
  and (val(X) < 0 and 0 <= val(X) + val(Y) implies val(mod(X, Y)) = val(X) + val(Y))
  and (val(Y) <= val(X) and val(X) < 2 * val(Y) implies val(mod(X, Y)) = val(X) - val(Y))) = true
  if is-int(X) ∧ is-int(Y) ∧ val(Y) > 0 ∧ on(mod(X, Y)) [nonexec] .
eq (is-int(div(X, Y)) and (val(X) = val(Y) * val(div(X, Y)) + val(mod(X, Y)))) = true
  if is-int(X) ∧ is-int(Y) ∧ val(Y) > 0 ∧ on(div(X, Y)) [nonexec] .
eq (is-int(power(X, Y)) and val(power(X, Y)) > 0) = true
  if is-int(X) ∧ is-int(Y) ∧ val(X) > 0 ∧ val(Y) >= 0 ∧ on(power(X, Y)) [nonexec] .
eq (power(X, Y) = if val(Y) = 0 then int(1) else times(X, power(X, down(Y))) fi) = true
  if is-int(X) ∧ is-int(Y) ∧ val(Y) >= 0 ∧ val(X) ≠ 0 ∧ on(power(X, Y)) ∧ on(true) [nonexec] .

-- Functions
op dom : Value -> Value
ops app funs at-difference singleton merge : Value Value -> Value
ops except at-fault : Value Value Value -> Value
pred is-fun : Value
pred maps : Value Value Value
pred same-fun : Value Value
pred same : Value Value
eq (is-fun(except(F, X, V)) and (dom(except(F, X, V)) = dom(F))
  and (mem(X, dom(F)) implies app(except(F, X, V), X) = V)) = true if on(except(F, X, V)) [nonexec] .
eq app(except(F, X, V), Y) = app(F, Y) if mem(Y, dom(F)) ∧ X ≠ Y [nonexec] .
eq app(except(F, X, V), Y) = app(F, Y)
  if mem(Y, dom(F)) ∧ X ≠ Y ∧ on(except(F, X, V)) ∧ on(app(F, Y)) [nonexec] .
eq mem(F, funs(A, B)) = maps(F, A, B) .
eq (maps(F, A, B) implies is-fun(F) and (dom(F) = A)) = true .
eq (maps(F, A, B) implies (mem(X, A) implies mem(app(F, X), B))) = true .
eq (not maps(F, A, B) implies not (is-fun(F) and same-set(dom(F), A)
  and (mem(at-fault(F, A, B), A) implies mem(app(F, at-fault(F, A, B)), B)))) = true .
eq (same-fun(F, G) implies F = G) = true .
eq (not same-fun(F, G) implies not (F = G)) = true .
eq (not same-fun(F, G) implies (is-fun(F) and is-fun(G) and same-set(dom(F), dom(G))
  implies mem(at-difference(F, G), dom(F))
  and not same-set(app(F, at-difference(F, G)), app(G, at-difference(F, G))))) = true .
eq (same(A, B) implies A = B) = true .
eq (not same(A, B) implies not same-set(A, B) and not same-fun(A, B)) = true .
eq (is-fun(singleton(X, V)) and (dom(singleton(X, V)) = add(X, empty)) and (app(singleton(X, V), X) = V))
  = true if on(singleton(X, V)) [nonexec] .
eq (is-fun(merge(F, G)) and (dom(merge(F, G)) = union(dom(F), dom(G)))) = true if on(merge(F, G)) [nonexec] .
eq app(merge(F, G), X) = if mem(X, dom(F)) then app(F, X) else app(G, X) fi
  if mem(X, dom(F)) or mem(X, dom(G)) [nonexec] .

-- Sequences. last(A) is the natural number n for which A is 1..n.
ops last len tail seqs : Value -> Value
ops append concat at-stray : Value Value -> Value
op subseq : Value Value Value -> Value
pred is-seq : Value
pred seq-of : Value Value
eq len(F) = last(dom(F)) .
eq is-seq(F) = is-fun(F) and mem(len(F), Naturals) and (dom(F) = range(int(1), len(F))) .
eq last(range(int(1), X)) = X if mem(X, Naturals) [nonexec] .
eq (is-fun(nil) and (dom(nil) = range(int(1), int(0))) and (len(nil) = int(0))) = true if on(nil) [nonexec] .
eq (F = nil) = true if is-seq(F) ∧ val(len(F)) = 0 ∧ on(last(dom(F))) [nonexec] .
eq mem(F, seqs(A)) = seq-of(F, A) .
eq (seq-of(F, A) implies is-seq(F)) = true .
eq (seq-of(F, A) implies (mem(I, dom(F)) implies mem(app(F, I), A))) = true .
eq (not seq-of(F, A) implies not (is-seq(F)
  and (mem(at-stray(F, A), dom(F)) implies mem(app(F, at-stray(F, A)), A)))) = true .
eq (is-fun(append(F, X)) and (dom(append(F, X)) = range(int(1), up(len(F))))
  and (len(append(F, X)) = up(len(F))) and (app(append(F, X), up(len(F))) = X)) = true
  if is-seq(F) ∧ on(append(F, X)) [nonexec] .
eq app(append(F, X), I) = app(F, I) if is-seq(F) ∧ mem(I, dom(F)) [nonexec] .
eq app(append(F, X), I) = app(F, I) if is-seq(F) ∧ mem(I, dom(F)) ∧ on(append(F, X)) ∧ on(app(F, I)) [nonexec] .
eq (is-fun(tail(F)) and (dom(tail(F)) = range(int(1), down(len(F)))) and (len(tail(F)) = down(len(F))))
  = true if is-seq(F) ∧ val(len(F)) > 0 ∧ on(tail(F)) [nonexec] .
eq app(tail(F), I) = app(F, up(I)) if is-seq(F) ∧ is-int(I) ∧ 1 <= val(I) ∧ val(I) < val(len(F)) [nonexec] .
eq app(tail(F), down(I)) = app(F, I)
  if is-seq(F) ∧ is-int(I) ∧ 1 < val(I) ∧ val(I) <= val(len(F)) ∧ on(tail(F)) ∧ on(app(F, I)) [nonexec] .
eq (is-fun(concat(F, G)) and (dom(concat(F, G)) = range(int(1), plus(len(F), len(G))))
  and (len(concat(F, G)) = plus(len(F), len(G)))) = true if is-seq(F) ∧ is-seq(G) ∧ on(concat(F, G)) [nonexec] .
eq app(concat(F, G), I) = if le(I, len(F)) then app(F, I) else app(G, less(I, len(F))) fi
  if is-seq(F) ∧ is-seq(G) ∧ mem(I, dom(concat(F, G))) [nonexec] .
eq (is-fun(subseq(F, X, Y)) and (dom(subseq(F, X, Y))
  = range(int(1), int(if val(X) > val(Y) then 0 else 1 + val(Y) - val(X) fi)))) = true
  if is-int(X) ∧ is-int(Y) ∧ on(subseq(F, X, Y)) [nonexec] .
eq app(subseq(F, X, Y), I) = app(F, int(val(I) + val(X) - 1))
  if is-int(X) ∧ is-int(Y) ∧ mem(I, dom(subseq(F, X, Y))) [nonexec] .

-- select(F, A) keeps the entries of F whose indices are in A.
op select : Value Value -> Value
ops old-index new-index : Value Value Value -> Value
eq (is-seq(select(F, A)) and val(len(select(F, A))) <= val(len(F))) = true
  if is-seq(F) ∧ on(select(F, A)) [nonexec] .
eq (mem(old-index(F, A, I), dom(F)) and mem(old-index(F, A, I), A)
  and (new-index(F, A, old-index(F, A, I)) = I) and (app(select(F, A), I) = app(F, old-index(F, A, I)))) = true
  if is-seq(F) ∧ mem(I, dom(select(F, A))) ∧ on(app(select(F, A), I)) [nonexec] .
eq (mem(new-index(F, A, I), dom(select(F, A))) and (old-index(F, A, new-index(F, A, I)) = I)
  and (app(select(F, A), new-index(F, A, I)) = app(F, I))) = true
  if is-seq(F) ∧ mem(I, dom(F)) ∧ mem(I, A) ∧ on(select(F, A)) ∧ on(app(F, I)) [nonexec] .

-- Finite sets. least(A) is the least integer in A, or else the least natural number.
-- near(A, B) says that A has at most one element outside B.
-- alike(A, B) is always true: it marks two sets as worth comparing.
ops card least greatest : Value -> Value
ops in-second in-third : Value Value -> Value
pred finite : Value
pred near : Value Value
pred alike : Value Value
eq (finite(empty) and (card(empty) = int(0))) = true if on(card(empty)) [nonexec] .
eq finite(empty) = true .
eq finite(add(X, A)) = finite(A) .
eq finite(union(A, B)) = finite(A) and finite(B) .
eq finite(subsets(A)) = finite(A) .
eq finite(minus(A, B)) = true if finite(A) ∧ on(finite(minus(A, B))) [nonexec] .
eq finite(inter(A, B)) = true if (finite(A) or finite(B)) ∧ on(finite(inter(A, B))) [nonexec] .
eq finite(range(X, Y)) = true if is-int(X) ∧ is-int(Y) ∧ on(range(X, Y)) ∧ on(finite(A)) [nonexec] .
eq finite(A) = true if subset(A, B) ∧ finite(B) ∧ on(finite(A)) ∧ on(subset(A, B)) [nonexec] .
eq (mem(card(A), Naturals) and ((card(A) = int(0)) iff same-set(A, empty))) = true
  if finite(A) ∧ on(card(A)) [nonexec] .
eq le(card(A), card(B)) = true if subset(A, B) ∧ finite(B) ∧ on(card(A)) ∧ on(subset(A, B)) [nonexec] .
eq (finite(A) and (A = B or val(card(A)) < val(card(B)))) = true
  if finite(B) ∧ subset(A, B) ∧ on(card(A)) ∧ on(card(B)) ∧ on(true) [nonexec] .
eq (A = B or val(card(A)) < val(card(B))) = true if finite(B) ∧ subset(A, B) ∧ on(alike(A, B)) [nonexec] .
eq (val(card(A)) <= val(card(B)) + 1) = true if finite(B) ∧ A ≠ B ∧ near(A, B) ∧ on(alike(A, B)) [nonexec] .
eq (near(A, B) implies (mem(X, A) implies mem(X, B) or (X = in-second(A, B)))) = true .
eq (not near(A, B) implies mem(in-second(A, B), A) and not mem(in-second(A, B), B)
  and mem(in-third(A, B), A) and not mem(in-third(A, B), B) and not (in-second(A, B) = in-third(A, B))) = true .
eq (val(card(A)) <= 1) = near(A, empty) if finite(A) ∧ on(card(A)) ∧ on(true) [nonexec] .
eq (val(card(union(A, B))) + val(card(inter(A, B))) = val(card(A)) + val(card(B))) = true
  if finite(A) ∧ finite(B) ∧ on(card(union(A, B))) [nonexec] .
eq (val(card(union(A, B))) + val(card(inter(A, B))) = val(card(A)) + val(card(B))) = true
  if finite(A) ∧ finite(B) ∧ on(inter(A, B)) ∧ on(card(A)) ∧ on(card(B)) [nonexec] .
eq (val(card(minus(A, B))) + val(card(inter(A, B))) = val(card(A))) = true
  if finite(A) ∧ on(card(minus(A, B))) [nonexec] .
eq card(range(X, Y)) = int(if val(X) > val(Y) then 0 else 1 + val(Y) - val(X) fi)
  if is-int(X) ∧ is-int(Y) [nonexec] .
eq card(add(X, A)) = if mem(X, A) then card(A) else up(card(A)) fi if finite(A) [nonexec] .
eq card(union(A, add(X, empty))) = if mem(X, A) then card(A) else up(card(A)) fi if finite(A) [nonexec] .
eq card(minus(A, add(X, empty))) = if mem(X, A) then down(card(A)) else card(A) fi if finite(A) [nonexec] .
eq (mem(least(A), A) and is-int(least(A)) and val(least(A)) <= val(X)) = true
  if mem(X, A) ∧ is-int(X) ∧ (val(X) >= 0 or finite(A)) ∧ on(least(A)) ∧ on(mem(X, A)) [nonexec] .
eq (mem(greatest(A), A) and is-int(greatest(A)) and val(X) <= val(greatest(A))) = true
  if mem(X, A) ∧ is-int(X) ∧ finite(A) ∧ on(greatest(A)) ∧ on(mem(X, A)) [nonexec] .
end
