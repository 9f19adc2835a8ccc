"""CARP-ABC, the artificial bee colony of Nagy et al."""
