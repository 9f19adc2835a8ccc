"""The cases of a comparison, and their names."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from byway.reports.result import Json

_IMPLIED = ("fleet", "rules", "hazards", "uncertainty")  # tables whose keys speak for themselves
_VEHICLE = re.compile(r"(van|lorry|truck|bike|trike|car|gritter|sweeper|plough|drone|vehicle)$")


@dataclass(frozen=True)
class Case:
    """One scenario at one setting of the grid."""

    scenario: str
    settings: Json
    command: str  # that runs a day of it, but for the policy and the seeds
    is_random: bool
    units: Json
    tasks: frozenset[str]

    @property
    def label(self) -> str:
        """What identifies it in JSON."""
        return " ".join((self.scenario, *(f"{k}={v}" for k, v in self.settings.items())))


def case_names(cases: Sequence[Case]) -> list[str]:
    """Return a distinct name for each case, such as "3 vehicles" or "waste with capacity = 10"."""
    has_one_scenario, names = len({case.scenario for case in cases}) == 1, []
    for case in cases:
        settings = ", ".join(_setting(key, value) for key, value in case.settings.items())
        parts = [settings] if settings and has_one_scenario else [case.scenario, settings]
        names.append(" with ".join(filter(None, parts)))
    uses = Counter(names)
    return [f"{name} (case {n})" if uses[name] > 1 else name for n, name in enumerate(names, 1)]


def _setting(key: str, value: Any) -> str:
    match parts := list(filter(None, re.split(r"[.\[\]]", key))):
        case ["fleet", "count"]:
            return _vehicles(value, "vehicle")
        case ["fleet", group, "count"] if not group.isdecimal():
            return _vehicles(value, group if _VEHICLE.search(group) else f"{group} vehicle")
        case [table, number, *rest] if number.isdecimal():
            parts = [f"{table}[{number}]", *rest]
        case [table, _, *_] if table in _IMPLIED:
            parts = parts[1:]
    shown = value if isinstance(value, str) else json.dumps(value, default=str)
    return f"{' '.join(parts).replace('_', ' ')} = {shown}"


def _vehicles(count: Any, noun: str) -> str:
    return f"{count} {noun if count == 1 else re.sub('y$', 'ie', noun) + 's'}"
