"""An atlas as a page's script takes it: numbered lines on a grid of whole numbers."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise
from math import cos, hypot, pi, radians
from typing import Any

from byway.reports.maps.map_data import MapData, Site
from byway.sim.roads.geo import EARTH_RADIUS, Point

GRID = 200_000  # steps along the map's longer side
MOST_UNUSED_ROADS = (
    40_000  # the nearest are drawn, so that a country's map still makes a small page
)
_BOW = 0.16  # of its length, for each road that runs straight beside another

Spot = tuple[int, int]


class Drawing:
    """A line is known by its number, and by `~number` when it is followed backwards."""

    def __init__(self, atlas: MapData) -> None:
        self.atlas = atlas
        xs, ys = zip(*(atlas.nodes.values() or [(0.0, 0.0)]), strict=True)
        is_geographic = atlas.coordinates == "geographic"
        squeeze = cos(radians((min(ys) + max(ys)) / 2)) if is_geographic else 1.0
        side = max((max(xs) - min(xs)) * squeeze, max(ys) - min(ys)) or 0.01
        self._corner = min(xs), max(ys)
        self._steps = GRID / side * squeeze, -GRID / side
        self._step_km = side / GRID * EARTH_RADIUS * pi / 180 if is_geographic else None
        self._lines: list[list[Spot]] = []
        self._numbers: dict[object, int] = {}
        self._roads: list[tuple[int, str]] = []
        pairs: Counter[frozenset[str]] = Counter()
        self._rank: dict[str, int] = {}  # among the straight roads between the same two nodes
        for name, road in atlas.roads.items():
            if not road.bends:
                self._rank[name] = pairs[pair := frozenset((road.start, road.end))]
                pairs[pair] += 1

    def knows(self, site: Site | None) -> bool:
        return site is not None and (site.road in self.atlas.roads or site.node in self.atlas.nodes)

    def node(self, name: str) -> int:
        return self._number(("node", name), [self.atlas.nodes[name]])

    def road(self, name: str) -> int:
        if name not in self._numbers:
            line = self._number(name, self.atlas.shape(Site(None, name)))
            self._roads.append((line, self.label(name)))
            if name in self._rank:
                self._lines[line] = self._told_apart(name, *self._lines[line])
        return self._numbers[name]

    def site(self, site: Site) -> int:
        return self.node(str(site.node)) if site.road is None else self.road(site.road)

    def way(self, start: str, end: str, roads: Sequence[str]) -> int:
        """The line of a move."""
        if len(roads) == 1 and (road := self.atlas.roads.get(roads[0])):
            return self.road(roads[0]) if road.start == start else ~self.road(roads[0])
        if start == end and not roads:
            return self.node(start)
        return self._number((start, end, *roads), self.atlas.course(start, end, roads))

    def through(self, points: Sequence[Point]) -> int:
        return self._number(tuple(points), points)

    def label(self, road: str) -> str:
        street = self.atlas.street(road)
        return f"{street} ({road})" if street else road

    def finished(self) -> dict[str, Any]:
        """The view opens on the lines that were asked for; the other roads are their background."""
        depots = [[self.node(depot), depot] for depot in self.atlas.depots]
        xs, ys = zip(*(list(chain(*self._lines)) or [(0, 0)]), strict=True)
        focus = [min(xs), min(ys), max(xs), max(ys)]
        middle = (focus[0] + focus[2]) / 2, (focus[1] + focus[3]) / 2

        def remoteness(name: str) -> float:
            x, y = self._spot(self.atlas.nodes[self.atlas.roads[name].start])
            return hypot(x - middle[0], y - middle[1])

        unused = [name for name in self.atlas.roads if name not in self._numbers]
        for name in sorted(unused, key=remoteness)[:MOST_UNUSED_ROADS]:
            self.road(name)
        return {
            "lines": [_as_steps(line) for line in self._lines],
            "roads": [] if self.atlas.direct else self._roads,
            "depots": depots,
            "focus": focus,
            "stepKm": self._step_km,
        }

    def _number(self, key: object, points: Sequence[Point]) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self._lines)
            self._lines.append([self._spot(point) for point in points])
        return self._numbers[key]

    def _spot(self, point: Point) -> Spot:
        (left, top), (across, down) = self._corner, self._steps
        return round((point[0] - left) * across), round((point[1] - top) * down)

    def _told_apart(self, name: str, start: Spot, end: Spot) -> list[Spot]:
        """A road with no shape of its own would hide under its twin, or be a mere point."""
        road, rank, (x, y) = self.atlas.roads[name], self._rank[name], start
        if road.start == road.end:
            size = round((rank + 1) * GRID / 4 / (len(self.atlas.nodes) + 10) ** 0.5)
            return [start, (x - size // 2, y - size), (x + size // 2, y - size), end]
        # On a real map, twins are the two ways of one street.
        if not rank or self.atlas.coordinates == "geographic" or self.atlas.direct:
            return [start, end]
        dx, dy = end[0] - x, end[1] - y
        bow = _BOW * ((rank + 1) // 2) * (-1) ** (rank + (road.start < road.end))
        bends = [
            (round(x + dx * at - dy * bow), round(y + dy * at + dx * bow)) for at in (0.3, 0.7)
        ]
        return [start, *bends, end]


def _as_steps(line: Sequence[Spot]) -> list[int]:
    """The first point, and then each step from the last: these take fewer digits."""
    steps = ((x - before_x, y - before_y) for (before_x, before_y), (x, y) in pairwise(line))
    return [*line[0], *chain(*steps)]
