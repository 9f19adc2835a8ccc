"""The warning about places that are far from any road, which results carry as `moved`."""

from byway.reports.formatting import counted, figure, some_of
from byway.reports.result import Json, Rows


def describe_moved(moved: Rows, most: int = 5) -> str:
    """Return the warning as a sentence or two, naming the `most` furthest; or else nothing."""
    if not moved:
        return ""
    is_one = len(moved) == 1
    return (
        f"{counted(len(moved), 'place')} {'is' if is_one else 'are'} far from any usable road, and "
        f"{'was' if is_one else 'were'} moved to the nearest: {some_of(map(_move, moved), most)}. "
        "Costs and times leave that distance out, so check the coordinates and the map."
    )


def _move(place: Json) -> str:
    parts = figure(place["distance"]), place["unit"], place["street"] and f"to {place['street']}"
    return f"{place['name'] or place['where']} ({' '.join(filter(None, parts))})"
