"""Whole plans as single arrays, for the fireworks and firefly algorithms.

A *fleet tour* has every vehicle's route in turn, each after a separator. After one more come the
tasks that are left out, and then depot visits, which only pad the array.
"""
