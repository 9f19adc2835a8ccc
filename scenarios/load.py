"""Finding and reading a scenario: a file, a benchmark, a map, an example or a dictionary."""

import logging
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.policies import Origin
from byway.scenarios.build.scenario import build_scenario
from byway.scenarios.build.world.network import listed_network
from byway.scenarios.build.world.turns import add_turns, may_predate_turn_rules
from byway.scenarios.examples import EXAMPLES
from byway.scenarios.overrides import overridden
from byway.scenarios.readers.benchmark import read_benchmark
from byway.scenarios.readers.benchmark_formats import check_not_json_benchmark
from byway.scenarios.readers.maps import (
    files_of,
    is_json_map,
    is_map,
    read_json_map,
    read_map,
    usual_u_turns,
)
from byway.scenarios.readers.vrp.time_dependent import is_time_dependent, read_time_dependent
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.scenario import ScenarioFile, check_scenario
from byway.scenarios.template import start_scenario
from byway.solvers.instance import Instance
from byway.solvers.instance_file import SavedInstance, is_instance, parse_instance
from byway.support.documents import parse_json, parse_toml
from byway.support.errors import InputError, located, unknown
from byway.support.files import read_text

_PARSERS = {".toml": parse_toml, ".json": parse_json}

Source = str | os.PathLike[str] | Mapping[str, Any]


def load_scenario(source: Source, overrides: Mapping[str, Any], allow_code: bool) -> Scenario:
    loaded = _load(source, overrides, allow_code)
    if isinstance(loaded, SavedInstance):
        raise InputError(f"{source}: is a saved instance, which only `byway solve` takes")
    return loaded


def scenario_of(name: str, document: Mapping[str, Any], origin: Origin) -> Scenario:
    return _build(name, check_scenario(document), None, origin, None)


def with_overrides(scenario: Scenario, overrides: Mapping[str, Any]) -> Scenario:
    """Return the scenario built afresh from its keys, with these changed."""
    with located(scenario.given_as or "scenario"):
        tables = check_scenario(overridden(scenario.document, overrides))
        built = _build(scenario.name, tables, None, scenario.origin, scenario.path)
    return replace(built, overrides={**scenario.overrides, **overrides}, given_as=scenario.given_as)


def load_to_solve(source: Source | Scenario | Instance) -> tuple[str, Scenario | SavedInstance]:
    """Return the name of what is to be solved, and the scenario or instance itself."""
    if isinstance(source, Instance):
        return "instance", SavedInstance(source, None)
    loaded = source if isinstance(source, Scenario) else _load(source, {}, allow_code=False)
    return loaded.name if isinstance(loaded, Scenario) else Path(str(source)).stem, loaded


def _load(
    source: Source, overrides: Mapping[str, Any], allow_code: bool
) -> Scenario | SavedInstance:
    if isinstance(source, Mapping):
        with located("scenario"):
            document = overridden(dict(source), overrides)
            return scenario_of("scenario", document, Origin(trusted=allow_code))
    path = _find(source)
    if is_map(path):
        started = replace(start_scenario(path, None, Path())[1], given_as=str(source))
        return with_overrides(started, overrides) if overrides else started
    with located(path):
        content = _read(path)
        if isinstance(content, SavedInstance):
            return content
        names = content if isinstance(content, NameResolver) else None
        document = content if isinstance(content, dict) else {"network": {"file": path.name}}
        tables = check_scenario(overridden(document, overrides))
        origin = Origin(path.parent, allow_code)
        built = _build(path.stem, tables, names, origin, None if names else path.absolute())
    return replace(built, overrides=overrides, given_as=str(source))


def _find(source: str | os.PathLike[str]) -> Path:
    """Return the path of a source. A file comes before a bundled example of the same name."""
    path = Path(source)
    if str(source) in EXAMPLES and not os.path.isfile(path):  # noqa: PTH113
        return EXAMPLES[str(source)]
    if not os.path.lexists(path) and path.name == str(source) and not path.suffix:
        raise InputError(f"{path}: no such file, and an {unknown('example', path.name, EXAMPLES)}")
    return path


def _read(
    path: Path, id_property: str | None = None
) -> dict[str, Any] | NameResolver | SavedInstance:
    if is_map(path):
        names = NameResolver(read_map(path, id_property), is_map=True)
        names.usual_u_turns = usual_u_turns(path)
        return names
    if parse := _PARSERS.get(path.suffix.lower()):
        document = parse(read_text(path))
        if is_json_map(document):
            return NameResolver(read_json_map(document, path, id_property), is_map=True)
        if not isinstance(document, dict):
            raise InputError("must be a table of keys")
        if is_time_dependent(document):
            return read_time_dependent(document, path)
        check_not_json_benchmark(document)
        return parse_instance(document) if is_instance(document) else document
    text = read_text(path, lossy=True)
    if not text.strip():
        raise InputError("the file is empty")
    return read_benchmark(text)


def read_network(path: Path, id_property: str | None) -> NameResolver:
    """Return the names of a map, a benchmark, or the roads that a scenario lists."""
    with located(path):
        content = _read(path, id_property)
        if isinstance(content, NameResolver):
            return content
        table = check_scenario(content).network if isinstance(content, dict) else None
        if table is None or table.roads is None:
            raise InputError("must list its own roads")
        names = listed_network(table)
        add_turns(names, table.turns)
        return names


def _build(
    name: str, tables: ScenarioFile, names: NameResolver | None, origin: Origin, path: Path | None
) -> Scenario:
    """Build a scenario. `names` is what `network.file` holds, if that has been read already."""
    files = [path] if path else []
    if tables.network.file:
        network_file = origin.folder / tables.network.file
        with located("network.file"):
            names = names or read_network(network_file, tables.network.id_property)
        files += [*files_of(network_file), *names.companion_files]
    try:
        return replace(build_scenario(name, tables, names, origin, files), path=path)
    except InputError as error:
        if not (names and names.is_map and may_predate_turn_rules(tables)):
            raise
        try:
            unrestricted = overridden(tables.document, {"network.restrictions": False})
            built = _build(name, check_scenario(unrestricted), None, origin, path)
        except InputError:
            raise error from None
        logging.getLogger("byway").warning(
            "the map's turn restrictions and barriers are LEFT OUT, since the scenario fits "
            "it only without them (%s); to have them, mend that and write "
            "`network.restrictions = true`",
            error,
        )
        return built
