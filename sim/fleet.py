"""The vehicles, as a scenario describes them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import ceil, inf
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
    per_unit: float = 0.0  # of demand served: what its depot's factory charges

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
        supply = self.per_unit * sum(task.demand) if self.per_unit else 0.0
        return cost + time * self.per_time + supply, time


class Band(NamedTuple):
    up_to: float
    rate: float  # for a unit of load over a unit of length


class Cabins(NamedTuple):
    """Boxes of one size, each holding one kind of goods. A trip takes any mix of kinds."""

    number: int
    size: float

    def needed(self, load: Load) -> list[int]:
        return [ceil(amount / self.size * (1 - 1e-12)) for amount in load]

    def fitted(self, load: Load) -> Load:
        """The room for each kind. Each spare cabin goes to the kind that has least room left."""
        taken = self.needed(load)
        for _ in range(self.number - sum(taken)):
            taken[min(range(len(load)), key=lambda kind: taken[kind] * self.size - load[kind])] += 1
        return tuple(cabins * self.size for cabins in taken)


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    id: str = field(compare=False)  # so vehicles that are alike are equal
    capacity: Load  # with cabins, the most of each kind if it takes no other
    depot: int
    start: int
    end: int | None  # with none, its day ends wherever its last task does
    profile: Profile = Profile()  # noqa: RUF009
    fixed_cost: float = 0.0
    shift: tuple[float, float] = (0.0, inf)
    max_trips: float = inf
    reload_time: float = 0.0
    load_rates: tuple[Band, ...] = ()
    cabins: Cabins | None = None
    tank: float = inf  # as a length, as is the reserve
    reserve: float = 0.0
    pinned: tuple[str, ...] = field(default=(), compare=False)  # "start" or "end", if its own

    @property
    def most_load(self) -> float:
        return self.capacity[0] if self.cabins else sum(self.capacity)

    def based_at(self, node: int) -> "Vehicle":
        return replace(self, depot=node, start=node, end=self.end if "end" in self.pinned else node)

    def load_cost_rate(self, load: Load) -> float:
        """What a load adds to the cost of a unit of length."""
        if not self.load_rates:
            return 0.0
        total = max(0.0, sum(load))
        bands = (band for band in self.load_rates if total <= band.up_to * (1 + 1e-9))
        return total * next(bands, self.load_rates[-1]).rate


Fleet = Mapping[str, Vehicle]
