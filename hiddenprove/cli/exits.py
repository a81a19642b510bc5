"""Exit codes that no verdict gives. The last two are what shells report for those signals."""

BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141
