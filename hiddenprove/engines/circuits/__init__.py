"""Finite transition systems as Boolean circuits: simulated many runs at a time, or asked of SAT."""
