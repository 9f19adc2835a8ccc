"""A snapshot as a static instance, with a virtual task for each vehicle under way.

Nagy, Werner-Stark and Dulai, "An Artificial Bee Colony Algorithm for Static and Dynamic
Capacitated Arc Routing Problems", section 3.2.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway.events.task import Task
from byway.sim.fleet import Band, Profile
from byway.sim.planning.crew_details import CrewDetails
from byway.sim.snapshot import Snapshot
from byway.sim.task_columns import TaskColumns
from byway.solvers.details import NO_INDEX, Speeds, Travel
from byway.solvers.instance import SPLIT, Instance, Modes, Splitting, load_limit
from byway.solvers.rules import records
from byway.support.arrays import Floats, Ints

# Where satisfaction comes first, a whole customer's is worth this many of the costliest legs.
LEGS_PER_CUSTOMER = 10_000


def build_instance(snapshot: Snapshot) -> Instance:
    """Return an instance with details, for the servable tasks and the connected vehicles."""
    fleet = [snapshot.fleet[name] for name in snapshot.connected]
    first = (fleet or list(snapshot.fleet.values()))[0]
    under_way = [name for name, status in snapshot.connected.items() if status.under_way]
    tasks = [virtual_task(snapshot, name, first.depot) for name in under_way]
    unservable = snapshot.unservable
    tasks += [task for name, task in snapshot.tasks.items() if name not in unservable]
    names, columns = tuple([task.id for task in tasks]), snapshot.columns(tasks, snapshot.connected)
    start, end, flows = columns.service["start"], columns.service["end"], columns.flows[:, 0]
    reversible, roads = columns.service["reversible"], snapshot.roads
    modes = _modes(snapshot, tasks, len(under_way)) if roads.turns else None
    if modes:
        start, end = modes.start[:, 0], modes.end[:, 0]
        reversible = reversible & (modes.count > 1) & (start != end)

    bases = {
        node for v in fleet for node in (v.depot, snapshot.roads.end_of(v)) if node is not None
    }
    crew = CrewDetails(snapshot.roads, fleet)
    bases |= crew.nodes
    bases |= {*modes.start.ravel().tolist(), *modes.end.ravel().tolist()} if modes else set()
    # In one order all day, so that each table of paths is read in order to make the next.
    nodes = [first.depot, *sorted({*bases, *start.tolist(), *end.tolist()} - {first.depot})]
    known = roads.turns.node_of if roads.turns else roads.network.node_ids
    place = np.full(len(known) + 1, NO_INDEX)  # the last maps NO_INDEX
    place[nodes] = np.arange(len(nodes))
    profiles = list(dict.fromkeys(vehicle.profile for vehicle in fleet or [first]))
    tables = [snapshot.roads.paths(profile).table(nodes) for profile in profiles]
    service = np.array([_service(snapshot, profile, tasks, columns) for profile in profiles])
    service[:, : len(under_way)] = 0.0
    costs, times = _stacked([t.cost for t in tables]), _stacked([t.time for t in tables])
    travel = Travel(costs, times, service[..., 0], service[..., 1])
    features = snapshot.features - {SPLIT}
    if (
        snapshot.releases
        or not snapshot.goods.keys().isdisjoint(names)
        or (snapshot.cargo == "parcels" and under_way)
    ):
        features |= {"parcels"}
    fields = _task_fields(snapshot, columns, place, travel)
    fields |= _vehicle_fields(snapshot, under_way, place, profiles)
    paths = _paths(snapshot, nodes, profiles) if features & {"load_rates", "fuel"} else None
    capacity = max(vehicle.capacity[0] for vehicle in snapshot.fleet.values())
    parts: dict[str, object] = {
        "facilities": crew.facilities(place),
        "breaks": crew.breaks(place, profiles),
    }
    parts["speeds"] = _speeds(snapshot, nodes, profiles)
    own_cost = travel.service_cost[0]  # infinite on a road that is too small for that profile
    return Instance(
        cost=_made_finite(tables[0].cost),
        depot=0,
        capacity=capacity,
        start=place[start],
        end=place[end],
        reversible=reversible,
        demand=np.maximum(flows["delivery"], flows["pickup"]).clip(0, load_limit(capacity)),
        service_cost=np.where(own_cost < inf, own_cost, travel.service_cost.min(axis=0)),
        task_ids=names,
        place_ids=tuple([roads.network.node_ids[roads.node_of(node)] for node in nodes]),
        virtual_tasks=len(under_way),
        details=records.to_details(
            travel, fields, tuple(snapshot.connected), features, paths=paths, **parts
        ),
        splitting=_splitting(snapshot, tasks, profiles) if SPLIT in snapshot.features else None,
        modes=modes and Modes(modes.count, place[modes.start], place[modes.end]),
    )


def _modes(snapshot: Snapshot, tasks: Sequence[Task], virtual: int) -> Modes:
    """Return the modes that are in reach, between the roads' own places."""
    rows = [[(task.start, task.end)] for task in tasks[:virtual]]
    for task in tasks[virtual:]:
        every = snapshot.roads.modes(task)
        rows.append([every[mode] for mode in snapshot.modes[task.id]])
    width = max(map(len, rows), default=1)
    ends = np.array([row + row[-1:] * (width - len(row)) for row in rows], np.int64)
    ends = ends.reshape(len(rows), width, 2)
    return Modes(np.array([*map(len, rows)], np.int64), ends[..., 0], ends[..., 1])


