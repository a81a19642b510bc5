"""Running jobs over many files: finding the inputs, keeping the findings, saving outputs."""
