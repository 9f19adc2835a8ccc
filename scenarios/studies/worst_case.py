"""The search for the few closures and lost vehicles that hurt most."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, islice, zip_longest
from math import comb
from typing import Any, TypeVar

from byway.events.streams import Stream
from byway.events.types import Breakdown, RoadClosed, round_time
from byway.scenarios.scenario import Scenario
from byway.scenarios.studies.contingencies import Contingency, StressRun, hurt
from byway.scenarios.studies.trials import Row, play

BEAM = 3
GROWING_SHARE = 0.7  # of the days; the rest go on changing one blow at a time
ROUND = 16  # days tried at once, whatever the number of cores, so that results do not depend on it
MOST_FINDINGS = 10

Day = tuple[Contingency, ...]
Item = TypeVar("Item")


class WorstCase:
    """Adds a blow at a time where the last day's traffic went, then tries small changes."""

    def __init__(self, stressing: StressRun, events: int, duration: float | None) -> None:
        self._stressing = stressing
        self._events = events
        self._duration = duration
        self._model = stressing.model
        self._times = stressing.times
        self.tried: dict[Day, Row | None] = {}

    def every_blow(self) -> list[Contingency]:
        roads = range(len(self._model.network.roads))
        return [*self._losses(), *(self._closure(road, at) for road in roads for at in self._times)]

    def search(self, days: int) -> list[Row]:
        """The findings, worst first. Dropping what does not matter takes a few days more."""
        count = len(self._times) * (len(self._model.network.roads) + len(self._model.fleet))
        sizes = range(1, self._events + 1)
        if sum(comb(count, size) for size in sizes) <= days:
            self._try(chain(*(combinations(self.every_blow(), size) for size in sizes)), days)
        else:
            self._grow(int(days * GROWING_SHARE))
            self._vary(days)
        worst = self._pruned(next(iter(self._ranked()), ()))
        others = (day for day in self._ranked() if not set(worst) <= set(day))
        return [self._finding(day) for day in (worst, *islice(others, MOST_FINDINGS - 1)) if day]

    def _grow(self, days: int) -> None:
        parents: list[Day] = [()]
        for size in range(1, self._events + 1):
            children = [[(*day, blow) for blow in self._promising(day)] for day in parents]
            self._try(_in_turn(children), max(1, days // self._events))
            parents = self._unlike(day for day in self._ranked() if len(day) == size)

    def _vary(self, days: int) -> None:
        while len(self.tried) < days and (ranked := self._ranked()):
            chance = Stream(f"{self._stressing.seed}\0{len(self.tried)}")
            proven = list(dict.fromkeys(blow for day in ranked[:40] for blow in day))
            changed = (self._changed(ranked, proven, chance.branch(n)) for n in range(20 * ROUND))
            if not self._try(changed, min(ROUND, days - len(self.tried))):
                return

    def _changed(self, ranked: list[Day], proven: list[Contingency], chance: Stream) -> Day:
        """One of the worst days, with a blow retimed, or swapped for one that hurt elsewhere."""
        day = ranked[int(min(len(ranked), 2 * BEAM) * chance.uniform("day") ** 2)]
        old, at = chance.choice("old", day), chance.choice("at", self._times)
        like = old if chance.uniform("kind") < 0.4 else chance.choice("like", proven)
        at = at if like is old or chance.uniform("when") < 0.3 else like.at
        new = (
            self._closure(like.road, at)
            if isinstance(like, RoadClosed)
            else Breakdown(at=at, vehicle=like.vehicle)
        )
        return (*(blow for blow in day if blow is not old or len(day) < self._events), new)

    def _promising(self, day: Day) -> Iterator[Contingency]:
        """Busy roads and vehicles first: those that carry on most after the blow's time."""
        _, trace = play(self._stressing.study.scenarios, self._stressing.trial(day))
        moves = [record for record in trace if record["type"] in ("drive", "serve")]
        closures: Counter[Contingency] = Counter()
        losses: Counter[Contingency] = Counter()
        for at in self._times:
            until = at + (self._duration or float("inf"))
            for move in (move for move in moves if move["start"] >= at):
                losses[Breakdown(at=at, vehicle=move["vehicle"])] += 1
                if "road" in move and move["start"] < until:
                    closures[self._closure(self._model.network.road_index[move["road"]], at)] += 1
        # A busy street is many roads in a row, so most early tries go to a road not yet tried.
        rank: Counter[object] = Counter()
        ranked = []
        for blow, uses in closures.most_common():
            rank[_subject(blow)] += 1
            ranked.append((uses / rank[_subject(blow)], blow))
        roads = [blow for _, blow in sorted(ranked, key=lambda pair: -pair[0])]
        return _in_turn([roads[::2], roads[1::2], [blow for blow, _ in losses.most_common()]])

    def _try(self, days: Iterable[Iterable[Contingency]], most: int) -> int:
        new: dict[Day, None] = {}
        for blows in days:
            day = tuple(sorted(set(blows), key=lambda blow: (blow.at, repr(_subject(blow)))))
            if len(new) == most:
                break
            if day not in self.tried:
                new[day] = None
        self.tried.update(zip(new, self._stressing.harms(list(new), "Searching"), strict=True))
        return len(new)

    def _ranked(self) -> list[Day]:
        """Worst first; of equals, the one with fewer blows."""
        done = {day: (*hurt(harm), -len(day)) for day, harm in self.tried.items() if harm and day}
        return sorted(done, key=done.__getitem__, reverse=True)

    def _unlike(self, days: Iterable[Day]) -> list[Day]:
        """The first few that are not just one another at other times."""
        firsts: dict[frozenset[object], Day] = {}
        for day in days:
            firsts.setdefault(frozenset(map(_subject, day)), day)
        return list(firsts.values())[:BEAM]

    def _pruned(self, day: Day) -> Day:
        shorter = [day[:left_out] + day[left_out + 1 :] for left_out in range(len(day))]
        self._try(shorter, len(shorter))
        for option in shorter:
            harm, whole = self.tried[option], self.tried[day]
            if harm and whole and hurt(harm) >= hurt(whole):
                return self._pruned(option)
        return day

    def _finding(self, day: Day) -> Row:
        return {**(self.tried[day] or {}), "events": list(map(self._stressing.table, day))}

    def _closure(self, road: int, at: float) -> RoadClosed:
        return RoadClosed(
            at=at, road=road, until=self._duration and round_time(at + self._duration)
        )

    def _losses(self) -> list[Breakdown]:
        return [Breakdown(at=at, vehicle=name) for name in self._model.fleet for at in self._times]


def struck_document(scenario: Scenario, blows: Sequence[Row]) -> dict[str, Any]:
    """The keys of a scenario whose every day is the calm one, with these events added."""
    shut = {blow.get("road") for blow in blows if "until" not in blow}
    scripted = scenario.document.get("events", [])
    kept = [e for e in scripted if not (e["type"] == "road_opened" and str(e.get("road")) in shut)]
    document = {key: value for key, value in scenario.document.items() if key != "hazards"}
    if scenario.model.is_random:
        document["rules"] = {**(document.get("rules") or {}), "chance": False}
    return document | {"events": [*kept, *blows]}


def _subject(blow: Contingency) -> object:
    return blow.road if isinstance(blow, RoadClosed) else blow.vehicle


def _in_turn(lists: Iterable[Iterable[Item]]) -> Iterator[Item]:
    return (item for items in zip_longest(*lists) for item in items if item is not None)
