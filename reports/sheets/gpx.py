"""Route sheets as GPX 1.1: a track for each vehicle, and a waypoint for each piece of work."""

import re
from collections.abc import Sequence
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from byway.reports.sheets.sheet import RouteSheet, RouteSheets, sheet_time
from byway.sim.roads.geo import Point

NAMESPACE = "http://www.topografix.com/GPX/1/1"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def gpx_of(title: str, day: RouteSheets, sheets: Sequence[RouteSheet]) -> str:
    """Return a GPX document. Times are in descriptions, since a scenario's day has no date."""
    root = Element("gpx", version="1.1", creator="Byway", xmlns=NAMESPACE)
    _describe(SubElement(root, "metadata"), name=title, desc=day.credit)
    for sheet in sheets:
        for step in (step for step in sheet.steps if step.kind != "drive"):
            words = [f"{step.action} {step.place}", *[f"as far as {step.until}"] * bool(step.until)]
            time = sheet_time(step.start, day.clock, day.time_unit)
            _describe(
                _add_point(root, "wpt", step.line[0]),
                name=f"{sheet.vehicle} {step.number}: {words[0]}",
                desc=", ".join((time, *words, *step.notes)),
                type=step.kind,
            )
    for sheet in sheets:
        _describe(track := SubElement(root, "trk"), name=sheet.vehicle)
        for trip in sheet.trips:
            points = [point for step in trip if step.length is not None for point in step.line]
            if points:
                segment = SubElement(track, "trkseg")
                for point, _ in groupby(points):
                    _add_point(segment, "trkpt", point)
    indent(root, " ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _add_point(parent: Element, tag: str, point: Point) -> Element:
    return SubElement(parent, tag, lat=f"{point[1]:.6f}", lon=f"{point[0]:.6f}")


def _describe(parent: Element, **texts: str | None) -> None:
    for tag, text in texts.items():
        if text:
            SubElement(parent, tag).text = _NOT_XML.sub(" ", text)
