"""Depots, and the factories that supply them."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from byway.scenarios.build.names import NameResolver
from byway.scenarios.schema.world import DepotTable, FactoryTable
from byway.sim.depots import Depot, Factory
from byway.sim.fleet import Cargo
from byway.support.errors import InputError, located, unknown


def build_factories(tables: Sequence[FactoryTable]) -> dict[str, Factory]:
    factories: dict[str, Factory] = {}
    for number, table in enumerate(tables):
        if table.id in factories:
            raise InputError(f"factories[{number}]: duplicate factory id {table.id!r}")
        capacity = inf if table.capacity is None else table.capacity
        factories[table.id] = Factory(table.id, capacity, table.unit_cost)
    return factories


def build_depots(
    names: NameResolver, tables: Sequence[DepotTable], factories: dict[str, Factory]
) -> None:
    """Add the depots to `names`. One that names no factory is supplied by the first."""
    if factories and not tables:
        raise InputError("factories: there are no [[depots]] for them to supply")
    depots: dict[str, Depot] = {}
    for number, table in enumerate(tables):
        with located(f"depots[{number}]"):
            node = names.place(table)
            if table.id in depots:
                raise InputError(f"duplicate depot id {table.id!r}")
            if other := next((depot for depot in depots.values() if depot.node == node), None):
                raise InputError(f"is at the same place as depot {other.id!r}")
            if table.factory and table.factory not in factories:
                raise unknown("factory", table.factory, factories)
            factory = factories.get(table.factory or next(iter(factories), ""))
            capacity = inf if table.capacity is None else table.capacity
            depots[table.id] = Depot(table.id, node, table.opening_cost, capacity, factory)
    names.depots = depots


def stock_depots(names: NameResolver, tables: Sequence[DepotTable], cargo: Cargo) -> None:
    """Tie each task that a depot lists to that depot, the only one that holds its parcel."""
    for number, table in enumerate(tables):
        with located(f"depots[{number}].tasks"):
            if table.tasks and cargo != "parcels":
                raise InputError('says where parcels are, and needs cargo = "parcels"')
            for name in table.tasks:
                task = names.tasks[names.initial_stop(name).task]
                if task.terms.depot is not None:
                    raise InputError(f"duplicate task {name!r}: a depot has it already")
                terms = task.terms._replace(depot=names.depots[table.id].node)
                names.tasks[task.id] = replace(task, terms=terms)
