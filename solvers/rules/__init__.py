"""The rules of a route, one to a file, as resource extension functions.

Each function takes a vehicle's record, which holds its limits and the resources used so far, and
changes it in place. Kernels pass rows of structured arrays; the simulator passes Python objects
with the same fields, and runs the very same functions uncompiled. `extend.py` calls them in order.
"""
