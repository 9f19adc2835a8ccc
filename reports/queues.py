"""What queues at facilities, which plans do not foresee, do to a plan's day."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from byway.events.trace import Record
from byway.reports.formatting import counted, some_of
from byway.reports.names import Phrasing
from byway.reports.narrative import describe_overtime
from byway.reports.result import Json
from byway.sim.halts import has_queue
from byway.sim.model import Model
from byway.sim.overtime import overtime
from byway.sim.summary import summarise


def with_queues(
    model: Model, trace: Sequence[Record], left_out: Mapping[str, str]
) -> dict[str, Any]:
    """Return the summary's field for a plan's day as it is driven, if a vehicle queues."""
    if not has_queue(trace):
        return {}
    day = summarise(trace)
    driven = {
        "cost": round(day["cost"] - model.opening_cost, 9),
        "finish_time": day["finish_time"],
        "unserved": {task: why for task, why in day["unserved"].items() if task not in left_out},
        "stranded": day["stranded"],
        "overtime": overtime(model.fleet, trace),
    }
    return {"with_queues": driven}


def describe_queues(summary: Json, phrasing: Phrasing) -> Iterator[str]:
    """Yield a sentence for each way in which queues make a solution's day differ from its plan."""
    if not (day := summary.get("with_queues")):
        return
    changes = []
    if abs(day["finish_time"] - summary["finish_time"]) > 1e-6:
        changes.append(f"ends at {phrasing.moment(day['finish_time'], summary['clock'])}")
    # Less cost for less work is no saving.
    if abs(day["cost"] - summary["cost"]) > 1e-6 and not (day["unserved"] or day["stranded"]):
        changes.append(f"costs {phrasing.price(day['cost'])}")
    if changes:
        effect = " and ".join(changes)
        yield f"With the queues at facilities, which plans do not foresee, it {effect}."
    if lost := day["unserved"]:
        tasks = f"{counted(len(lost), 'planned task')} undone"
        yield f"Queues leave {tasks}, and off the route sheets: {phrasing.names.of_tasks(lost, 8)}."
    if day["stranded"]:
        yield f"Queues leave {some_of(day['stranded'], 8)} with no open facility to unload at."
    if day["overtime"]:
        yield f"Queues cause overtime: {describe_overtime(day['overtime'], phrasing)}."
