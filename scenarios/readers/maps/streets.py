"""What a map says of each street: whether it is a road, which way it runs, and how fast."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import harmonic_mean

from byway.scenarios.readers.maps import pgrouting, tags
from byway.scenarios.readers.maps.doubts import doubts
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.records import LIST_MARK, OTHER_THINGS, Record
from byway.scenarios.readers.maps.size_limits import read_limits
from byway.scenarios.readers.tables.sheet import FLAGS
from byway.scenarios.readers.values import one_line
from byway.sim.roads.restrictions import Size
from byway.support.errors import InputError, located

_GEOFABRIK = {"b": 0, "f": 1, "t": -1}
_DIRECTIONS = {word: int(flag) for word, flag in FLAGS.items()} | tags.DIRECTIONS
_DIRECTIONS |= {"ft": 1, "tf": -1, "b": 0, "both": 0, "reversed": -1, "-1.0": -1}
_NEVER_DRIVEN = {"footway", "path", "steps", "cycleway", "pedestrian", "bridleway"}
_NEVER_DRIVEN |= {"rail", "tram", "river", "stream", "canal", "drain"}
# Enough to tell that a column holds OpenStreetMap's kinds.
_OSM_KINDS = {*tags.SPEEDS, *_NEVER_DRIVEN, "track", "busway", "construction", "proposed"}
_OSM_KINDS |= {"corridor", "platform", "elevator", "raceway", "escape", "bus_guideway", "abandoned"}
_OSM_KINDS |= {f"track_grade{grade}" for grade in range(1, 6)}
_OWN_KINDS = "are footways or the like, which are driven unless their kind is headed 'highway'"
_ACCESS_KEYS = ("highway", "access", "motorcar", "motor_vehicle", "vehicle", "service", "area")


@dataclass(frozen=True, kw_only=True)
class Street:
    """The attributes of a line or an edge that can be driven."""

    direction: int  # 1 as drawn, -1 against it, 0 both ways
    speeds: tuple[float, float]  # km/h as drawn, and against that
    has_speed: bool  # whether the map gives one
    names: tuple[str, ...]
    kind: str | None
    limits: Size
    unreadable_limits: tuple[str, ...]
    is_structure: bool  # a tunnel or a bridge


def osm_street(tagged: tags.Tags) -> Street | None:
    """Return the street that OpenStreetMap's tags describe, if it can be driven."""
    if not tags.is_drivable(tagged):
        return None
    name = one_line(tagged.get("name") or tagged.get("ref", ""))
    return _street(tagged, tags.direction(tagged), [name] if name else [], [tagged["highway"]])


def _street(values: tags.Tags, direction: int, names: list[str], kinds: list[str]) -> Street:
    forward, backward = tags.speed_limits(values)
    usual = harmonic_mean(map(tags.default_speed, kinds)) if kinds[1:] else None
    usual = usual or tags.default_speed(kinds[0] if kinds else None)
    limits, unreadable = read_limits(values)
    return Street(
        direction=direction,
        speeds=(forward or usual, backward or usual),
        has_speed=bool(forward or backward),
        names=tuple(names),
        kind=kinds[0] if kinds else None,
        limits=limits,
        unreadable_limits=unreadable,
        # Of ways that OSMnx has joined, it does not say which is the bridge.
        is_structure=tags.is_structure(values) and ";" not in values.get("osm_id", ""),
    )


