"""The past days of `forecast.history`."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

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


class ListedOrder(NamedTuple):
    """A past order whose place is not yet on the network."""

    day: str
    ordered: float
    task: ListedTask


def list_orders(table: ForecastTable | None, folder: Path, clock: ClockReader) -> list[ListedOrder]:
    if table is None:
        return []
    path, listed = folder / table.history, []
    whole = TaskTable(file=table.history)
    with located("forecast.history"), located(path):
        for line, day, ordered, stop in read_history(path, overnight=clock.has_night):
            with located(f"row {line}"):
                task = row_table(whole, stop | {"id": f"past-{line}"}, line, clock)
                at = round_time(clock.moment(ordered))
            listed.append(ListedOrder(day, at, ListedTask(f"{path}: row {line}", task)))
    return listed


def build_history(names: NameResolver, orders: Sequence[ListedOrder]) -> tuple[PastDay, ...]:
    days, count = defaultdict(list), 0
    for day, at, (where, table) in sorted(orders, key=lambda order: order.ordered):
        with located(where):
            for task in tasks_of(names, table):
                days[day].append(TaskAdded(at=at, task=task))
                count += 1
            check_tally(count, MOST_PAST_ORDERS, "past orders")  # a street is many
    return tuple(tuple(days[day]) for day in sorted(days))
