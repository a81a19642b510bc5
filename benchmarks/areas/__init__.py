"""One module for each area. Its `figures(scratch)` yields them, and may write inputs there."""
