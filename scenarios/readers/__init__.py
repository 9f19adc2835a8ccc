"""Readers of the files that a scenario is made from."""
