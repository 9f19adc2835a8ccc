"""The map that is stored with a result, so that its report needs neither scenario nor map file."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, model_validator

from byway.events.trace import Record
from byway.sim.roads.geo import Point


class MapRoad(NamedTuple):
    start: str
    end: str
    street: str | None
    bends: list[Point]  # between its ends


class Site(NamedTuple):
    """Where a task or an event is: one of the two."""

    node: str | None
    road: str | None


class MapData(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    # Longitude and latitude; the scenario's own x and y; or a layout made for want of either.
    coordinates: Literal["geographic", "planar", "schematic"]
    credit: str | None = None
    nodes: dict[str, Point]
    roads: dict[str, MapRoad]  # where vehicles go directly, only those that something is said of
    direct: bool = False
    tasks: dict[str, Site] = {}  # those known in the morning
    depots: list[str] = []
    starts: dict[str, str] = {}  # each vehicle's node at dawn
    tows: list[list[str]] = []  # the roads of each tow, which a trace does not list

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        ends = (end for road in self.roads.values() for end in (road.start, road.end))
        sites = self.tasks.values()
        nodes = {*ends, *self.depots, *self.starts.values(), *(s.node for s in sites if not s.road)}
        roads = {site.road for site in sites if site.road}
        if missing := (nodes - self.nodes.keys()) | (roads - self.roads.keys()):
            raise ValueError(f"{min(map(str, missing))!r} is not on the map")
        return self

    def site_of(self, record: Record) -> Site:
        """For a record that has a `node` or a `road`."""
        return Site(record.get("node"), record.get("road"))

    def sites(self, trace: Sequence[Record]) -> dict[str, Site]:
        """Of every task that a day has."""
        added = {r["task"]: self.site_of(r) for r in trace if r["type"] == "task_added"}
        return {**self.tasks, **added}

    def street(self, road: str | None) -> str | None:
        return self.roads[road].street if road in self.roads else None

    def shape(self, site: Site) -> list[Point]:
        """A node's one point, or a road's line."""
        if site.road is None:
            return [self.nodes[str(site.node)]]
        road = self.roads[site.road]
        return [self.nodes[road.start], *road.bends, self.nodes[road.end]]

    def course(self, start: str, end: str, roads: Sequence[str]) -> list[Point]:
        """The line driven along `roads`; straight where the map has none of them."""
        points, here = [self.nodes[start]], start
        for name in roads:
            if road := self.roads.get(name):
                line = self.shape(Site(None, name))
                points += line[1:] if road.start == here else line[-2::-1]
                here = road.end if road.start == here else road.start
        return points if here == end else [*points, self.nodes[end]]

    def roads_of_moves(self, moves: Sequence[Record]) -> list[list[str]]:
        """For all of a day's moves, in the order of its trace."""
        tows = iter(self.tows)
        return [
            next(tows, []) if move["type"] == "tow" else [move["road"]] if "road" in move else []
            for move in moves
        ]
