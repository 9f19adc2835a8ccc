"""Maps as networks. Length and cost are kilometres, and time is minutes."""

from byway.scenarios.readers.maps.formats import is_map, read_map
from byway.scenarios.readers.maps.geojson import is_geojson, read_geojson

__all__ = ["is_geojson", "is_map", "read_geojson", "read_map"]
