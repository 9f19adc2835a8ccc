"""Whether customers who asked for a second attempt were given their time."""

from collections.abc import Iterator, Sequence

from byway.events.trace import Record
from byway.events.types import Refusal
from byway.sim.audit.ground_truth import GroundTruth, describe


def check_retries(truth: GroundTruth, trace: Sequence[Record]) -> Iterator[str]:
    refused_at: dict[str, list[float]] = {}
    for record in trace:
        if record["type"] == "refusal" and not record.get("late"):
            refused_at.setdefault(record["task"], []).append(record["t"])
        elif record["type"] == "serve" and record["task"] in truth.tasks:
            start = record["start"]  # a call at a split task may be under way as another is refused
            times = [time for time in refused_at.get(record["task"], []) if time <= start]
            waits = [
                event.retry_after
                for event in truth.task_events[record["task"]]
                if isinstance(event, Refusal)
                and event.retry_after is not None
                and event.at <= start
            ]
            begins = start + record.get("turn_time", 0.0)
            if waits and (not times or begins < times[-1] + min(waits) - 1e-6):
                yield f"{describe(record)}: the customer asked for a later attempt"
