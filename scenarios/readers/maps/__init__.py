"""Readers of road maps. Length and cost are in kilometres, and time in minutes."""

from byway.scenarios.readers.maps.formats import (
    is_json_map,
    is_map,
    read_json_map,
    read_map,
    usual_u_turns,
)
from byway.scenarios.readers.maps.layers import files_of

__all__ = ["files_of", "is_json_map", "is_map", "read_json_map", "read_map", "usual_u_turns"]
