"""A snapshot as a static instance.

Nagy, Werner-Stark and Dulai, "An Artificial Bee Colony Algorithm for Static and Dynamic
Capacitated Arc Routing Problems", section 3.2.
"""

from collections.abc import Sequence

import numpy as np

from byway.events.task import Task
from byway.sim.hold import flows
from byway.sim.planning.snapshot import ANYWHERE, Snapshot
from byway.solvers.details import NOBODY, Details, Travel, Vehicles, Work
from byway.solvers.instance import Instance, load_limit
from byway.support.arrays import Floats


def build_instance(snapshot: Snapshot) -> Instance:
    """With every detail, for the servable tasks and the vehicles that can get to their depots."""
    fleet = [snapshot.fleet[name] for name in snapshot.connected]
    outline = (fleet or list(snapshot.fleet.values()))[0]
    under_way = [name for name, position in snapshot.connected.items() if position.under_way]
    tasks = [_stand_in(snapshot, name, outline.depot) for name in under_way]
    tasks += [task for name, task in snapshot.tasks.items() if name not in snapshot.obstacles]

    bases = (
        node for v in fleet for node in (v.depot, snapshot.roads.end_of(v)) if node is not None
    )
    task_ends = (node for task in tasks for node in (task.start, task.end))
    nodes = list(dict.fromkeys((outline.depot, *bases, *task_ends)))
    place = {node: number for number, node in enumerate(nodes)}
    profiles = list(dict.fromkeys(vehicle.profile for vehicle in fleet or [outline]))
    tables = [snapshot.roads.paths(profile).table(nodes) for profile in profiles]
    service = np.array([[snapshot.roads.serving(p, task) for task in tasks] for p in profiles])
    service = service.reshape(len(profiles), len(tasks), 2)
    travel = Travel(
        _stacked([table.cost for table in tables]),
        _stacked([table.time for table in tables]),
        service[..., 0],
        service[..., 1],
    )
    work = _work(snapshot, tasks, place, len(outline.capacity))
    vehicles = _vehicles(snapshot, under_way, place, [profiles.index(v.profile) for v in fleet])
    features = snapshot.features
    if any(task.id in snapshot.goods for task in tasks) or (
        snapshot.cargo == "parcels" and under_way
    ):
        features |= {"parcels"}
    capacity = max(vehicle.capacity[0] for vehicle in snapshot.fleet.values())
    return Instance(
        cost=_made_finite(tables[0].cost),
        depot=0,
        capacity=capacity,
        start=np.array([place[task.start] for task in tasks], dtype=np.int64),
        end=np.array([place[task.end] for task in tasks], dtype=np.int64),
        reversible=np.array([task.reversible for task in tasks], dtype=np.bool_),
        demand=np.maximum(work.delivery[:, 0], work.pickup[:, 0]).clip(0, load_limit(capacity)),
        service_cost=travel.service_cost[0],
        task_ids=tuple(task.id for task in tasks),
        place_ids=tuple(snapshot.roads.network.node_ids[node] for node in nodes),
        virtual_tasks=len(under_way),
        details=Details(travel, work, vehicles, tuple(snapshot.connected), features),
    )


def _stand_in(snapshot: Snapshot, vehicle: str, depot: int) -> Task:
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


def _work(snapshot: Snapshot, tasks: Sequence[Task], place: dict[int, int], parts: int) -> Work:
    moved = np.array([flows(snapshot.cargo, task) for task in tasks]).reshape(-1, 2, parts)
    times = [(*task.window, task.early_price, task.late_price, task.not_before) for task in tasks]
    opens, closes, early_price, late_price, not_before = np.array(times).reshape(-1, 5).T
    goods = [snapshot.goods.get(task.id, ANYWHERE) for task in tasks]
    number = {name: number for number, name in enumerate(snapshot.connected)}
    return Work(
        delivery=moved[:, 0],
        pickup=moved[:, 1],
        opens=opens,
        closes=closes,
        early_price=early_price,
        late_price=late_price,
        not_before=not_before,
        carrier=np.array([number.get(each.carrier or "", NOBODY) for each in goods]),
        goods_at=np.array([NOBODY if each.depot is None else place[each.depot] for each in goods]),
        ready=np.array([each.ready for each in goods]),
    )


def _vehicles(
    snapshot: Snapshot, under_way: list[str], place: dict[int, int], profiles: list[int]
) -> Vehicles:
    fleet = [snapshot.fleet[name] for name in snapshot.connected]
    positions = list(snapshot.connected.values())
    virtual = {name: task for task, name in enumerate(under_way)}
    shape = (len(fleet), len(next(iter(snapshot.fleet.values())).capacity))
    ends = (snapshot.roads.end_of(vehicle) for vehicle in fleet)
    return Vehicles(
        capacity=np.reshape([vehicle.capacity for vehicle in fleet], shape),
        load=np.reshape([position.hold.load for position in positions], shape).clip(0),
        stock=np.reshape([position.hold.stock for position in positions], shape).clip(0),
        profile=np.array(profiles),
        virtual=np.array([virtual.get(vehicle.id, NOBODY) for vehicle in fleet]),
        depot=np.array([place[vehicle.depot] for vehicle in fleet]),
        end=np.array([NOBODY if end is None else place[end] for end in ends]),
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
