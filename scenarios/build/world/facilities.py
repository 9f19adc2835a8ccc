"""Facilities, and the fleets' lists of them."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import replace
from math import inf

from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.world.task_options import period_of
from byway.scenarios.schema.clock import CLOCK_HINT
from byway.scenarios.schema.world import FacilityTable
from byway.sim.facilities import Facility
from byway.sim.fleet import Cargo, Vehicle
from byway.sim.roads.state import NetworkState
from byway.support.errors import InputError, located


def build_facilities(names: NameResolver, tables: Sequence[FacilityTable]) -> None:
    """Add the facilities to `names`. One replaces a benchmark's of the same id."""
    seen = set()
    for position, table in enumerate(tables):
        with located(f"facilities[{position}]"):
            if table.id in seen:
                raise InputError(f"duplicate facility id {table.id!r}")
            seen.add(table.id)
            known = names.facilities.get(table.id)
            names.facilities[table.id] = Facility(
                known.number if known else len(names.facilities) + 1,
                table.id,
                names.place(table),
                table.service_time,
                table.cost,
                period_of(table.window, (0.0, inf)),
                table.bays or inf,
            )
    for name, vehicle in names.fleet.items():
        if seen and vehicle.facilities:
            current = tuple(names.facilities[facility.id] for facility in vehicle.facilities)
            names.fleet[name] = replace(vehicle, facilities=current)


def facilities_of(
    names: NameResolver, listed: Sequence[str], vehicle: Vehicle
) -> tuple[Facility, ...]:
    """Return a fleet's facilities. Its depot may be listed as "depot", or by its id or node."""
    depot_names = {"depot", names.network.node_ids[vehicle.depot]}
    depot_names |= {depot.id for depot in names.depots.values() if depot.node == vehicle.depot}
    found = {
        Facility(len(names.facilities) + 1, name, vehicle.depot, vehicle.reload_time)
        if name in depot_names and name not in names.facilities
        else names.facility(name)
        for name in listed
    }
    return tuple(sorted(found))


def check_facilities(names: NameResolver, cargo: Cargo) -> None:
    """Raise InputError if no fleet lists a facility, or for one that its users cannot reach."""
    if not any(vehicle.facilities for vehicle in names.fleet.values()):
        if names.facilities:
            listing = ", ".join(f'"{name}"' for name in names.facilities)
            raise InputError(f"facilities: no fleet uses them; give one `facilities = [{listing}]`")
        return
    if cargo == "parcels":
        raise InputError(
            'facilities: are for the cargo "collect" or "bulk"; parcels are loaded at depots'
        )
    roads = NetworkState(names.network)
    for position, facility in enumerate(names.facilities.values()):
        users = {vehicle for vehicle in names.fleet.values() if facility in vehicle.facilities}
        ways = [[each[facility.node] for each in roads.reach(vehicle)] for vehicle in users]
        if ways and not any(map(all, ways)):
            problem = "back from it to" if any(there for there, _ in ways) else "to it from"
            raise InputError(
                f"facilities[{position}]: nobody can use {facility.id!r}, "
                f"since no road leads {problem} the depot"
            )
        if why := _why_unused(facility, users):
            message = "facilities[%d]: %r is never used, since %s"
            logging.getLogger("byway").warning(message, position, facility.id, why)


def _why_unused(facility: Facility, users: Collection[Vehicle]) -> str | None:
    if not users:
        return "no fleet has it among its `facilities`"
    opens, closes = facility.window
    if all(closes < user.shift[0] or opens > user.shift[1] for user in users):
        return f"its window is outside the shift; {CLOCK_HINT}"
    return None
