"""Untrusted reasoning engines. They know `logic` and `kernel`, and no input language."""
