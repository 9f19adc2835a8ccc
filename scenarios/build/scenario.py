"""A whole scenario."""

from collections.abc import Sequence
from pathlib import Path

from byway.scenarios.build.events import build_events
from byway.scenarios.build.fleet import build_fleet
from byway.scenarios.build.hazards import build_hazards
from byway.scenarios.build.network import build_network
from byway.scenarios.build.places import put_on_roads, setting_of_points, spots_of
from byway.scenarios.build.plan import build_plan
from byway.scenarios.build.policies import Origin, check_named_policies, choose_morning
from byway.scenarios.build.tasks import build_tasks, list_tasks
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.base import uses_clock
from byway.scenarios.schema.scenario import RulesTable, ScenarioFile
from byway.scenarios.setting import Setting
from byway.sim.model import Model
from byway.sim.planning.given_plan import check_given_plan
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.snapshot import Snapshot
from byway.support.errors import located


def build_scenario(
    name: str, tables: ScenarioFile, setting: Setting | None, origin: Origin, files: Sequence[Path]
) -> Scenario:
    """`setting` is what `network.file` holds, and `files` are those read so far."""
    listed, rows_use_clock = list_tasks(tables.tasks, origin.folder)
    spots = spots_of(tables, listed)
    if tables.network.is_points:
        setting = setting_of_points(tables.network, spots)
    else:
        setting = setting or Setting(build_network(tables.network))
        setting.network.direct |= tables.network.direct
        depot = tables.fleet[0].depot if tables.fleet else None
        put_on_roads(setting, spots, depot.node if depot else None)
    build_fleet(setting, tables.fleet)
    for where, table in listed:
        with located(where):
            for task in build_tasks(setting, table):
                setting.add_task(task)
    events = build_events(setting, tables.events)
    hazards, travel_times = build_hazards(setting, tables.hazards)
    check_named_policies(tables.policies, origin)
    plan = None if tables.plan is None else build_plan(setting, tables.plan)
    with located("morning"):
        morning = choose_morning(tables.morning or {}, origin)
    model = Model(
        network=setting.network,
        fleet=setting.fleet,
        tasks=setting.tasks,
        cargo=tables.cargo,
        mid_road=(tables.rules or RulesTable()).mid_road,
        plan=plan if tables.morning is None else None,
        draft=None if tables.morning is None else plan,
        events=events,
        hazards=hazards,
        travel_times=travel_times,
        clock=uses_clock(tables.document) or rows_use_clock,
        units=tables.units.model_dump(exclude_none=True) if tables.units else {},
    )
    if model.plan is not None:
        check_given_plan(Remainder(Snapshot.at_dawn(model)), model.plan)
    stop_files = (origin.folder / table.file for table in tables.tasks if table.file)
    inputs = tuple(file.absolute() for file in (*files, *stop_files))
    return Scenario(name, model, tables.policies, morning, origin, inputs, tables.document)
