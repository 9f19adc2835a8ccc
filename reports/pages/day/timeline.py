"""A Gantt chart of what each vehicle was doing through the day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from byway.events.trace import Record
from byway.reports.formatting import grouped
from byway.reports.pages import palette
from byway.reports.pages.day.animation import Animation

LENGTH = 1000  # of a lane, in its own drawing's units
_KINDS = {"drive": "driving", "serve": "serving", "wait": "waiting", "tow": "broken"}
_CREW_KINDS = {"facility": "unloading", "break": "resting"}  # which only some days have

Span = tuple[float, float]


@dataclass(frozen=True)
class Lane:
    """One vehicle's row of the timeline, with its totals."""

    vehicle: str
    colour: str
    paths: dict[str, str]  # an SVG path for each activity
    times: dict[str, float]
    served: int
    cost: float


def timeline_of(animation: Animation) -> Iterator[Lane]:
    records = grouped(animation.trace, lambda record: record.get("vehicle"))
    for vehicle, number in animation.vehicles.items():
        spans = _spans(animation, vehicle, records[vehicle])
        yield Lane(
            vehicle,
            palette.series(number),
            {activity: _strokes(animation, own) for activity, own in spans.items() if own},
            {activity: sum(end - start for start, end in own) for activity, own in spans.items()},
            sum(r["type"] == "serve" and not r.get("partial") for r in records[vehicle]),
            sum(record.get("cost", 0.0) for record in records[vehicle]),
        )


def ticks_of(animation: Animation) -> list[tuple[float, str]]:
    """Return each tick's offset along the timeline, in per cent, and its label."""
    axis = animation.units.time_axis("Time", animation.start, animation.end)
    ticks = axis.ticks()
    return [
        (round(100 * (tick - animation.start) / (animation.end - animation.start), 2), label)
        for tick, label in zip(ticks, axis.labels(ticks), strict=True)
        if animation.start <= tick <= animation.end
    ]


def _spans(animation: Animation, vehicle: str, records: list[Record]) -> dict[str, list[Span]]:
    """Return each activity's intervals. Standing between moves, or stranded, is waiting."""
    kinds = _KINDS | {
        r["type"]: _CREW_KINDS[r["type"]] for r in records if r["type"] in _CREW_KINDS
    }
    timed = (r for r in records if r["type"] in kinds)
    busy = [span for record in timed for span in _busy(record, kinds[record["type"]])]
    for start, until in animation.downtime(vehicle):
        busy.append((start, animation.end if until is None else until, "broken"))
    on_duty_until = max((end for _, end, activity in busy if activity != "broken"), default=0.0)
    if any(record["type"] == "stranded" for record in records):
        on_duty_until = animation.end
        busy.append((animation.end, animation.end, "waiting"))
    spans: dict[str, list[Span]] = {activity: [] for activity in kinds.values()}

    def add(start: float, end: float, activity: str) -> None:
        start, end, own = max(start, animation.start), min(end, animation.end), spans[activity]
        if own and start <= own[-1][1] <= end:
            own[-1] = own[-1][0], end
        elif start < end or (start == end and activity in ("serving", "unloading")):
            own.append((start, end))

    so_far = min(busy, default=(0.0,))[0]
    for start, end, activity in sorted(busy):
        if so_far < start <= on_duty_until:
            add(so_far, start, "waiting")
        add(max(start, so_far), end, activity)
        so_far = max(so_far, end)
    return spans


def _busy(record: Record, activity: str) -> list[tuple[float, float, str]]:
    """Return a record's interval. Of a wait only its ends, so that a break can fill the gap."""
    start, end = record["start"], record["end" if "end" in record else "t"]
    if activity == "waiting":
        return [(start, start, activity), (end, end, activity)]
    return [(start, end, activity)]


def _strokes(animation: Animation, spans: Sequence[Span]) -> str:
    """Return intervals as an SVG path, on which even a stop of no duration leaves a mark."""
    scale = LENGTH / (animation.end - animation.start)
    return "".join(
        f"M{(start - animation.start) * scale:.1f} 10h{max((end - start) * scale, 1.0):.1f}"
        for start, end in spans
    )
