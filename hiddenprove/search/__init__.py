"""Finds proofs and the lemmas that they need, and writes them as the text of a `.proof` file."""
