"""A stress test's blows, in words."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class BlowPhrasing(NamedTuple):
    street: Callable[[str], str | None]  # of a road's id
    moment: Callable[[float], str]

    def phrases(self, finding: Mapping[str, Any]) -> list[str]:
        """One for each of its blows."""
        return [self._phrase(blow) for blow in finding.get("events", [finding])]

    def _phrase(self, blow: Mapping[str, Any]) -> str:
        when = f" at {self.moment(blow['at'])}" if "at" in blow else ""
        if "vehicle" in blow:
            return f"{blow['vehicle']} is lost{when}"
        road = blow["road"]
        street = self.street(road)
        until = f", until {self.moment(blow['until'])}" if "until" in blow else ""
        name = f"{street} ({road})" if street else f"road {road}"
        return f"{name} closes{when}{until}"
