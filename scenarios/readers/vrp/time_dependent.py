"""MAMUT's benchmarks with time windows and travel times by the time of day (TDVRPTW)."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from byway.scenarios.build.names import NameResolver
from byway.scenarios.readers.gzipped import read_unpacked
from byway.scenarios.schema.base import Amount, Id, Period, Positive, SchemaModel, Whole, validate
from byway.scenarios.schema.world import Coordinate
from byway.sim.fleet import Profile, Vehicle
from byway.sim.roads.network import Network, Road
from byway.sim.roads.speeds import RoadSpeeds, SpeedCurve
from byway.support.arrays import Floats
from byway.support.documents import parse_json
from byway.support.errors import InputError, located
from byway.support.limits import LARGEST, MOST_ROADS, MOST_VEHICLES, check_count

_MODEL = "atf-ndcpwlf"
_LEAST_TIME = 1e-9  # of a road, of which its durations are multiples


class _Instance(SchemaModel):
    """The keys of a `.vrp.json` that are read."""

    instance_name: Id
    num_customers: Whole
    num_vehicles: Annotated[Whole, Field(ge=1, le=MOST_VEHICLES)] | None = None
    vehicle_capacity: Positive
    coordinates: list[Annotated[list[Coordinate], Field(min_length=2, max_length=2)]]
    demands: list[Amount]
    service_times: list[Amount]
    time_windows: list[Period]
    depot: Whole = 0


def is_time_dependent(document: dict[str, Any]) -> bool:
    return {"instance_name", "num_customers", "td"} <= document.keys()


def read_time_dependent(document: dict[str, Any], path: Path) -> NameResolver:
    """Return the benchmark in `document`, whose travel times are in a file beside `path`."""
    instance = _instance(document)
    with located("td"):
        times_file = _times_file(document["td"], path.parent)
    with located(times_file):
        network = _network(instance, _arcs(times_file, instance))
    names = NameResolver(network)
    names.companion_files.append(times_file)
    for node, name in enumerate(network.node_ids):
        if node != instance.depot:
            opens, closes = instance.time_windows[node]
            task = network.task_at_node(name, node, (instance.demands[node],))
            service_time = instance.service_times[node]
            names.add_task(replace(task, service_time=service_time, window=(opens, closes)))
    opens, closes = instance.time_windows[instance.depot]
    vehicle = Vehicle(
        id="",
        capacity=(instance.vehicle_capacity,),
        depot=instance.depot,
        start=instance.depot,
        end=instance.depot,
        profile=Profile(per_length=0.0, per_time=1.0),
        shift=(opens, closes),
        rules={"max_trips": 1.0, "flexible_start": 1.0},
    )
    names.add_vehicles(instance.num_vehicles or max(1, instance.num_customers), vehicle)
    return names


def _instance(document: dict[str, Any]) -> _Instance:
    instance = validate(
        _Instance, {k: v for k, v in document.items() if k in _Instance.model_fields}
    )
    nodes = instance.num_customers + 1
    check_count(nodes * (nodes - 1), MOST_ROADS, "roads")
    for key in ("coordinates", "demands", "service_times", "time_windows"):
        if (found := len(getattr(instance, key))) != nodes:
            raise InputError(f"{key}: lists {found}, but the depot and customers are {nodes}")
    if instance.depot >= nodes:
        raise InputError(f"depot: unknown node {instance.depot}; they run from 0 to {nodes - 1}")
    return instance


def _times_file(table: Any, folder: Path) -> Path:
    match table:
        case {"model": str(model)} if model != _MODEL:
            raise InputError(f"has the model {model[:40]!r}, and Byway reads only {_MODEL!r}")
        case {"atf_path": str(name)} if name.isprintable():
            # The benchmark is someone else's file, and must not be able to name any other.
            if Path(name).name != name or name in ("", "..") or "\\" in name:
                raise InputError(f"'atf_path' must name a file in the same folder, not {name!r}")
            return folder / name
    raise InputError("needs 'atf_path', the name of the file of travel times")


def _arcs(path: Path, instance: _Instance) -> list[Any]:
    document = parse_json(read_unpacked(path).decode("utf-8-sig", "replace"), finite=True)
    if not isinstance(document, dict) or not isinstance(document.get("arcs"), list):
        raise InputError("is not a file of travel times, since it has no list of 'arcs'")
    for key in ("instance_name", "num_customers"):
        if str(document.get(key, own := getattr(instance, key))) != str(own):
            raise InputError(f"is for another instance: its {key!r} is not {own!r}")
    return list(document["arcs"])


def _network(instance: _Instance, arcs: list[Any]) -> Network:
    """Return a road for each arc, with its least duration as its time, length and cost."""
    count = len(instance.demands)
    roads: dict[tuple[int, int], Road] = {}
    curves = {SpeedCurve(): 0}
    curve_of = {}
    for number, arc in enumerate(arcs):
        with located(f"arcs[{number}]"):
            ends, departures, durations = _arc(arc, count)
            if ends in roads:
                raise InputError("duplicate arc from {} to {}".format(*ends))
        least = max(float(durations.min()), _LEAST_TIME)
        times, factors = tuple(departures.tolist()), tuple((durations / least).tolist())
        if times[0] > 0:
            times, factors = (0.0, *times), (factors[0], *factors)
        curve = SpeedCurve(times, factors, by_entry=True)
        curve_of[len(roads)] = curves.setdefault(curve, len(curves))
        start, end = map(str, ends)
        roads[ends] = Road(
            id=f"{start}-{end}",
            start=start,
            end=end,
            cost=least,
            time=least,
            length=least,
            oneway=True,
        )
    pairs = ((start, end) for start in range(count) for end in range(count) if start != end)
    if missing := next((pair for pair in pairs if pair not in roads), None):
        raise InputError("has no arc from {} to {}".format(*missing))
    points = {str(node): (x, y) for node, (x, y) in enumerate(instance.coordinates)}
    network = Network(roads.values(), points, points, direct=True)
    return network.with_rules(network.turn_rules, RoadSpeeds(tuple(curves), curve_of))


def _arc(arc: Any, nodes: int) -> tuple[tuple[int, int], Floats, Floats]:
    """Return an arc's ends, its times of departure, and how long it takes from each."""
    match arc:
        case [int(start), int(end), list(leaving), list(arriving)]:
            pass
        case _:
            raise InputError("must be [from, to, departures, arrivals]")
    if start == end or not (0 <= start < nodes and 0 <= end < nodes):
        raise InputError(f"must join two nodes from 0 to {nodes - 1}, not {start} and {end}")
    if not leaving or len(leaving) != len(arriving):
        raise InputError(f"has {len(leaving)} departures and {len(arriving)} arrivals")
    if not all(type(time) in (int, float) and 0 <= time <= LARGEST for time in leaving + arriving):
        raise InputError(f"its times must be numbers from 0 to {LARGEST:g}")
    departures, arrivals = times = np.array([leaving, arriving], dtype=np.float64)
    if (np.diff(times) < 0).any():
        raise InputError("its departures and arrivals must never fall")
    if (arrivals < departures).any():
        raise InputError("has an arrival before its departure")
    return (int(start), int(end)), departures, arrivals - departures
