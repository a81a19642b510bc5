-- Operators that a module gets by using them, if it has the sorts that they are about.

spec! NAT-ORDER
  pr NAT .
  ops min max : Nat Nat -> Nat .
  vars M N : Nat .
  eq min(M, N) = if M <= N then M else N fi .
  eq max(M, N) = if M <= N then N else M fi .

spec! INT-ORDER
  pr INT .
  ops min max : Int Int -> Int .
  vars M N : Int .
  eq min(M, N) = if M <= N then M else N fi .
  eq max(M, N) = if M <= N then N else M fi .

spec! NAT-MOD
  pr NAT .
  op _mod_ : Nat Nat -> Nat [prec 31 l-assoc] .
  vars M N : Nat .
  eq M mod N = if N = 0 then M else M rem N fi .

spec! INT-MOD
  pr INT .
  op _mod_ : Int Nat -> Int [prec 31 l-assoc] .
  op _mod_ : Int NzNat -> Nat [prec 31 l-assoc] .
  var M : Int .
  var N : Nat .
  eq M mod N = if N = 0 then M else if M rem N < 0 then M rem N + N else M rem N fi fi .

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
