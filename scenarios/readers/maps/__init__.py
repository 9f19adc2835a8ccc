"""Readers of road maps. Length and cost are in kilometres, and time in minutes."""

from byway.scenarios.readers.maps.formats import is_map, read_map
from byway.scenarios.readers.maps.geojson import is_geojson, read_geojson

__all__ = ["is_geojson", "is_map", "read_geojson", "read_map"]
