"""PyVRP as a solver."""
