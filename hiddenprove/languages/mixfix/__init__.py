"""Terms in user-defined mixfix syntax: the grammar of a signature, its parser and printer."""
