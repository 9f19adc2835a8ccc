"""HMA, the hybrid metaheuristic of Chen, Hao and Glover."""
