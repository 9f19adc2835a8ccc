"""Whole vehicle days, for instances with details.

A *day* is one vehicle's ways, with a call at the depot between trips. It leaves out the virtual
task: for a vehicle that is under way, whatever comes before the first call continues its trip.
"""
