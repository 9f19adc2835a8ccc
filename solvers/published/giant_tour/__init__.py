"""The operators that the published solvers share.

A *tour* is a whole plan in one array of ways, with the depot's dummy task before, between and after
its routes, as in figure 1 of Nagy et al.
"""
