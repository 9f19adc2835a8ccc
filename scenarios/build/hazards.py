"""Hazards."""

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
from byway.scenarios.geography.components import pieces
from byway.scenarios.schema.base import span
from byway.scenarios.schema.hazards import (
    BreakdownHazardTable,
    CancellationHazardTable,
    ClosureHazardTable,
    DemandHazardTable,
    EventHazard,
    HazardTable,
    NewTaskHazardTable,
    OpeningHazardTable,
    RefusalHazardTable,
    RoadHazardTable,
    TrafficHazardTable,
    TravelTimeTable,
)
from byway.scenarios.schema.world import RoadsTable
from byway.support.errors import InputError, located


def build_hazards(
    setting: NameResolver, tables: Sequence[HazardTable]
) -> tuple[tuple[Hazard, ...], tuple[TravelTimes, ...]]:
    hazards, travel_times = [], []
    keys: Counter[str] = Counter()
    names: set[str] = set()
    for number, table in enumerate(tables):
        with located(f"hazards[{number}]"):
            # Not its place in the file, which would change when another is put before it.
            key = table.name or json.dumps(table.model_dump(exclude_unset=True), sort_keys=True)
            keys[key] += 1
            key += f"#{keys[key]}"
            name = table.name or _free_name(table.type, names | {t.name or "" for t in tables})
            if name in names:
                raise InputError(f"duplicate hazard name {name!r}")
            names.add(name)
            if isinstance(table, TravelTimeTable):
                is_narrowed = table.given("road", "street", "kind")
                roads = frozenset(_road_ids(setting, table)) if is_narrowed else None
                scenarios = tuple(
                    TrafficScenario(s.probability, s.factor) for s in table.scenarios or ()
                )
                times = TravelTimes(
                    name=name,
                    key=key,
                    roads=roads,
                    spread=table.spread or 0.0,
                    scenarios=scenarios,
                    period=table.period,
                )
                travel_times.append(times)
            else:
                hazards.append(_hazard(setting, table, name, key))
    return tuple(hazards), tuple(travel_times)


def own_refusals(tasks: Iterable[Task], notice: Notice, taken: set[str]) -> tuple[Hazard, ...]:
    """The hazard that draws from the tasks' own probabilities, if they have any."""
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


def _hazard(setting: NameResolver, table: EventHazard, name: str, key: str) -> Hazard:
    hazard = Hazard(
        type=table.type,
        name=name,
        key=key,
        subjects=(),
        count=table.count,
        probability=table.probability or 0.0,
        between=span(table.between),
    )
    if isinstance(table, RoadHazardTable):
        return _on_roads(setting, table, hazard)
    if isinstance(table, NewTaskHazardTable):
        return _new_tasks(setting, table, hazard)
    if isinstance(table, BreakdownHazardTable):
        everyone = tuple(setting.fleet)
        with located("vehicle"):
            vehicles = tuple(dict.fromkeys(map(setting.vehicle, table.vehicle or ()))) or everyone
        return replace(
            hazard, subjects=vehicles, duration=span(table.duration or table.repair_time)
        )
    return _on_tasks(setting, table, hazard)


def _on_roads(
    setting: NameResolver,
    table: ClosureHazardTable | OpeningHazardTable | TrafficHazardTable,
    hazard: Hazard,
) -> Hazard:
    hazard = replace(hazard, subjects=_road_ids(setting, table))
    if table.radius is not None:
        with located("around"):
            named = [setting.centre(place) for place in table.around or ()]
        centres = named or range(len(setting.network.node_ids))
        share = 1.0 if table.share is None else table.share
        hazard = replace(hazard, area=Area(table.radius, centres, share))
    if isinstance(table, TrafficHazardTable):
        hazard = replace(hazard, factor=Span(*table.factor))
    if not isinstance(table, OpeningHazardTable):
        hazard = replace(hazard, duration=span(table.duration))
    return hazard


def _new_tasks(setting: NameResolver, table: NewTaskHazardTable, hazard: Hazard) -> Hazard:
    """Unless told otherwise, new tasks are like the morning's in size and sort of place."""
    if table.demand is None and not setting.tasks:
        raise InputError("needs a 'demand', since there are no morning tasks to imitate")
    if clash := next((t for t in setting.task_names if t.startswith(f"{hazard.name}/")), None):
        raise InputError(f"its tasks' ids could clash with {clash!r}; give it another 'name'")
    road_tasks = sum(task.road is not None for task in setting.tasks.values())
    on_roads = bool(table.given("road", "street", "kind")) or (
        not table.node and 2 * road_tasks > len(setting.tasks)
    )
    if on_roads:
        subjects = _road_ids(setting, table)
    else:
        with located("node"):
            subjects = _node_ids(setting, table.node)
    return replace(hazard, subjects=subjects, on_roads=on_roads, demand=span(table.demand))


def _on_tasks(
    setting: NameResolver,
    table: CancellationHazardTable | RefusalHazardTable | DemandHazardTable,
    hazard: Hazard,
) -> Hazard:
    with located("task"):
        named = dict.fromkeys(setting.morning_stop(name).task for name in table.task or ())
    hazard = replace(hazard, subjects=tuple(named or setting.tasks))
    if not isinstance(table, CancellationHazardTable) and table.notice:
        # News with a notice is true from the start, unless `between` says otherwise.
        hazard = replace(hazard, notice=table.notice, between=hazard.between or Span(0, 0))
    if isinstance(table, RefusalHazardTable):
        hazard = replace(hazard, retry_after=span(table.retry_after))
    if isinstance(table, DemandHazardTable):
        hazard = replace(hazard, factor=Span(*table.factor), demand=span(table.demand))
    return hazard


def _road_ids(setting: NameResolver, table: RoadsTable) -> Sequence[str]:
    every = setting.network.road_ids
    roads = setting.roads(table)
    return every if len(roads) == len(every) else tuple(every[road] for road in roads)


def _node_ids(setting: NameResolver, names: Sequence[str] | None) -> Sequence[str]:
    """On a map, by default, only those that the first depot's vehicles can get to and back from."""
    every = setting.network.node_ids
    if names:
        return tuple(dict.fromkeys(every[setting.node(name)] for name in names))
    if not setting.is_map:
        return every
    piece, first = pieces(setting.network), next(iter(setting.fleet.values()))
    return tuple(every[node] for node in (piece == piece[first.depot]).nonzero()[0])
