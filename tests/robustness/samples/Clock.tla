---- MODULE Clock ----
EXTENDS Base
\* A clock that rises and falls
Three == 3
Init ==
        /\ x = 0
        /\ mode = [i \in {1} |-> "up"]
Next ==
        \/ /\ x < Top
           /\ x' = x + 1 \* the base
           /\ UNCHANGED mode
        \/ /\ x > 0
           /\ x' = x - 1
           /\ mode' = [mode EXCEPT ![1] = "down"]
Spec == Init /\ [][Next]_<<x, mode>>
Typed == mode \in [{1} -> {"up", "down"}]
Safe == x > Top => x = -1
====
