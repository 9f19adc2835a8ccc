"""Logs of what vehicles really did."""
