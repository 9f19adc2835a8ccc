"""Choosing depots, their factories and the routes together, for cost and for service times.

Hashemi, Mahmoodi, Jasemi, Millar and Laliberté, "Modeling a robust multi-objective
locating-routing problem with bounded delivery time using meta-heuristic algorithms".
"""
