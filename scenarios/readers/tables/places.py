"""Points that take two columns."""

from byway.scenarios.readers.coordinates import on_earth
from byway.scenarios.readers.tables.sheet import Row
from byway.sim.roads.geo import Point
from byway.support.errors import located


def point_in(row: Row, x: str, y: str, *, geographic: bool) -> Point | None:
    """The point under the meanings `x` and `y`, which if geographic are longitude and latitude."""
    across, up = row.number(x, small=geographic), row.number(y, small=geographic)
    if across is None and up is None:
        return None
    if across is None or up is None:
        given, missing = (y, x) if across is None else (x, y)
        headings = row.sheet.headings
        raise row.error(f"has {headings[given]!r} but no {headings.get(missing, missing)!r}")
    with located(f"row {row.line}"):
        return on_earth(across, up) if geographic else (across, up)
