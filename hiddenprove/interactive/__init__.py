"""Proofs written one step at a time. Their text is replayed for every verdict."""
