"""The fleet."""

from collections.abc import Sequence
from math import inf

from byway.events.types import instant
from byway.scenarios.schema.world import MOST_VEHICLES, FleetTable
from byway.scenarios.setting import Setting
from byway.sim.fleet import Profile, Vehicle
from byway.support.errors import InputError, located


def build_fleet(setting: Setting, tables: Sequence[FleetTable]) -> None:
    """The scenario's own fleet replaces its benchmark's."""
    if not tables and not setting.fleet:
        raise InputError("needs a [[fleet]], with a capacity and a depot")
    if (count := sum(table.count for table in tables)) > MOST_VEHICLES:
        raise InputError(f"fleet: has {count} vehicles; the limit is {MOST_VEHICLES}")
    if tables:
        setting.fleet = {}
    for number, table in enumerate(tables):
        parts = 1 if setting.tasks else len(tables[0].capacity)
        if len(table.capacity) != parts:
            raise InputError(
                f"fleet[{number}].capacity: must list {parts}; write 0 for one not there"
            )
        setting.add_vehicles(table.count, _vehicle(setting, table, f"fleet[{number}]"))


def _vehicle(setting: Setting, table: FleetTable, where: str) -> Vehicle:
    places = {}
    for key in ("depot", "start", "end"):
        with located(f"{where}.{key}"):
            places[key] = setting.place(getattr(table, key) or table.depot)
    is_priced = bool(table.given("cost_per_km", "cost_per_hour"))
    per_length = (table.cost_per_km or 0.0) if is_priced else None
    shift = table.shift or (0.0, inf)
    return Vehicle(
        id="",
        capacity=tuple(table.capacity),
        depot=places["depot"],
        start=places["start"],
        end=None if table.open_end else places["end"],
        profile=Profile(table.speed_factor, per_length, (table.cost_per_hour or 0.0) / 60),
        fixed_cost=table.fixed_cost,
        shift=(instant(shift[0]), instant(shift[1])),
        max_trips=table.max_trips or inf,
        reload_time=table.reload_time,
    )
