"""The optional part of an instance: windows, goods and vehicles. Plain instances have none."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np

from byway.support.arrays import Bools, Floats, Indices, Ints, checked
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


class Facilities(NamedTuple):
    """The tips and barns at which vehicles end their trips."""

    number: Ints  # (facilities,), as are the next six: from 1, as the rules' fields name it
    place: Ints
    cost: Floats
    service_time: Floats
    opens: Floats
    closes: Floats
    is_closed: Bools  # by an event, for nobody knows how long
    allowed: Bools  # (vehicles, facilities)


class Breaks(NamedTuple):
    """The vehicles' breaks by window, and what is known of the roads, between which breaks fall."""

    windows: Floats  # (vehicles, breaks, 3): opens, closes, duration; padded with endless times
    long_roads: Floats  # (profiles, roads, 4): the places that each leads from and to, cost, time
    longest_other: Floats  # (profiles,) the most time that any other road takes


class Speeds(NamedTuple):
    """The curves of speed by the time of day, and the roads of every leg, which they apply to.

    With no vertices in `next_arc`, every leg is taken as one road, on the first curve.
    """

    knots: Floats  # (knots, 2) a time, and a factor
    curves: Ints  # (curves, 3) FIRST_KNOT, LAST_KNOT, and whether factors go BY_ENTRY
    origin: Ints  # (places,) the vertex of the road graph at which a leg from there begins
    next_arc: Indices  # (profiles, places, vertices) on the way to that place; 0 once there
    arcs: Floats  # (profiles, arcs, 4) the HEAD vertex, CURVE, FREE_FLOW time, and if it IS_TURN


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
FIRST_KNOT, LAST_KNOT, BY_ENTRY = range(3)
HEAD, CURVE, FREE_FLOW, IS_TURN = range(4)
_CURVE = "rules.tasks.speed_curve"
_ARRAY_PARTS = (
    "travel",
    "work",
    "vehicles",
    "task_terms",
    "vehicle_terms",
    "facilities",
    "breaks",
    "speeds",
)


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
    facilities: Facilities | None = None
    breaks: Breaks | None = None
    speeds: Speeds | None = None

    def __post_init__(self) -> None:
        for name in _ARRAY_PARTS:
            if (part := getattr(self, name)) is not None:
                with located(name):
                    object.__setattr__(self, name, _as_arrays(part))
        if self.paths is not None:
            object.__setattr__(self, "paths", checked("paths", self.paths, np.float64))
        object.__setattr__(self, "vehicle_ids", tuple(map(str, self.vehicle_ids)))
        object.__setattr__(self, "features", frozenset(self.features))

    def check_fit(self, places: int, tasks: int, virtual_tasks: int) -> None:
        """Raise InputError for a wrong shape or index, since kernels do not check bounds."""
        count, vehicles = len(self.vehicle_ids), self.vehicles
        ranges: dict[str, float] = {
            "carrier": count,
            "goods_at": places,
            "virtual": virtual_tasks,
            "end": places,
        }
        ranges |= {"profile": len(self.travel.cost), "depot": places, "facilities.place": places}
        arrays = {}
        for name, array, shape in self._shapes(places, tasks):
            if array.shape != shape or not self.work.delivery.shape[-1]:
                raise InputError(f"{name}: has shape {array.shape}, not {shape}")
            arrays[name] = array
        if self.breaks:
            arrays["long roads"], ranges["long roads"] = self.breaks.long_roads[..., :2], places
        ranges[_CURVE] = len(self.speeds.curves) if self.speeds else 0
        for name, array, limit in _indices_of(self.speeds) if self.speeds else ():
            arrays[name], ranges[name] = array, limit
        for name, array in arrays.items():
            least = NO_INDEX if name in ("carrier", "goods_at", "virtual", "end", _CURVE) else 0
            is_too_high = name in ranges and array.size and array.max() >= ranges[name]
            if is_too_high or not (array.dtype == np.bool_ or array.min(initial=0) >= least):
                raise InputError(f"{name}: has a value out of range")
        for name in ("facilities", "breaks", "speeds"):
            if np.any(arrays.get(f"rules.vehicles.has_{name}", 0)) and not getattr(self, name):
                raise InputError(f"{name}: are missing, though a vehicle has them")
        if sorted(vehicles.virtual[vehicles.virtual >= 0]) != list(range(virtual_tasks)):
            raise InputError("virtual: each virtual task must have one vehicle")

    def _shapes(self, places: int, tasks: int) -> Iterator[tuple[str, Any, tuple[int, ...]]]:
        """Yield each array with its name, and the shape that it must have."""
        count, profiles = len(self.vehicle_ids), len(self.travel.cost)
        parts = self.work.delivery.shape[-1]
        matrix, service = (profiles, places, places), (profiles, tasks)
        yield from _paired(self.travel, matrix, matrix, service)
        yield from _paired(self.work, (tasks, parts), (tasks, parts), (tasks,))
        yield from _paired(self.vehicles, *[(count, parts)] * 3, (count,))
        if self.task_terms:
            yield from _paired(self.task_terms, (tasks,))
        if terms := self.vehicle_terms:
            yield from _paired(terms, *[(count, terms.band_tops.shape[-1])] * 2, (count,))
        if rules := self.rules:
            yield from ((f"rules.vehicles.{n}", v, (count,)) for n, v in rules.vehicles.items())
            yield from ((f"rules.tasks.{n}", v, (tasks,)) for n, v in rules.tasks.items())
        if sites := self.facilities:
            shapes = *[(sites.place.size,)] * (len(sites) - 1), (count, sites.place.size)
            yield from ((f"facilities.{n}", v, shape) for n, v, shape in _paired(sites, *shapes))
        if breaks := self.breaks:
            windows, roads = breaks.windows.shape[1:2], breaks.long_roads.shape[1:2]
            yield from _paired(breaks, (count, *windows, 3), (profiles, *roads, 4), (profiles,))
        if speeds := self.speeds:
            knots, curves = speeds.knots.shape[:1], speeds.curves.shape[:1]
            trees = profiles, places, (*speeds.next_arc.shape, 0)[min(speeds.next_arc.ndim, 2)]
            arcs = profiles, *speeds.arcs.shape[1:2], 4
            yield from _paired(speeds, (*knots, 2), (*curves, 3), (places,), trees, arcs)
        if self.paths is not None:
            yield "paths", self.paths, (*matrix, *self.paths.shape[3:4], 3)


