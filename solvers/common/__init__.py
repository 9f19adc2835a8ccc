"""The compiled parts of the solvers.

A *way* is a task with a direction: ``2 * task`` forwards and ``2 * task + 1`` in reverse.
Serving costs the same in every plan, so kernels count only the driving between tasks.
"""
