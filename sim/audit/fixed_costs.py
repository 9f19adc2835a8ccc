"""Whether the sums that belong to no vehicle are right: depots opened, and charges kept."""

from collections.abc import Iterator, Sequence

from byway.events.trace import Record, settles_task
from byway.sim.audit.ground_truth import GroundTruth, describe
from byway.sim.audit.moves import check_cost

FIXED_COST_TYPES = ("depot_opened", "charge_kept")


def check_fixed_costs(
    truth: GroundTruth, trace: Sequence[Record], *, complete: bool
) -> Iterator[str]:
    due = {("depot_opened", depot.id): depot.opening_cost for depot in truth.model.open_depots}
    for record in trace:
        task = truth.tasks.get(record["task"]) if record["type"] == "refusal" else None
        if task and task.terms.kept_charge and settles_task(record):
            due["charge_kept", task.id] = -task.terms.kept_charge
        elif record["type"] in FIXED_COST_TYPES:
            cost = due.pop((record["type"], str(record.get("depot", record.get("task")))), None)
            if cost is None:
                yield f"{describe(record)}: no such sum is due"
            else:
                yield from (f"{describe(record)}: {fault}" for fault in check_cost(record, cost))
    for kind, subject in due if complete else ():
        yield f"{kind} {subject}: the sum is not in the trace"
