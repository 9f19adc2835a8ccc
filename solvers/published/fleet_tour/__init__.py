"""Whole plans as single arrays, for the fireworks and firefly algorithms.

A *rota* has every vehicle's day in turn, each after a break. After one more break come the tasks
that are left out, and then calls at the depot, which only fill the array up.
"""
