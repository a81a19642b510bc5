spec* TICKS
  *[ Signal ]*
  bop now : Signal -> Bool .
  bop later : Signal -> Signal .
  op invert : Signal -> Signal .
  var S : Signal .
  eq now(invert(S)) = not now(S) .
  eq later(invert(S)) = invert(later(S)) .
