---- MODULE Bags ----
\* A bag maps each of its elements to a positive number of copies.
LOCAL INSTANCE Naturals

LOCAL Total(weights) ==
  LET sum[rest \in SUBSET DOMAIN weights] ==
        IF rest = {} THEN 0
        ELSE LET one == CHOOSE key \in rest : TRUE IN weights[one] + sum[rest \ {one}]
  IN sum[DOMAIN weights]

BagToSet(bag) == DOMAIN bag
SetToBag(set) == [item \in set |-> 1]
EmptyBag == <<>>
IsABag(bag) == \A item \in DOMAIN bag : bag[item] \in Nat \ {0}
BagIn(item, bag) == item \in DOMAIN bag
CopiesIn(item, bag) == IF item \in DOMAIN bag THEN bag[item] ELSE 0
BagCardinality(bag) == Total(bag)

LOCAL Positive(counts) == [item \in {key \in DOMAIN counts : counts[key] > 0} |-> counts[item]]

left (+) right ==
  [item \in (DOMAIN left) \cup (DOMAIN right) |-> CopiesIn(item, left) + CopiesIn(item, right)]
left (-) right == Positive([item \in DOMAIN left |-> left[item] - CopiesIn(item, right)])
left \sqsubseteq right == \A item \in DOMAIN left : left[item] <= CopiesIn(item, right)

BagUnion(bags) ==
  [item \in UNION {DOMAIN bag : bag \in bags} |-> Total([bag \in bags |-> CopiesIn(item, bag)])]

SubBag(bag) ==
  LET choices == [DOMAIN bag -> UNION {0..bag[item] : item \in DOMAIN bag}]
  IN {Positive(counts) : counts \in {c \in choices : \A item \in DOMAIN bag : c[item] <= bag[item]}}

BagOfAll(Image(_), bag) ==
  [image \in {Image(item) : item \in DOMAIN bag} |->
     Total([item \in DOMAIN bag |-> IF Image(item) = image THEN bag[item] ELSE 0])]
====
