"""Running jobs over many files: finding, planning, scheduling and caching them; saving outputs."""
