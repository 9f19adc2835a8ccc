"""Running many days: comparisons and stress tests, on one machine or a cluster."""
