"""A network with its tasks and fleet, and the names by which a scenario may refer to them."""

from collections.abc import Sequence

from byway.events.task import Task
from byway.sim.model import Fleet, GivenStop
from byway.sim.roads.network import Network
from byway.support.errors import InputError, located, unknown


class Setting:
    """Every look-up raises an InputError that offers the nearest name."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.fleet: Fleet | None = None
        self.tasks: dict[str, Task] = {}  # those known in the morning
        self.road_names = dict(network.road_index)
        # Tasks added during the day are named too. A benchmark's names carry a direction.
        self.task_names: dict[str, GivenStop] = {}

    def add_task(self, task: Task) -> None:
        self.name_task(task)
        self.tasks[task.id] = task

    def name_task(self, task: Task) -> None:
        if task.id in self.task_names:
            raise InputError(f"duplicate task id {task.id!r}")
        self.task_names[task.id] = GivenStop(task.id, None)

    def node(self, name: str) -> int:
        if name not in self.network.node_index:
            raise unknown("node", name, self.network.node_ids)
        return self.network.node_index[name]

    def road(self, name: str) -> int:
        if name not in self.road_names:
            raise unknown("road", name, self.road_names)
        return self.road_names[name]

    def stop(self, name: str) -> GivenStop:
        if name not in self.task_names:
            raise unknown("task", name, self.task_names)
        return self.task_names[name]

    def morning_stop(self, name: str) -> GivenStop:
        stop = self.stop(name)
        if stop.task not in self.tasks:
            raise InputError(f"task {name!r} is not known in the morning; an event adds it")
        return stop

    def vehicle(self, name: str) -> str:
        vehicles = self.fleet.vehicles if self.fleet else ()
        if name not in vehicles:
            raise unknown("vehicle", name, vehicles)
        return name

    def roads(self, names: Sequence[str] | None, kinds: Sequence[str] | None) -> list[int]:
        """The roads with these names, or of these kinds; with neither, every road."""
        roads = self.network.roads
        if names:
            with located("road"):
                return list(dict.fromkeys(map(self.road, names)))
        known = dict.fromkeys(road.kind for road in roads if road.kind) if kinds else {}
        for kind in kinds or ():
            if kind not in known:
                with located("kind"):
                    raise unknown("kind of road", kind, known)
        return [index for index, road in enumerate(roads) if not kinds or road.kind in kinds]


def vehicle_names(count: int) -> tuple[str, ...]:
    return tuple(f"v{number}" for number in range(1, count + 1))