def _speeds(snapshot: Snapshot, nodes: Sequence[int], profiles: Sequence[Profile]) -> Speeds | None:
    """A leg's roads are needed only if they differ in speed, or a break may fall between them."""
    network = snapshot.roads.network
    if network.speeds is None:
        return None
    has_breaks = "breaks" in snapshot.features and not network.direct
    if has_breaks or any(network.speeds.curve_of.values()):
        origins, next_arcs, arcs = zip(
            *(snapshot.roads.paths(profile).trees(nodes) for profile in profiles), strict=True
        )
        return Speeds(*network.speeds.arrays, origins[0], _stacked([*next_arcs]), _stacked([*arcs]))
    none = np.zeros((len(profiles), len(nodes), 0), np.uint32)
    return Speeds(
        *network.speeds.arrays, np.arange(len(nodes)), none, np.zeros((len(profiles), 1, 4))
    )


def virtual_task(snapshot: Snapshot, vehicle: str, depot: int) -> Task:
    """Return the task from the depot to where a vehicle is next free, with the room it has used.

    It costs nothing, so that a plan's cost is what is still to pay.
    """
    status, is_bulk = snapshot.vehicles[vehicle], snapshot.cargo == "bulk"
    used = [part.capacity - part.stock if is_bulk else part.load for part in status.resources.cargo]
    task = snapshot.roads.network.task_at_node(
        f"@{vehicle}", depot, tuple(max(0.0, x) for x in used)
    )
    return replace(task, end=status.place)


def _service(
    snapshot: Snapshot, profile: Profile, tasks: Sequence[Task], columns: TaskColumns
) -> Floats:
    """Return (tasks, 2) the cost and time of each service, with prices and traffic."""
    figures = np.column_stack([columns.service["cost"], columns.service["time"]])
    differs = snapshot.roads.have_traffic(columns.service["road"]) | (profile != Profile())
    for row in np.flatnonzero(differs).tolist():
        figures[row] = snapshot.roads.serving(profile, tasks[row])
    return figures


def _splitting(
    snapshot: Snapshot, tasks: Sequence[Task], profiles: Sequence[Profile]
) -> Splitting | None:
    pools: dict[object, int] = {}
    group, paid_for = np.full(len(tasks), NO_INDEX), np.zeros(len(tasks))
    for row, task in enumerate(tasks):
        if task.terms.split and (size := sum(task.demand) + sum(task.pickup)):
            group[row] = pools.setdefault(snapshot.pool_of(task), len(pools))
            paid_for[row] = sum(task.demand) / size * snapshot.roads.factor(task.road)
    unit_cost = np.outer([profile.per_unit for profile in profiles], paid_for)
    return Splitting(group, unit_cost) if pools else None


