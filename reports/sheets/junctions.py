"""The turn that a driver makes from one road into the next, from the roads' shapes."""

from cmath import phase
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from math import cos, degrees, pi, radians
from typing import NamedTuple

import numpy as np

from byway.sim.roads.geo import EARTH_RADIUS, Point
from byway.sim.roads.network import Network

# Degrees from straight ahead.
STRAIGHT, SLIGHT, SHARP, BACK = 25, 55, 140, 170
HEADING_KM = 0.02  # over which a road's heading is taken, since mapped junctions are often flared
LONGEST_ROUNDABOUT_KM = 0.35
MOST_ROUNDABOUT_ROADS = 20
LEAST_ROUNDNESS = 0.88  # area over that of a circle with the same perimeter; a square has 0.79
_COMPASS = "east north-east north north-west west south-west south south-east"


class RoadArc(NamedTuple):
    """A road with the direction in which it is driven. All three are indices."""

    start: int
    end: int
    road: int


class Manoeuvre(NamedTuple):
    """A direction to a driver."""

    words: str
    angle: float | None = None  # in degrees, to the left
    is_obvious: bool = False  # to a driver who is following the street


CONTINUE = Manoeuvre("Continue", 0.0, is_obvious=True)
TURN_ROUND = Manoeuvre("Turn round", 180.0)


class Manoeuvres:
    """The turns of a network. Without coordinates, only turning round can be told."""

    def __init__(self, network: Network) -> None:
        self._network = network
        arcs = np.empty((0, 3), np.int64) if network.direct else network.arcs
        self._sorted = [arcs[arcs[:, end].argsort(kind="stable")].T.copy() for end in (0, 1)]
        self._has_shapes = bool(network.coordinates) and not network.direct
        self._on_roundabout: dict[int, bool] = {}
        # Vehicles pass the same junctions again and again.
        self._arcs_at, self._angle = cache(self._find_arcs), cache(self._find_angle)

    def line(self, arc: RoadArc) -> Sequence[Point]:
        """Return the points of a road, in the order driven; none if there are no coordinates."""
        nodes, shape = self._network.coordinates, self._network.roads[arc.road].geometry
        if not shape:
            return [nodes[arc.start], nodes[arc.end]] if nodes else []
        return shape if self._network.road_ends[arc.road][0] == arc.start else shape[::-1]

    def exits(self, node: int) -> list[RoadArc]:
        return self._arcs_at(node, 0)

    def neighbours(self, node: int) -> set[int]:
        entries = self._arcs_at(node, 1)
        return {arc.end for arc in self.exits(node)} | {arc.start for arc in entries}

    def setting_out(self, arc: RoadArc) -> Manoeuvre:
        if not (self._has_shapes and self._network.geographic):
            return Manoeuvre("")
        eighths = round(phase(self._heading(self.line(arc))) * 4 / pi)
        return Manoeuvre(f"Head {_COMPASS.split()[eighths]}")

    def turn(self, before: RoadArc, after: RoadArc) -> Manoeuvre:
        if self._network.direct:
            return Manoeuvre("")
        if self._is_back(before, after):
            return TURN_ROUND
        if not self._has_shapes:
            return Manoeuvre("", is_obvious=True)
        exits = (a for a in self.exits(after.start) if a != after and not self._is_back(before, a))
        angle, others = self._angle(before, after), [self._angle(before, arc) for arc in exits]
        turn = _turn_among(angle, others)
        if not others and len(self.neighbours(after.start)) <= 2:  # a bend, or a change of name
            return CONTINUE if abs(angle) < SLIGHT else turn._replace(is_obvious=True)
        return turn

    def is_roundabout(self, arc: RoadArc) -> bool:
        """Return whether a road is part of a small, round, one-way ring, as few formats say."""
        if not (self._has_shapes and self._network.geographic):
            return False
        if arc.road not in self._on_roundabout:
            self._on_roundabout[arc.road] = any(map(_is_round, self._rings([arc])))
        return self._on_roundabout[arc.road]

    def _rings(self, path: list[RoadArc]) -> Iterator[list[complex]]:
        """Yield the points of each short one-way ring that begins with `path`."""
        last, network = path[-1], self._network
        is_two_way = last.start != last.end and any(
            self._is_back(last, arc) for arc in self.exits(last.end)
        )
        if is_two_way or not network.roads[last.road].oneway or len(path) > MOST_ROUNDABOUT_ROADS:
            return
        points = self._flat([point for arc in path for point in self.line(arc)])
        if _length(points) + abs(points[-1]) > LONGEST_ROUNDABOUT_KM:
            return
        if last.end == path[0].start:
            yield points
        elif all(arc.start != last.end for arc in path):
            for arc in self.exits(last.end):
                yield from self._rings([*path, arc])

    def _find_arcs(self, node: int, end: int) -> list[RoadArc]:
        columns = self._sorted[end]
        low, high = columns[end].searchsorted([node, node + 1])
        return list(dict.fromkeys(map(RoadArc._make, columns[:, low:high].T.tolist())))

    def _is_back(self, before: RoadArc, after: RoadArc) -> bool:
        if after.end != before.start or before.start == before.end:
            return False
        # Some maps have a one-way road for each direction of a street.
        is_twin = self._has_shapes and abs(self._angle(before, after)) > BACK
        return before.road == after.road or is_twin

    def _find_angle(self, before: RoadArc, after: RoadArc) -> float:
        arriving, leaving = -self._heading(self.line(before)[::-1]), self._heading(self.line(after))
        return degrees(phase(leaving * arriving.conjugate()))

    def _heading(self, line: Sequence[Point]) -> complex:
        points, reach = self._flat(line), HEADING_KM * self._network.geographic
        for near, far in pairwise(points):
            if abs(far) > reach:
                return near + (far - near) * (reach - abs(near)) / (abs(far) - abs(near)) or far
        return max(points, key=abs)

    def _flat(self, line: Sequence[Point]) -> list[complex]:
        """Return points relative to the first, in kilometres if they are geographic."""
        x0, y0 = line[0]
        up = radians(EARTH_RADIUS) if self._network.geographic else 1.0
        across = up * cos(radians(y0)) if self._network.geographic else 1.0
        return [complex((x - x0) * across, (y - y0) * up) for x, y in line]


def _turn_among(angle: float, others: Sequence[float]) -> Manoeuvre:
    """Return the words for the exit at `angle`, which tell it from those at `others`."""
    size, side = abs(angle), "left" if angle > 0 else "right"
    if size >= SLIGHT:
        return Manoeuvre(f"Turn {'sharp ' * (size > SHARP)}{side}", angle)
    rivals = [other for other in others if abs(other) < min(SLIGHT, size + STRAIGHT)]
    if not rivals:
        return Manoeuvre(
            "Straight on" if size < STRAIGHT else f"Bear {side}", angle, is_obvious=True
        )
    if angle > max(rivals):
        return Manoeuvre("Keep left", float(STRAIGHT))
    if angle < min(rivals):
        return Manoeuvre("Keep right", -float(STRAIGHT))
    return Manoeuvre("Take the middle road", 0.0)


def _length(points: Sequence[complex]) -> float:
    return sum(abs(far - near) for near, far in pairwise(points))


def _is_round(ring: Sequence[complex]) -> bool:
    area = abs(sum((near.conjugate() * far).imag for near, far in pairwise(ring))) / 2
    return 4 * pi * area > LEAST_ROUNDNESS * _length(ring) ** 2
