"""The static problem: instances, plans, the evaluator and the algorithms."""
