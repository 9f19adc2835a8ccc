"""Building a `Scenario` from the checked tables of its file."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf
from pathlib import Path

from byway.events.task import Task
from byway.scenarios.build.events import build_events
from byway.scenarios.build.hazards import build_hazards, refusal_hazard
from byway.scenarios.build.history import build_history, list_orders
from byway.scenarios.build.limits import check_day, check_network, check_places
from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.plan import build_plan
from byway.scenarios.build.policies import Origin, check_named_policies, choose_initial_solver
from byway.scenarios.build.world.defaults import apply_road_defaults, with_defaults
from byway.scenarios.build.world.depots import build_depots, build_factories, stock_depots
from byway.scenarios.build.world.facilities import build_facilities, check_facilities
from byway.scenarios.build.world.fleet import build_fleet, size_of
from byway.scenarios.build.world.network import listed_network
from byway.scenarios.build.world.places import (
    direct_network,
    named_points,
    named_points_of,
    snap_to_roads,
)
from byway.scenarios.build.world.speeds import apply_speeds
from byway.scenarios.build.world.tasks import (
    ListedTask,
    build_tasks,
    list_tasks,
    warn_of_shared_roads,
    warn_of_street_demands,
)
from byway.scenarios.build.world.turns import (
    add_turns,
    apply_turn_rules,
    drop_restrictions,
    mark_places,
    warn_of_far_kerbs,
)
from byway.scenarios.geography.directions import with_faster_directions
from byway.scenarios.geography.obstacles import split_at_limits
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.events import TaskAddedTable
from byway.scenarios.schema.fuzzy import UncertaintyTable
from byway.scenarios.schema.scenario import RulesTable, ScenarioFile
from byway.sim.model import Model, ObjectiveWeights
from byway.sim.planning.given_plan import check_given_plan, subproblem_of
from byway.sim.roads.geo import Point
from byway.support.errors import InputError, located

_DEGREES = {"low": 0.0, "middle": None, "high": 1.0, "fuzzy": None}


def build_scenario(
    name: str,
    tables: ScenarioFile,
    names: NameResolver | None,
    origin: Origin,
    files: Sequence[Path],
) -> Scenario:
    """Return the scenario. `names` is what `network.file` holds; `files` were read so far."""
    listed = list_tasks(tables.tasks, origin.folder, tables.clock)
    orders = list_orders(tables.forecast, origin.folder, tables.clock)
    past = [order.task for order in orders]
    names = _with_places(tables, listed, past, names)
    model = _model(tables, listed, past, names, origin.folder)
    model = replace(model, history=build_history(names, orders))
    check_day(model, len(tables.events))
    check_named_policies(tables.policies, origin)
    with located("morning"):
        solver = choose_initial_solver(tables.morning or {}, origin)
    plan_for = (tables.uncertainty or UncertaintyTable()).plan_for
    model = model.with_demand_degree(_DEGREES[plan_for] if isinstance(plan_for, str) else plan_for)
    planner = plan_for if plan_for == "fuzzy" else None
    solver = solver.inside(planner)
    if model.plan is not None:
        check_given_plan(*subproblem_of(model, model.plan))
    named = [table.file for table in tables.tasks] + [table.file for table in tables.speeds]
    named += [tables.forecast.history] if tables.forecast else []
    table_files = (origin.folder / file for file in named if file)
    inputs = tuple(file.absolute() for file in (*files, *table_files))
    built = Scenario(name, model, tables.policies, solver, origin, inputs, tables.document, planner)
    return replace(built, moved=tuple(names.moved))


def _with_places(
    tables: ScenarioFile,
    listed: Sequence[ListedTask],
    past: Sequence[ListedTask],
    names: NameResolver | None,
) -> NameResolver:
    points = named_points(tables, listed) + named_points_of(past)
    if tables.network.is_points:
        check_places(len({table.point for _, table in listed} - {None}))
        return _with_turns(direct_network(tables.network, points), tables)
    names = names or listed_network(tables.network)
    check_network(names.network)
    names.network.direct |= tables.network.direct
    if not tables.network.restrictions:
        drop_restrictions(names)
    if names.is_map:
        names.use_split(split_at_limits(names.network, set(map(size_of, tables.fleet))))
    _with_turns(names, tables)
    depot = tables.depots[0] if tables.depots else tables.fleet[0].depot if tables.fleet else None
    snap_to_roads(names, points, depot.node if depot else None, tables)
    if names.is_map:
        names.network = with_faster_directions(names.network)
    return names


def _with_turns(names: NameResolver, tables: ScenarioFile) -> NameResolver:
    add_turns(names, tables.network.turns)
    apply_turn_rules(names, tables.rules or RulesTable())
    return names


def _kerbside_points(tables: ScenarioFile, listed: Sequence[ListedTask]) -> list[Point]:
    added = [event.task for event in tables.events if isinstance(event, TaskAddedTable)]
    tasks = [table for _, table in listed] + added
    return [task.point for task in tasks if task.kerbside and task.point]


def _model(
    tables: ScenarioFile,
    listed: Sequence[ListedTask],
    past: Sequence[ListedTask],
    names: NameResolver,
    folder: Path,
) -> Model:
    rules, uncertainty = tables.rules or RulesTable(), tables.uncertainty or UncertaintyTable()
    apply_road_defaults(names, uncertainty)
    apply_speeds(names, tables.speeds, folder)
    factories = build_factories(tables.factories)
    build_depots(names, tables.depots, factories)
    build_facilities(names, tables.facilities)
    build_fleet(names, tables.fleet)
    mark_places(names, _kerbside_points(tables, [*listed, *past]))
    check_facilities(names, tables.cargo)
    for where, table in listed:
        with located(where):
            for task in build_tasks(names, table):
                names.add_task(task)
    warn_of_street_demands(names, listed)
    warn_of_shared_roads(names, listed)
    warn_of_far_kerbs(names)
    stock_depots(names, tables.depots, tables.cargo)
    tasks = {t.id: with_defaults(names, t, uncertainty, rules) for t in names.tasks.values()}
    events = build_events(names, tables.events)
    hazards, travel_times = build_hazards(names, tables.hazards)
    plan, calls = (None, {}) if tables.plan is None else build_plan(names, tables.plan)
    for name, number in calls.items():
        tasks[name] = replace(tasks[name], terms=tasks[name].terms._replace(then_facility=number))
    model = Model(
        network=names.network,
        fleet=names.fleet,
        tasks=tasks,
        cargo=tables.cargo,
        mid_road=rules.mid_road,
        plan=plan if tables.morning is None else None,
        draft=None if tables.morning is None else plan,
        events=events,
        uncertainty=names.fuzzy or None,
        weights=_objective_weights(rules, tasks.values()),
        depots=tuple(names.depots.values()),
        factories=tuple(factories.values()),
        facilities=tuple(names.facilities.values()),
        clock=tables.clock.is_used or any(table.file for table in tables.speeds),
        units=tables.units.model_dump(exclude_none=True) if tables.units else {},
    )
    if not rules.chance:
        return model
    taken = {hazard.name for hazard in hazards} | {times.name for times in travel_times}
    hazards += refusal_hazard((*tasks.values(), *model.added_tasks), rules.refusal_notice, taken)
    draws = model.uncertainty is not None
    return replace(model, hazards=hazards, travel_times=travel_times, draws_uncertainty=draws)


def _objective_weights(rules: RulesTable, tasks: Iterable[Task]) -> ObjectiveWeights:
    price = inf if rules.objective == "satisfaction" else rules.satisfaction_price or 0.0
    if price and not any(task.terms.satisfaction for task in tasks):
        raise InputError("rules: satisfaction is to be weighed, but no task has a 'satisfaction'")
    # Refusals that are known before loading leave nothing to expect.
    expects = rules.expect_refusals and rules.chance and rules.refusal_notice != "start"
    return ObjectiveWeights(price, expects, rules.finish_price, rules.overlap_price)
