"""The vehicles, as a scenario describes them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal, NamedTuple, TypeVar

from byway.events.task import Load, Task
from byway.sim.facilities import Facility
from byway.sim.roads.network import Road
from byway.sim.roads.restrictions import Size, TurnPrice
from byway.solvers.rules.records import FLEET_KEYS
from byway.support.arrays import Floats

Cargo = Literal["collect", "bulk", "parcels"]
Amount = TypeVar("Amount", float, Floats)


class Profile(NamedTuple):
    """A vehicle's speed, prices and size, which turn a road's own figures into that vehicle's."""

    speed: float = 1.0  # as a multiple of the roads' own
    per_length: float | None = None  # with none, a road costs what it says
    per_time: float = 0.0
    per_unit: float = 0.0  # of demand served: what its depot's factory charges
    size: Size = Size()

    def priced(self, cost: Amount, time: Amount, length: Amount) -> tuple[Amount, Amount]:
        """Return the cost and time of driving, for one road or for arrays of them."""
        time = time / self.speed
        base = cost if self.per_length is None else length * self.per_length
        return base + time * self.per_time if self.per_time else base, time

    def driving(self, road: Road) -> tuple[float, float]:
        return self.priced(road.cost, road.time, road.length)

    def turning(self, price: TurnPrice) -> tuple[float, float]:
        return price.cost + price.time * self.per_time, price.time

    def serving(self, task: Task, road: Road | None) -> tuple[float, float]:
        """Return a service's cost and time. Its cost over driving the road is kept at any price."""
        cost, time = task.service_cost, task.service_time
        if road is not None:
            time /= self.speed
            if self.per_length is not None:
                cost = max(0.0, cost - road.cost + road.length * self.per_length)
        supply = self.per_unit * sum(task.demand) if self.per_unit else 0.0
        return cost + time * self.per_time + supply, time


class Band(NamedTuple):
    """The rate for loads up to some amount."""

    up_to: float
    rate: float  # for a unit of load over a unit of length


class Cabins(NamedTuple):
    """Boxes of one size, each holding one kind of goods. A trip takes any mix of kinds."""

    number: int
    size: float


class Break(NamedTuple):
    """A break that starts within a window."""

    opens: float
    closes: float
    duration: float


class Rest(NamedTuple):
    """A break that comes before the driving since the last one passes a limit."""

    after_driving: float
    duration: float


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A vehicle's fixed figures. Its depot, start and end are nodes."""

    id: str = field(compare=False)  # so vehicles that are alike are equal
    capacity: Load  # with cabins, the most of each kind if it takes no other
    depot: int
    start: int
    end: int | None  # with none, its day ends wherever its last task does
    profile: Profile = Profile()  # noqa: RUF009
    fixed_cost: float = 0.0
    shift: tuple[float, float] = (0.0, inf)
    reload_time: float = 0.0
    load_rates: tuple[Band, ...] = ()
    cabins: Cabins | None = None
    facilities: tuple[Facility, ...] = ()  # with none, its trips end at its depot
    breaks: tuple[Break, ...] = ()  # in order
    rest: Rest | None = None
    rules: Mapping[str, float] = field(default_factory=dict, hash=False)  # by key of [[fleet]]
    pinned: tuple[str, ...] = field(default=(), compare=False)  # "start" or "end", if its own

    @property
    def max_trips(self) -> float:
        return self.rules.get("max_trips", inf)

    @property
    def tank(self) -> float:
        return self.rules.get("fuel_range", inf)

    @property
    def reserve(self) -> float:
        return self.rules.get("fuel_reserve", 0.0)

    @property
    def has_breaks(self) -> bool:
        return bool(self.breaks or self.rest)

    @property
    def most_load(self) -> float:
        return self.capacity[0] if self.cabins else sum(self.capacity)

    def based_at(self, node: int) -> "Vehicle":
        return replace(self, depot=node, start=node, end=self.end if "end" in self.pinned else node)

    def rule_fields(self) -> dict[str, float]:
        """Return the fields that it sets in its record under the rules."""
        return {
            "depot": self.depot,
            "reload_time": self.reload_time,
            "fixed_cost": self.fixed_cost,
            "waiting_price": self.profile.per_time,
            "shift_end": self.shift[1],
            **dict(zip(("cabins", "cabin_size"), self.cabins or (0, 0.0), strict=True)),
            "has_facilities": bool(self.facilities),
            "has_breaks": self.has_breaks,
            "stopped_at": self.shift[0],
            **dict(zip(("rest_after", "rest_time"), self.rest or (inf, 0.0), strict=True)),
            **{name: self.rules[key] for name, key in FLEET_KEYS.items() if key in self.rules},
        }


Fleet = Mapping[str, Vehicle]
