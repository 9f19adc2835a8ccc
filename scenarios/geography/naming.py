"""Ids for roads and nodes that a file does not name."""

from itertools import chain, count


def fresh_id(wanted: str, taken: set[str]) -> str:
    """`wanted`, or else `wanted/2`, `wanted/3` and so on. It is added to `taken`."""
    candidates = chain([wanted], (f"{wanted}/{copy}" for copy in count(2)))
    name = next(name for name in candidates if name not in taken)
    taken.add(name)
    return name
