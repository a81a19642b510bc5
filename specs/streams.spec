-- Infinite streams of bits, known only through their head and tail.

spec! BIT
  sort Bit .
  ops o i : -> Bit [ctor] .
  op flip : Bit -> Bit .
  eq (o = i) = false .
  eq flip(o) = i .
  eq flip(i) = o .

spec* STREAM
  pr BIT .
  *[ Stream ]*
  bop hd : Stream -> Bit .
  bop tl : Stream -> Stream .
  ops odd even inv : Stream -> Stream .
  op zip : Stream Stream -> Stream .
  vars S T : Stream .

  eq hd(odd(S)) = hd(S) .
  eq tl(odd(S)) = even(tl(S)) .
  eq even(S) = odd(tl(S)) .

  eq hd(zip(S, T)) = hd(S) .
  eq tl(zip(S, T)) = zip(T, tl(S)) .

  eq hd(inv(S)) = flip(hd(S)) .
  eq tl(inv(S)) = inv(tl(S)) .

-- The Thue-Morse sequence o i i o i o o i ..., and the substitution o -> o i, i -> i o.
spec* THUE-MORSE
  pr STREAM .
  ops morse comorse : -> Stream .
  op double : Stream -> Stream .
  vars S T : Stream .

  eq hd(morse) = o .
  eq hd(tl(morse)) = i .
  eq tl(tl(morse)) = zip(tl(morse), inv(tl(morse))) .

  -- The same construction, started from the other bit.
  eq hd(comorse) = i .
  eq hd(tl(comorse)) = o .
  eq tl(tl(comorse)) = zip(tl(comorse), inv(tl(comorse))) .

  eq hd(double(S)) = hd(S) .
  eq hd(tl(double(S))) = flip(hd(S)) .
  eq tl(tl(double(S))) = double(tl(S)) .
