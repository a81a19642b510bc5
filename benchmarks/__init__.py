"""Time and memory of whole processes. Run `python -m benchmarks [AREA]...` in a clone."""
