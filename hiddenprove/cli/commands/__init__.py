"""One module for each command, whose `command` returns the exit code.

`--help` imports them all, so each imports its job only when it runs.
"""
