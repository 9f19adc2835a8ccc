"""Telling whether a log's x and y are kilometres, or degrees as GIS programs head them."""

from dataclasses import replace

from byway.scenarios.geography.degrees import look_like_degrees
from byway.scenarios.readers.logs.log import Log

NO_POSITION = "is at latitude 0, longitude 0, which is a missing position"
_DEGREES = {"x": "lon", "y": "lat"}


def settle_axes(log: Log, *, are_named: bool) -> None:
    """Make x and y longitude and latitude if they look it, unless they `are_named` by the user."""
    points = {
        row: (row.location["x"], row.location["y"]) for row in log.rows if "x" in row.location
    }
    if not points:
        return
    if are_named or not look_like_degrees([point for point in points.values() if any(point)]):
        log.assumptions.append("x and y are kilometres.")
        return
    log.leave_out({row: NO_POSITION for row, point in points.items() if not any(point)})
    log.rows = [
        replace(row, location={_DEGREES.get(key, key): at for key, at in row.location.items()})
        for row in log.rows
    ]
    advice = f"; --column x={log.columns['x']} makes them kilometres" if "x" in log.columns else ""
    log.assumptions.append(f"x and y are longitude and latitude, as they look{advice}.")
