"""A first scenario for a map, and perhaps a table of stops."""

import json
import logging
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from math import ceil, floor, inf, log10
from pathlib import Path
from statistics import median
from typing import Any

from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.policies import Origin
from byway.scenarios.build.scenario import build_scenario
from byway.scenarios.build.world.network import listed_network
from byway.scenarios.build.world.turns import add_turns
from byway.scenarios.geography.reach import Traveller, reached_by
from byway.scenarios.geography.snapping import central_node
from byway.scenarios.readers.clock import DAY, clock_minutes
from byway.scenarios.readers.maps import files_of, read_map, usual_u_turns
from byway.scenarios.readers.stops import read_stops
from byway.scenarios.saving import path_from
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.scenario import check_scenario
from byway.sim.model import Model
from byway.sim.planning.initial_plan import make_initial_plan
from byway.sim.planning.solver_runner import SolverConfig
from byway.sim.roads.network import Network
from byway.sim.snapshot import Snapshot
from byway.solvers.budget import Budget
from byway.solvers.sisr.solver import SISR
from byway.support.documents import parse_toml
from byway.support.errors import InputError, located
from byway.support.files import read_text
from byway.support.quiet import no_warnings

STOPS_PER_VAN = 80
DUSK, DAWN, LONGEST_NIGHT = 17, 5, 16  # hours
GRITTED_KM_PER_LORRY = 40
TONNES_PER_KM = 0.15
MAIN_KINDS = ("trunk", "primary", "secondary", "tertiary")
FEWEST_STREETS, MOST_STREETS = 20, 800

_HEAD = """\
# {about}
format = 1
cargo = "{cargo}"

[network]
file = {map}

[[fleet]]
count = {count}
capacity = {capacity}
depot = {depot}  # a junction in the middle; any place will do, such as {{ lat = 51.5, lon = -0.1 }}
"""
_DELIVERY = """\
shift = {shift}
reload_time = 15
# breaks = [{{ window = ["11:30", "13:30"], duration = 30 }}]  # lunch starts between these times
# max_duration = 540  # from setting out to getting home

[[tasks]]
file = {stops}
# These stand in for blank cells and missing columns.
{defaults}

[[hazards]]
type = "refusal"
probability = 0.02  # for each stop
notice = "door"
"""
_GRITTING = """\
# breaks = [{{ after_driving = 270, duration = 45 }}]  # or {{ window = [from, to], duration = 30 }}
# max_duration = 540  # from setting out to getting home
# facilities = ["barn", "depot"]  # where it reloads; with cargo = "collect", the tips

# [[facilities]]
# id = "barn"
# node = {depot}  # or its lat and lon
# service_time = 10
# window = [0, 600]  # its opening hours, in minutes or as "07:00"
# bays = 1  # other lorries queue

[[tasks]]
# Roads can be picked by kind, by street = "High Street", or by an area.
{streets}
only_reachable = true  # leaves out roads that the depot cannot reach both ways
demand_per_length = {rate}
# service_time_per_length = 2  # minutes for a kilometre, if spreading is slower than driving
"""
_HAZARDS = """
[[hazards]]
type = "road_closed"
count = 2  # expected in a day
duration = [30, 120]

[[hazards]]
type = "breakdown"
probability = 0.05  # for each vehicle
repair_time = [30, 90]

[[hazards]]
type = "travel_time"
spread = 0.15
"""


def start_scenario(map_path: Path, stops: Path | None, folder: Path) -> tuple[str, Scenario]:
    """Return the text of a scenario to be kept in `folder`, and the scenario that it makes."""
    with located(map_path):
        roads = _read_network(map_path)
    rules = replace(roads.network.turn_rules, u_turns=roads.usual_u_turns)
    network = roads.network.with_rules(rules, None)

    def built(text: str) -> Scenario:
        tables, names = check_scenario(parse_toml(text)), NameResolver(network, is_map=True)
        names.usual_u_turns = roads.usual_u_turns
        names.fuzzy.roads |= roads.fuzzy.roads
        name = map_path.name.split(".")[0]
        return build_scenario(name, tables, names, Origin(trusted=False), files_of(map_path))

    paths = {"map": map_path, "stops": stops or map_path}
    from_here = {key: _toml(path.as_posix()) for key, path in paths.items()}
    if stops is None:
        template, fields = _HEAD + _GRITTING + _HAZARDS, _gritting(network)
    else:
        with no_warnings():  # they are given below, once
            template, fields = _HEAD + _DELIVERY + _HAZARDS, _delivery(network, stops)
            trial = built(template.format(**from_here, **fields, count=1))
            fields["count"] = _vans_needed(trial.model)
        if fields["is_night"]:
            logging.getLogger("byway").warning(
                "%s: its windows lie on both sides of midnight, so the shift is one night, %s",
                stops,
                fields["shift"],
            )
    from_folder = {key: _toml(path_from(folder, path)) for key, path in paths.items()}
    return template.format(**from_folder, **fields), built(template.format(**from_here, **fields))


