"""The fleet."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from byway.events.types import round_time
from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.world.breaks import with_breaks
from byway.scenarios.build.world.facilities import facilities_of
from byway.scenarios.schema.fleet import FleetTable
from byway.sim.fleet import Band, Cabins, Profile, Vehicle
from byway.sim.roads.restrictions import Size
from byway.solvers.rules.records import FLEET_KEYS
from byway.support.errors import InputError, located
from byway.support.limits import MOST_VEHICLES, check_count


def build_fleet(names: NameResolver, tables: Sequence[FleetTable]) -> None:
    """Add the vehicles to `names`. They replace a benchmark's, but for the keys left out."""
    if not tables and not names.fleet:
        raise InputError("needs a [[fleet]], with a capacity and a depot")
    with located("fleet"):
        check_count(sum(table.count or 1 for table in tables), MOST_VEHICLES, "vehicles")
    from_benchmark = names.first_vehicle
    usual_count = len(names.fleet) if from_benchmark and len(tables) == 1 else 1
    if tables:
        names.fleet = {}
    for number, table in enumerate(tables):
        for key, has_other_source in (("capacity", table.cabins), ("depot", names.depots)):
            if not (from_benchmark or has_other_source or table.given(key)):
                raise InputError(f"fleet[{number}]: needs the key {key!r}")
        vehicle = _vehicle(names, table, f"fleet[{number}]", from_benchmark)
        parts = len((names.first_vehicle or from_benchmark or vehicle).capacity)
        if len(vehicle.capacity) != parts:
            raise InputError(
                f"fleet[{number}].capacity: must list {parts}; write 0 for one not there"
            )
        top = vehicle.load_rates[-1].up_to if vehicle.load_rates else inf
        if top < vehicle.most_load * (1 - 1e-12):
            raise InputError(
                f"fleet[{number}].load_rates: the last band is 'up_to' {top:g}, "
                f"short of the capacity of {vehicle.most_load:g}"
            )
        with located(f"fleet[{number}]"):
            names.add_vehicles(table.count or usual_count, vehicle, table.id)


def size_of(table: FleetTable) -> Size:
    return Size(*(getattr(table, key) or 0.0 for key in Size._fields))


def _vehicle(names: NameResolver, table: FleetTable, where: str, like: Vehicle | None) -> Vehicle:
    """Return a table's vehicle. `like`, a benchmark's, supplies whatever it leaves out."""
    like = like or Vehicle(id="", capacity=(), depot=0, start=0, end=0)
    places = {"depot": next((depot.node for depot in names.depots.values()), like.depot)}
    for key in ("depot", "start", "end"):
        with located(f"{where}.{key}"):
            place = getattr(table, key)
            places[key] = names.place(place) if place else places["depot"]
    per_length, per_time = like.profile.per_length, like.profile.per_time
    if table.given("cost_per_km", "cost_per_hour"):
        per_length, per_time = table.cost_per_km or 0.0, (table.cost_per_hour or 0.0) / 60
    shift = table.shift or like.shift
    factory = next((d.factory for d in names.depots.values() if d.node == places["depot"]), None)
    per_unit = factory.unit_cost if factory else 0.0
    capacity, cabins = tuple(table.capacity or like.capacity), table.cabins
    keys = (key for key in FLEET_KEYS.values() if key in table.model_fields_set)
    rules = {**like.rules, **{key: getattr(table, key) for key in table.given(*keys)}}
    vehicle = Vehicle(
        id="",
        capacity=(cabins.count * cabins.size,) * cabins.kinds if cabins else capacity,
        depot=places["depot"],
        start=places["start"],
        end=None if table.open_end else places["end"],
        profile=Profile(table.speed_factor, per_length, per_time, per_unit, size_of(table)),
        fixed_cost=table.fixed_cost,
        shift=(round_time(shift[0]), round_time(shift[1])),
        reload_time=table.reload_time,
        load_rates=tuple(Band(band.up_to, band.rate) for band in table.load_rates or ()),
        cabins=Cabins(cabins.count, cabins.size) if cabins else None,
        pinned=(*table.given("start", "end"), *["end"] * table.open_end),
        rules={key: float(value) for key, value in rules.items() if value},
    )
    with located(f"{where}.facilities"):
        listed = table.facilities or [facility.id for facility in like.facilities]
        vehicle = replace(vehicle, facilities=facilities_of(names, listed, vehicle))
    if table.breaks is None:
        return replace(vehicle, breaks=like.breaks, rest=like.rest)
    return with_breaks(vehicle, table.breaks, where)
