"""A feature, a row or an edge of a map, in one form whatever the format."""

import re
from ast import literal_eval
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from byway.scenarios.readers.maps import tags
from byway.scenarios.readers.maps.size_limits import EXEMPTION_KEYS, LIMIT_KEYS
from byway.scenarios.readers.tables.cells import cell_text
from byway.scenarios.readers.tables.header import normalise
from byway.scenarios.readers.values import finite_number, one_line
from byway.sim.roads.geo import Point
from byway.sim.roads.restrictions import Size
from byway.support.documents import parse_json
from byway.support.errors import InputError

LIST_MARK = "\n"  # between a list's items; no value holds one
# Tags that make a line with no `highway` something other than a road.
OTHER_THINGS = (
    *("waterway", "railway", "aerialway", "aeroway", "barrier", "man_made", "power"),
    *("boundary", "building", "natural", "landuse", "leisure", "amenity"),
)

# A shapefile cuts headings to ten letters, and numbers those that are then alike.
FIGURES = {
    "cost": "cost",
    "reverse_cost": "reverse cost, reverse co, rcost, cost reverse",
    "length": "length, length km, distance, distance km, km",
    "length_m": "length m, length metres, length meters, distance m, metres, meters",
    "length_miles": "length mi, length miles, distance mi, distance miles, miles",
    "time": "time, time min, time minutes, travel time, travel time min, minutes, duration, "
    "travel tim",
    "time_s": "time s, time sec, time seconds, travel time s, seconds, cost s",
    "time_h": "time h, time hours, travel time h, hours",
    "reverse_time_s": "reverse cost s, reverse 1",
}
_OSM_KEYS = (*tags.KEYS, *sorted(LIMIT_KEYS), *EXEMPTION_KEYS)
_SPELLINGS = {key: key for key in (*_OSM_KEYS, *OTHER_THINGS, "ref", "reversed", "key")} | {
    "motor_vehicle": "motor vehicle, motor vehi",
    "construction": "construction, constructi",
    "maxspeed:forward": "maxspeed forward, maxspeed f",
    "maxspeed:backward": "maxspeed backward, maxspeed b",
    "oneway": "oneway, is oneway, directed",
    "name": "name, street name, road name, street, full name, osm name",
    "kind": "kind, road class, road type",
    "speed": "speed, speed kph, speed kmh, speed limit, kmh, speed limi",
    "speed_mph": "speed mph, mph",
    **{f"max{each}": f"max {each}, {each} limit" for each in Size._fields},
    "osm_id": "osm id, osm way id",
    **{key: key for key in ("fclass", "type", "element", "tag_id", "gid", "id")},
    **{key: key for key in ("u", "v", "source", "target", "from", "to")},
    **FIGURES,
}
_MEANINGS = {
    normalise(spelling): (meaning, rank)
    for meaning, spellings in _SPELLINGS.items()
    for rank, spelling in enumerate(spellings.split(", "))
}
_UNPACKED = {*_OSM_KEYS, "name", "ref"}
_PACKED = ("othertags", "alltags", "tags")
# Headings under which road authorities give directions, each in codes of its own.
_DIRECTION = re.compile(
    r"dir(ection(al(ity)?|oftravel)?|travel|oftravel)?|(traf+(ic)?|travel|flow)dir(ection)?|"
    r"(traffic)?flow|.+oneway.*|oneway.+|sens(decirculation)?|einbahn.*|(fahrt)?richtung"
)
_BLANK = ("", "nan", "<NA>", "NaN", "NULL", "\\N")
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_ITEM = rf"{_QUOTED}|'(?:[^'\\]|\\.)*+'|-?[\d.]++|True|False|true|false|nan|None"
_LIST = re.compile(rf"\[ *+(?:(?:{_ITEM}),? *+)+\]")
_HSTORE_PAIR = re.compile(rf"[, ]*+({_QUOTED}) *=> *({_QUOTED}|NULL)")


