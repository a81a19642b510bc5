"""CITP scripts as guidance for the prover."""
