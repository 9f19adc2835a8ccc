"""The SimPy processes that play a day."""
