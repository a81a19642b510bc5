-- `Bag{T}`: finite multisets. `remove` takes one copy.

spec! BAG
  pr NAT .
  sorts T Bag .

  op empty : -> Bag [ctor] .
  op insert : T Bag -> Bag [ctor] .
  op _in_ : T Bag -> Bool [prec 45] .
  op count : T Bag -> Nat .
  op remove : T Bag -> Bag .
  op size : Bag -> Nat .
  ops union difference : Bag Bag -> Bag .
  pred subset : Bag Bag .

  vars X Y : T .
  vars A B : Bag .

  eq [order]: insert(X, insert(Y, A)) = insert(Y, insert(X, A)) [nonexec] .

  eq X in empty = false .
  eq X in insert(Y, A) = (X = Y ∨ X in A) .

  eq count(X, empty) = 0 .
  eq count(X, insert(Y, A)) = if X = Y then count(X, A) + 1 else count(X, A) fi .

  eq remove(X, empty) = empty .
  eq remove(X, insert(Y, A)) = if X = Y then A else insert(Y, remove(X, A)) fi .

  eq size(empty) = 0 .
  eq size(insert(X, A)) = size(A) + 1 .

  eq union(empty, B) = B .
  eq union(insert(X, A), B) = insert(X, union(A, B)) .

  eq difference(A, empty) = A .
  eq difference(A, insert(X, B)) = remove(X, difference(A, B)) .

  eq subset(A, B) = (difference(A, B) = empty) .
