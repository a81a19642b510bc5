"""Proof search for TLA+: small instances, lemma discovery, and failures in TLA+ syntax."""
