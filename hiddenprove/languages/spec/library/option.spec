-- `Option{T}`: a value that may be missing.

spec* OPTION
  sort T .
  data Option = none | some(T) .

  op value : Option -> T .

  eq value(some(X:T)) = X .
