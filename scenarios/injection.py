"""Adding events to a scenario whose day has begun."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from byway.events.types import TaskAdded
from byway.scenarios.load import with_overrides
from byway.scenarios.scenario import Scenario
from byway.support.errors import InputError


def as_written(event: object, now: float) -> dict[str, Any]:
    """Return a copy of an event's table that a trace can hold. Its time is by default `now`."""
    if not isinstance(event, Mapping):
        raise InputError("must be a dictionary with the keys of an [[events]] table")
    try:
        return dict(json.loads(json.dumps({"at": now, **event}, allow_nan=False, default=_plain)))
    except (TypeError, ValueError, AttributeError):
        raise InputError("may hold only text, finite numbers, lists and dictionaries") from None


def with_events(scenario: Scenario, tables: Sequence[Mapping[str, Any]]) -> Scenario:
    """Return a scenario with more scripted events, on the same network."""
    own = scenario.document.get("events", [])
    try:
        built = with_overrides(scenario, {"events": [*own, *tables]})
    except InputError as error:  # its place among the scenario's events would only mislead
        raise InputError(re.sub(r"^.*?events\[\d+\](\.|: )", "", str(error))) from None
    old, new = scenario.model, built.model
    known = {task.id for task in old.added_tasks}
    added = [e.task for e in new.events if isinstance(e, TaskAdded) and e.task.id not in known]
    is_same = all(
        list(getattr(old.network, ids)) == list(getattr(new.network, ids))
        for ids in ("node_ids", "road_ids")
    )
    if not is_same or any(task.terms.kerbside for task in added):
        raise InputError("a new place would change the network; give the task a node or a road")
    model = replace(old, events=new.events, hazards=new.hazards)
    return scenario.changed(model=model, document=built.document)


def _plain(number: Any) -> Any:
    return number.tolist()  # NumPy's
