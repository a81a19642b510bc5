"""The search for proofs of `P ~> Q`."""
