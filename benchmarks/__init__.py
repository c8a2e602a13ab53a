"""Speed measurements. `python -m benchmarks.report` runs them all."""
