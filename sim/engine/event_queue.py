"""The day's events: when each is revealed, and what it does to the world."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from simpy.events import ProcessGenerator

from byway.events.types import (
    Breakdown,
    DemandChanged,
    Event,
    Notice,
    Refusal,
    RoadClosed,
    RoadEvent,
    RoadOpened,
    TaskAdded,
    TaskEvent,
    Traffic,
    round_time,
)
from byway.sim.engine.clock import Phase
from byway.sim.engine.recording import event_fields
from byway.sim.engine.world import World


@dataclass(frozen=True, kw_only=True)
class Expiry(Event):
    """A closure or jam reaching its `until`."""

    of: RoadClosed | Traffic


class EventQueue:
    def __init__(self, world: World, events: Sequence[Event], tell: Callable[[Event], None]):
        self._world = world
        self._tell = tell
        # Lapses come last in their instant, so that back-to-back closures leave no opening.
        self._events = sorted([*events, *_lapses(events)], key=lambda event: event.at)
        self._known_tasks = set(world.open_tasks)
        # News that is already true, but that nobody has found out yet.
        self._unrevealed: defaultdict[str, list[TaskEvent]] = defaultdict(list)
        self._closures: defaultdict[int, list[RoadClosed]] = defaultdict(list)
        self._jams: dict[int, Traffic] = {}

    def run(self) -> ProcessGenerator:
        for event in self._events:
            yield self._world.clock.at(event.at, Phase.EVENTS)
            match event:
                case Expiry():
                    self._lapse(event.of)
                case RoadEvent():
                    self._on_road(event)
                case Breakdown():
                    self._break_down(event)
                case TaskAdded():
                    self._add_task(event)
                case TaskEvent():
                    self._on_task(event)

    def has_unrevealed(self, task: str) -> bool:
        return bool(self._unrevealed.get(task))

    def reveal(self, task: str, *notices: Notice) -> bool:
        """Reveal a task's secrets that have one of these notices, and say if there were any."""
        secrets = self._unrevealed.get(task)
        found = False
        for event in [event for event in secrets if event.notice in notices] if secrets else []:
            # A customer who has said "later" has nothing more to say until then.
            known = self._world.open_tasks.get(task)
            is_put_off = known is not None and known.not_before > self._world.clock.now
            if event in self._unrevealed[task] and not (is_put_off and event.notice != "start"):
                self._reveal(event)
                found = True
        return found

    def _on_road(self, event: RoadEvent) -> None:
        roads, road = self._world.roads, event.road
        was = roads.is_closed(road), roads.factor(road)
        if isinstance(event, Traffic):
            self._jams[road] = event
            roads.set_factor(road, event.factor)
        elif isinstance(event, RoadClosed):
            self._closures[road].append(event)
            roads.set_closed(road, True)
        else:
            self._closures[road].clear()
            roads.set_closed(road, False)
        self._record(event)
        if was != (roads.is_closed(road), roads.factor(road)):
            self._rewind()
            self._announce(event)

    def _lapse(self, event: RoadClosed | Traffic) -> None:
        now, road = self._world.clock.now, event.road
        if isinstance(event, Traffic):
            if self._jams.get(road) is event:
                self._on_road(Traffic(at=now, road=road, factor=1.0, hazard=event.hazard))
        elif closures := self._closures[road]:
            closures[:] = [closure for closure in closures if closure is not event]
            if not closures:
                self._on_road(RoadOpened(at=now, road=road, hazard=event.hazard))

    def _break_down(self, event: Breakdown) -> None:
        world, vehicle = self._world, self._world.vehicles[event.vehicle]
        self._record(event, late=vehicle.lost)
        if vehicle.lost:
            return
        self._rewind()
        if event.repair_time is None:
            vehicle.lost, vehicle.repair_due = True, 0.0
            world.set_aside(stop for trip in world.schedule.trips.pop(vehicle.id) for stop in trip)
        elif vehicle.move:
            vehicle.repair_due = max(vehicle.repair_due, event.repair_time)
        else:
            vehicle.stand(world.clock.now, event.repair_time)
        self._announce(event)

    def _add_task(self, event: TaskAdded) -> None:
        world, name = self._world, event.task.id
        self._rewind()
        self._known_tasks.add(name)
        world.add_task(event.task)
        self._record(event)
        self._announce(event)
        self.reveal(name, "start")

    def _on_task(self, event: TaskEvent) -> None:
        self._unrevealed[event.task].append(event)
        self._world.version += 1
        if event.task in self._known_tasks and (
            event.notice == "start" or not self._can_change(event.task)
        ):
            self._reveal(event)

    def _reveal(self, event: TaskEvent) -> None:
        secrets = self._unrevealed[event.task]
        position = next(place for place, secret in enumerate(secrets) if secret is event)
        del secrets[position]
        if not self._can_change(event.task):
            self._record(event, late=True)
            return
        self._rewind()
        tasks, kept_charge = self._world.open_tasks, 0.0
        if isinstance(event, DemandChanged):
            # The newest figure stands, whatever an older one that nobody had heard of said.
            older = [secret for secret in secrets[:position] if isinstance(secret, DemandChanged)]
            secrets[:position] = [s for s in secrets[:position] if s not in older]
            for change in (*older, event):
                if change.service_cost is not None:
                    tasks[event.task] = replace(tasks[event.task], service_cost=change.service_cost)
            tasks[event.task] = replace(tasks[event.task], demand=event.demand)
        elif isinstance(event, Refusal) and event.retry_after is not None:
            self._world.put_off(event.task, round_time(self._world.clock.now + event.retry_after))
        else:
            kept_charge = tasks.pop(event.task).terms.kept_charge * isinstance(event, Refusal)
        self._record(event)
        if kept_charge:
            self._world.record("charge_kept", {"task": event.task, "cost": -kept_charge})
        self._announce(event)

    def _can_change(self, task: str) -> bool:
        world = self._world
        if task in world.open_tasks:
            return True
        moves = (vehicle.move for vehicle in world.vehicles.values())
        return world.model.mid_road == "rewind" and any(
            move and move.stop and move.stop.task == task and move.end > world.clock.now
            for move in moves
        )

    def _rewind(self) -> None:
        if self._world.model.mid_road == "rewind":
            self._world.rewind()

    def _record(self, event: Event, *, late: bool = False) -> None:
        fields = event_fields(event, self._world.model.network)
        self._world.record(event.type, {**fields, "late": True} if late else fields)

    def _announce(self, event: Event) -> None:
        self._tell(event)
        self._world.wake_drivers()


def _lapses(events: Sequence[Event]) -> Iterator[Event]:
    for event in events:
        if isinstance(event, RoadClosed | Traffic) and event.until is not None:
            yield Expiry(at=event.until, of=event)
