"""The map that is stored with a result, so that its report needs neither scenario nor map file."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, model_validator

from byway.events.trace import Record
from byway.reports.names import Names, name_at_node, name_on_road
from byway.reports.result import Json
from byway.sim.roads.geo import Point


class MapRoad(NamedTuple):
    """A road's end nodes, street name and shape."""

    start: str
    end: str
    street: str | None
    bends: list[Point]  # between its ends


class Site(NamedTuple):
    """The node or the road at which a task or an event is. The other field is None."""

    node: str | None
    road: str | None

    @classmethod
    def of(cls, record: Record) -> Self:
        return cls(record.get("node"), record.get("road"))


class MapData(BaseModel):
    """The nodes, roads, tasks and depots that a report draws; `atlas` in report.json."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, title="atlas")

    # Longitude and latitude; the scenario's own x and y; or a computed layout.
    coordinates: Literal["geographic", "planar", "schematic"]
    credit: str | None = None
    nodes: dict[str, Point]
    roads: dict[str, MapRoad]  # on a point network, only those that the report mentions
    direct: bool = False
    tasks: dict[str, Site] = {}  # those known at the start of the day
    depots: list[str] = []
    facilities: dict[str, str] = {}  # the node of each
    starts: dict[str, str] = {}  # each vehicle's start node
    tows: list[list[str]] = []  # the roads of each tow, which a trace does not list

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        ends = (end for road in self.roads.values() for end in (road.start, road.end))
        sites = self.tasks.values()
        nodes = {*ends, *self.depots, *self.starts.values(), *(s.node for s in sites if not s.road)}
        nodes |= set(self.facilities.values())
        roads = {site.road for site in sites if site.road}
        if missing := (nodes - self.nodes.keys()) | (roads - self.roads.keys()):
            raise ValueError(f"{min(map(str, missing))!r} is not on the map")
        return self

    @classmethod
    def of(cls, page_data: Json) -> Self:
        return cls.model_validate(page_data["atlas"])

    def sites(self, trace: Sequence[Record]) -> dict[str, Site]:
        """Return the site of every task, including those added during the day."""
        return self.tasks | {r["task"]: Site.of(r) for r in trace if r["type"] == "task_added"}

    def names(self, trace: Sequence[Record] = ()) -> Names:
        meeting: dict[str | None, dict[str, None]] = defaultdict(dict)
        for road in () if self.direct else self.roads.values():
            for node in (road.start, road.end) if road.street else ():
                meeting[node][str(road.street)] = None
        tasks = {
            task: name_at_node(task, list(meeting[node]))
            if road is None
            else name_on_road(task, road, self.street(road))
            for task, (node, road) in self.sites(trace).items()
        }
        return Names({name: road.street for name, road in self.roads.items()}, tasks)

    def street(self, road: str | None) -> str | None:
        return self.roads[road].street if road in self.roads else None

    def shape(self, site: Site) -> list[Point]:
        """Return a node's one point, or a road's polyline."""
        if site.road is None:
            return [self.nodes[str(site.node)]]
        road = self.roads[site.road]
        return [self.nodes[road.start], *road.bends, self.nodes[road.end]]

    def polyline(self, start: str, end: str, roads: Sequence[str]) -> list[Point]:
        """Return the points along `roads`, going straight where the map lacks them."""
        points, here = [self.nodes[start]], start
        for name in roads:
            if road := self.roads.get(name):
                line = self.shape(Site(None, name))
                points += line[1:] if road.start == here else line[-2::-1]
                here = road.end if road.start == here else road.start
        return points if here == end else [*points, self.nodes[end]]

    def roads_of_moves(self, moves: Sequence[Record]) -> list[list[str]]:
        """Return the roads of each move. `moves` must be all of a day's, in trace order."""
        tows = iter(self.tows)
        return [
            next(tows, []) if move["type"] == "tow" else [move["road"]] if "road" in move else []
            for move in moves
        ]
