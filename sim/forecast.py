"""Possible futures, drawn from a scenario's hazards and its history of orders."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from byway.events.hazards import EventSampler, Hazard
from byway.events.streams import Span
from byway.events.task import Task
from byway.events.types import (
    EVENT_SUBJECTS,
    Breakdown,
    DemandChanged,
    Event,
    Refusal,
    TaskAdded,
    TaskEvent,
)
from byway.sim.model import Model, PastDay, with_faster_copies
from byway.sim.uncertainty import Uncertainty
from byway.solvers.splitting import whole_id

if TYPE_CHECKING:
    from byway.sim.snapshot import Snapshot

_FUTURE = "future\t"  # begins a drawn task's id; no id in a scenario can hold a tab


@dataclass(frozen=True, eq=False)
class Forecast:
    """What a dispatcher may know of the day in advance: neither its events nor its seed."""

    hazards: tuple[Hazard, ...] = ()
    history: tuple[PastDay, ...] = ()
    uncertainty: Uncertainty | None = None
    tasks: Mapping[str, Task] = field(default_factory=dict)  # of the morning, as planned
    working_day: Span = Span(0, 0)  # noqa: RUF009

    @classmethod
    def of(cls, model: Model, day_end: float) -> "Forecast":
        """Return a model's forecast. `day_end` is when the morning plan finishes."""
        return cls(
            tuple(_of_known_tasks(hazard, model.tasks) for hazard in model.hazards),
            model.history,
            model.uncertainty if model.draws_uncertainty else None,
            model.tasks,
            model.working_day(day_end),
        )

    def __bool__(self) -> bool:
        return bool(self.hazards or self.history or self.uncertainty)

    @property
    def has_orders(self) -> bool:
        """Whether new tasks may come."""
        return bool(self.history) or any(hazard.type == TaskAdded.type for hazard in self.hazards)

    def draw(self, snapshot: "Snapshot", count: int, rng: np.random.Generator) -> list[list[Event]]:
        """Return `count` futures, each a list of the events still to come, in time order.

        An event that is to be found out on the way to a task has the snapshot's time at least.
        """
        hazards = [
            own for hazard in self.hazards if (own := self._remaining(hazard, snapshot.time))
        ]
        waiting = {whole_id(name): task for name, task in snapshot.tasks.items()}
        hazards = [_of_known_tasks(hazard, waiting) for hazard in hazards]
        days = rng.permutation(len(self.history)).tolist()
        futures = []
        for number, seed in enumerate(rng.integers(2**62, size=count).tolist()):
            events = list(self._drawn(hazards, snapshot, waiting, seed))
            if days:
                events += self._later_orders(self.history[days[number % len(days)]], snapshot.time)
            futures.append(sorted(_renamed(events, number), key=lambda event: event.at))
        return futures

    def _later_orders(self, day: PastDay, now: float) -> Sequence[TaskAdded]:
        """Those that were in by the start of work stand for the morning's tasks."""
        known_by = max(now, self.working_day.low)
        return day[bisect_right(day, known_by, key=lambda order: order.at) :]

    def _remaining(self, hazard: Hazard, now: float) -> Hazard | None:
        """Return a hazard over the rest of its period, given that it has not struck so far."""
        low, high = hazard.between or self.working_day
        if hazard.notice != "start" or hazard.once or now < low:
            is_due = hazard.notice != "start" and high <= now  # and has only to be found out
            return replace(hazard, between=Span(now, now)) if is_due else hazard
        if now >= high:
            return None
        left = (high - now) / (high - low)
        if hazard.count is not None:
            return replace(hazard, between=Span(now, high), count=hazard.count * left)

        def given_none_yet(chance: float) -> float:
            return chance * left / (1 - chance * (1 - left))

        return replace(
            hazard,
            between=Span(now, high),
            probability=given_none_yet(hazard.probability),
            chances={name: given_none_yet(chance) for name, chance in hazard.chances.items()},
        )

    def _drawn(
        self,
        hazards: Sequence[Hazard],
        snapshot: "Snapshot",
        waiting: Mapping[str, Task],
        seed: int,
    ) -> Iterator[Event]:
        compartments = len(next(iter(snapshot.fleet.values())).capacity)
        network, now = snapshot.roads.network, snapshot.time
        sampler = EventSampler(seed, network, self.tasks, self.working_day, compartments)
        events = [event for hazard in hazards for event in sampler.events(hazard)]
        if self.uncertainty:
            events[:0] = self.uncertainty.realised_demands(seed, self.tasks.values())
        for event in with_faster_copies(events, network):
            if isinstance(event, TaskEvent):
                is_to_come = event.notice != "start" or event.at > now
                if is_to_come and self._is_unrevealed(event, waiting.get(event.task)):
                    yield event if event.at >= now else replace(event, at=now)
            elif event.at > now and (
                not isinstance(event, Breakdown) or event.vehicle in snapshot.vehicles
            ):
                yield event

    def _is_unrevealed(self, event: TaskEvent, task: Task | None) -> bool:
        """Return whether a task is open, and shows no sign of having had such an event."""
        if task is None or (isinstance(event, Refusal) and task.not_before):
            return False
        if isinstance(event, DemandChanged) and not task.terms.split:
            return task.demand == self.tasks[event.task].demand
        return True


def _of_known_tasks(hazard: Hazard, tasks: Mapping[str, Task]) -> Hazard:
    """Return a hazard of these tasks alone. The ids of others could tell of scripted events."""
    if EVENT_SUBJECTS[hazard.type] != "task" or hazard.type == TaskAdded.type:
        return hazard
    known = tuple(name for name in hazard.subjects if name in tasks)
    share = len(known) / max(1, len(hazard.subjects))
    return replace(
        hazard,
        subjects=known,
        count=hazard.count and hazard.count * share,
        chances={name: chance for name, chance in hazard.chances.items() if name in tasks},
    )


def _renamed(events: Sequence[Event], future: int) -> Iterator[Event]:
    for number, event in enumerate(events):
        if isinstance(event, TaskAdded):
            yield replace(event, task=replace(event.task, id=f"{_FUTURE}{future}.{number}"))
        else:
            yield event
