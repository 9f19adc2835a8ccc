"""Building blocks that several solvers share.

A *visit* is a task with a direction: ``2 * task`` forwards and ``2 * task + 1`` in reverse. Service
costs the same in every plan, so kernels count only the driving between tasks.
"""
