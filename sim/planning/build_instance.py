"""A snapshot as a static instance.

Nagy, Werner-Stark and Dulai, "An Artificial Bee Colony Algorithm for Static and Dynamic
Capacitated Arc Routing Problems", section 3.2.
"""

from collections.abc import Sequence

import numpy as np

from byway.events.task import Task
from byway.sim.fleet import Profile
from byway.sim.planning.terms import terms_of
from byway.sim.snapshot import Snapshot
from byway.sim.task_columns import TaskColumns
from byway.solvers.details import NO_INDEX, Details, Travel, Vehicles, Work
from byway.solvers.instance import Instance, load_limit
from byway.support.arrays import Floats, Ints


def build_instance(snapshot: Snapshot) -> Instance:
    """With every detail, for the servable tasks and the vehicles that can get to their depots."""
    fleet = [snapshot.fleet[name] for name in snapshot.connected]
    outline = (fleet or list(snapshot.fleet.values()))[0]
    under_way = [name for name, position in snapshot.connected.items() if position.under_way]
    tasks = [virtual_task(snapshot, name, outline.depot) for name in under_way]
    unservable = snapshot.unservable
    tasks += [task for name, task in snapshot.tasks.items() if name not in unservable]
    names, columns = tuple([task.id for task in tasks]), snapshot.rows.columns(tasks)

    bases = (
        node for v in fleet for node in (v.depot, snapshot.roads.end_of(v)) if node is not None
    )
    # In one order all day, so that each table of paths is read in order to make the next.
    others = {*bases, *columns.start.tolist(), *columns.end.tolist()} - {outline.depot}
    nodes = [outline.depot, *sorted(others)]
    place = np.full(len(snapshot.roads.network.node_ids), NO_INDEX)
    place[nodes] = np.arange(len(nodes))
    profiles = list(dict.fromkeys(vehicle.profile for vehicle in fleet or [outline]))
    tables = [snapshot.roads.paths(profile).table(nodes) for profile in profiles]
    service = np.array([_service(snapshot, profile, tasks, columns) for profile in profiles])
    service[:, : len(under_way)] = 0.0
    travel = Travel(
        _stacked([table.cost for table in tables]),
        _stacked([table.time for table in tables]),
        service[..., 0],
        service[..., 1],
    )
    work = _work(snapshot, names, columns, place)
    vehicles = _vehicles(snapshot, under_way, place, [profiles.index(v.profile) for v in fleet])
    features = snapshot.features
    if not snapshot.goods.keys().isdisjoint(names) or (snapshot.cargo == "parcels" and under_way):
        features |= {"parcels"}
    terms = terms_of(snapshot, tasks, nodes, profiles, travel)
    capacity = max(vehicle.capacity[0] for vehicle in snapshot.fleet.values())
    return Instance(
        cost=_made_finite(tables[0].cost),
        depot=0,
        capacity=capacity,
        start=place[columns.start],
        end=place[columns.end],
        reversible=columns.reversible,
        demand=np.maximum(work.delivery[:, 0], work.pickup[:, 0]).clip(0, load_limit(capacity)),
        service_cost=travel.service_cost[0],
        task_ids=names,
        place_ids=tuple(map(snapshot.roads.network.node_ids.__getitem__, nodes)),
        virtual_tasks=len(under_way),
        details=Details(travel, work, vehicles, tuple(snapshot.connected), features, **terms),
    )


def virtual_task(snapshot: Snapshot, vehicle: str, depot: int) -> Task:
    """The virtual task. It costs nothing, so that a plan's cost is what is still to pay."""
    position = snapshot.vehicles[vehicle]
    hold = position.hold
    given_out = (
        max(0.0, full - left) for full, left in zip(hold.capacity, hold.stock, strict=True)
    )
    return Task(
        id=f"@{vehicle}",
        start=depot,
        end=position.node,
        road=None,
        reversible=False,
        demand=tuple(given_out if snapshot.cargo == "bulk" else (max(0.0, x) for x in hold.load)),
        pickup=(0.0,) * len(hold.load),
        service_cost=0.0,
        service_time=0.0,
    )


def _service(
    snapshot: Snapshot, profile: Profile, tasks: Sequence[Task], columns: TaskColumns
) -> Floats:
    """(tasks, 2) the cost and time of each, which are its own unless a price or traffic bears."""
    figures = np.column_stack([columns.service_cost, columns.service_time])
    differs = snapshot.roads.have_traffic(columns.road) | (profile != Profile())
    for row in np.flatnonzero(differs).tolist():
        figures[row] = snapshot.roads.serving(profile, tasks[row])
    return figures


def _work(snapshot: Snapshot, names: Sequence[str], columns: TaskColumns, place: Ints) -> Work:
    carrier, goods_at = np.full((2, len(names)), NO_INDEX)
    ready = np.zeros(len(names))
    number = {name: number for number, name in enumerate(snapshot.connected)}
    for row, name in enumerate(names if snapshot.goods else ()):
        if goods := snapshot.goods.get(name):
            carrier[row], ready[row] = number.get(goods.carrier or "", NO_INDEX), goods.ready
            goods_at[row] = NO_INDEX if goods.depot is None else place[goods.depot]
    own = {name: getattr(columns, name) for name in Work._fields if name in columns._fields}
    return Work(**own, not_after=columns.latest, carrier=carrier, goods_at=goods_at, ready=ready)


def _vehicles(
    snapshot: Snapshot, under_way: list[str], place: Ints, profiles: list[int]
) -> Vehicles:
    fleet = [snapshot.fleet[name] for name in snapshot.connected]
    positions = list(snapshot.connected.values())
    virtual = {name: task for task, name in enumerate(under_way)}
    shape = (len(fleet), len(next(iter(snapshot.fleet.values())).capacity))
    ends = (snapshot.roads.end_of(vehicle) for vehicle in fleet)
    return Vehicles(
        capacity=np.reshape([position.hold.capacity for position in positions], shape),
        load=np.reshape([position.hold.load for position in positions], shape).clip(0),
        stock=np.reshape([position.hold.stock for position in positions], shape).clip(0),
        profile=np.array(profiles),
        virtual=np.array([virtual.get(vehicle.id, NO_INDEX) for vehicle in fleet]),
        depot=np.array([place[vehicle.depot] for vehicle in fleet]),
        end=np.array([NO_INDEX if end is None else place[end] for end in ends]),
        free_at=np.array([position.time for position in positions]),
        shift_end=np.array([vehicle.shift[1] for vehicle in fleet]),
        trips_left=np.array([position.trips_left for position in positions]),
        counted=np.array([position.counted for position in positions]),
        reload_time=np.array([vehicle.reload_time for vehicle in fleet]),
        used=np.array([position.used for position in positions]),
        fixed_cost=np.array([vehicle.fixed_cost for vehicle in fleet]),
        waiting_price=np.array([vehicle.profile.per_time for vehicle in fleet]),
    )


def _stacked(matrices: list[Floats]) -> Floats:
    """A lone matrix may be very large, and is not copied."""
    return matrices[0][None] if len(matrices) == 1 else np.stack(matrices)


def _made_finite(matrix: Floats) -> Floats:
    """A vehicle can be where no road leads any more. No plan drives there, so any figure will do.

    The one used is the way to the depot, in column 0, and on by the virtual task. Where even that
    is missing the instance has details, which tell the truth.
    """
    if matrix.max() < np.inf:
        return matrix
    by_depot = np.where(np.isfinite(matrix), matrix, matrix[:, :1])
    return np.nan_to_num(by_depot, posinf=matrix.max(where=np.isfinite(matrix), initial=0))