def _indices_of(speeds: Speeds) -> Iterator[tuple[str, Any, float]]:
    """Yield each array of indices with its name and bound, once the knots are found sound."""
    if not (len(speeds.curves) and np.isfinite(speeds.knots).all() and speeds.knots[:, 1].all()):
        raise InputError("knots: each needs a finite time, and a factor above 0")
    vertices = speeds.next_arc.shape[2] or np.inf
    yield "curves' knots", speeds.curves[:, :BY_ENTRY], len(speeds.knots)
    yield "origin", speeds.origin, vertices
    yield "next_arc", speeds.next_arc, speeds.arcs.shape[1]
    yield "arcs' heads", speeds.arcs[..., HEAD], vertices
    yield "arcs' curves", speeds.arcs[..., CURVE], len(speeds.curves)


def _paired(part: Any, *shapes: tuple[int, ...]) -> Iterator[tuple[str, Any, tuple[int, ...]]]:
    """Return a part's names and arrays, with these shapes in order. The last holds for the rest."""
    return zip(part._fields, part, chain(shapes, repeat(shapes[-1])), strict=False)


def _as_arrays(part: Any) -> Any:
    dtypes = {Floats: np.float64, Ints: np.int64, Indices: np.uint32, Bools: np.bool_}
    kinds = type(part).__annotations__
    return type(part)(*(checked(n, v, dtypes[kinds[n]]) for n, v in part._asdict().items()))
