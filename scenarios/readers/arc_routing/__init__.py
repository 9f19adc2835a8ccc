"""Readers of the arc routing benchmarks."""
