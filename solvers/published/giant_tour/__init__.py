"""The giant-tour representation and the operators that ABC, HMA and ACOPR share.

A *tour* is a whole plan in one array of visits, with the depot's dummy task before, between and
after its routes, as in figure 1 of Nagy et al.
"""
