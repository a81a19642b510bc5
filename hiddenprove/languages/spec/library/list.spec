-- `List{T}`: finite sequences. Places are counted from 0.

spec* LIST
  pr NAT .
  sort T .
  data List = nil | cons(T, List) .

  op append : List T -> List .
  op _++_ : List List -> List [prec 35 r-assoc] .
  ops head last : List -> T .
  ops tail reverse : List -> List .
  op length : List -> Nat .
  op _in_ : T List -> Bool [prec 45] .
  ops count position : T List -> Nat .
  op remove : T List -> List .
  op index : List Nat -> T .
  op update : List Nat T -> List .
  pred distinct : List .
  pred prefix : List List .

  vars X Y : T .
  vars L M K : List .
  vars I J : Nat .

  eq append(nil, X) = cons(X, nil) .
  eq append(cons(Y, L), X) = cons(Y, append(L, X)) .

  eq nil ++ M = M .
  eq cons(X, L) ++ M = cons(X, L ++ M) .

  eq head(cons(X, L)) = X .
  eq last(cons(X, L)) = if L = nil then X else last(L) fi .

  eq tail(nil) = nil .
  eq tail(cons(X, L)) = L .

  eq reverse(nil) = nil .
  eq reverse(cons(X, L)) = append(reverse(L), X) .

  eq length(nil) = 0 .
  eq length(cons(X, L)) = length(L) + 1 .

  eq X in nil = false .
  eq X in cons(Y, L) = (X = Y ∨ X in L) .

  eq count(X, nil) = 0 .
  eq count(X, cons(Y, L)) = if X = Y then count(X, L) + 1 else count(X, L) fi .

  eq position(X, nil) = 0 .
  eq position(X, cons(Y, L)) = if X = Y then 0 else position(X, L) + 1 fi .

  eq remove(X, nil) = nil .
  eq remove(X, cons(Y, L)) = if X = Y then remove(X, L) else cons(Y, remove(X, L)) fi .

  eq index(cons(X, L), I) = if I = 0 then X else index(L, sd(I, 1)) fi .

  eq update(nil, I, X) = nil .
  eq update(cons(Y, L), I, X) = if I = 0 then cons(X, L) else cons(Y, update(L, sd(I, 1), X)) fi .

  eq distinct(nil) = true .
  eq distinct(cons(X, L)) = (¬ X in L ∧ distinct(L)) .

  eq prefix(nil, M) = true .
  eq prefix(cons(X, L), M) = (M ≠ nil ∧ head(M) = X ∧ prefix(L, tail(M))) .
