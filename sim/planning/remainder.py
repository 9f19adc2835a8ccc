"""The rest of the day as a static instance, and the way from its plans back to vehicles.

Nagy, Werner-Stark and Dulai, "An Artificial Bee Colony Algorithm for Static and Dynamic
Capacitated Arc Routing Problems", section 3.2.
"""

import numpy as np

from byway.events.task import Task
from byway.sim.planning.schedule import Schedule, Stop, Trip, fill_trips
from byway.sim.planning.snapshot import Snapshot
from byway.solvers.evaluate import evaluate, measure
from byway.solvers.instance import NOBODY, Instance, MovePrice, Timing, load_limit
from byway.solvers.plan import Plan, Route, Visit
from byway.solvers.sharing import share_routes
from byway.support.arrays import Floats


class Remainder:
    """Covers the servable tasks, and the vehicles that can get to the depot."""

    def __init__(self, snapshot: Snapshot, move_price: float = 0.0) -> None:
        self.snapshot = snapshot
        self._vehicles = list(snapshot.connected)
        self._out = [vehicle for vehicle in self._vehicles if snapshot.is_out(vehicle)]
        self._virtual_task = {vehicle: task for task, vehicle in enumerate(self._out)}
        real = [task for name, task in snapshot.tasks.items() if name not in snapshot.obstacles]
        self._index = {task.id: index for index, task in enumerate(real, len(self._out))}
        number: dict[str | None, int] = {name: n for n, name in enumerate(self._vehicles)}
        holders = (*self._out, *(snapshot.holders.get(task.id) for task in real))
        self._holder = np.array([number.get(name, NOBODY) for name in holders], dtype=np.int64)
        self.instance = self._build([*map(self._stand_in, self._out), *real], move_price)

    def to_plan(self, schedule: Schedule) -> Plan:
        """What drivers holding `schedule` would do: skip the unservable, and unload when full."""
        snapshot = self.snapshot
        routes: list[list[Visit]] = []
        for vehicle, trips in (*schedule.trips.items(), (None, schedule.waiting)):
            for number, trip in enumerate(trips):
                virtual = self._virtual_task.get(vehicle) if vehicle and not number else None
                load = 0.0 if virtual is None else self.instance.demand[virtual]
                stops = filter(snapshot.is_servable, trip)
                pieces = fill_trips(stops, snapshot.tasks, snapshot.fleet.capacity, load)
                routes += [[Visit(self._index[t], way) for t, way in piece] for piece in pieces]
                if virtual is not None:
                    routes[-len(pieces)].insert(0, Visit(virtual))
        return Plan(routes)

    def to_schedule(self, plan: Plan) -> Schedule:
        """Share a plan's routes among the vehicles, so that the day ends early."""
        snapshot = self.snapshot
        free_at = [position.time for position in snapshot.connected.values()]
        shares = share_routes(self.instance, plan, free_at, self._holder)
        # Tasks beyond the depot's reach stay with vehicles that are out there among them.
        schedule = Schedule(snapshot.schedule.trips).keeping(lambda s: not snapshot.is_servable(s))
        from_depot = snapshot.paths.costs_from(snapshot.fleet.depot)
        for vehicle, routes in zip(self._vehicles, shares, strict=True):
            beyond = from_depot[snapshot.vehicles[vehicle].node] == np.inf
            errands = schedule.trips[vehicle][0] if beyond else []
            first, *later = [self.to_trip(route) for route in routes] or [[]]
            schedule.trips[vehicle] = [errands + first, *later]
        return schedule

    def to_trip(self, route: Route) -> Trip:
        ids = self.instance.task_ids
        return [Stop(ids[task], reverse) for task, reverse in route if task >= len(self._out)]

    def cost_of(self, schedule: Schedule) -> float:
        """What is still to pay if nothing else happens."""
        return evaluate(self.instance, self.to_plan(schedule)).cost

    def finish_of(self, vehicle: str, trips: list[Trip]) -> float:
        """When a vehicle would be home from `trips` if nothing else happens."""
        routes = self.to_plan(Schedule({vehicle: trips})).routes
        busy = sum(measure(self.instance, route).duration for route in routes)
        return self.snapshot.vehicles[vehicle].time + busy

    def _stand_in(self, vehicle: str) -> Task:
        """The virtual task. It costs nothing, so that a plan's cost is what is still to pay."""
        position, fleet = self.snapshot.vehicles[vehicle], self.snapshot.fleet
        return Task(
            id=f"@{vehicle}",
            start=fleet.depot,
            end=position.node,
            road=None,
            reversible=False,
            demand=min(position.load, load_limit(fleet.capacity)),
            service_cost=0.0,
            service_time=0.0,
        )

    def _build(self, tasks: list[Task], move_price: float) -> Instance:
        paths, fleet = self.snapshot.paths, self.snapshot.fleet
        task_ends = (node for task in tasks for node in (task.start, task.end))
        nodes = list(dict.fromkeys((fleet.depot, *task_ends)))
        table = paths.table(nodes)
        factors = np.array([paths.factor(task.road) for task in tasks])
        return Instance(
            cost=_made_finite(table.cost),
            depot=0,
            capacity=fleet.capacity,
            start=np.array([table.index[task.start] for task in tasks]),
            end=np.array([table.index[task.end] for task in tasks]),
            reversible=np.array([task.reversible for task in tasks]),
            demand=np.array([task.demand for task in tasks]),
            service_cost=factors * [task.service_cost for task in tasks],
            task_ids=tuple(task.id for task in tasks),
            place_ids=tuple(paths.network.node_ids[node] for node in nodes),
            virtual_tasks=len(self._out),
            timing=Timing(_made_finite(table.time), factors * [t.service_time for t in tasks]),
            move_price=MovePrice(move_price, self._holder) if move_price else None,
        )


def _made_finite(matrix: Floats) -> Floats:
    """A vehicle can be where no road leads any more. No plan drives there, so any figure will do.

    The one used is the way by the depot, in row and column 0, and its virtual task.
    """
    if np.isfinite(matrix[0]).all():
        return matrix
    return np.where(np.isfinite(matrix), matrix, matrix[:, :1])
