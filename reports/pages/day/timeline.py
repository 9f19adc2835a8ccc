"""What each vehicle was doing, from the start of the day to its end."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from byway.events.trace import Record
from byway.reports.pages import palette
from byway.reports.pages.day.animation import Animation

LENGTH = 1000  # of a lane, in its own drawing's units
_DOINGS = {"drive": "driving", "serve": "serving", "wait": "waiting", "tow": "broken"}

Span = tuple[float, float]


@dataclass(frozen=True)
class Lane:
    vehicle: str
    colour: str
    paths: dict[str, str]  # by what it was doing, as SVG strokes
    times: dict[str, float]
    served: int
    cost: float


def timeline_of(film: Animation) -> list[Lane]:
    records = defaultdict(list)
    for record in film.trace:
        records[record.get("vehicle")].append(record)
    lanes = []
    for vehicle, number in film.vehicles.items():
        spans = _spans(film, vehicle, records[vehicle])
        lanes.append(
            Lane(
                vehicle,
                palette.series(number),
                {doing: _strokes(film, own) for doing, own in spans.items() if own},
                {doing: sum(end - start for start, end in own) for doing, own in spans.items()},
                sum(record["type"] == "serve" for record in records[vehicle]),
                sum(record.get("cost", 0.0) for record in records[vehicle]),
            )
        )
    return lanes


def ticks_of(film: Animation) -> list[tuple[float, str]]:
    """Each with how far along it is, in per cent."""
    axis = film.units.time_axis("Time", film.start, film.end)
    ticks = axis.ticks()
    return [
        (round(100 * (tick - film.start) / (film.end - film.start), 2), label)
        for tick, label in zip(ticks, axis.labels(ticks), strict=True)
        if film.start <= tick <= film.end
    ]


def _spans(film: Animation, vehicle: str, records: Sequence[Record]) -> dict[str, list[Span]]:
    """Standing between two moves is waiting, and so is being stranded."""
    busy = [(r["start"], r["t"], _DOINGS[r["type"]]) for r in records if r["type"] in _DOINGS]
    busy += [
        (start, film.end if end is None else end, "broken") for start, end in film.broken(vehicle)
    ]
    on_duty_until = max((end for _, end, doing in busy if doing != "broken"), default=0.0)
    if any(record["type"] == "stranded" for record in records):
        on_duty_until = film.end
        busy.append((film.end, film.end, "waiting"))
    spans: dict[str, list[Span]] = {doing: [] for doing in _DOINGS.values()}

    def add(start: float, end: float, doing: str) -> None:
        start, end, own = max(start, film.start), min(end, film.end), spans[doing]
        if own and start <= own[-1][1] <= end:
            own[-1] = own[-1][0], end
        elif start < end or (start == end and doing == "serving"):
            own.append((start, end))

    so_far = min(busy, default=(0.0,))[0]
    for start, end, doing in sorted(busy):
        if so_far < start <= on_duty_until:
            add(so_far, start, "waiting")
        add(max(start, so_far), end, doing)
        so_far = max(so_far, end)
    return spans


def _strokes(film: Animation, spans: Sequence[Span]) -> str:
    """A stop that takes no time still leaves a mark."""
    scale = LENGTH / (film.end - film.start)
    return "".join(
        f"M{(start - film.start) * scale:.1f} 10h{max((end - start) * scale, 1.0):.1f}"
        for start, end in spans
    )
