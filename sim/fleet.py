"""The vehicles, as a scenario describes them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple, TypeVar

from byway.events.task import Load, Task
from byway.sim.roads.network import Road
from byway.support.arrays import Floats

Amount = TypeVar("Amount", float, Floats)


class Profile(NamedTuple):
    """A vehicle's speed and prices, which turn a road's own figures into that vehicle's."""

    speed: float = 1.0  # as a multiple of the roads' own
    per_length: float | None = None  # with none, a road costs what it says
    per_time: float = 0.0

    def priced(self, cost: Amount, time: Amount, length: Amount) -> tuple[Amount, Amount]:
        """The cost and time of driving."""
        time = time / self.speed
        base = cost if self.per_length is None else length * self.per_length
        return base + time * self.per_time if self.per_time else base, time

    def driving(self, road: Road) -> tuple[float, float]:
        return self.priced(road.cost, road.time, road.length)

    def serving(self, task: Task, road: Road | None) -> tuple[float, float]:
        """What serving a road costs over driving it is kept, whatever the price of driving."""
        cost, time = task.service_cost, task.service_time
        if road is not None:
            time /= self.speed
            if self.per_length is not None:
                cost = max(0.0, cost - road.cost + road.length * self.per_length)
        return cost + time * self.per_time, time


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    id: str = field(compare=False)  # so vehicles that are alike are equal
    capacity: Load
    depot: int
    start: int
    end: int | None  # with none, its day ends wherever its last task does
    profile: Profile = Profile()  # noqa: RUF009
    fixed_cost: float = 0.0
    shift: tuple[float, float] = (0.0, inf)
    max_trips: float = inf
    reload_time: float = 0.0


Fleet = Mapping[str, Vehicle]