def _read_network(path: Path) -> NameResolver:
    """Return the names of a map, or of the roads that a scenario lists."""
    if path.suffix.lower() != ".toml":
        names = NameResolver(read_map(path))
        names.usual_u_turns = usual_u_turns(path)
        return names
    table = check_scenario(parse_toml(read_text(path))).network
    if not table.roads:
        raise InputError("must be a map, or list its own roads")
    names = listed_network(table)
    add_turns(names, table.turns)
    return names


def _gritting(network: Network) -> dict[str, object]:
    """Return the fields for gritting the main roads, or all streets if those are few."""
    kinds = Counter(road.kind for road in network.roads if road.kind)
    chosen = [kind for kind in MAIN_KINDS if kind in kinds]
    if sum(kinds[kind] for kind in chosen) < FEWEST_STREETS:
        chosen = sorted(kinds.keys() - {"service", "motorway", "motorway_link"})
    depot = central_node(network)
    picked = [index for index, road in enumerate(network.roads) if road.kind in chosen]
    picks = [f"kind = {_toml(chosen)}"]
    if len(picked) < min(FEWEST_STREETS, len(network.roads)):
        picked, picks = list(range(len(network.roads))), []
    if not picks or len(picked) > MOST_STREETS:
        radius, picked = _neighbourhood(network, depot, picked)
        picks += [f"around = {_toml(network.node_ids[depot])}", f"radius = {radius}"]
    roads, streets = [network.roads[index] for index in picked], "\n".join(picks)
    if not reached_by(network, Traveller()).any():
        raise InputError("no road on the map can be driven and returned from")
    km = sum(road.length for road in roads)
    count = min(max(2, ceil(km / GRITTED_KM_PER_LORRY)), 50)
    largest_task = max(road.length for road in roads) * TONNES_PER_KM
    return {
        "about": "A night's gritting. Distance and cost are kilometres, times are minutes, "
        "and demand is tonnes.",
        "cargo": "bulk",
        "depot": _toml(network.node_ids[depot]),
        "streets": streets,
        "rate": TONNES_PER_KM,
        "count": count,
        "capacity": _rounded_up(max(km * TONNES_PER_KM / count * 0.6, largest_task, 0.01)),
    }


def _neighbourhood(network: Network, depot: int, roads: list[int]) -> tuple[float, list[int]]:
    """Return a radius round the depot that holds all of these roads or enough, and those held."""
    radius = _rounded_up(median(road.length for road in network.roads) or 0.1)
    while True:
        inside = sorted(set(roads).intersection(network.roads_near(depot, radius)))
        is_everything = len(inside) == len(roads) or radius > sum(r.length for r in network.roads)
        if is_everything or len(inside) > MOST_STREETS / 2:
            return radius, inside or roads
        radius = _rounded_up(radius * 1.3)


