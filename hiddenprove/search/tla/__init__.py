"""The search for proofs about TLA+ modules."""
