"""Finding and reading a scenario: a file, a benchmark, a bundled example or a dictionary."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from byway.scenarios.build.events import build_events
from byway.scenarios.build.hazards import build_hazards
from byway.scenarios.build.plan import build_plan
from byway.scenarios.build.policies import Origin, check_named_policies, choose_morning
from byway.scenarios.build.world import build_fleet, build_network, build_tasks
from byway.scenarios.examples import EXAMPLES
from byway.scenarios.readers.benchmark import is_benchmark, read_benchmark
from byway.scenarios.readers.documents import parse_json, parse_toml
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.scenario import RulesTable, ScenarioFile, check_scenario
from byway.scenarios.setting import Setting
from byway.sim.model import Model
from byway.solvers.instance import Instance
from byway.solvers.instance_file import SavedInstance, is_instance, parse_instance
from byway.support.errors import InputError, located, unknown
from byway.support.files import read_text

_PARSERS = {".toml": parse_toml, ".json": parse_json}


Source = str | os.PathLike[str] | Mapping[str, Any]


def load_scenario(source: Source, allow_code: bool) -> Scenario:
    loaded = _load(source, allow_code)
    if isinstance(loaded, SavedInstance):
        raise InputError(f"{source}: is a saved instance, which only `byway solve` takes")
    return loaded


def load_to_solve(source: Source | Scenario | Instance) -> tuple[str, Scenario | SavedInstance]:
    """What is to be solved, and its name."""
    if isinstance(source, Instance):
        return "instance", SavedInstance(source, None)
    loaded = source if isinstance(source, Scenario) else _load(source, allow_code=False)
    return loaded.name if isinstance(loaded, Scenario) else Path(str(source)).stem, loaded


def _load(source: Source, allow_code: bool) -> Scenario | SavedInstance:
    if isinstance(source, Mapping):
        with located("scenario"):
            return _build(check_scenario(dict(source)), None, None, allow_code)
    path = _find(source)
    with located(path):
        content = _read(path)
        if isinstance(content, Setting):
            return _build(check_scenario({"network": {"roads": []}}), content, path, allow_code)
        if isinstance(content, ScenarioFile):
            return _build(content, None, path, allow_code)
        return content


def _find(source: str | os.PathLike[str]) -> Path:
    """A file of that name comes before a bundled example."""
    path = Path(source)
    if str(source) in EXAMPLES and not os.path.isfile(path):  # noqa: PTH113
        return EXAMPLES[str(source)]
    if not os.path.lexists(path) and path.name == str(source) and not path.suffix:
        raise InputError(f"{path}: no such file, and an {unknown('example', path.name, EXAMPLES)}")
    return path


def _read(path: Path) -> ScenarioFile | Setting | SavedInstance:
    if parse := _PARSERS.get(path.suffix.lower()):
        document = parse(read_text(path))
        return parse_instance(document) if is_instance(document) else check_scenario(document)
    text = read_text(path, lossy=True)
    if not text.strip():
        raise InputError("the file is empty")
    if not is_benchmark(text):
        raise InputError(
            "not a scenario (.toml or .json) or a CARP or NEARP benchmark; is the file cut short?"
        )
    return read_benchmark(text)


def _read_network(path: Path) -> Setting:
    with located(f"network.file: {path}"):
        content = _read(path)
        if isinstance(content, Setting):
            return content
        if isinstance(content, SavedInstance) or content.network.file:
            raise InputError("must list its own roads")
        return Setting(build_network(content.network))


def _build(
    tables: ScenarioFile, setting: Setting | None, path: Path | None, allow_code: bool
) -> Scenario:
    origin = Origin(path.parent if path else Path(), allow_code)
    files = [path] if path else []
    if tables.network.file:
        files.append(origin.folder / tables.network.file)
        setting = _read_network(files[-1])
    setting = setting or Setting(build_network(tables.network))
    fleet = setting.fleet = build_fleet(setting, tables.fleet)
    for number, table in enumerate(tables.tasks):
        with located(f"tasks[{number}]"):
            for task in build_tasks(setting, table):
                setting.add_task(task)
    events = build_events(setting, tables.events)
    hazards, travel_times = build_hazards(setting, tables.hazards)
    check_named_policies(tables.policies, origin)
    tables.require_one("plan", "morning", or_none=True)
    with located("morning"):
        morning = choose_morning(tables.morning or {}, origin)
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
    name, inputs = path.stem if path else "scenario", tuple(file.absolute() for file in files)
    return Scenario(name, model, tables.policies, morning, origin, inputs)
