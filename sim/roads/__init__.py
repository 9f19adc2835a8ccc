"""The road network and the cheapest paths through it."""
