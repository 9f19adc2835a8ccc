"""Vehicle routes: the evaluator's kernels, and the operators that solvers share.

In a kernel a *route* is an array of one vehicle's visits, with a depot visit between trips. It
leaves out the virtual task: for a vehicle under way, the visits before the first depot visit
continue its trip.
"""
