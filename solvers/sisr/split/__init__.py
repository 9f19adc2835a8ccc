"""The multi-trip search for split tasks, which divides their goods anew as it recreates.

Each group of parts has some slots, which are tasks to the multi-trip kernels. A slot in a route is
a call, and the search changes the goods of the slots in place.
"""
