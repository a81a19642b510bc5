-- `sum`, for each collection of numbers that a module has.

spec! NAT-LIST-SUM
  pr NAT .
  op sum : List{Nat} -> Nat .
  var X : Nat .
  vars L M : List{Nat} .
  eq sum(nil) = 0 .
  eq sum(cons(X, L)) = X + sum(L) .

spec! INT-LIST-SUM
  pr INT .
  op sum : List{Int} -> Int .
  var X : Int .
  vars L M : List{Int} .
  eq sum(nil) = 0 .
  eq sum(cons(X, L)) = X + sum(L) .

spec! NAT-SET-SUM
  pr NAT .
  op sum : Set{Nat} -> Nat .
  eq sum(empty) = 0 .
  eq sum(insert(X:Nat, A:Set{Nat})) = if X in A then sum(A) else X + sum(A) fi .

spec! NAT-BAG-SUM
  pr NAT .
  op sum : Bag{Nat} -> Nat .
  eq sum(empty) = 0 .
  eq sum(insert(X:Nat, A:Bag{Nat})) = X + sum(A) .
