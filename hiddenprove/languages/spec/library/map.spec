-- `Map{K, V}`: finite maps. Two are equal if they give the same keys the same values.

spec! MAP
  pr NAT .
  sorts K V Map .

  op empty : -> Map [ctor] .
  op update : Map K V -> Map [ctor] .
  op _in_ : K Map -> Bool [prec 45] .
  op lookup : Map K -> V .
  op remove : K Map -> Map .
  op size : Map -> Nat .

  vars I J : K .
  vars X Y : V .
  vars M N : Map .

  ceq [order]: update(update(M, I, X), J, Y) = update(update(M, J, Y), I, X) if I ≠ J [nonexec] .
  eq [once]: update(update(M, I, X), I, Y) = update(M, I, Y) [nonexec] .

  eq I in empty = false .
  eq I in update(M, J, X) = (I = J ∨ I in M) .

  eq lookup(update(M, J, X), I) = if I = J then X else lookup(M, I) fi .

  eq remove(I, empty) = empty .
  eq remove(I, update(M, J, X)) = if I = J then remove(I, M) else update(remove(I, M), J, X) fi .

  eq size(empty) = 0 .
  eq size(update(M, I, X)) = if I in M then size(M) else size(M) + 1 fi .
