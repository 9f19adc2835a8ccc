"""Which vehicles can pass one of OpenStreetMap's barriers."""

from byway.scenarios.readers.maps import tags
from byway.scenarios.readers.maps.size_limits import read_limits
from byway.sim.roads.restrictions import IMPASSABLE, Size

# Any other barrier is closed, unless its access tags open it.
_OPEN = {"gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate"}
_OPEN |= {"hampshire_gate", "toll_booth", "border_control", "checkpoint", "sally_port"}
_OPEN |= {"cattle_grid", "height_restrictor", "arch", "entrance", "no"}
_LOW_KERBS = ("lowered", "flush", "rolled", "no")


def barrier_limits(tagged: tags.Tags) -> tuple[Size, tuple[str, ...]]:
    """Return the most that can pass a barrier, and the tags that could not be read."""
    access = next((tagged[key] for key in tags.ACCESS_KEYS if tagged.get(key)), "unknown")
    is_open = _is_open_by_default(tagged) if access == "unknown" else tags.allows(access)
    return read_limits(tagged) if is_open else (IMPASSABLE, ())


def _is_open_by_default(tagged: tags.Tags) -> bool:
    kind = tagged["barrier"]
    if tagged.get("locked") == "yes":
        return False
    if kind == "kerb":  # at a crossing, it is the footway's
        return tagged.get("kerb") in _LOW_KERBS or tagged.get("highway") == "crossing"
    if kind == "bollard":
        return tagged.get("bollard") == "rising"
    return _OPEN.issuperset(part.strip() for part in kind.split(";"))
