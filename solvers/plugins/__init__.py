"""Solvers that users bring: Python objects, and programs in any language."""
