"""Proof steps and proof search: from stated theorems to certificates for the kernel."""
