"""The `.spec` language."""
