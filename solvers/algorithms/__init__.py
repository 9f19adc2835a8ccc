"""The built-in solvers, one to a file."""
