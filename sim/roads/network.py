"""The road network, as it is on an undisturbed day."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import dist

from byway.events.task import Task
from byway.sim.roads.geo import great_circle
from byway.sim.roads.sparse import SparseGraph


@dataclass(frozen=True, slots=True, kw_only=True)
class Road:
    id: str
    start: str
    end: str
    cost: float
    time: float
    length: float
    oneway: bool = False
    kind: str | None = None
    name: str | None = None  # of the street
    geometry: tuple[tuple[float, float], ...] = ()  # (x, y) from start to end, both included


class Network:
    """A directed multigraph. Nodes and roads are known by their positions in its tuples."""

    def __init__(
        self,
        roads: Iterable[Road],
        nodes: Iterable[str] = (),
        coordinates: Mapping[str, tuple[float, float]] | None = None,
        *,
        geographic: bool = False,
        credit: str | None = None,
    ) -> None:
        """`geographic` says that coordinates are (longitude, latitude)."""
        self.geographic = geographic
        self.credit = credit
        self.roads = tuple(roads)
        touched = (node for road in self.roads for node in (road.start, road.end))
        self.node_ids = tuple(dict.fromkeys((*nodes, *touched)))
        self.node_index = {node: index for index, node in enumerate(self.node_ids)}
        self.road_ids = tuple(road.id for road in self.roads)
        self.road_index = {road: index for index, road in enumerate(self.road_ids)}
        self.road_ends = tuple(
            (self.node_index[road.start], self.node_index[road.end]) for road in self.roads
        )
        self.coordinates = (
            tuple(coordinates[node] for node in self.node_ids) if coordinates else None
        )

    def arcs(self) -> list[tuple[int, int, int]]:
        """Every legal way to drive a road, as (from node, to node, road)."""
        forwards = [(start, end, road) for road, (start, end) in enumerate(self.road_ends)]
        return forwards + [
            (end, start, road) for start, end, road in forwards if not self.roads[road].oneway
        ]

    def roads_near(self, node: int, radius: float) -> list[int]:
        """Roads with an end within `radius`: in a straight line, or with no coordinates by road.

        On a geographic network the radius is in kilometres.
        """
        if self.coordinates and self.geographic:
            distances = great_circle(self.coordinates[node], self.coordinates).tolist()
        elif self.coordinates:
            distances = [dist(self.coordinates[node], point) for point in self.coordinates]
        else:
            lengths = [road.length for road in self.roads]
            graph = SparseGraph(len(self.node_ids), self.arcs(), lengths)
            distances = graph.around(node).tolist()
        return [
            road
            for road, (start, end) in enumerate(self.road_ends)
            if min(distances[start], distances[end]) <= radius
        ]

    def task_at_node(self, task_id: str, node: int, demand: float) -> Task:
        return Task(
            id=task_id,
            start=node,
            end=node,
            road=None,
            reversible=False,
            demand=demand,
            service_cost=0.0,
            service_time=0.0,
        )

    def task_on_road(self, task_id: str, road: int, demand: float) -> Task:
        start, end = self.road_ends[road]
        return Task(
            id=task_id,
            start=start,
            end=end,
            road=road,
            reversible=start != end and not self.roads[road].oneway,
            demand=demand,
            service_cost=self.roads[road].cost,
            service_time=self.roads[road].time,
        )
