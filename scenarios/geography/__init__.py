"""Geometry on a road network: connected components, and snapping points to roads."""
