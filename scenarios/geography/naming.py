"""Ids for roads and nodes that a file does not name."""

from bisect import bisect_left


def line_of(road: str) -> str:
    """Return the id of the line that a road was cut from: `7` for `7/2`, and for `7`."""
    line, _, number = road.rpartition("/")
    return line if line and number.isdigit() else road


def fresh_id(wanted: str, taken: set[str]) -> str:
    """Return `wanted`, or else `wanted/2`, `wanted/3` and so on, and add it to `taken`."""
    name = wanted
    if name in taken:
        # Exponential search, as thousands of rows may want the same id.
        def is_free(copy: int) -> bool:
            return f"{wanted}/{copy}" not in taken

        free = 2
        while not is_free(free):
            free *= 2
        name = f"{wanted}/{bisect_left(range(free), True, lo=free // 2 + 1, key=is_free)}"
    taken.add(name)
    return name
