"""Designs: a route and a depot for each vehicle, and a factory for each depot."""
