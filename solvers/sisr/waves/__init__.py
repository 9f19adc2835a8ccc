"""The choice of which orders to send now, and which to hold for orders that may yet come.

Its plans know only windows, release times and one capacity, and vehicles are unlimited. They guide
a policy, whose own plan the evaluator then checks under every rule.
"""
