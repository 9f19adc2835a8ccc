"""The optional part of an instance: windows, goods and vehicles. Plain instances have none."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from byway.support.arrays import Bools, Floats, Ints, checked
from byway.support.errors import InputError, located

NO_INDEX = -1  # no vehicle, task or place

MOVE_PRICE = "move_price"


class Travel(NamedTuple):
    """Costs and times for each profile of speed and prices. Infinity is a missing road."""

    cost: Floats  # (profiles, places, places)
    time: Floats
    service_cost: Floats  # (profiles, tasks)
    service_time: Floats


class Work(NamedTuple):
    """The goods and the time window of each task."""

    delivery: Floats  # (tasks, compartments), brought from the depot
    pickup: Floats  # (tasks, compartments), taken away
    opens: Floats  # (tasks,), as are the rest: the window for the start of service
    closes: Floats
    early_price: Floats  # for each unit of time; infinite if the vehicle has to wait
    late_price: Floats  # infinite if the window is hard
    not_before: Floats  # these two hold whatever the price
    not_after: Floats
    carrier: Ints  # the vehicle that has the goods aboard, and so alone can serve it
    goods_at: Ints  # the depot where the goods are, if not at every one
    ready: Floats  # when the goods are there


class Vehicles(NamedTuple):
    """The limits of each vehicle, and its state when it is next free."""

    capacity: Floats  # (vehicles, compartments); of cabins, as fitted for the trip under way
    load: Floats  # (vehicles, compartments), on the trip under way
    stock: Floats  # (vehicles, compartments), the part of the load that any task can be given
    profile: Ints  # (vehicles,), as are the rest
    virtual: Ints  # its virtual task, if it is under way
    depot: Ints
    end: Ints  # where its day ends, unless that is wherever its last task does
    free_at: Floats
    shift_end: Floats
    trips_left: Floats
    counted: Bools  # whether the trip under way is already out of `trips_left`
    reload_time: Floats
    used: Bools  # if not, it stays where it is unless it gets work
    fixed_cost: Floats  # paid if it is not yet used, and gets work
    waiting_price: Floats


class TaskTerms(NamedTuple):
    """The figures of each task for load rates, satisfaction and fuel."""

    length: Floats  # (tasks,), as are the rest: of the road that is served
    refusal: Floats  # the chance that its goods stay aboard
    happy_until: Floats  # satisfaction falls between these two times
    unhappy_from: Floats
    unhappy_price: Floats  # of losing all of it: weighed in planning, but never paid
    refuels: Bools


class VehicleTerms(NamedTuple):
    """The figures of each vehicle for load rates, cabins and fuel."""

    band_tops: Floats  # (vehicles, bands), the most load that each band holds
    band_rates: Floats  # (vehicles, bands), for a unit of load over a unit of length
    leaves_full: Bools  # (vehicles,), as are the rest: whether its cargo is bulk
    cabins: Floats  # how many it takes; 0 if its compartments are fixed
    cabin_size: Floats
    fuel: Floats  # as a length, as are the two below
    tank: Floats
    reserve: Floats


@dataclass(frozen=True, eq=False)
class RuleFields:
    """The columns of any other rules in use, under the names that `solvers/rules/` declares."""

    vehicles: Mapping[str, Floats]  # each (vehicles,)
    tasks: Mapping[str, Floats]  # each (tasks,)

    def __post_init__(self) -> None:
        for part in ("vehicles", "tasks"):
            given = getattr(self, part).items()
            object.__setattr__(self, part, {n: checked(n, v, np.float64) for n, v in given})


COST, TIME, LENGTH = range(3)


@dataclass(frozen=True, eq=False)
class Details:
    """The vehicles and rules. With these, a plan names each trip's vehicle, and may omit tasks."""

    travel: Travel
    work: Work
    vehicles: Vehicles
    vehicle_ids: tuple[str, ...]
    features: frozenset[str]
    # These two come with load rates, cabins, satisfaction or fuel.
    task_terms: TaskTerms | None = None
    vehicle_terms: VehicleTerms | None = None
    # With load rates or fuel: the COST, TIME and LENGTH of each path that some load makes cheapest.
    paths: Floats | None = None  # (profiles, places, places, choices, 3)
    rules: RuleFields | None = None

    def __post_init__(self) -> None:
        for name in ("travel", "work", "vehicles", "task_terms", "vehicle_terms"):
            if (part := getattr(self, name)) is not None:
                with located(name):
                    object.__setattr__(self, name, _as_arrays(part))
        if self.paths is not None:
            object.__setattr__(self, "paths", checked("paths", self.paths, np.float64))
        object.__setattr__(self, "vehicle_ids", tuple(map(str, self.vehicle_ids)))
        object.__setattr__(self, "features", frozenset(self.features))

    def check_fit(self, places: int, tasks: int, virtual_tasks: int) -> None:
        """Raise InputError for a wrong shape or index, since kernels do not check bounds."""
        travel, work, vehicles = self.travel, self.work, self.vehicles
        count, profiles, parts = len(self.vehicle_ids), len(travel.cost), work.delivery.shape[-1]
        shapes = [
            *[(profiles, places, places)] * 2,
            *[(profiles, tasks)] * 2,
            *[(tasks, parts)] * 2,
            *[(tasks,)] * (len(work) - 2),
            *[(count, parts)] * 3,
            *[(count,)] * (len(vehicles) - 3),
        ]
        arrays = {**travel._asdict(), **work._asdict(), **vehicles._asdict()}
        if self.task_terms:
            arrays |= self.task_terms._asdict()
            shapes += [(tasks,)] * len(self.task_terms)
        if terms := self.vehicle_terms:
            arrays |= terms._asdict()
            shapes += [*[(count, terms.band_tops.shape[-1])] * 2, *[(count,)] * (len(terms) - 2)]
        if rules := self.rules:
            arrays |= {f"rules.vehicles.{name}": v for name, v in rules.vehicles.items()}
            arrays |= {f"rules.tasks.{name}": column for name, column in rules.tasks.items()}
            shapes += [(count,)] * len(rules.vehicles) + [(tasks,)] * len(rules.tasks)
        if self.paths is not None:
            arrays["paths"] = self.paths
            shapes.append((profiles, places, places, *self.paths.shape[3:4], 3))
        for (name, array), shape in zip(arrays.items(), shapes, strict=True):
            if array.shape != shape or not parts:
                raise InputError(f"{name}: has shape {array.shape}, not {shape}")
        ranges = {"carrier": count, "goods_at": places, "virtual": virtual_tasks, "end": places}
        ranges |= {"profile": profiles, "depot": places}
        for name, array in arrays.items():
            least = NO_INDEX if name in ("carrier", "goods_at", "virtual", "end") else 0
            is_too_high = name in ranges and array.max(initial=-1) >= ranges[name]
            if is_too_high or not (array.dtype == np.bool_ or array.min(initial=0) >= least):
                raise InputError(f"{name}: has a value out of range")
        if sorted(vehicles.virtual[vehicles.virtual >= 0]) != list(range(virtual_tasks)):
            raise InputError("virtual: each virtual task must have one vehicle")


def _as_arrays(part: Any) -> Any:
    dtypes = {Floats: np.float64, Ints: np.int64, Bools: np.bool_}
    kinds = type(part).__annotations__
    return type(part)(*(checked(n, v, dtypes[kinds[n]]) for n, v in part._asdict().items()))