def _delivery(network: Network, stops: Path) -> dict[str, object]:
    with located(stops):
        rows = _stop_rows(stops)
    x, y = ("lon", "lat") if network.geographic and any("lon" in r for r in rows) else ("x", "y")
    points = [(row[x], row[y]) for row in rows if x in row]
    middle = (median(p[0] for p in points), median(p[1] for p in points)) if points else None

    given = [_amounts(row[key]) for row in rows for key in ("demand", "pickup") if key in row]
    loads, defaults = given or [[1.0]] * len(rows), ["service_time = 3"]
    if not any("pickup" in row for row in rows) and len(loads[0]) == 1:
        defaults.append("demand = 1")
    vans = ceil(len(rows) / STOPS_PER_VAN) + 1
    capacity = [
        ceil(room) if all(amount.is_integer() for amount in part) else room
        for part in zip(*loads, strict=False)
        for room in [_rounded_up(max(1.2 * sum(part) / vans, *part) or 1.0)]
    ]
    times = [time for row in rows for time in row.get("window", ()) if time is not None]
    night = None
    if times and not any(isinstance(time, str) for time in times):
        shift: list[object] = [0, max(600, ceil(max(times)) + 120)]
    else:
        hours = [int(time.split(":")[0]) for time in times if isinstance(time, str)]
        day = max(0, min([9, *hours]) - 1), min(47, max([16, *hours]) + 2)
        night = _night_hours(rows)
        shift = [f"{hour:02}:00" for hour in night or day]
    return {
        "about": "A delivery day. Distance and cost are kilometres; times are clock times "
        "or minutes.",
        "cargo": "parcels",
        "depot": _toml(network.node_ids[central_node(network, middle)]),
        "capacity": _toml(capacity if len(capacity) > 1 else capacity[0]),
        "shift": _toml(shift),
        "is_night": night is not None,
        "defaults": "\n".join(defaults),
    }


def _stop_rows(stops: Path) -> list[dict[str, Any]]:
    """Return the stops. Their windows may be on two dates only if they make one night."""
    try:
        return [row for _, row in read_stops(stops, {})]
    except InputError:
        with suppress(InputError):
            rows = [row for _, row in read_stops(stops, {}, overnight=True)]
            if _night_hours(rows):
                return rows
        raise


def _night_hours(rows: list[dict[str, Any]]) -> tuple[int, int] | None:
    """Return the hours of a night shift, if the windows lie on both sides of midnight.

    They do if one passes it, or if they keep to the evening and the small hours.
    """
    busy, passes_midnight = set(), False
    for window in (row["window"] for row in rows if "window" in row):
        ends = (clock_minutes(end) if isinstance(end, str) else end for end in window)
        given = [end for end in ends if end is not None]
        opens, closes = given[0], given[-1] + DAY * (given[-1] < given[0])
        if closes == DAY:  # the end of a day is not yet the next one
            opens, closes = min(opens, DAY - 1), DAY - 1
        if closes - opens < DAY - 1:  # or else it means any time
            passes_midnight |= opens < DAY < closes
            busy |= {hour % 24 for hour in range(int(opens // 60), int(closes // 60) + 1)}
    hours = sorted(busy)
    # The shift ends and begins round the longest spell with no window.
    last, first = max(pairwise(hours), key=lambda pair: pair[1] - pair[0], default=(0, 0))
    is_night = hours and hours[0] < DAWN and last < 12 and first >= DUSK
    fits = 24 - first + last <= LONGEST_NIGHT  # 09:00-05:00 is more likely a slip for 17:00
    return (first - 1, last + 2) if (is_night or passes_midnight) and fits else None


def _vans_needed(model: Model) -> int:
    """Return enough vans for a quick plan to serve every servable task, and one to spare."""
    van = model.fleet["v1"]
    servable = len(model.tasks) - len(Snapshot.initial(model).unservable)
    count, fewest_left = ceil(len(model.tasks) / STOPS_PER_VAN), inf
    while True:
        fleet = {f"v{n}": replace(van, id=f"v{n}") for n in range(1, count + 1)}
        plan = make_initial_plan(replace(model, fleet=fleet), SolverConfig(SISR(), Budget(300)), 0)
        left = servable - len(plan.schedule.assignments())
        if not left or left >= fewest_left:
            return count + 1
        count, fewest_left = ceil(count * 1.4), left


def _amounts(load: float | list[float]) -> list[float]:
    return load if isinstance(load, list) else [load]


def _rounded_up(value: float) -> float:
    """Round up to two significant figures."""
    places = 1 - floor(log10(value))
    rounded = round(ceil(value * 10**places) / 10**places, max(places, 0))
    return int(rounded) if rounded == int(rounded) else rounded


def _toml(value: object) -> str:
    """JSON's numbers, lists and strings are TOML's too."""
    return json.dumps(value, ensure_ascii=False)
