"""Finding a log, and telling which kind it is."""

import os
from contextlib import suppress
from pathlib import Path

from byway.events.trace import read_trace
from byway.scenarios.examples import EXAMPLE_LOGS
from byway.scenarios.load import load_scenario
from byway.scenarios.readers.logs.amazon import read_amazon
from byway.scenarios.readers.logs.table import read_log_table
from byway.scenarios.readers.maps import is_map
from byway.scenarios.replay.from_log import replay_log
from byway.scenarios.replay.from_trace import replay_trace
from byway.scenarios.replay.replayed import ReplayedLog
from byway.scenarios.schema.replay import ReplayOptions
from byway.support.documents import parse_json
from byway.support.errors import InputError, located
from byway.support.files import read_text


def open_log(source: str, network: str | None, options: ReplayOptions) -> ReplayedLog:
    """Read and replay a log of any kind. A file comes before a bundled example of that name."""
    path, map_file = Path(source), Path(network) if network else None
    if source in EXAMPLE_LOGS and not os.path.lexists(path):
        path, town = EXAMPLE_LOGS[source]
        map_file = map_file or (None if options.detour else town)
    if (path / "trace.jsonl").is_file():
        path /= "trace.jsonl"
    if not options.columns and _is_trace(path):
        trace = read_trace(path)
        if given := options.model_dump(exclude_defaults=True):
            raise InputError(f"{next(iter(given))}: is not for a trace, which says it all itself")
        if map_file and is_map(map_file):
            raise InputError(f"{map_file}: for a trace, the network must be its scenario")
        scenario = load_scenario(network, {}, allow_code=False) if network else None
        with located(path):
            return replay_trace(trace, path, scenario)
    with located(path):
        if path.is_dir():
            log = read_amazon(path)
        else:
            log = read_log_table(
                path, options.columns, options.outcomes, options.time_format, options.timezone
            )
        return replay_log(log, map_file, options)


def _is_trace(path: Path) -> bool:
    if path.suffix.lower() not in (".csv", ".xlsx", ".parquet"):
        with suppress(InputError):
            match parse_json(read_text(path).lstrip().partition("\n")[0]):
                case {"t": _, "type": "day"} | {"t": _, "from": _, "to": _}:
                    return True
    return False
