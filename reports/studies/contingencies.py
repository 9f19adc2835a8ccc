"""A stress test's contingencies, in words."""

from collections.abc import Callable

from byway.reports.result import Json


def describe_contingencies(
    finding: Json, street_of: Callable[[str], str | None], moment: Callable[[float], str]
) -> list[str]:
    """Return a phrase for each road closure and lost vehicle of a finding."""
    phrases = []
    for event in finding.get("events", [finding]):
        when = f" at {moment(event['at'])}" if "at" in event else ""
        when += f", until {moment(event['until'])}" if "until" in event else ""
        if "vehicle" in event:
            phrases.append(f"{event['vehicle']} is lost{when}")
        elif street := street_of(event["road"]):
            phrases.append(f"{street} ({event['road']}) closes{when}")
        else:
            phrases.append(f"road {event['road']} closes{when}")
    return phrases
