"""Warnings about a map: one for each kind of fault, however many lines have it."""

import logging
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from byway.sim.roads.network import Network
from byway.sim.roads.survey import MapSurvey


class Notices:
    """What the user is to be told of one map."""

    def __init__(self, path: Path | None, things: str) -> None:
        """`things` is what the map consists of, such as "features"."""
        self._prefix = f"{path}: " if path else ""
        self._things = things
        self._places: dict[str, list[str]] = defaultdict(list)
        self._unreadable: list[str] = []

    def say(self, text: str) -> None:
        logging.getLogger("byway").warning("%s%s", self._prefix, text)

    def count(self, fault: str, place: str) -> None:
        """Note a fault, worded to follow "3 of its features"."""
        self._places[fault].append(place)

    def leave_out(self, reason: str, place: str) -> None:
        self.count(f"were left out as {reason}", place)

    def note_unreadable(self, place: str, limits: Iterable[str]) -> None:
        self._unreadable += (f"{place}: {limit}" for limit in limits)

    def survey(self) -> MapSurvey:
        return MapSurvey(unreadable_limits=tuple(self._unreadable))

    def attach(self, network: Network) -> Network:
        """Return the network, having given it the survey."""
        network.survey = self.survey()
        return network

    def say_counts(self) -> None:
        for fault, places in self._places.items():
            self.say(f"{len(places):,} of its {self._things} {fault}, such as {places[0]}")
