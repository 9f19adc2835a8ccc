"""A scenario's fuzzy costs, times and demands, and the crisp values that they take."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from byway.events.streams import Stream
from byway.events.task import Task
from byway.events.types import DemandChanged
from byway.sim.published.fuzzy.numbers import FuzzyNumber
from byway.sim.roads.network import Road

FUZZY = "fuzzy"  # the hazard name under which these draws are shown


class FuzzyFactors(NamedTuple):
    """Fuzzy factors on the planned cost and time of a road or a service."""

    cost: FuzzyNumber | None = None
    time: FuzzyNumber | None = None

    def or_else(self, default: "FuzzyFactors") -> "FuzzyFactors":
        return FuzzyFactors(self.cost or default.cost, self.time or default.time)

    def at(self, cost_share: float, time_share: float | None) -> tuple[float, float]:
        """Return both factors at these shares of their cumulative membership; 1 for no share."""
        cost = self.cost.quantile(cost_share) if self.cost else 1.0
        return cost, self.time.quantile(time_share) if self.time and time_share is not None else 1.0


CRISP = FuzzyFactors()


@dataclass
class FuzzyFigures:
    """An `Uncertainty` of fuzzy numbers, keyed by road id or task id. It is false if empty."""

    roads: dict[str, FuzzyFactors] = field(default_factory=dict)
    road_default: FuzzyFactors = CRISP
    services: dict[str, FuzzyFactors] = field(default_factory=dict)
    demands: dict[str, tuple[FuzzyNumber, ...]] = field(default_factory=dict)  # by compartment

    def __bool__(self) -> bool:
        return bool(self.roads or any(self.road_default) or self.services or self.demands)

    def planned(self, task: Task, degree: float | None) -> Task:
        parts = self.demands.get(task.id, ())
        demand = tuple(part.mean if degree is None else part.at_degree(degree) for part in parts)
        return replace(task, demand=demand) if parts else task

    def realised(
        self, seed: int, road: Road | None, task: Task | None
    ) -> tuple[Road | None, Task | None]:
        """One draw a day for each road, and for each task at a node, sets both cost and time."""
        subject = f"road {road.id}" if road else f"task {task.id if task else ''}"
        share = Stream(f"{seed}\0{FUZZY}").uniform(subject)
        task = task and self.task_at(task, road, share, share)
        return road and self.road_at(road, share, share), task

    def realised_demands(self, seed: int, tasks: Iterable[Task]) -> Iterator[DemandChanged]:
        for name in (task.id for task in tasks if task.id in self.demands):
            stream, parts = Stream(f"{seed}\0{FUZZY}").branch(name), enumerate(self.demands[name])
            demand = tuple(round(part.quantile(stream.uniform(n)), 9) for n, part in parts)
            yield DemandChanged(at=0.0, task=name, demand=demand, notice="door", hazard=FUZZY)

    def road_at(self, road: Road, cost_share: float, time_share: float | None = None) -> Road:
        """Return the road with its figures at these shares of their cumulative membership."""
        cost, time = self._road_factors(road).at(cost_share, time_share)
        return replace(road, cost=road.cost * cost, time=road.time * time)

    def task_at(
        self, task: Task, road: Road | None, cost_share: float, time_share: float | None = None
    ) -> Task:
        """Return the task likewise. Without factors of its own, it varies as its road does."""
        factors = self.services.get(task.id, CRISP).or_else(self._road_factors(road))
        if not any(factors):
            return task
        cost, time = factors.at(cost_share, time_share)
        return replace(
            task, service_cost=task.service_cost * cost, service_time=task.service_time * time
        )

    def _road_factors(self, road: Road | None) -> FuzzyFactors:
        return self.roads.get(road.id, CRISP).or_else(self.road_default) if road else CRISP
