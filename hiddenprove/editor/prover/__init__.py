"""The process that reads, checks and searches for the language server."""
