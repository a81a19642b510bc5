"""Decides whether the passages of a classical proof score add up to a proof."""
