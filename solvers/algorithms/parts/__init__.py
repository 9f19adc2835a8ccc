"""What the built-in solvers are made of, above their kernels."""
