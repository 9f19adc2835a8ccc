"""What OpenStreetMap's tags mean for a car or a van."""

import re
from collections.abc import Mapping

Tags = Mapping[str, str]

CREDIT = "© OpenStreetMap contributors, ODbL"
KM_PER_MILE = 1.609344
DEFAULT_SPEED = 30.0  # km/h, as are all speeds here

# The kinds of highway that can be driven, with their speeds where no limit is tagged.
SPEEDS = {
    "motorway": 100.0,
    "motorway_link": 60.0,
    "trunk": 80.0,
    "trunk_link": 50.0,
    "primary": 60.0,
    "primary_link": 40.0,
    "secondary": 50.0,
    "secondary_link": 40.0,
    "tertiary": 40.0,
    "tertiary_link": 30.0,
    "unclassified": 30.0,
    "residential": 30.0,
    "road": 30.0,
    "service": 15.0,
    "living_street": 10.0,
}
DIRECTIONS = {
    **dict.fromkeys(("yes", "true", "1"), 1),
    **dict.fromkeys(("-1", "reverse"), -1),
    **dict.fromkeys(("no", "false", "0", "alternating"), 0),
}
_SIDES = {1: "forward", -1: "backward"}
_MODES = ("motorcar", "motor_vehicle", "vehicle")  # the most specific first
ACCESS_KEYS = (*_MODES, "access")
_BARRED = {"no", "private", "permit", "agricultural", "forestry", "emergency", "military"}
_BARRED |= {"bus", "psv", "taxi"}
# Tags whose "yes" takes a way out of use. `construction=primary` is often left on an open road.
OUT_OF_USE = (
    *("impassable", "construction", "proposed", "disused", "abandoned"),
    *("razed", "demolished", "destroyed"),
)
# Every key that is read here.
KEYS = (
    *(
        "highway",
        "area",
        "service",
        "junction",
        "smoothness",
        "status",
        "oneway",
        "tunnel",
        "bridge",
    ),
    *OUT_OF_USE,
    *(f"oneway:{mode}" for mode in _MODES),
    *(
        key + side
        for key in (*_MODES, "access", "maxspeed")
        for side in ("", ":forward", ":backward")
    ),
)
_UNITS = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": KM_PER_MILE, "knots": 1.852}
_AT_GRADE = {"", "no", "n", "f", "false", "0", "0.0", "building_passage", "culvert"}
_NAMED_LIMITS = {"walk": 6.0, "living_street": 10.0, "urban": 50.0, "rural": 80.0}


def is_drivable(tags: Tags) -> bool:
    return (
        tags.get("highway") in SPEEDS
        and tags.get("area") != "yes"
        and tags.get("service") != "emergency_access"
        # Its direction changes by the hour, so neither can be relied on.
        and tags.get("oneway") != "reversible"
        and not _is_out_of_use(tags)
        and bool(_open_directions(tags))
    )


def direction(tags: Tags) -> int:
    """Return 1 if a drivable way runs only as drawn, -1 if only against that, and 0 if both."""
    return sum(_open_directions(tags))


def allows(access: str) -> bool:
    """Return whether the value of an access tag lets us in."""
    return any(part.strip() not in _BARRED for part in access.split(";"))


def is_structure(tags: Tags) -> bool:
    """Return whether a way is in a tunnel or on a bridge, where no house has its door."""
    return any(tags[key].lower() not in _AT_GRADE for key in ("tunnel", "bridge") if key in tags)


def speed_limits(tags: Tags) -> tuple[float | None, float | None]:
    """Return the way's limit as drawn, and against that."""
    forward, backward = (
        speed_limit(tags.get(f"maxspeed:{side}", "")) or speed_limit(tags.get("maxspeed", ""))
        for side in _SIDES.values()
    )
    return forward, backward


def default_speed(kind: str | None) -> float:
    return SPEEDS.get((kind or "").lower(), DEFAULT_SPEED)


def speed_limit(text: str) -> float | None:
    """Return the lowest limit in a `maxspeed` value. Words like `none` and `signals` set none."""
    limits = []
    for part in re.split(r"[;|]|,(?= |\d\d)", text.lower()):
        word = part.rpartition(":")[2].strip()  # after any country, as in DE:zone:30
        found = re.fullmatch(r"(?:zone)?(\d{1,3}(?:[.,]\d+)?) ?(\D*)", word)
        if found and found[2] in _UNITS:
            limits.append(float(found[1].replace(",", ".")) * _UNITS[found[2]])
        elif word in _NAMED_LIMITS:
            limits.append(_NAMED_LIMITS[word])
    return min(filter(None, limits), default=None)


def _is_out_of_use(tags: Tags) -> bool:
    is_impassable = "impassable" in (tags.get("smoothness"), tags.get("status"))
    return is_impassable or any(tags.get(key) == "yes" for key in OUT_OF_USE)


def _open_directions(tags: Tags) -> list[int]:
    keys = (*(f"oneway:{mode}" for mode in _MODES), "oneway")
    stated = (DIRECTIONS[tags[key]] for key in keys if tags.get(key) in DIRECTIONS)
    is_roundabout = tags.get("junction") in ("roundabout", "circular")
    only = next(stated, int(is_roundabout or tags.get("highway") == "motorway"))
    return [sign for sign, side in _SIDES.items() if only in (0, sign) and _has_access(tags, side)]


def _has_access(tags: Tags, side: str) -> bool:
    for mode in ACCESS_KEYS:
        if value := tags.get(f"{mode}:{side}") or tags.get(mode):
            return allows(value)
    return True
