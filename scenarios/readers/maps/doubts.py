"""Warnings about a layer whose directions or speeds may not mean what they were read as."""

from collections import Counter
from collections.abc import Iterator, Sequence

from byway.scenarios.readers.maps.records import Record

_ONEWAY_VALUES = "yes, no, or -1 for against the way that a line is drawn"
_FEWEST_SPEEDS = 10
_USUAL_MPH = ("25", "35", "45", "55", "65")  # limits in km/h seldom end in 5


def doubts(records: Sequence[Record], *, has_codes: bool) -> Iterator[str]:
    """Yield the warnings. With `has_codes`, F and T are known to be directions."""
    words = {record.values.get("oneway", "").upper() for record in records}
    if words == {""} and (heading := _first(records, "direction_heading")):
        yield (
            f"every road was read as two-way, since the codes under {heading!r} are not known; "
            f"if they mark one-way streets, add a column 'oneway' with {_ONEWAY_VALUES}"
        )
    if words == {"F", "T", ""} and not has_codes:
        yield (
            "under 'oneway', T was read as true and F as false; if they are directions, "
            f"write {_ONEWAY_VALUES}"
        )
    if words >= {"N", ""} and words & {"FT", "TF"}:
        yield "under 'oneway', N was read as two-way; if it means no traffic, delete those roads"
    speeds = Counter(r.values["speed"] for r in records if "speed_heading" in r.values)
    if speeds.total() >= _FEWEST_SPEEDS and 2 * sum(map(speeds.__getitem__, _USUAL_MPH)) > (
        speeds.total()
    ):
        yield (
            f"{_first(records, 'speed_heading')!r} was read as km/h, though its values look like "
            "miles an hour; call it 'speed_mph' or 'speed_kph' to settle that"
        )


def _first(records: Sequence[Record], meaning: str) -> str | None:
    return next((record.values[meaning] for record in records if meaning in record.values), None)
