"""The past days of `forecast.history`."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from byway.events.types import TaskAdded, round_time
from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.world.tasks import ListedTask, row_table, tasks_of
from byway.scenarios.readers.history import read_history
from byway.scenarios.schema.clock import ClockReader
from byway.scenarios.schema.scenario import ForecastTable
from byway.scenarios.schema.world import TaskTable
from byway.sim.model import PastDay
from byway.support.errors import located
from byway.support.limits import MOST_PAST_ORDERS, check_tally

_PLAIN_KEYS = {"id", "node", "demand", "service_time", "window"}
_NO_DEFAULTS = TaskTable.model_construct()


class ListedOrder(NamedTuple):
    """A past order whose place is not yet on the network."""

    day: str
    ordered: float
    task: ListedTask


def list_orders(table: ForecastTable | None, folder: Path, clock: ClockReader) -> list[ListedOrder]:
    if table is None:
        return []
    path, listed = folder / table.history, []
    checked: dict[tuple[str, ...], TaskTable] = {}
    with located("forecast.history"), located(path):
        for line, day, ordered, stop in read_history(path, overnight=clock.has_night):
            with located(f"row {line}"):
                task = _table(stop, line, clock, checked)
                at = round_time(clock.moment(ordered))
            listed.append(ListedOrder(day, at, ListedTask(f"{path}: row {line}", task)))
    return listed


def _table(
    stop: dict[str, Any], line: int, clock: ClockReader, checked: dict[tuple[str, ...], TaskTable]
) -> TaskTable:
    """Return a row as a task's table. `checked` has an earlier one for each set of plain keys.

    The schema is slow, and has nothing to add to the reader's checks of a plain row.
    """
    stop, window = stop | {"id": f"past-{line}"}, stop.get("window", [0.0, 0.0])
    is_plain = (
        stop.keys() <= _PLAIN_KEYS
        and isinstance(stop.get("demand", 0.0), float)
        and all(isinstance(end, float) for end in window)
        and window[0] <= window[1]
    )
    if is_plain and (like := checked.get(tuple(stop))):
        return like.model_copy(update=stop | {key: [stop[key]] for key in stop.keys() & {"demand"}})
    table = row_table(_NO_DEFAULTS, stop, line, clock)
    if is_plain:
        checked[tuple(stop)] = table
    return table


def build_history(names: NameResolver, orders: Sequence[ListedOrder]) -> tuple[PastDay, ...]:
    days, count = defaultdict(list), 0
    for day, at, (where, table) in sorted(orders, key=lambda order: order.ordered):
        with located(where):
            for task in tasks_of(names, table):
                days[day].append(TaskAdded(at=at, task=task))
                count += 1
            check_tally(count, MOST_PAST_ORDERS, "past orders")  # a street is many
    return tuple(tuple(days[day]) for day in sorted(days))
