"""Sorts, hash-consed terms, sentences and theories. No input or output."""
