"""The formats of vehicle routing and travelling salesman benchmarks."""
