"""SISR, the default solver: ruin and recreate by string removal, with simulated annealing."""