def _task_fields(
    snapshot: Snapshot, columns: TaskColumns, place: Ints, travel: Travel
) -> dict[str, Any]:
    fields = records.by_field(columns.records) | records.by_field(columns.flows)
    fields["goods_at"] = place[fields["goods_at"]]
    if speeds := snapshot.roads.network.speeds:
        served = columns.service["road"].tolist()
        fields["speed_curve"] = [speeds.curve(None if r == NO_INDEX else r) for r in served]
    if snapshot.features & records.TERM_FEATURES:
        roads, price = snapshot.roads.network.roads, snapshot.weights.satisfaction_price
        if price == inf:
            price = LEGS_PER_CUSTOMER * (travel.cost.max(where=travel.cost < inf, initial=0) or 1.0)
        served = columns.service["road"].tolist()
        fields["length"] = [0.0 if road == NO_INDEX else roads[road].length for road in served]
        fields["refusal"] = fields["refusal"] * snapshot.weights.expects_refusals
        fields["unhappy_price"] = np.where(fields["happy_until"] < inf, price, 0.0)
    return fields


def _vehicle_fields(
    snapshot: Snapshot, under_way: list[str], place: Ints, profiles: list[Profile]
) -> dict[str, Any]:
    statuses = list(snapshot.connected.values())
    fleet = [snapshot.fleet[name] for name in snapshot.connected]
    vehicles = records.to_array(records.VEHICLE, [s.resources.record for s in statuses])
    cargo = records.to_array(records.COMPARTMENT, [p for s in statuses for p in s.resources.cargo])
    cargo = cargo.reshape(len(fleet), len(next(iter(snapshot.fleet.values())).capacity))
    virtual = {name: task for task, name in enumerate(under_way)}
    ends = map(snapshot.roads.end_of, fleet)
    most = max((len(vehicle.load_rates) for vehicle in fleet), default=0)
    padded = [(*v.load_rates, *[(v.load_rates or [Band(0, 0)])[-1]] * most)[:most] for v in fleet]
    bands = np.reshape(padded, (len(fleet), most, 2))
    return records.by_field(vehicles) | {
        **{name: cargo[name].clip(0) for name in ("capacity", "load", "stock")},
        "fuel": vehicles["fuel"].clip(0),
        "profile": [profiles.index(vehicle.profile) for vehicle in fleet],
        "virtual": [virtual.get(name, NO_INDEX) for name in snapshot.connected],
        "depot": place[vehicles["depot"]],
        "end": [NO_INDEX if end is None else place[end] for end in ends],
        "free_at": [status.time for status in statuses],
        "has_speeds": [bool(snapshot.roads.network.speeds)] * len(fleet),
        "used": [status.used for status in statuses],
        "band_tops": bands[..., 0],
        "band_rates": bands[..., 1],
        **{name: [price] * len(fleet) for name, price in snapshot.weights.of_rounds.items()},
    }


def _paths(snapshot: Snapshot, nodes: Sequence[int], profiles: Sequence[Profile]) -> Floats:
    """Return `Details.paths`: each path that some load up to a full one makes cheapest."""
    rates = (
        min(top, v.most_load) * rate for v in snapshot.fleet.values() for top, rate in v.load_rates
    )
    highest = max(rates, default=0.0)
    choices = [snapshot.roads.paths(profile).choices(nodes, highest) for profile in profiles]
    width = max(each.shape[2] for each in choices)
    return np.stack([each[:, :, np.arange(width) % each.shape[2]] for each in choices])


def _stacked(matrices: list[NDArray[Any]]) -> NDArray[Any]:
    """Return matrices stacked. A lone one may be very large, and is not copied."""
    return matrices[0][None] if len(matrices) == 1 else np.stack(matrices)


def _made_finite(matrix: Floats) -> Floats:
    """Return a cost matrix with a figure for places that no road leads to any more.

    A vehicle can be at one, but no plan drives there. The figure is the way to the depot, in column
    0, and on by the virtual task. Where even that is missing, the details have the true costs.
    """
    if matrix.max() < np.inf:
        return matrix
    by_depot = np.where(np.isfinite(matrix), matrix, matrix[:, :1])
    return np.nan_to_num(by_depot, posinf=matrix.max(where=np.isfinite(matrix), initial=0))
