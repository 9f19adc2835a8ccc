"""The files that crews take with them."""

import re
from base64 import b64encode
from functools import partial

from byway.reports.pages.rendering import sheets_page
from byway.reports.saving.folder import GPX_FILE, SHEETS_FILE
from byway.reports.sheets.gpx import VehicleGpx, gpx_of
from byway.reports.sheets.sheet import RouteSheet, RouteSheets, sheet_time
from byway.reports.sheets.sketch import HEIGHT, WIDTH, Sketcher


def crew_files(title: str, day: RouteSheets) -> dict[str, str]:
    """Return the route sheets; and GPX, if places have latitudes and longitudes."""
    parts = {s.vehicle: VehicleGpx.of(day, s) for s in day.sheets if day.is_geographic}

    def download(sheet: RouteSheet) -> tuple[str, str]:
        gpx = gpx_of(f"{title}: {sheet.vehicle}", day.credit, [parts[sheet.vehicle]]).encode()
        return re.sub(r"\W+", "-", sheet.vehicle) + ".gpx", b64encode(gpx).decode()

    page = sheets_page(
        title=title,
        day=day,
        sketcher=Sketcher(day),
        size=(WIDTH, HEIGHT),
        time=partial(sheet_time, clock=day.clock, unit=day.time_unit),
        distance=_distance if day.has_kilometres else "{:,.2f}".format,
        download=download,
    )
    gpx = {GPX_FILE: gpx_of(title, day.credit, [*parts.values()])} if day.is_geographic else {}
    return {SHEETS_FILE: page, **gpx}


def _distance(km: float) -> str:
    return f"{km:,.1f} km" if km >= 0.995 else f"{max(10, round(km * 100) * 10) if km else 0} m"
