"""The fleet."""

from collections.abc import Sequence

from byway.events.types import instant
from byway.scenarios.schema.world import MOST_VEHICLES, FleetTable
from byway.scenarios.setting import Setting
from byway.sim.fleet import Profile, Vehicle
from byway.support.errors import InputError, located


def build_fleet(setting: Setting, tables: Sequence[FleetTable]) -> None:
    """The scenario's own fleet replaces its benchmark's, but for the keys that it leaves out."""
    if not tables and not setting.fleet:
        raise InputError("needs a [[fleet]], with a capacity and a depot")
    if (count := sum(table.count or 1 for table in tables)) > MOST_VEHICLES:
        raise InputError(f"fleet: has {count} vehicles; the limit is {MOST_VEHICLES}")
    benchmarks = setting.first_vehicle
    usual_count = len(setting.fleet) if benchmarks and len(tables) == 1 else 1
    if tables:
        setting.fleet = {}
    for number, table in enumerate(tables):
        for key in ("capacity", "depot"):
            if not benchmarks and not table.given(key):
                raise InputError(f"fleet[{number}]: needs the key {key!r}")
        vehicle = _vehicle(setting, table, f"fleet[{number}]", benchmarks)
        parts = len((setting.first_vehicle or benchmarks or vehicle).capacity)
        if len(vehicle.capacity) != parts:
            raise InputError(
                f"fleet[{number}].capacity: must list {parts}; write 0 for one not there"
            )
        with located(f"fleet[{number}]"):
            setting.add_vehicles(table.count or usual_count, vehicle, table.id)


def _vehicle(setting: Setting, table: FleetTable, where: str, like: Vehicle | None) -> Vehicle:
    """`like` is a benchmark's vehicle, which has whatever the table leaves out."""
    like = like or Vehicle(id="", capacity=(), depot=0, start=0, end=0)
    places = {"depot": like.depot}
    for key in ("depot", "start", "end"):
        with located(f"{where}.{key}"):
            place = getattr(table, key)
            places[key] = setting.place(place) if place else places["depot"]
    is_priced = bool(table.given("cost_per_km", "cost_per_hour"))
    per_length = (table.cost_per_km or 0.0) if is_priced else None
    shift = table.shift or like.shift
    return Vehicle(
        id="",
        capacity=tuple(table.capacity or like.capacity),
        depot=places["depot"],
        start=places["start"],
        end=None if table.open_end else places["end"],
        profile=Profile(table.speed_factor, per_length, (table.cost_per_hour or 0.0) / 60),
        fixed_cost=table.fixed_cost,
        shift=(instant(shift[0]), instant(shift[1])),
        max_trips=table.max_trips or like.max_trips,
        reload_time=table.reload_time,
    )
