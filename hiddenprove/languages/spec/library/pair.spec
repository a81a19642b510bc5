-- `Pair{A, B}`

spec* PAIR
  sorts A B .
  data Pair = pair(A, B) .

  op first : Pair -> A .
  op second : Pair -> B .

  eq first(pair(X:A, Y:B)) = X .
  eq second(pair(X:A, Y:B)) = Y .
