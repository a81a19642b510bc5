"""A hidden-algebra equational prover."""
