"""A network with its tasks and fleet, and the names by which a scenario may refer to them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import Path

from byway.events.task import Load, Task
from byway.scenarios.geography.degrees import check_degrees
from byway.scenarios.geography.naming import line_of
from byway.scenarios.geography.snapping import MovedPlace
from byway.scenarios.schema.world import AreaTable, PlaceTable, PointTable, RoadsTable
from byway.sim.depots import Depot
from byway.sim.facilities import Facility
from byway.sim.fleet import Vehicle
from byway.sim.model import GivenStop
from byway.sim.published.fuzzy.figures import FuzzyFigures
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network
from byway.sim.roads.restrictions import UTurns
from byway.support.errors import InputError, located, unknown
from byway.support.limits import MOST_TASKS, check_tally


class NameResolver:
    """A model under construction, by name. A failed look-up's InputError offers the nearest."""

    def __init__(self, network: Network, *, is_map: bool = False) -> None:
        self.network = network
        self.is_map = is_map
        self.usual_u_turns: UTurns = "junctions" if is_map else "anywhere"
        self.companion_files: list[Path] = []  # that the network's file names, and were read
        self.fleet: dict[str, Vehicle] = {}
        self.depots: dict[str, Depot] = {}
        self.facilities: dict[str, Facility] = {}
        self.tasks: dict[str, Task] = {}  # those known at the start
        # Further names: a benchmark's reversed ones, and those of roads since split at stops.
        self.road_aliases: dict[str, Sequence[int]] = {}
        self.fuzzy = FuzzyFigures()
        self.use_split(network)
        self.nodes_at: dict[Point, int] = {}
        self.moved: list[MovedPlace] = []  # the points that were far from a road
        # Tasks added during the day are named too. A benchmark's names carry a direction.
        self.task_names: dict[str, GivenStop] = {}
        self._named_tasks = 0

    def use_split(self, network: Network) -> None:
        """Take a network with more roads split, whose old ids go on naming their parts."""
        self.network = network
        vars(self).pop("_lines", None)
        for road, parts in network.parts.items():
            self.road_aliases.pop(road, None)  # a whole road must follow its parts
            self.road_aliases[road] = [network.road_index[part] for part in parts]
            if factors := self.fuzzy.roads.get(road):
                self.fuzzy.roads |= dict.fromkeys(parts, factors)

    def add_vehicles(self, vehicles: int, like: Vehicle, stem: str | None = None) -> None:
        for number in range(1, vehicles + 1):
            if stem is None:
                name = f"v{len(self.fleet) + 1}"
            else:
                name = f"{stem}/{number}" if vehicles > 1 else stem
            if name in self.fleet:
                raise InputError(f"duplicate vehicle id {name!r}")
            self.fleet[name] = replace(like, id=name)

    @property
    def first_vehicle(self) -> Vehicle | None:
        return next(iter(self.fleet.values()), None)

    def add_task(self, task: Task) -> None:
        self.name_task(task)
        self.tasks[task.id] = task

    def name_task(self, task: Task) -> None:
        if task.id in self.task_names:
            raise InputError(f"duplicate task id {task.id!r}")
        self._named_tasks += 1
        check_tally(self._named_tasks, MOST_TASKS, "tasks")
        self.task_names[task.id] = GivenStop(task.id, None)

    def load(self, amounts: Sequence[float] | None, key: str) -> Load:
        """Return an amount for each compartment. None, or a single 0, is an empty load."""
        parts = len(next(iter(self.fleet.values())).capacity)
        if amounts is None or list(amounts) == [0]:
            return (0.0,) * parts
        if len(amounts) != parts:
            raise InputError(
                f"{key}: needs one amount for each compartment, and vehicles have {parts}"
            )
        return tuple(amounts)

    def node(self, name: str) -> int:
        if name not in self.network.node_index:
            raise unknown("node", name, self.network.node_ids)
        return self.network.node_index[name]

    def place(self, table: PlaceTable) -> int:
        if table.node in self.depots:
            return self.depots[table.node or ""].node
        return self.nodes_at[table.point] if table.point else self.node(table.node or "")

    def centre(self, table: PlaceTable) -> int | Point:
        """Return the centre of an area: a node, or a point that need not be on a road."""
        return self.point(table) if table.point else self.node(table.node or "")

    def point(self, table: PointTable) -> Point:
        if table.point is None or self.network.coordinates is None:
            raise InputError("the network has no coordinates, so give places as nodes or roads")
        if table.lat is not None and not self.network.geographic:
            raise InputError("this network's places are x and y")
        if table.lat is None and self.network.geographic:
            check_degrees(table.point, self.network.coordinates[0])
        return table.point

    def stop(self, name: str) -> GivenStop:
        if name not in self.task_names:
            raise self._unknown_task(name)
        return self.task_names[name]

    def _unknown_task(self, name: str) -> InputError:
        """Return the error, with the reason where a map's rules may have taken the task away."""
        roads = [self.network.road_ids[road] for road in self.parts_of(name)] if self.is_map else []
        if not roads:
            return unknown("task", name, self.task_names)
        if tasks := [road for road in roads if road in self.task_names]:
            reason = f"that road's tasks are {', '.join(map(repr, tasks[:5]))}"
        else:
            reason = "it is a road, which no task picks or `only_reachable` leaves out"
        if self.network.turn_rules.turns or self.network.turn_rules.barriers:
            reason += (
                "; barriers and turn restrictions split roads and cut them off, "
                "unless `network.restrictions = false`"
            )
        return InputError(f"unknown task {name!r}: {reason}")

    def initial_stop(self, name: str) -> GivenStop:
        stop = self.stop(name)
        if stop.task not in self.tasks:
            raise InputError(f"task {name!r} is not known in the morning; an event adds it")
        return stop

    def vehicle(self, name: str) -> str:
        if name not in self.fleet:
            raise unknown("vehicle", name, self.fleet)
        return name

    def facility(self, name: str) -> Facility:
        if name not in self.facilities:
            raise unknown("facility", name, self.facilities)
        return self.facilities[name]

    def roads(self, table: RoadsTable) -> Sequence[int]:
        """Return the roads that meet all of the table's conditions; with none, every road."""
        picks = []
        for key, find in (
            ("road", self.named_roads),
            ("street", self._street),
            ("kind", self._kind),
        ):
            if names := getattr(table, key):
                with located(key):
                    picks.append(dict.fromkeys(road for name in names for road in find(name)))
        if isinstance(table, AreaTable) and table.around:
            with located("around"):
                near = self.network.roads_near(self.centre(table.around), table.radius or 0.0)
            picks.append(dict.fromkeys(near))
        # What happens to a road happens to its faster copy, so that is picked only by its id.
        own = range(len(self.network.roads) - len(self.network.faster_copies) * (not table.road))
        if not picks:
            return own
        if roads := [road for road in picks[0] if all(road in pick for pick in (*picks, own))]:
            return roads
        raise InputError("no road meets all of these conditions")

    def parts_of(self, name: str) -> Sequence[int]:
        """Return the roads that an id names, if any. A map's line may be cut, and merged."""
        if name in self.network.road_index:
            return [self.network.road_index[name]]
        if name in self.road_aliases or not self.is_map:
            return self.road_aliases.get(name, ())
        return self._lines.get(name, ())

    @cached_property
    def _lines(self) -> dict[str, list[int]]:
        """The roads that hold some of each of a map's lines, in order along it."""
        network = self.network
        cuts: dict[str, list[int]] = defaultdict(list)
        for index, road in enumerate(network.roads):
            if index not in network.copied_roads:
                for cut in dict(road.merged) or (road.id,):
                    cuts[cut].append(index)
        cuts |= {road: list(parts) for road, parts in self.road_aliases.items()}
        lines: dict[str, dict[int, None]] = defaultdict(dict)
        for cut in sorted(cuts, key=lambda cut: (len(cut), cut)):
            lines[line_of(cut)] |= dict.fromkeys(cuts[cut])
        return {line: list(roads) for line, roads in lines.items()} | cuts

    def named_roads(self, name: str) -> Sequence[int]:
        if roads := self.parts_of(name):
            return roads
        raise unknown("road", name, chain(self.road_aliases, self.network.road_ids))

    def _street(self, name: str) -> list[int]:
        if name.casefold() not in self._streets:
            raise unknown("street", name, filter(None, (road.name for road in self.network.roads)))
        return self._streets[name.casefold()]

    def _kind(self, kind: str) -> list[int]:
        if roads := [index for index, road in enumerate(self.network.roads) if road.kind == kind]:
            return roads
        raise unknown("kind of road", kind, filter(None, (r.kind for r in self.network.roads)), 30)

    @cached_property
    def _streets(self) -> dict[str, list[int]]:
        streets = defaultdict(list)
        for index, road in enumerate(self.network.roads):
            for name in filter(None, (road.name, *road.other_names)):
                streets[name.casefold()].append(index)
        return dict(streets)
