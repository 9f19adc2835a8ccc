"""Readers of road maps. Length and cost are in kilometres, and time in minutes."""

from byway.scenarios.readers.maps.formats import is_json_map, is_map, read_json_map, read_map

__all__ = ["is_json_map", "is_map", "read_json_map", "read_map"]
