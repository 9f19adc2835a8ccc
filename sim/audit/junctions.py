"""How roads meet at each node, worked out from the network's data alone."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import atan2, cos, degrees, hypot, radians

from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network

Way = int  # a road in one direction: twice its index, plus 1 if against the way it is drawn


class Junctions:
    """The ways into and out of each node. A faster copy is no way of its own, but its road's."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.ends: dict[Way, tuple[int, int]] = {}
        self.roads: defaultdict[Way, list[int]] = defaultdict(list)  # its own, and any faster copy
        self.ways_in: defaultdict[int, list[Way]] = defaultdict(list)
        self.ways_out: defaultdict[int, list[Way]] = defaultdict(list)
        self._way_from: dict[tuple[int, int], Way] = {}
        for start, end, road in network.arcs.tolist():
            own = network.copied_roads.get(road, road)
            way = 2 * own + (start != network.road_ends[own][0])
            if way not in self.ends:
                self.ends[way] = start, end
                self.ways_out[start].append(way)
                self.ways_in[end].append(way)
            if (road, start) not in self._way_from:  # a loop's two arcs are one way
                self._way_from[road, start] = way
                self.roads[way].append(road)
        self._twins = self._find_twins()
        streets = {self._twins.get(way // 2, way // 2) for way in self.ends}
        self.degree = Counter(node for road in streets for node in network.road_ends[road])
        self._directions: dict[tuple[Way, bool], Point] = {}

    def way_from(self, road: int, node: int) -> Way | None:
        """Return the way that leaves a node by a road, if there is one."""
        return self._way_from.get((road, node))

    def is_u_turn(self, way: Way, onto: Way) -> bool:
        first, second = way // 2, onto // 2
        if first == second:
            return way != onto
        return self._twins.get(first, first) == self._twins.get(second, second)

    def angle(self, way: Way, onto: Way) -> float:
        """Return a turn's degrees off straight on, positive to the left."""
        (x, y), (u, v) = self._direction(way, at_end=True), self._direction(onto, at_end=False)
        return degrees(atan2(x * v - y * u, x * u + y * v)) if (x or y) and (u or v) else 0.0

    def is_at_kerb(self, way: Way, point: Point) -> bool:
        """Return whether a vehicle that arrives by this way may serve a kerbside stop."""
        others = self.ways_in[self.ends[way][1]]
        return self._has_kerb(way, point) or not any(self._has_kerb(w, point) for w in others)

    def _has_kerb(self, way: Way, point: Point) -> bool:
        if self.network.roads[way // 2].oneway and way // 2 not in self._twins:
            return True
        x, y = self._direction(way, at_end=True)
        if not (x or y):
            return True
        u, v = self._vector(self._line(way)[-1], point, self.ends[way][1])
        leftward = (x * v - y * u) * (1 if self.network.turn_rules.drive_on == "left" else -1)
        return leftward >= -1e-9 * hypot(x, y) * hypot(u, v)

    def _find_twins(self) -> dict[int, int]:
        """Return, for each road that has a twin, the road that stands for them both."""
        alike = defaultdict(list)
        for way, (start, end) in self.ends.items():
            road = self.network.roads[way // 2]
            if road.oneway and start != end:
                alike[start, end, road.geometry].append(way // 2)
        return {
            road: min(roads + opposite)
            for (start, end, geometry), roads in alike.items()
            if (opposite := alike.get((end, start, geometry[::-1])))
            for road in roads
        }

    def _line(self, way: Way) -> Sequence[Point]:
        if geometry := self.network.roads[way // 2].geometry:
            return geometry[::-1] if way % 2 else geometry
        points = self.network.coordinates
        return [points[node] for node in self.ends[way]] if points else ()

    def _direction(self, way: Way, *, at_end: bool) -> Point:
        """Return a way's first or last segment that has some length, or (0, 0) if none has."""
        if (way, at_end) not in self._directions:
            line = self._line(way)[:: -1 if at_end else 1]
            other = next((point for point in line if point != line[0]), None)
            x, y = self._vector(line[0], other, self.ends[way][at_end]) if other else (0.0, 0.0)
            self._directions[way, at_end] = (-x, -y) if at_end else (x, y)
        return self._directions[way, at_end]

    def _vector(self, start: Point, end: Point, node: int) -> Point:
        points = self.network.coordinates
        scale = cos(radians(points[node][1])) if points and self.network.geographic else 1.0
        return (end[0] - start[0]) * scale, end[1] - start[1]
