"""Map data in the form that a page's script draws: numbered polylines on an integer grid."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise
from math import cos, hypot, pi, radians
from typing import Any

from byway.reports.maps.map_data import MapData, Site
from byway.sim.roads.geo import EARTH_RADIUS, Point

GRID = 200_000  # steps along the map's longer side
MOST_UNUSED_ROADS = 40_000  # the nearest are drawn, so that a country's map makes a small page
_BOW = 0.16  # of its length, for each road that runs straight beside another

GridPoint = tuple[int, int]


class Drawing:
    """The polylines that a page uses, numbered on first use. `~number` is a line in reverse."""

    def __init__(self, map_data: MapData) -> None:
        self.map_data = map_data
        xs, ys = zip(*(map_data.nodes.values() or [(0.0, 0.0)]), strict=True)
        is_geographic = map_data.coordinates == "geographic"
        squeeze = cos(radians((min(ys) + max(ys)) / 2)) if is_geographic else 1.0
        side = max((max(xs) - min(xs)) * squeeze, max(ys) - min(ys)) or 0.01
        self._corner = min(xs), max(ys)
        self._steps = GRID / side * squeeze, -GRID / side
        self._step_km = side / GRID * EARTH_RADIUS * pi / 180 if is_geographic else None
        self._lines: list[list[GridPoint]] = []
        self._numbers: dict[object, int] = {}
        self._roads: list[tuple[int, str]] = []
        pairs: Counter[frozenset[str]] = Counter()
        self._rank: dict[str, int] = {}  # among the straight roads between the same two nodes
        for name, road in map_data.roads.items():
            if not road.bends:
                self._rank[name] = pairs[pair := frozenset((road.start, road.end))]
                pairs[pair] += 1

    def node(self, name: str) -> int:
        return self._number(("node", name), [self.map_data.nodes[name]])

    def road(self, name: str) -> int:
        if name not in self._numbers:
            line = self._number(name, self.map_data.shape(Site(None, name)))
            self._roads.append((line, self.label(name)))
            if name in self._rank:
                self._lines[line] = self._offset_parallel(name, *self._lines[line])
        return self._numbers[name]

    def site(self, site: Site | None) -> int | None:
        """Return the line of a site, or None if it is not on the map."""
        if site and site.road is not None:
            return self.road(site.road) if site.road in self.map_data.roads else None
        return self.node(site.node) if site and site.node in self.map_data.nodes else None

    def path(self, start: str, end: str, roads: Sequence[str]) -> int:
        """Return the line of a move along `roads`."""
        if len(roads) == 1 and (road := self.map_data.roads.get(roads[0])):
            return self.road(roads[0]) if road.start == start else ~self.road(roads[0])
        if start == end and not roads:
            return self.node(start)
        return self._number((start, end, *roads), self.map_data.polyline(start, end, roads))

    def through(self, points: Sequence[Point]) -> int:
        return self._number(tuple(points), points)

    def label(self, road: str) -> str:
        street = self.map_data.street(road)
        return f"{street} ({road})" if street else road

    def finished(self) -> dict[str, Any]:
        """Return the script's data. The view opens on the lines used; the rest is background."""
        depots = [[self.node(depot), depot] for depot in self.map_data.depots]
        facilities = [[self.node(node), name] for name, node in self.map_data.facilities.items()]
        xs, ys = zip(*(list(chain(*self._lines)) or [(0, 0)]), strict=True)
        focus = [min(xs), min(ys), max(xs), max(ys)]
        middle = (focus[0] + focus[2]) / 2, (focus[1] + focus[3]) / 2

        def remoteness(name: str) -> float:
            x, y = self._to_grid(self.map_data.nodes[self.map_data.roads[name].start])
            return hypot(x - middle[0], y - middle[1])

        unused = [name for name in self.map_data.roads if name not in self._numbers]
        for name in sorted(unused, key=remoteness)[:MOST_UNUSED_ROADS]:
            self.road(name)
        return {
            "lines": [_as_steps(line) for line in self._lines],
            "roads": [] if self.map_data.direct else self._roads,
            "depots": depots,
            "facilities": facilities,
            "focus": focus,
            "stepKm": self._step_km,
        }

    def _number(self, key: object, points: Sequence[Point]) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self._lines)
            self._lines.append([self._to_grid(point) for point in points])
        return self._numbers[key]

    def _to_grid(self, point: Point) -> GridPoint:
        (left, top), (across, down) = self._corner, self._steps
        return round((point[0] - left) * across), round((point[1] - top) * down)

    def _offset_parallel(self, name: str, start: GridPoint, end: GridPoint) -> list[GridPoint]:
        """Return a straight road's line, bent if it is a loop or has a parallel road."""
        road, rank, (x, y) = self.map_data.roads[name], self._rank[name], start
        if road.start == road.end:
            size = round((rank + 1) * GRID / 4 / (len(self.map_data.nodes) + 10) ** 0.5)
            return [start, (x - size // 2, y - size), (x + size // 2, y - size), end]
        # On a real map, parallel roads are the two ways of one street.
        if not rank or self.map_data.coordinates == "geographic" or self.map_data.direct:
            return [start, end]
        dx, dy = end[0] - x, end[1] - y
        bow = _BOW * ((rank + 1) // 2) * (-1) ** (rank + (road.start < road.end))
        bends = ((x + dx * at - dy * bow, y + dy * at + dx * bow) for at in (0.3, 0.7))
        return [start, *((round(a), round(b)) for a, b in bends), end]


def _as_steps(line: Sequence[GridPoint]) -> list[int]:
    """Return a line delta-encoded, to save digits: the first point, then each step from it."""
    steps = ((x - before_x, y - before_y) for (before_x, before_y), (x, y) in pairwise(line))
    return [*line[0], *chain(*steps)]
