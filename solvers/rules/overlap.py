"""Compact rounds: a price on each pair of neighbouring tasks that different vehicles serve.

It is never paid. `routes/overlap.py` finds the pairs, and counts those that a route parts.
"""

from byway.solvers.rules.rule import Rule

RULE = Rule(features=("overlap_price",), vehicle={"overlap_price": 0.0})
