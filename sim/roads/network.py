"""The road network, as it is on an undisturbed day."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from math import dist
from types import MappingProxyType
from typing import Any

import numpy as np

from byway.events.task import Load, Task
from byway.sim.roads.geo import great_circle
from byway.sim.roads.restrictions import NO_LIMITS, RoadSpan, Size, TurnRules
from byway.sim.roads.sparse import SparseGraph
from byway.sim.roads.speeds import RoadSpeeds
from byway.sim.roads.survey import MapSurvey
from byway.support.arrays import Floats, Ints
from byway.support.errors import InputError


@dataclass(frozen=True, slots=True, kw_only=True)
class Road:
    """A road between two named nodes, with the cost, time and length of driving it."""

    id: str
    start: str
    end: str
    cost: float
    time: float
    length: float
    oneway: bool = False
    kind: str | None = None
    name: str | None = None  # of the street
    other_names: tuple[str, ...] = ()  # of further streets that a map has joined into this road
    # The id and length of each of a map's roads that were merged into this one. Parts keep them.
    merged: tuple[tuple[str, float], ...] = field(default=(), compare=False)
    # Where speeds differ by direction, `time` is the mean, and this is the share of a return
    # trip's time that is spent going from start to end.
    forward_share: float = 0.5
    geometry: tuple[tuple[float, float], ...] = ()  # (x, y) from start to end, both included
    limits: Size = NO_LIMITS
    spans: tuple[RoadSpan, ...] = ()  # on a map; `limits` is the tightest of theirs


class Network:
    """A directed multigraph. Nodes and roads are known by their indices in its tuples."""

    # For a two-way road that is quicker one way, its one-way copy. The copies are the last roads.
    faster_copies: Mapping[int, int] = MappingProxyType({})
    turn_rules = TurnRules()
    speeds: RoadSpeeds | None = None
    # The ids of the roads that each split road has become, from its start to its end.
    parts: Mapping[str, tuple[str, ...]] = MappingProxyType({})
    survey = MapSurvey()
    unsplit: "Network | None" = None  # of a map just read: without the nodes that its rules need

    def __init__(
        self,
        roads: Iterable[Road],
        nodes: Iterable[str] = (),
        coordinates: Mapping[str, tuple[float, float]] | None = None,
        *,
        geographic: bool = False,
        credit: str | None = None,
        direct: bool = False,
    ) -> None:
        """`geographic` says that coordinates are (longitude, latitude).

        `direct` says that vehicles go from stop to stop by one road, never through other nodes.
        """
        self.direct = direct
        self.geographic = geographic
        self.credit = credit
        self.kept: dict[object, Any] = {}  # worked out on one day for the next; never pickled
        self.roads: Sequence[Road] = tuple(roads)
        touched = (node for road in self.roads for node in (road.start, road.end))
        self.node_ids = tuple(dict.fromkeys((*nodes, *touched)))
        self.node_index = {node: index for index, node in enumerate(self.node_ids)}
        self.road_ids: Sequence[str] = tuple(road.id for road in self.roads)
        self.road_index: Mapping[str, int] = {road: n for n, road in enumerate(self.road_ids)}
        self.road_ends: Sequence[tuple[int, int]] = tuple(
            (self.node_index[road.start], self.node_index[road.end]) for road in self.roads
        )
        self.coordinates = (
            tuple(coordinates[node] for node in self.node_ids) if coordinates else None
        )

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "kept": {}}

    def revised(self, revise: Callable[[Road], Road]) -> "Network":
        """Return a copy with each road passed through `revise`, which may not change its ends."""
        other = copy(self)
        other.roads = tuple(map(revise, self.roads))
        vars(other).pop("road_figures", None)
        return other

    def with_rules(self, turn_rules: TurnRules, speeds: RoadSpeeds | None) -> "Network":
        """Return a copy with these rules for turns and speeds."""
        other = copy(self)
        other.turn_rules, other.speeds, other.kept = turn_rules, speeds, {}
        return other

    @cached_property
    def arcs(self) -> Ints:
        """Every legal way to drive a road, as rows of (from node, to node, road)."""
        forwards = [(start, end, road) for road, (start, end) in enumerate(self.road_ends)]
        backwards = [(e, s, road) for s, e, road in forwards if not self.roads[road].oneway]
        return np.array(forwards + backwards, dtype=np.int64).reshape(-1, 3)

    @cached_property
    def road_figures(self) -> tuple[Floats, Floats, Floats]:
        """The cost, time and length of every road."""
        figures = [(road.cost, road.time, road.length) for road in self.roads]
        cost, time, length = np.array(figures, dtype=np.float64).reshape(-1, 3).T.copy()
        return cost, time, length

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        """The least and the greatest of its nodes' coordinates, if they have any."""
        points = np.array(self.coordinates)
        return points.min(axis=0), points.max(axis=0)

    @cached_property
    def copied_roads(self) -> Mapping[int, int]:
        """The road that each of the faster copies stands beside."""
        return {faster: road for road, faster in self.faster_copies.items()}

    def street_of(self, road_id: str) -> str | None:
        return self.roads[self.road_index[road_id]].name

    @cached_property
    def streets_at(self) -> Mapping[int, list[str]]:
        """The names of the streets that meet at each node, if any do."""
        streets: dict[int, list[str]] = defaultdict(list)
        for road, ends in zip(() if self.direct else self.roads, self.road_ends, strict=False):
            for node in ends:
                if road.name and road.name not in streets[node]:
                    streets[node].append(road.name)
        return dict(streets)

    def between(self, start: int, end: int) -> Sequence[int]:
        """Return the roads that lead straight from one node to another."""
        return self._joining.get((start, end), ())

    @cached_property
    def _joining(self) -> Mapping[tuple[int, int], list[int]]:
        joining = defaultdict(list)
        for start, end, road in self.arcs.tolist():
            joining[start, end].append(road)
        return joining

    def roads_near(self, centre: int | tuple[float, float], radius: float) -> list[int]:
        """Return the roads with an end within `radius` of a node or a point.

        Distance is in a straight line (kilometres if geographic), or with no coordinates by road.
        """
        if self.coordinates:
            centre = self.coordinates[centre] if isinstance(centre, int) else centre
            distances = [dist(centre, point) for point in self.coordinates]
            if self.geographic:
                distances = great_circle(centre, self.coordinates).tolist()
        elif not isinstance(centre, int):
            raise InputError("the network has no coordinates, so give the centre as a node")
        else:
            graph = SparseGraph(len(self.node_ids), self.arcs, self.road_figures[2])
            distances = graph.around(centre).tolist()
        return [
            road
            for road, (start, end) in enumerate(self.road_ends)
            if min(distances[start], distances[end]) <= radius
        ]

    def task_at_node(self, task_id: str, node: int, demand: Load) -> Task:
        return Task(
            id=task_id,
            start=node,
            end=node,
            road=None,
            reversible=False,
            demand=demand,
            pickup=(0.0,) * len(demand),
            service_cost=0.0,
            service_time=0.0,
        )

    def task_on_road(self, task_id: str, road: int, demand: Load) -> Task:
        start, end = self.road_ends[road]
        return Task(
            id=task_id,
            start=start,
            end=end,
            road=road,
            reversible=start != end and not self.roads[road].oneway,
            demand=demand,
            pickup=(0.0,) * len(demand),
            service_cost=self.roads[road].cost,
            service_time=self.roads[road].time,
        )
