"""Tasks: at places, on roads and streets, and from tables of stops."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from byway.events.task import Load, Task
from byway.events.types import round_time
from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.world.task_options import add_fuzzy_figures, options_of_task, windows_of
from byway.scenarios.build.world.turns import NO_TURNS
from byway.scenarios.geography.reach import Traveller, reached_by_some
from byway.scenarios.readers.stops import COLUMNS, read_stops
from byway.scenarios.schema.base import validate
from byway.scenarios.schema.clock import ClockReader
from byway.scenarios.schema.fuzzy import planned
from byway.scenarios.schema.world import TaskTable
from byway.support.errors import InputError, located, unknown
from byway.support.limits import MOST_TASKS, check_tally

# Of a row's several places, the first of these wins.
_PLACES = (("node",), ("road",), ("lat", "lon"), ("x", "y"), ("street",))


class ListedTask(NamedTuple):
    """A task's table, and where it was written, for messages."""

    where: str
    table: TaskTable


def list_tasks(tables: Sequence[TaskTable], folder: Path, clock: ClockReader) -> list[ListedTask]:
    """Return every task's table, with files read."""
    listed = []
    for number, table in enumerate(tables):
        if table.file is None:
            name = f"stop-{number + 1}" if table.point else None
            named = table.model_copy(update={"id": table.id or name})
            listed.append(ListedTask(f"tasks[{number}]", named))
            continue
        path = folder / table.file
        with located(f"tasks[{number}].columns"):
            for meaning in (table.columns or {}).keys() - COLUMNS.keys():
                raise unknown("column", meaning, COLUMNS)
        with located(path):
            rows = read_stops(path, table.columns or {}, overnight=clock.has_night)
            check_tally(len(listed) + len(rows), MOST_TASKS, "tasks")
            _warn_of_blank_demands(path, table, rows)
            for line, row in rows:
                with located(f"row {line}"):
                    checked = row_table(table, row, line, clock)
                listed.append(ListedTask(f"{path}: row {line}", checked))
    return listed


def _warn_of_blank_demands(
    path: Path, table: TaskTable, rows: list[tuple[int, dict[str, Any]]]
) -> None:
    blank = [line for line, row in rows if not row.keys() & {"demand", "pickup"}]
    if 0 < len(blank) < len(rows) and not table.given("demand", "demand_per_length"):
        message = "%s: row %d has no demand, which counts as 0 (%d such rows in all)"
        logging.getLogger("byway").warning(message, path, blank[0], len(blank))


def row_table(table: TaskTable, row: dict[str, Any], line: int, clock: ClockReader) -> TaskTable:
    """Return a row as a task's table, with the file's own table filling its blank cells."""
    defaults = table.model_dump(exclude_unset=True, exclude={"file", "columns", "id"})
    place = next(keys for keys in _PLACES if keys[0] in row)
    unused = {key for keys in _PLACES if keys is not place for key in keys}
    if place[0] not in ("road", "street"):
        unused |= {"each_side", "demand_per_length"} | {"service_time_per_length"} - row.keys()
    if "window" not in defaults | row:
        unused |= {"early_price", "late_price", "hard_window"}
    if "demand" in row:
        unused.add("demand_per_length")
    name = row.get("id", f"row-{line}")
    given = defaults | row | {"id": f"{table.id}/{name}" if table.id else name}
    return validate(TaskTable, {key: given[key] for key in given if key not in unused}, clock)


def build_tasks(names: NameResolver, table: TaskTable) -> Iterator[Task]:
    """Yield one task, or one for each road and side that the table picks."""
    for task in tasks_of(names, table):
        add_fuzzy_figures(names.fuzzy, table, task)
        yield task


def warn_of_street_demands(names: NameResolver, listed: Sequence[ListedTask]) -> None:
    """Warn once of a street's demand, which reads as its total but goes to each of its segments."""
    for where, table in listed:
        if table.street and table.demand and (segments := len(names.roads(table))) > 1:
            logging.getLogger("byway").warning(
                "%s: the demand is for each of the %d segments of %s, not for the whole street; "
                "to share an amount along streets, give `demand_per_length`",
                *(where, segments, ", ".join(table.street)),
            )
            return


