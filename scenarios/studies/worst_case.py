"""The search for the most severe combination of a few closures and lost vehicles."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, combinations, islice, product, starmap, zip_longest
from math import comb
from typing import Any, TypeVar

from byway.events.streams import Stream
from byway.events.types import Breakdown, FacilityClosed, RoadClosed
from byway.scenarios.scenario import Scenario
from byway.scenarios.studies.contingencies import Contingency, StressRun
from byway.scenarios.studies.trials import Row, simulate_trial, subject_of

BEAM_WIDTH = 3
BEAM_SHARE = 0.7  # of the days; the rest go on the local search
BATCH = 16  # days tried at once, whatever the number of cores, so that results do not depend on it
MOST_FINDINGS = 10

Candidate = tuple[Contingency, ...]
Item = TypeVar("Item")


class WorstCaseSearch:
    """A beam search that adds contingencies where traffic is heaviest, then a local search."""

    def __init__(self, stress: StressRun, events: int) -> None:
        self._stress = stress
        self._max_events = events
        self._model = stress.model
        self._times = stress.times
        self.tried: dict[Candidate, Row | None] = {}

    def all_contingencies(self) -> list[Contingency]:
        closures = product(range(len(self._model.network.roads)), self._times)
        return [
            *self._stress.losses,
            *self._stress.facility_closures,
            *starmap(self._closure, closures),
        ]

    def search(self, days: int) -> list[Row]:
        """Return the findings of `days` simulations, worst first. Pruning takes a few more."""
        subjects = self._model.network.roads, self._model.fleet, self._model.facilities
        count = len(self._times) * sum(map(len, subjects))
        sizes = range(1, self._max_events + 1)
        if sum(comb(count, size) for size in sizes) <= days:
            events = self.all_contingencies()
            self._try(chain(*(combinations(events, size) for size in sizes)), days)
        else:
            self._beam_search(int(days * BEAM_SHARE))
            self._local_search(days)
        worst = self._pruned(next(iter(self._ranked()), ()))
        others = (c for c in self._ranked() if not (set(worst) <= set(c) or self._is_padded(c)))
        return [
            {**(self.tried[found] or {}), "events": list(map(self._stress.to_json, found))}
            for found in filter(None, (worst, *islice(others, MOST_FINDINGS - 1)))
        ]

    def _beam_search(self, days: int) -> None:
        beam: list[Candidate] = [()]
        for size in range(1, self._max_events + 1):
            children = [[(*parent, event) for event in self._promising(parent)] for parent in beam]
            self._try(_round_robin(children), max(1, days // self._max_events))
            # Candidates that differ only in their times count as one.
            distinct: dict[frozenset[object], Candidate] = {}
            for child in (candidate for candidate in self._ranked() if len(candidate) == size):
                distinct.setdefault(frozenset(map(subject_of, child)), child)
            beam = list(distinct.values())[:BEAM_WIDTH]

    def _local_search(self, days: int) -> None:
        while len(self.tried) < days and (ranked := self._ranked()):
            rng = Stream(f"{self._stress.seed}\0{len(self.tried)}")
            pool = list(dict.fromkeys(event for candidate in ranked[:40] for event in candidate))
            changed = (self._mutated(ranked, pool, rng.branch(n)) for n in range(20 * BATCH))
            if not self._try(changed, min(BATCH, days - len(self.tried))):
                return

    def _mutated(self, ranked: list[Candidate], pool: list[Contingency], rng: Stream) -> Candidate:
        """Return a severe candidate with one contingency retimed, or swapped for one in `pool`."""
        parent = ranked[int(min(len(ranked), 2 * BEAM_WIDTH) * rng.uniform("day") ** 2)]
        old, at = rng.choice("old", parent), rng.choice("at", self._times)
        like = old if rng.uniform("kind") < 0.4 else rng.choice("like", pool)
        at = at if like is old or rng.uniform("when") < 0.3 else like.at
        if isinstance(like, Breakdown):
            new: Contingency = replace(like, at=at)
        else:
            new = replace(like, at=at, until=self._stress.closure_end(at))
        has_room = len(parent) < self._max_events
        return (*(event for event in parent if event is not old or has_room), new)

    def _promising(self, candidate: Candidate) -> Iterator[Contingency]:
        """Return contingencies to add, the busiest roads, vehicles and facilities first."""
        _, trace = simulate_trial(self._stress.study.scenarios, self._stress.trial(candidate))
        moves = [record for record in trace if record["type"] in ("drive", "serve")]
        closures: Counter[Contingency] = Counter()
        calls = [record for record in trace if record["type"] == "facility"]
        losses: Counter[Contingency] = Counter()
        shut: Counter[Contingency] = Counter()
        for at in self._times:
            end = self._stress.closure_end(at)
            until = end or float("inf")
            for call in (call for call in calls if at <= call["start"] < until):
                shut[FacilityClosed(at=at, facility=call["facility"], until=end)] += 1
            for move in (move for move in moves if move["start"] >= at):
                losses[Breakdown(at=at, vehicle=move["vehicle"])] += 1
                if "road" in move and move["start"] < until:
                    closures[self._closure(self._model.network.road_index[move["road"]], at)] += 1
        # A busy street is many roads in a row, so most early tries go to a road not yet tried.
        rank: Counter[object] = Counter()
        ranked = []
        for event, uses in closures.most_common():
            rank[subject_of(event)] += 1
            ranked.append((uses / rank[subject_of(event)], event))
        roads = [event for _, event in sorted(ranked, key=lambda pair: -pair[0])]
        others = ([event for event, _ in each.most_common()] for each in (losses, shut))
        return _round_robin([roads[::2], roads[1::2], *others])

    def _try(self, days: Iterable[Iterable[Contingency]], most: int) -> int:
        new: dict[Candidate, None] = {}
        for events in days:
            candidate = tuple(sorted(set(events), key=lambda e: (e.at, _sort_name(e))))
            if len(new) == most:
                break
            if candidate not in self.tried:
                new[candidate] = None
        self.tried.update(zip(new, self._stress.impacts(list(new), "Searching"), strict=True))
        return len(new)

    def _ranked(self) -> list[Candidate]:
        """Return the candidates tried, worst first; of equals, the smaller comes first."""
        severity = self._stress.severity
        keys = {c: (*severity(impact), -len(c)) for c, impact in self.tried.items() if impact and c}
        return sorted(keys, key=keys.__getitem__, reverse=True)

    def _is_padded(self, candidate: Candidate) -> bool:
        """Return whether a part of it has been tried, and is as severe by itself."""
        whole, severity = self.tried[candidate], self._stress.severity
        parts = (part for n in range(1, len(candidate)) for part in combinations(candidate, n))
        impacts = filter(None, map(self.tried.get, parts))
        return whole is not None and any(severity(each) >= severity(whole) for each in impacts)

    def _pruned(self, candidate: Candidate) -> Candidate:
        shorter = [candidate[:n] + candidate[n + 1 :] for n in range(len(candidate))]
        self._try(shorter, len(shorter))
        for option in shorter:
            impact, whole = self.tried[option], self.tried[candidate]
            if impact and whole and self._stress.severity(impact) >= self._stress.severity(whole):
                return self._pruned(option)
        return candidate

    def _closure(self, road: int, at: float) -> RoadClosed:
        return RoadClosed(at=at, road=road, until=self._stress.closure_end(at))


def document_with_events(scenario: Scenario, events: Sequence[Row]) -> dict[str, Any]:
    """Return the scenario's document with no hazards, and with these events added."""
    kept = scenario.document.get("events", [])
    for kind in ("road", "facility"):
        closed = {event.get(kind) for event in events if "until" not in event}
        kept = [e for e in kept if e["type"] != f"{kind}_opened" or str(e.get(kind)) not in closed]
    document = {key: value for key, value in scenario.document.items() if key != "hazards"}
    if scenario.model.is_random:
        document["rules"] = {**(document.get("rules") or {}), "chance": False}
    return document | {"events": [*kept, *events]}


def _sort_name(event: Contingency) -> tuple[str, str]:
    kind, name = subject_of(event)
    return repr(name), kind


def _round_robin(lists: Iterable[Iterable[Item]]) -> Iterator[Item]:
    return (item for items in zip_longest(*lists) for item in items if item is not None)
