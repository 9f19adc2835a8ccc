"""Fuzzy costs, times and demands."""