class Dialect:
    """The conventions of the tool that wrote a map, as its records show them."""

    def __init__(self, records: Sequence[Record], *, is_table: bool = False) -> None:
        seen: dict[str, set[str]] = defaultdict(set)
        for record in records:
            for meaning in record.values:
                seen[meaning].update(record.items(meaning))
        self.has_osm_ids = bool(seen["osm_id"] or seen["element"]) or any(
            text.startswith("way/") for text in seen["id"]
        )
        self.is_osmnx = bool(seen["reversed"] and (seen["osm_id"] or seen["highway"])) or bool(
            seen["u"] and seen["v"] and (seen["key"] or seen["osm_id"])
        )
        # With no `oneway`, only its mirror image shows that an edge of OSMnx's is two-way.
        self.are_arcs = self.is_osmnx and not seen["oneway"] and not (seen["u"] and seen["from"])
        self.is_pgrouting = any("reverse_cost" in record.figures for record in records)
        # A user's own `kind` is only a label, and other maps number their `fclass`.
        columns = ("highway", "fclass", *("type", "kind") * self.has_osm_ids)
        self._osm_kind = next((key for key in columns if _are_osm(seen[key])), None)
        if self.has_osm_ids and not self._osm_kind:
            self._osm_kind = next((key for key in columns[:2] if seen[key]), None)
        self.is_osm = self.has_osm_ids or self._osm_kind is not None
        # A table that was typed may mix OpenStreetMap's kinds with the user's own.
        self._has_own_kinds = is_table and not (self.has_osm_ids or self.is_osmnx)
        # Elsewhere T and F are true and false.
        has_codes = seen["oneway"] & {"B", "b"} or (seen["fclass"] and seen["oneway"] & {"F", "T"})
        is_known = self.is_osm or self.is_pgrouting
        self._doubts = [] if is_known else list(doubts(records, has_codes=bool(has_codes)))
        self._directions = _DIRECTIONS | (_GEOFABRIK if has_codes else {})
        self._paths = pgrouting.path_tags(seen["tag_id"]) if self.is_pgrouting else set()

    @property
    def credit(self) -> str | None:
        return tags.CREDIT if self.is_osm else None

    def streets(self, records: Iterable[Record], notices: Notices) -> list[tuple[Record, Street]]:
        """Return the records that can be driven, each with its street."""
        found = []
        for doubt in self._doubts:
            notices.say(doubt)
        for record in records:
            with located(record.place):
                street = self._street(record, notices)
            if street is None:
                notices.leave_out("not open to motor traffic", record.place)
                continue
            found.append((record, street))
            notices.note_unreadable(record.place, street.unreadable_limits)
            if street.unreadable_limits and not self.is_osm:
                place = f"{record.place} ({street.unreadable_limits[0]})"
                notices.count("have a limit that cannot be read, which is ignored", place)
            if heading := record.values.get("cut_off"):
                notices.count(
                    f"have tags cut off in {heading!r}, as a shapefile does, so a one-way street "
                    "or a ban may be missed",
                    record.place,
                )
        return found

    def _street(self, record: Record, notices: Notices) -> Street | None:
        values = {key: text.replace(LIST_MARK, ";") for key, text in record.values.items()}
        kinds = record.items(self._osm_kind or "")
        kinds = [] if self._has_own_kinds and not _are_osm(kinds) else kinds
        if not kinds and self._is_no_road(values):
            return None
        direction = self._direction(record, notices)
        if kinds:
            if direction is not None:
                values["oneway"] = str(direction)
            lists = {key: record.items(key) for key in _ACCESS_KEYS if key in values}
            ways = [
                values | way for way in _each_value(lists | {"highway": [k.lower() for k in kinds]})
            ]
            if not all(map(tags.is_drivable, ways)):
                return None
            direction = tags.direction(ways[0])
        else:
            kinds = record.items("kind") or record.items("highway") or record.items("fclass")
            if not _NEVER_DRIVEN.isdisjoint(kinds):
                notices.count(_OWN_KINDS, record.place)
        if self.is_pgrouting and "reverse_cost" in record.figures:
            direction = pgrouting.direction(record.figures, direction or 0)
            if direction is None or values.get("tag_id") in self._paths:
                return None
        names = record.items("name") or record.items("ref") * self.is_osm
        return self._with_speeds(_street(values, direction or 0, names, kinds), record, values)

    def _is_no_road(self, values: Mapping[str, str]) -> bool:
        """Return whether a record with none of OpenStreetMap's kinds is something else."""
        if self._osm_kind and (self.has_osm_ids or self.is_osmnx):
            return True
        return self.is_osm and any(values.get(key, "no") != "no" for key in OTHER_THINGS)

    def _direction(self, record: Record, notices: Notices) -> int | None:
        words = [word.casefold() for word in record.items("oneway")]
        if stray := [word for word in words if word not in self._directions]:
            if not (self.is_osm or self.is_pgrouting):
                raise InputError(f"oneway must be yes or no, or -1, not {stray[0][:40]!r}")
            if stray != ["reversible"] and not self.is_pgrouting:
                notices.count("have an unknown oneway value, which is ignored", record.place)
            return None
        direction = max((self._directions[word] for word in words), key=abs, default=None)
        # OSMnx has already turned a way that runs backwards.
        return abs(direction) if direction and (self.is_osmnx or record.is_arc) else direction

    def _with_speeds(self, street: Street, record: Record, values: Mapping[str, str]) -> Street:
        mph = tags.speed_limit(f"{values.get('speed_mph')} mph")
        if speed := record.figures.get("speed") or tags.speed_limit(values.get("speed", "")) or mph:
            return replace(street, speeds=(speed, speed), has_speed=True)
        if self.is_osmnx and values.get("reversed", "").lower() in ("true", "1"):
            return replace(street, speeds=street.speeds[::-1])
        return street


def _are_osm(kinds: Iterable[str]) -> bool:
    return not _OSM_KINDS.isdisjoint(map(str.lower, kinds))


def _each_value(lists: Mapping[str, list[str]]) -> list[dict[str, str]]:
    """Return sets of tags that between them hold every value in a joined edge's lists."""
    count = max(map(len, lists.values()))
    return [{key: items[n % len(items)] for key, items in lists.items()} for n in range(count)]
