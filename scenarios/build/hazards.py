"""Building hazards and random travel times from their tables."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from byway.events.hazards import Area, Hazard
from byway.events.streams import Span
from byway.events.task import Task
from byway.events.travel_times import TrafficScenario, TravelTimes
from byway.events.types import Notice, Refusal
from byway.scenarios.build.names import NameResolver
from byway.scenarios.geography.reach import Traveller, nodes_on, reached_by_some
from byway.scenarios.schema import hazards as schema
from byway.scenarios.schema.base import span
from byway.scenarios.schema.world import RoadsTable
from byway.support.errors import InputError, located


def build_hazards(
    names: NameResolver, tables: Sequence[schema.HazardTable]
) -> tuple[tuple[Hazard, ...], tuple[TravelTimes, ...]]:
    hazards, travel_times = [], []
    keys: Counter[str] = Counter()
    taken: set[str] = set()
    for number, table in enumerate(tables):
        with located(f"hazards[{number}]"):
            # Not its place in the file, which would change when another is put before it.
            key = table.name or json.dumps(table.model_dump(exclude_unset=True), sort_keys=True)
            keys[key] += 1
            key += f"#{keys[key]}"
            name = table.name or _free_name(table.type, taken | {t.name or "" for t in tables})
            if name in taken:
                raise InputError(f"duplicate hazard name {name!r}")
            taken.add(name)
            if isinstance(table, schema.TravelTimeTable):
                travel_times.append(_travel_times(names, table, name, key))
            else:
                hazards.append(_hazard(names, table, name, key))
    return tuple(hazards), tuple(travel_times)


def refusal_hazard(tasks: Iterable[Task], notice: Notice, taken: set[str]) -> tuple[Hazard, ...]:
    """Return the hazard that draws from the tasks' own refusal probabilities, if any have one."""
    chances = {task.id: task.terms.refusal for task in tasks if task.terms.refusal}
    hazard = Hazard(
        type=Refusal.type,
        name=_free_name("refusal_probability", taken),
        key="refusal_probability",
        subjects=tuple(chances),
        chances=chances,
        between=Span(0, 0),
        notice=notice,
    )
    return (hazard,) if chances else ()


def _free_name(stem: str, taken: set[str]) -> str:
    candidates = (stem, *(f"{stem}{number}" for number in range(2, len(taken) + 2)))
    return next(name for name in candidates if name not in taken)


def _travel_times(
    names: NameResolver, table: schema.TravelTimeTable, name: str, key: str
) -> TravelTimes:
    roads = frozenset(_road_ids(names, table)) if table.given("road", "street", "kind") else None
    scenarios = tuple(TrafficScenario(s.probability, s.factor) for s in table.scenarios or ())
    return TravelTimes(name, key, roads, table.spread or 0.0, scenarios, table.period)


def _hazard(names: NameResolver, table: schema.EventHazard, name: str, key: str) -> Hazard:
    hazard = Hazard(
        type=table.type,
        name=name,
        key=key,
        subjects=(),
        count=table.count,
        probability=table.probability or 0.0,
        between=span(table.between),
    )
    if isinstance(table, schema.RoadHazardTable):
        return _on_roads(names, table, hazard)
    if isinstance(table, schema.NewTaskHazardTable):
        return _new_tasks(names, table, hazard)
    if isinstance(table, schema.FacilityHazardTable):
        if not names.facilities:
            raise InputError("there are no [[facilities]] for it to affect")
        with located("facility"):
            sites = dict.fromkeys(names.facility(f).id for f in table.facility or names.facilities)
        return replace(hazard, subjects=tuple(sites), duration=span(table.duration))
    if isinstance(table, schema.BreakdownHazardTable):
        with located("vehicle"):
            vehicles = dict.fromkeys(map(names.vehicle, table.vehicle or names.fleet))
        duration = span(table.duration or table.repair_time)
        return replace(hazard, subjects=tuple(vehicles), duration=duration)
    return _on_tasks(names, table, hazard)


def _on_roads(names: NameResolver, table: schema.RoadHazardTable, hazard: Hazard) -> Hazard:
    hazard = replace(hazard, subjects=_road_ids(names, table))
    if table.radius is not None:
        with located("around"):
            named = [names.centre(place) for place in table.around or ()]
        centres = named or range(len(names.network.node_ids))
        share = 1.0 if table.share is None else table.share
        hazard = replace(hazard, area=Area(table.radius, centres, share))
    if isinstance(table, schema.TrafficHazardTable):
        hazard = replace(hazard, factor=Span(*table.factor))
    if isinstance(table, schema.ClosureHazardTable | schema.TrafficHazardTable):
        hazard = replace(hazard, duration=span(table.duration))
    return hazard


def _new_tasks(names: NameResolver, table: schema.NewTaskHazardTable, hazard: Hazard) -> Hazard:
    """By default, new tasks resemble the initial ones in size and in being on roads or nodes."""
    if table.demand is None and not names.tasks:
        raise InputError("needs a 'demand', since there are no morning tasks to imitate")
    if clash := next((t for t in names.task_names if t.startswith(f"{hazard.name}/")), None):
        raise InputError(f"its tasks' ids could clash with {clash!r}; give it another 'name'")
    road_tasks = sum(task.road is not None for task in names.tasks.values())
    on_roads = bool(table.given("road", "street", "kind")) or (
        not table.node and 2 * road_tasks > len(names.tasks)
    )
    if on_roads:
        subjects = _road_ids(names, table)
    else:
        with located("node"):
            subjects = _node_ids(names, table.node)
    return replace(hazard, subjects=subjects, on_roads=on_roads, demand=span(table.demand))


def _on_tasks(names: NameResolver, table: schema.TaskHazardTable, hazard: Hazard) -> Hazard:
    with located("task"):
        named = dict.fromkeys(names.initial_stop(name).task for name in table.task or ())
    hazard = replace(hazard, subjects=tuple(named or names.tasks))
    if isinstance(table, schema.RefusalHazardTable | schema.DemandHazardTable) and table.notice:
        # An event with a notice holds from the start, unless `between` says otherwise.
        hazard = replace(hazard, notice=table.notice, between=hazard.between or Span(0, 0))
    if isinstance(table, schema.RefusalHazardTable):
        hazard = replace(hazard, retry_after=span(table.retry_after))
    if isinstance(table, schema.DemandHazardTable):
        hazard = replace(hazard, factor=Span(*table.factor), demand=span(table.demand))
    return hazard


def _road_ids(names: NameResolver, table: RoadsTable) -> Sequence[str]:
    every = names.network.road_ids
    roads = names.roads(table)
    return every if len(roads) == len(every) else tuple(every[road] for road in roads)


def _node_ids(names: NameResolver, given: Sequence[str] | None) -> Sequence[str]:
    """Return the nodes given, or all; on a map, all that the first depot's vehicles reach."""
    every = names.network.node_ids
    if given:
        return tuple(dict.fromkeys(every[names.node(name)] for name in given))
    if not names.is_map:
        return every
    depot = next(iter(names.fleet.values())).depot
    travellers = (Traveller.of(each) for each in names.fleet.values() if each.depot == depot)
    nodes = nodes_on(names.network, reached_by_some(names.network, travellers))
    return tuple(every[node] for node in nodes or [depot])