def warn_of_shared_roads(names: NameResolver, listed: Sequence[ListedTask]) -> None:
    """Warn once of tasks on ways that a map has merged, since each serves the whole road."""
    first: dict[int, tuple[str, str]] = {}
    for where, table in listed if names.is_map else ():
        for name in table.road or ():
            for index in names.parts_of(name):
                road = names.network.roads[index]
                other_place, other = first.setdefault(index, (where, name))
                if road.merged and other != name and other_place != where:
                    logging.getLogger("byway").warning(
                        "%s: the map has merged %r and %r into road %r, "
                        "so the task on each serves all of it",
                        *(where, other, name, road.id),
                    )
                    return


def tasks_of(names: NameResolver, table: TaskTable) -> Iterator[Task]:
    """Yield the same tasks as `build_tasks`, without recording their fuzzy figures."""
    if table.kerbside and names.network.direct:
        raise InputError(f"kerbside: {NO_TURNS}")
    given = table.given("service_cost", "service_time", "early_price", "late_price")
    changes: dict[str, Any] = {key: planned(getattr(table, key)) for key in given}
    pickup = names.load(table.pickup, "pickup")
    changes |= {"pickup": pickup, "terms": options_of_task(table), **windows_of(table)}
    if table.picks_roads:
        for task, share in _on_roads(names, table):
            part = {key: changes[key] * share for key in given if key.startswith("service_")}
            part["pickup"] = tuple(amount * share for amount in pickup)
            if table.service_time_per_length is not None and task.road is not None:
                pace = table.service_time_per_length * names.network.roads[task.road].length
                part["service_time"] = part.get("service_time", 0.0) + round_time(pace)
            yield from _sides(replace(task, **changes | part), table)
        return
    with located("node"):
        node = names.nodes_at[table.point] if table.point else names.node(table.node or "")
    name, demand = table.id or names.network.node_ids[node], _load(names, table, "demand")
    yield replace(names.network.task_at_node(name, node, demand), **changes)


def _load(names: NameResolver, table: TaskTable, key: str) -> Load:
    figures = getattr(table, key)
    return names.load(figures and [*map(planned, figures)], key)


def _on_roads(names: NameResolver, table: TaskTable) -> Iterator[tuple[Task, float]]:
    """Yield each road's task, and its share of the table's amounts: under 1 on a split road."""
    network, roads = names.network, names.roads(table)
    demand, per_length = (_load(names, table, key) for key in ("demand", "demand_per_length"))
    split = map(names.parts_of, table.road) if table.road else names.road_aliases.values()
    shares = {
        part: network.roads[part].length / whole
        for parts in split
        if len(parts) > 1 and (whole := sum(network.roads[part].length for part in parts))
        for part in parts
    }
    is_alone = len(roads) == 1 and not table.given("street", "kind", "around")
    if table.only_reachable:
        reached = reached_by_some(network, map(Traveller.of, names.fleet.values()))
        roads = [road for road in roads if reached[road]]
    for index in roads:
        road, share = network.roads[index], shares.get(index, 1.0)
        name = road.id if table.id is None else table.id if is_alone else f"{table.id}/{road.id}"
        amounts = zip(demand, per_length, strict=True)
        load = tuple(fixed * share + round(rate * road.length, 9) for fixed, rate in amounts)
        yield network.task_on_road(name, index, load), share


def _sides(task: Task, table: TaskTable) -> Iterator[Task]:
    """Each side is served with the traffic, so a one-way road is driven twice the same way."""
    if not table.each_side:
        yield task
        return
    for side, reverse in enumerate((False, task.reversible), 1):
        start, end = task.ends(reverse)
        yield replace(task, id=f"{task.id}/side{side}", start=start, end=end, reversible=False)
