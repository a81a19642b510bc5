"""The language server. It proves nothing itself, so that it always answers at once."""
