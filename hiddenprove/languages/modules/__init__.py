"""The module algebra: imports, parameters, views, renaming, sums and the built-in modules."""
