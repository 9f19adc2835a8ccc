"""The day's events in time order, and when each is revealed."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from simpy.events import ProcessGenerator

from byway.events.types import (
    DemandChanged,
    Event,
    LastingEvent,
    Notice,
    TaskAdded,
    TaskEvent,
)
from byway.sim.engine.clock import Phase
from byway.sim.engine.handlers import EventHandlers
from byway.sim.engine.world import World
from byway.solvers.splitting import whole_id


class Expiry(NamedTuple):
    """The time at which a closure or jam reaches its `until`."""

    at: float
    event: LastingEvent


class EventQueue:
    """The SimPy process that passes each event to its handler, once it is revealed."""

    def __init__(self, world: World, events: Sequence[Event], handlers: EventHandlers) -> None:
        self._world = world
        self._handlers = handlers
        lasting = (event for event in events if isinstance(event, LastingEvent))
        expiries = [Expiry(event.until, event) for event in lasting if event.until is not None]
        # Expiries come last in their instant, so that back-to-back closures leave no opening.
        self._events: list[Event | Expiry] = [*events, *expiries]
        self._events.sort(key=lambda event: event.at)
        self._known_tasks = set(world.model.tasks)
        # By task, the events that have happened but that nobody has been told of yet.
        self._unrevealed: defaultdict[str, list[TaskEvent]] = defaultdict(list)

    def run(self) -> ProcessGenerator:
        for event in self._events:
            yield self._world.clock.at(event.at, Phase.EVENTS)
            if isinstance(event, Expiry):
                self._handlers.expire(event.event)
            elif isinstance(event, TaskEvent):
                self._hold_until_revealed(event)
            else:
                self._handlers.apply(event)
            if isinstance(event, TaskAdded):
                self._known_tasks.add(event.task.id)
                self.reveal(event.task.id, "start")

    def has_unrevealed(self, task: str) -> bool:
        return bool(self._unrevealed and self._unrevealed.get(whole_id(task)))

    def reveal(self, task: str, *notices: Notice) -> bool:
        """Reveal a task's events that have one of these notices. Return whether there were any."""
        found, task, world = False, whole_id(task), self._world
        for event in [e for e in self._unrevealed.get(task, ()) if e.notice in notices]:
            # A customer who has asked for a later attempt has nothing more to say until then.
            parts = (world.open_tasks[part] for part in world.parts_of(task))
            is_postponed = any(part.not_before > world.clock.now for part in parts)
            if event in self._unrevealed[task] and not (is_postponed and event.notice != "start"):
                self._reveal(event)
                found = True
        return found

    def _hold_until_revealed(self, event: TaskEvent) -> None:
        self._unrevealed[event.task].append(event)
        self._world.version += 1
        is_known = event.task in self._known_tasks
        if is_known and (event.notice == "start" or not self._can_change(event.task)):
            self._reveal(event)

    def _reveal(self, event: TaskEvent) -> None:
        held = self._unrevealed[event.task]
        position = next(index for index, other in enumerate(held) if other is event)
        del held[position]
        if not self._can_change(event.task):
            self._handlers.record(event, late=True)
            return
        superseded = []
        if isinstance(event, DemandChanged):
            superseded = [other for other in held[:position] if isinstance(other, DemandChanged)]
            held[:position] = [other for other in held[:position] if other not in superseded]
        self._handlers.apply(event, superseded)

    def _can_change(self, task: str) -> bool:
        """Return whether a task is still open, or its service would be undone by a rewind."""
        world = self._world
        return bool(world.parts_of(task)) or any(
            move.task and whole_id(move.task.id) == task for _, move in world.rewindable_moves()
        )
