"""Route sheets as GPX 1.1: a track for each vehicle, and a waypoint for each piece of work."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby
from typing import NamedTuple

from byway.reports.sheets.sheet import RouteSheet, RouteSheets, sheet_time

_HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<gpx version="1.1" creator="Byway" xmlns="http://www.topografix.com/GPX/1/1">\n'
)
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class VehicleGpx(NamedTuple):
    """One vehicle's elements, as text: a tree of so many points is several times slower."""

    waypoints: str
    track: str

    @classmethod
    def of(cls, day: RouteSheets, sheet: RouteSheet) -> "VehicleGpx":
        return cls("".join(_waypoints(day, sheet)), "".join(_track(sheet)))


def gpx_of(title: str, credit: str | None, vehicles: Sequence[VehicleGpx]) -> str:
    about = f"<metadata>{_elements(name=title, desc=credit)}</metadata>\n"
    # The schema wants every waypoint before the first track.
    parts = [own.waypoints for own in vehicles] + [own.track for own in vehicles]
    return "".join((_HEAD, about, *parts, "</gpx>\n"))


def _waypoints(day: RouteSheets, sheet: RouteSheet) -> Iterator[str]:
    """Yield a waypoint for each step but a drive. Its time is text, since a day has no date."""
    for step in (step for step in sheet.steps if step.kind != "drive"):
        words = [f"{step.action} {step.place}", *[f"as far as {step.until}"] * bool(step.until)]
        time, (x, y) = sheet_time(step.start, day.clock, day.time_unit), step.line[0]
        about = _elements(
            name=f"{sheet.vehicle} {step.number}: {words[0]}",
            desc=", ".join((time, *words, *step.notes)),
            type=step.kind,
        )
        yield f'<wpt lat="{y:.6f}" lon="{x:.6f}">{about}</wpt>\n'


def _track(sheet: RouteSheet) -> Iterator[str]:
    yield f"<trk>{_elements(name=sheet.vehicle)}\n"
    for trip in sheet.trips:
        if points := [point for step in trip if step.length is not None for point in step.line]:
            yield "<trkseg>\n"
            yield from (f'<trkpt lat="{y:.6f}" lon="{x:.6f}"/>\n' for (x, y), _ in groupby(points))
            yield "</trkseg>\n"
    yield "</trk>\n"


def _elements(**texts: str | None) -> str:
    safe = {
        tag: escape(_NOT_XML.sub(" ", text), quote=False) for tag, text in texts.items() if text
    }
    return "".join(f"<{tag}>{text}</{tag}>" for tag, text in safe.items())
