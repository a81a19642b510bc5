"""The bodies of CafeOBJ modules, each with one of the usual conflicts."""

SHORT_CUT = """
  [Card < Hand]
  op _,_ : Hand Hand -> Hand {assoc constr}
  op within : Hand Hand -> Bool
  vars C D : Card
  vars H K : Hand
  eq within((C , H), D) = false .
  eq within((C , H), K) = within(C, K) and within(H, K) .
  eq within(C, D) = (C = D) .
  eq within(C, (D , K)) = (C = D) or within(C, K) .
"""
REMOVAL = """
  [Tag < Tags]
  op no : -> Tags {constr}
  op __ : Tags Tags -> Tags {constr assoc comm idem id: no}
  op marks : Tag Tags -> Bool
  op less : Tag Tags -> Tags
  vars T U : Tag
  var G : Tags
  eq marks(T, no) = false .
  eq marks(T, U G) = (T = U) or marks(T, G) .
  eq less(T, no) = no .
  eq less(T, U G) = if T = U then G else U less(T, G) fi .
"""
LOOKUP = """
  [Name] [Entry < Book]
  op entry : Name Bool -> Entry {constr}
  op blank : -> Book {constr}
  op _&_ : Book Book -> Book {constr assoc comm id: blank}
  op find : Name Book -> Bool
  vars N O : Name
  var B : Book
  var V : Bool
  eq find(N, blank) = false .
  eq find(N, entry(O, V) & B) = if N = O then V else find(N, B) fi .
"""
EFFECT = """
  [Door]
  op shut : -> Door {constr}
  op push : Door -> Door {constr}
  ops unlocked ajar : Door -> Bool
  var S : Door
  eq unlocked(shut) = false .
  eq ajar(shut) = false .
  eq unlocked(push(S)) = unlocked(S) .
  eq ajar(push(S)) = true .
  ceq push(S) = S if not unlocked(S) .
"""
UNION = """
  [Coin < Purse]
  ops dime cent : -> Coin {constr}
  op bare : -> Purse {constr}
  op _+_ : Purse Purse -> Purse {assoc comm id: bare}
  op holds : Coin Purse -> Bool
  vars X Y : Coin
  var P : Purse
  eq (dime = cent) = false .
  eq holds(X, bare) = false .
  eq holds(X, Y) = (X = Y) .
  eq holds(X, Y + P) = (X = Y) or holds(X, P) .
"""
EQUALITY = """
  [Id] [Note]
  op note : Id Bool -> Note {constr}
  op urgent : Note -> Bool
  vars I J : Id
  vars F E : Bool
  eq urgent(note(I, F)) = F .
  eq (note(I, F) = note(J, E)) = (I = J) .
"""
