"""Learning invariants from counterexamples to induction, in any language.

A language brings `Relation`s over sorts, and small `Instance`s of a specification as circuits. SAT
finds a counterexample to induction there, and the `Separator` a short clause that it violates and
no sampled state does. What is learnt is only a conjecture: the language's prover gets it next.
"""
