"""Building blocks that several solvers share.

A *visit* is a task with a direction: ``2 * task`` forwards and ``2 * task + 1`` in reverse. With
turns, `visit_of` numbers any further modes. Service costs the same in every plan, so kernels count
only the driving between tasks.
"""
