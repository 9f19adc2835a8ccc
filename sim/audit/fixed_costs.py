"""Whether the sums that belong to no vehicle are right: depots opened, and charges kept."""

from collections.abc import Iterator, Sequence

from byway.events.trace import Record, settles_task
from byway.sim.audit.ground_truth import GroundTruth, about, agree

ACCOUNT_TYPES = ("depot_opened", "charge_kept")


def check_accounts(truth: GroundTruth, trace: Sequence[Record], *, complete: bool) -> Iterator[str]:
    due = {("depot_opened", depot.id): depot.opening_cost for depot in truth.model.open_depots}
    for record in trace:
        task = truth.tasks.get(record["task"]) if record["type"] == "refusal" else None
        if task and task.terms.kept_charge and settles_task(record):
            due["charge_kept", task.id] = -task.terms.kept_charge
        elif record["type"] in ACCOUNT_TYPES:
            cost = due.pop((record["type"], str(record.get("depot", record.get("task")))), None)
            if cost is None:
                yield f"{about(record)}: no such sum is due"
            elif not agree(record["cost"], cost):
                yield f"{about(record)}: it costs {cost:.10g}, not {record['cost']:.10g}"
    for kind, subject in due if complete else ():
        yield f"{kind} {subject}: the sum is not in the trace"