@dataclass(kw_only=True)
class Record:
    """One line or edge as a file has it. Its `values` are text, by their meaning."""

    place: str  # for messages, such as "row 3"
    values: dict[str, str]
    id: str = ""
    ends: tuple[str, str] | None = None  # its nodes, where the file names them
    lines: list[list[Point]] = field(default_factory=list)
    figures: dict[str, float] = field(default_factory=dict)  # in the file's own units
    is_arc: bool = False  # whether it is one direction of its street, unless another mirrors it

    def items(self, meaning: str) -> list[str]:
        """Return an attribute's values. Where OSMnx has joined ways, there may be several."""
        return self.values[meaning].split(LIST_MARK) if meaning in self.values else []

    def read_figures(self, meanings: Iterable[str]) -> None:
        for meaning in meanings:
            if items := self.items(meaning):
                self.figures[meaning] = sum(finite_number(item, meaning) for item in items)


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> tuple[str, int]:
    """Return what a heading means, or "", and the rank of its spelling: the lower is preferred."""
    name = normalise(heading)
    if name in _PACKED:
        return "packed", 0
    return _MEANINGS.get(name, ("direction_heading" if _DIRECTION.fullmatch(name) else "", 0))


def values_of(attributes: Iterable[tuple[str, Any]]) -> dict[str, str]:
    """Return the attributes that have a meaning and a value, with any packed tags unpacked."""
    ranked: list[tuple[int, str, str]] = []
    values: dict[str, str] = {}
    for heading, value in attributes:
        meaning, rank = meaning_of(heading)
        if meaning == "packed":
            # Only OpenStreetMap's own keys: its `source` and `length` are not a graph's.
            packed = values_of(pair for pair in _unpacked(value) if pair[0] not in _PACKED)
            values |= {key: packed[key] for key in packed if key in _UNPACKED}
            if isinstance(value, str) and '"=>' in value and _is_cut_off(value):
                values["cut_off"] = heading
        elif meaning and (text := _text(value)):
            ranked.append((rank, meaning, heading if meaning == "direction_heading" else text))
            if meaning == "speed" and "k" not in heading.lower():  # it names no unit
                values["speed_heading"] = heading
    ranked.sort(key=lambda each: each[0])
    return values | {meaning: text for _, meaning, text in reversed(ranked)}


def feature_record(
    number: int, attributes: Mapping[str, Any], id_property: str | None, own_id: Any = None
) -> Record:
    """Return the record of a layer's feature, as yet without its lines."""
    by_key = {key.strip().lower(): value for key, value in attributes.items()}
    values = values_of(attributes.items())
    ids = [by_key.get((id_property or "id").lower()), by_key.get("id"), own_id]
    ids += [by_key.get("gid")] if "reverse_cost" in values else []
    name = next(filter(None, map(_text, ids)), "").replace(LIST_MARK, ";")
    return Record(place=f"feature {number}", values=values, id=name)


def _text(value: Any) -> str:
    if isinstance(value, str) and value.startswith("[") and _LIST.fullmatch(value):
        value = [_literal(item) for item in re.findall(_ITEM, value)]
    texts = map(cell_text, value if isinstance(value, list | tuple) else [value])
    return LIST_MARK.join(dict.fromkeys(text for text in texts if text not in _BLANK))


def _literal(item: str) -> str:
    """Return an item of a list that Python or JSON wrote."""
    if item[0] not in "'\"":
        return "" if item == "None" else item
    if re.fullmatch(r"(?:[^\\]|\\[\\'\"ntux])*+", item):  # other escapes make Python warn
        with suppress(SyntaxError, ValueError):
            return str(literal_eval(item))
    return item[1:-1]


def _unpacked(value: Any) -> Iterator[tuple[str, Any]]:
    """Yield the tags in one field: an object, JSON text, or PostgreSQL's hstore as GDAL writes."""
    if isinstance(value, str) and value.lstrip().startswith("{"):
        with suppress(InputError):
            value = parse_json(value)
    if isinstance(value, Mapping):
        yield from value.items()
    elif isinstance(value, str):
        for key, text in _hstore(value)[0]:
            yield key, one_line(re.sub(r"\\(.)", r"\1", text))


def _hstore(text: str) -> tuple[Sequence[tuple[str, str]], int]:
    """Return the pairs in an hstore, and where they stop."""
    pairs, at = [], 0
    while found := _HSTORE_PAIR.match(text, at):
        pairs.append((found[1][1:-1], "" if found[2] == "NULL" else found[2][1:-1]))
        at = found.end()
    return pairs, at


def _is_cut_off(text: str) -> bool:
    return bool(text[_hstore(text)[1] :].strip())
