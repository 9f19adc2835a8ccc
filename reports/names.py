"""What to call roads and tasks in text: by their streets, since a map's ids are bare numbers."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from byway.events.trace import Record
from byway.reports.formatting import figure, moment, some_of, with_unit
from byway.sim.model import Model
from byway.sim.roads.network import Network

_NEAR = 4  # roads away
_UNNAMED = "an unnamed road"


@dataclass(frozen=True)
class Names:
    """The street of each road, and the name of each task. Whatever is missing goes by its id."""

    streets: Mapping[str, str | None] = field(default_factory=dict)
    tasks: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Model, trace: Sequence[Record] = ()) -> Self:
        """Return the names of a model's tasks, and of the roads and tasks in a day's events."""
        network = model.network
        sites = {name: (task.road, task.start) for name, task in model.tasks.items()}
        for added in (record for record in trace if record["type"] == "task_added"):
            road = network.road_index[added["road"]] if "road" in added else None
            sites[added["task"]] = road, network.node_index.get(added.get("node", ""), 0)
        tasks = {
            name: name_at_node(name, network.streets_at.get(node, ()))
            if road is None
            else name_on_road(name, network.road_ids[road], network.roads[road].name)
            for name, (road, node) in sites.items()
        }
        roads = {record["road"] for record in trace if "road" in record and "vehicle" not in record}
        streets = {road: network.street_of(road) for road in roads}
        near = {} if all(streets.values()) else nearest_streets(network)
        streets |= {r: f"{_UNNAMED} near {near[r]} ({r})" for r in roads & near.keys()}
        return cls(streets, tasks)

    def road(self, road: str) -> str:
        return name_on_road(road, road, self.streets.get(road))

    def task(self, task: str) -> str:
        return self.tasks.get(task, task)

    def of_tasks(self, tasks: Iterable[str], most: int = 3) -> str:
        return _some_named(map(self.task, tasks), most)

    def of_roads(self, roads: Iterable[str], most: int = 3) -> str:
        return _some_named(map(self.road, dict.fromkeys(roads)), most)


class Phrasing(NamedTuple):
    """The names and the units that a result's text uses."""

    names: Names = Names()
    cost: str | None = None
    time: str | None = None

    def price(self, cost: float) -> str:
        return with_unit(figure(cost), self.cost)

    def span(self, time: float) -> str:
        return with_unit(figure(time), self.time)

    def moment(self, time: float, clock: bool) -> str:
        return moment(time, clock) if clock else self.span(time)


def with_counts(names: Iterable[str]) -> list[str]:
    """Return each name once. Only the segments of a street share a name, and they are counted."""
    return [f"{name} ({n:,} segments)" if n > 1 else name for name, n in Counter(names).items()]


def _some_named(names: Iterable[str], most: int) -> str:
    """Return the first few names. Roads that have only a number are the first to be left out."""
    ranked = sorted(with_counts(names), key=lambda name: name.startswith(("road ", _UNNAMED)))
    return some_of(ranked, most)


def nearest_streets(network: Network) -> dict[str, str]:
    """Return a street that is a few junctions at most from each road that has only a number."""
    near = {node: streets[0] for node, streets in network.streets_at.items()}
    unnamed = {
        name: ends
        for name, road, ends in zip(network.road_ids, network.roads, network.road_ends, strict=True)
        if not road.name and name[0].isdigit()
    }
    found: dict[str, str] = {}
    for _ in range(_NEAR if near else 0):
        for name, ends in unnamed.items():
            if name not in found and (street := near.get(ends[0]) or near.get(ends[1])):
                found[name] = street
        near = {node: street for name, street in found.items() for node in unnamed[name]} | near
    return found


def is_named_for(task: str, road: str) -> bool:
    """Return whether a task's id is made from its road's, and so says nothing more."""
    return f"/{road}/" in f"/{task}/"


def name_on_road(task: str, road: str, street: str | None) -> str:
    if is_named_for(task, road):
        return street or (task if task[:1].isalpha() else f"road {task}")
    return f"{task} on {street}" if street else task


def name_at_node(name: str, streets: Sequence[str]) -> str:
    """Return a name with the street or the corner that it is at."""
    if not streets:
        return name
    return f"{name} {'at' if len(streets) > 1 else 'on'} {' / '.join(streets[:2])}"
