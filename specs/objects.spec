-- Two objects with hidden state.

spec* FLAG
  *[ Flag ]*
  bops raise lower toggle : Flag -> Flag .
  bop raised : Flag -> Bool .
  var F : Flag .
  eq raised(raise(F)) = true .
  eq raised(lower(F)) = false .
  eq raised(toggle(F)) = not raised(F) .

-- A stack kept as an array and a height. Popping leaves the old value in the array.
spec* ARRAY-STACK
  pr NAT .
  sort Item .
  sort Array .
  op put : Array Nat Item -> Array .
  op at : Array Nat -> Item .
  *[ Stack ]*
  op stack : Array Nat -> Stack .
  op push : Stack Item -> Stack .
  op nothing : -> Item .
  bop peek : Stack -> Item .
  bop pop : Stack -> Stack .
  var A : Array .
  vars M N : Nat .
  var X : Item .

  eq at(put(A, M, X), N) = if M = N then X else at(A, N) fi .

  eq push(stack(A, N), X) = stack(put(A, N, X), N + 1) .
  eq peek(stack(A, 0)) = nothing .
  eq peek(stack(A, N + 1)) = at(A, N) .
  eq pop(stack(A, 0)) = stack(A, 0) .
  eq pop(stack(A, N + 1)) = stack(A, N) .
