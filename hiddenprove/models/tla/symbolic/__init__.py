"""A finite instance of a TLA+ module as a circuit. It guides searches; no verdict rests on it."""
