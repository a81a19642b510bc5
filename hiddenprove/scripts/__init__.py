"""Statements, proof steps and their replay: from stated theorems to verdicts."""
