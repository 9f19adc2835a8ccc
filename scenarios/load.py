"""Finding and reading a scenario: a file, a benchmark, a bundled example or a dictionary."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from byway.scenarios.build.events import build_events
from byway.scenarios.build.hazards import build_hazards
from byway.scenarios.build.plan import build_plan
from byway.scenarios.build.policies import build_solving, check_named_policies
from byway.scenarios.build.world import build_fleet, build_network, build_tasks
from byway.scenarios.examples import EXAMPLES
from byway.scenarios.readers.benchmark import is_benchmark, read_benchmark
from byway.scenarios.readers.documents import parse_json, parse_toml
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.policies import MorningTable
from byway.scenarios.schema.scenario import RulesTable, ScenarioFile, check_scenario
from byway.scenarios.setting import Setting
from byway.sim.model import Model
from byway.support.errors import InputError, located, unknown
from byway.support.files import read_text

_PARSERS = {".toml": parse_toml, ".json": parse_json}


def load_scenario(source: str | os.PathLike[str] | Mapping[str, Any]) -> Scenario:
    if isinstance(source, Mapping):
        with located("scenario"):
            return _with_network(check_scenario(dict(source)), "scenario", None)
    path = _find(source)
    with located(path):
        content = _read(path)
        if isinstance(content, Setting):
            bare = check_scenario({"network": {"roads": []}})
            return _build(bare, content, path.stem, (path.absolute(),))
        return _with_network(content, path.stem, path)


def _find(source: str | os.PathLike[str]) -> Path:
    """A file of that name comes before a bundled example."""
    path = Path(source)
    if str(source) in EXAMPLES and not os.path.isfile(path):  # noqa: PTH113
        return EXAMPLES[str(source)]
    if not os.path.lexists(path) and path.name == str(source) and not path.suffix:
        raise InputError(f"{path}: no such file, and an {unknown('example', path.name, EXAMPLES)}")
    return path


def _read(path: Path) -> ScenarioFile | Setting:
    if parse := _PARSERS.get(path.suffix.lower()):
        return check_scenario(parse(read_text(path)))
    text = read_text(path, lossy=True)
    if not text.strip():
        raise InputError("the file is empty")
    if not is_benchmark(text):
        raise InputError(
            "not a scenario (.toml or .json) or a CARP or NEARP benchmark; is the file cut short?"
        )
    return read_benchmark(text)


def _with_network(tables: ScenarioFile, name: str, path: Path | None) -> Scenario:
    files = (path.absolute(),) if path else ()
    if tables.network.file is None:
        return _build(tables, Setting(build_network(tables.network)), name, files)
    network_path = (path.parent if path else Path()) / tables.network.file
    with located(f"network.file: {network_path}"):
        content = _read(network_path)
        if isinstance(content, ScenarioFile):
            if content.network.file:
                raise InputError("must list its own roads, not name another file")
            content = Setting(build_network(content.network))
    return _build(tables, content, name, (*files, network_path.absolute()))


def _build(tables: ScenarioFile, setting: Setting, name: str, files: tuple[Path, ...]) -> Scenario:
    fleet = setting.fleet = build_fleet(setting, tables.fleet)
    for number, table in enumerate(tables.tasks):
        with located(f"tasks[{number}]"):
            for task in build_tasks(setting, table):
                setting.add_task(task)
    events = build_events(setting, tables.events)
    hazards, travel_times = build_hazards(setting, tables.hazards)
    check_named_policies(tables.policies)
    tables.require_one("plan", "morning", or_none=True)
    morning = tables.morning or MorningTable()
    with located("morning"):
        solving = build_solving(morning)
    model = Model(
        network=setting.network,
        fleet=fleet,
        tasks=setting.tasks,
        cargo=tables.cargo,
        mid_road=(tables.rules or RulesTable()).mid_road,
        plan=None if tables.plan is None else build_plan(setting, fleet, tables.plan),
        events=events,
        hazards=hazards,
        travel_times=travel_times,
    )
    return Scenario(name, model, tables.policies, solving, morning.seed, files)
