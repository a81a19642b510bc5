-- `Set{T}`: finite sets. Two are equal if they have the same elements.

spec! SET
  pr NAT .
  sorts T Set .

  op empty : -> Set [ctor] .
  op insert : T Set -> Set [ctor] .
  op _in_ : T Set -> Bool [prec 45] .
  op remove : T Set -> Set .
  op size : Set -> Nat .
  ops union intersection difference : Set Set -> Set .
  pred subset : Set Set .

  vars X Y : T .
  vars A B C : Set .

  eq [order]: insert(X, insert(Y, A)) = insert(Y, insert(X, A)) [nonexec] .
  eq [once]: insert(X, insert(X, A)) = insert(X, A) [nonexec] .

  eq X in empty = false .
  eq X in insert(Y, A) = (X = Y ∨ X in A) .

  eq remove(X, empty) = empty .
  eq remove(X, insert(Y, A)) = if X = Y then remove(X, A) else insert(Y, remove(X, A)) fi .

  eq size(empty) = 0 .
  eq size(insert(X, A)) = if X in A then size(A) else size(A) + 1 fi .

  eq union(empty, B) = B .
  eq union(insert(X, A), B) = insert(X, union(A, B)) .

  eq intersection(empty, B) = empty .
  eq intersection(insert(X, A), B) =
    if X in B then insert(X, intersection(A, B)) else intersection(A, B) fi .

  eq difference(empty, B) = empty .
  eq difference(insert(X, A), B) =
    if X in B then difference(A, B) else insert(X, difference(A, B)) fi .

  eq subset(empty, B) = true .
  eq subset(insert(X, A), B) = (X in B ∧ subset(A, B)) .
