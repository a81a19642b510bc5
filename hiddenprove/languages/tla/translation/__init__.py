"""A TLA+ specification as the text of an equational one."""
