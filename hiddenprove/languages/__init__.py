"""Parsers that lower each input language to `logic`, and the printers that go back."""
