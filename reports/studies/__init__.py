"""The statistics and results of comparisons and stress tests."""
