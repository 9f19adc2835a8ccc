"""Ruin and recreate by string removal: the kernels of the default solver."""
