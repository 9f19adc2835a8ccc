"""OpenStreetMap XML, as editors, Overpass and OSMnx write it."""

import bz2
import gzip
import re
import zlib
from array import array
from math import isnan, nan
from pathlib import Path
from typing import IO
from xml.parsers import expat

from byway.scenarios.readers.coordinates import on_earth
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.osm import DAMAGED, Extract, WayNode, check_remark, doubles_back
from byway.scenarios.readers.maps.relations import Relation
from byway.scenarios.readers.safe_xml import refuse_entities
from byway.scenarios.readers.values import finite_number
from byway.sim.roads.geo import Point
from byway.support.errors import InputError

# OSMnx turns a way that runs backwards but keeps its tag, and writes "no" even on a roundabout.
_OSMNX_ONEWAY = {"-1": "yes", "reverse": "yes", "no": ""}


def read_xml(path: Path, kind: str, notices: Notices) -> Extract:
    """Read XML with expat, because osmium drops editors' deletions and Overpass's errors."""
    reader = _XmlReader()
    try:
        with _unpacked(path, kind) as file:
            refuse_entities(file)
            file.seek(0)
            reader.parser.ParseFile(file)
    except InputError as error:
        if line := reader.has_root and reader.parser.CurrentLineNumber:
            raise InputError(f"line {line}: {error}") from None
        raise
    except (expat.ExpatError, OSError, EOFError, zlib.error, LookupError, ValueError) as error:
        raise InputError(f"{DAMAGED}: {error}") from None
    reader.check_osmnx(notices)
    return reader.finish()


def _unpacked(path: Path, kind: str) -> IO[bytes]:
    if kind == "osm":
        return path.open("rb")
    return bz2.open(path) if kind == "osm.bz2" else gzip.open(path)  # type: ignore[return-value]


class _XmlReader:
    """Gathers ways as they are parsed. Nodes wait in arrays, as they may come before or after."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.has_root = False
        self._extract = Extract()
        self._ids, self._coordinates = array("q"), array("d")
        self._way: dict[str, str] | None = None
        self._tags: dict[str, str] = {}
        self._nodes: list[WayNode] = []
        self._element: dict[str, str] = {}  # the attributes of the last node or relation
        self._members: list[tuple[str, str, str]] = []
        self._remark: list[str] = []
        self._used: set[str | None] | None = None  # the nodes of all ways, in a file from OSMnx

    def check_osmnx(self, notices: Notices) -> None:
        """Unless `all_oneway` is set, OSMnx writes only the first stretch of a two-way street."""
        ways = self._extract.ways.values()
        if self._used is None or not any(doubles_back(way.runs[0]) for way in ways):
            return
        advice = "save it as GraphML, or set osmnx.settings.all_oneway before making the graph"
        if not self._used.issuperset(map(str, self._ids)):
            raise InputError(f"OSMnx has written only part of its two-way streets; {advice}")
        notices.say(f"OSMnx may have written only part of its two-way streets; {advice}")

    def finish(self) -> Extract:
        points, wanted = self._extract.points, self._extract.wanted_nodes()
        for index, node in enumerate(map(str, self._ids)):
            if node in wanted:
                x, y = self._coordinates[2 * index : 2 * index + 2]
                points[node] = x, y
                if isnan(x):
                    del points[node]
        return self._extract

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if not self.has_root:
            if name != "osm":
                raise InputError(f"not an OpenStreetMap map: it begins with <{name[:40]}>")
            self.has_root = True
            self._used = set() if attributes.get("generator", "").startswith("OSMnx") else None
        elif name == "node":
            self._ids.append(_element_id(attributes))
            self._coordinates.extend((_is_live(attributes) and _point(attributes)) or (nan, nan))
            self._element, self._tags = attributes, {}
        elif name == "way":
            self._way, self._tags, self._nodes = attributes, {}, []
        elif name == "nd" and self._way is not None:
            self._nodes.append((attributes.get("ref"), _point(attributes)))
        elif name == "tag":
            self._tags[attributes.get("k", "")] = attributes.get("v", "")
        elif name == "relation":
            self._element, self._tags, self._members = attributes, {}, []
        elif name == "member":
            kind, ref, role = (attributes.get(key, "") for key in ("type", "ref", "role"))
            self._members.append((kind[:1], ref, role))
        elif name == "remark":
            self.parser.CharacterDataHandler = self._remark.append

    def _end(self, name: str) -> None:
        if name == "node":
            # Overpass's `out skel` repeats an element with neither tags nor a version.
            if self._tags or "version" in self._element:
                self._extract.tag_node(str(self._ids[-1]), self._tags)
                self._tags = {}
        elif name == "relation":
            is_live = _is_live(self._element)
            if self._tags or not is_live:
                relation = Relation(self._tags if is_live else {}, self._members)
                self._extract.add_relation(str(_element_id(self._element)), relation)
            self._tags, self._members = {}, []
        elif name == "way" and self._way is not None:
            way_id = str(_element_id(self._way))
            if self._used is not None:
                self._used.update(node for node, _ in self._nodes)
                oneway = self._tags.get("oneway", "")
                self._tags["oneway"] = _OSMNX_ONEWAY.get(oneway, oneway)
            if _is_live(self._way):
                self._extract.add_way(way_id, self._tags, self._nodes)
            else:
                self._extract.delete_way(way_id)
            self._way = None
        elif name == "remark":
            self.parser.CharacterDataHandler = None
            check_remark("".join(self._remark))


def _element_id(attributes: dict[str, str]) -> int:
    if not re.fullmatch(r"-?[0-9]{1,18}", text := attributes.get("id", "")):
        raise InputError(f"an id must be a whole number, not {text[:40]!r}")
    return int(text)


def _is_live(attributes: dict[str, str]) -> bool:
    return attributes.get("visible") != "false" and attributes.get("action") != "delete"


def _point(attributes: dict[str, str]) -> Point | None:
    if "lon" not in attributes or "lat" not in attributes:
        return None
    return on_earth(*(finite_number(attributes[key], key) for key in ("lon", "lat")))
