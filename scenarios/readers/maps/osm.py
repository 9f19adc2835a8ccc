"""OpenStreetMap's ways and nodes, in whichever format they came, and the network they make."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, groupby

from byway.scenarios.readers.maps import tags
from byway.scenarios.readers.maps.lines import Line, cut_at_junctions
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.osm_rules import with_osm_rules
from byway.scenarios.readers.maps.relations import Relation, is_restriction
from byway.scenarios.readers.maps.simplify import merged_network
from byway.scenarios.readers.maps.streets import osm_street
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network
from byway.support.errors import InputError
from byway.support.limits import MOST_MAP_POINTS, MOST_ROADS, check_tally

DAMAGED = "not a valid OpenStreetMap file, or cut short"

WayNode = tuple[str | None, Point | None]  # Overpass may give a way its nodes' ids, points or both


class Extract:
    """The drivable ways of a file, the points of their nodes, and its barriers and restrictions."""

    def __init__(self) -> None:
        self.ways: dict[str, Line] = {}
        self.points: dict[str, Point] = {}
        self._barriers: dict[str, tags.Tags] = {}
        self._relations: dict[str, Relation] = {}
        self._point_count = 0

    def add_way(self, way_id: str, tagged: tags.Tags, nodes: Sequence[WayNode]) -> None:
        """Add a way, in place of any earlier version of it."""
        if not tagged:  # Overpass's `out skel` repeats ways without their tags
            return
        if (street := osm_street(tagged)) is None:
            self.delete_way(way_id)
            return
        self._point_count += len(nodes)
        check_tally(self._point_count, MOST_MAP_POINTS, "points along its roads")
        check_tally(len(self.ways) + 1, MOST_ROADS, "roads")
        names = [name or (f"{at[0]}_{at[1]}" if at else "") for name, at in nodes]
        self.points |= {name: at for name, (_, at) in zip(names, nodes, strict=True) if at}
        self.ways[way_id] = Line(id=way_id, runs=[names], street=street)

    def delete_way(self, way_id: str) -> None:
        self.ways.pop(way_id, None)

    def tag_node(self, node: str, tagged: tags.Tags) -> None:
        """Note a node's tags, in place of any earlier version's."""
        if "barrier" in tagged:
            self._barriers[node] = tagged
            check_tally(len(self._barriers), MOST_MAP_POINTS, "barriers")
        else:
            self._barriers.pop(node, None)

    def add_relation(self, name: str, relation: Relation) -> None:
        """Add a relation, in place of any earlier version. A deleted one has no tags."""
        if is_restriction(relation.tagged):
            self._relations[name] = relation
            check_tally(len(self._relations), MOST_ROADS, "turn restrictions")
        else:
            self._relations.pop(name, None)

    def wanted_nodes(self) -> set[str]:
        return {node for way in self.ways.values() for node in way.runs[0]}

    def network(self, notices: Notices) -> Network:
        if self.ways and not self.points:
            raise InputError(
                "its ways have no coordinates; in Overpass, end the query with `out geom;`"
            )
        lines = {}
        for way in self.ways.values():
            nodes = way.runs[0]
            if not all(node in self.points for node in nodes):
                notices.count(
                    "have nodes missing from the file, and are broken there", f"way {way.id}"
                )
            if doubles_back(nodes):
                nodes = nodes[: len(nodes) // 2 + 1]
            # One that leaves the extract and comes back is broken there, never bridged.
            runs = [list(run) for known, run in groupby(nodes, self.points.__contains__) if known]
            lines[way.id] = replace(way, runs=runs)
            notices.note_unreadable(f"way {way.id}", way.street.unreadable_limits)
        notices.say_counts()
        roads = cut_at_junctions(list(lines.values()), self.points)
        network = merged_network(list(chain(*roads.values())), tags.CREDIT)
        on_roads = self.wanted_nodes() if self._barriers else ()
        barriers = {node: tagged for node, tagged in self._barriers.items() if node in on_roads}
        return with_osm_rules(network, lines, self.points, self._relations, barriers, notices)


def check_remark(remark: str) -> None:
    """Refuse an answer that Overpass gave up on, which is well formed but incomplete."""
    if "error" in remark.lower():
        raise InputError(f"is incomplete: Overpass reported {' '.join(remark.split())[:200]!r}")


def doubles_back(nodes: Sequence[str]) -> bool:
    """Return whether a way goes out and returns along itself, as OSMnx writes a two-way street."""
    return len(nodes) > 2 and nodes == nodes[::-1]
