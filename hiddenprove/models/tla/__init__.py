"""Finite instances of TLA+ modules."""
