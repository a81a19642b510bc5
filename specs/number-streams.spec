-- Infinite streams of Peano numbers, added element by element.

spec! PEANO
  sort Number .
  op zero : -> Number [ctor] .
  op succ : Number -> Number [ctor] .
  op plus : Number Number -> Number .
  vars M N : Number .
  eq plus(M, zero) = M .
  eq plus(M, succ(N)) = succ(plus(M, N)) .

spec* NUMBER-STREAM
  pr PEANO .
  *[ Stream ]*
  bop hd : Stream -> Number .
  bop tl : Stream -> Stream .
  op zeros : -> Stream .
  op _+_ : Stream Stream -> Stream .
  vars M N : Number .
  vars S T : Stream .

  eq hd(zeros) = zero .
  eq tl(zeros) = zeros .
  eq hd(S + T) = plus(hd(S), hd(T)) .
  eq tl(S + T) = tl(S) + tl(T) .
