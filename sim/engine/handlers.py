"""What each type of event does to the world."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import assert_never

from byway.events.types import (
    Breakdown,
    DemandChanged,
    Event,
    FacilityClosed,
    FacilityOpened,
    LastingEvent,
    Refusal,
    RoadClosed,
    RoadOpened,
    TaskAdded,
    TaskCancelled,
    Traffic,
    round_time,
)
from byway.sim.engine.recording import event_fields
from byway.sim.engine.split_service import change_demand
from byway.sim.engine.world import World


class EventHandlers:
    """Applies revealed events to the world, records them, and tells the dispatcher."""

    def __init__(self, world: World, tell: Callable[[Event], None]) -> None:
        self._world = world
        self._tell = tell
        self._closures: defaultdict[int | str, list[Event]] = defaultdict(list)  # by subject
        self._jams: dict[int, Traffic] = {}

    def apply(self, event: Event, superseded: Sequence[DemandChanged] = ()) -> None:  # noqa: C901
        """`superseded` are earlier changes of the same task's demand that were never revealed."""
        match event:
            case RoadClosed():
                self._closures[event.road].append(event)
                self._change_network(event, self._world.roads.set_closed(event.road, True))
            case RoadOpened():
                self._closures[event.road].clear()
                self._change_network(event, self._world.roads.set_closed(event.road, False))
            case Traffic():
                self._jams[event.road] = event
                self._change_network(event, self._world.roads.set_factor(event.road, event.factor))
            case FacilityClosed():
                self._closures[event.facility].append(event)
                self._change_network(
                    event, self._world.roads.set_facility_closed(event.facility, True)
                )
            case FacilityOpened():
                self._closures[event.facility].clear()
                self._change_network(
                    event, self._world.roads.set_facility_closed(event.facility, False)
                )
            case Breakdown():
                self._handle_breakdown(event)
            case TaskAdded():
                self._world.rewind()
                self._world.add_task(event.task)
                self._announce(event)
            case TaskCancelled():
                self._world.rewind()
                self._world.withdraw(event.task)
                self._announce(event)
            case Refusal():
                self._handle_refusal(event)
            case DemandChanged():
                self._handle_demand_change(event, superseded)
            case _:
                assert_never(event)

    def expire(self, event: LastingEvent) -> None:
        """End a closure or jam at its `until`, unless a later event has taken its place."""
        now, hazard = self._world.clock.now, event.hazard
        if isinstance(event, Traffic):
            if self._jams.get(event.road) is event:
                self.apply(Traffic(at=now, road=event.road, factor=1.0, hazard=hazard))
        elif closures := self._closures[getattr(event, event.subject)]:
            closures[:] = [closure for closure in closures if closure is not event]
            if not closures and isinstance(event, RoadClosed):
                self.apply(RoadOpened(at=now, road=event.road, hazard=hazard))
            elif not closures and isinstance(event, FacilityClosed):
                self.apply(FacilityOpened(at=now, facility=event.facility, hazard=hazard))

    def record(self, event: Event, *, late: bool = False) -> None:
        """Write an event in the trace. A `late` one came too late to change anything."""
        fields = event_fields(event, self._world.model.network)
        self._world.record(event.type, {**fields, "late": True} if late else fields)

    def _change_network(self, event: Event, is_changed: bool) -> None:
        if is_changed:
            self._world.rewind()
            self._announce(event)
        else:
            self.record(event)

    def _handle_breakdown(self, event: Breakdown) -> None:
        """A vehicle stands for its repair once its move is over; a lost one gives up its tasks."""
        world, vehicle = self._world, self._world.vehicles[event.vehicle]
        if vehicle.lost:
            self.record(event, late=True)
            return
        world.rewind()
        if event.repair_time is None:
            vehicle.lost, vehicle.repair_due = True, 0.0
            world.set_aside(stop for trip in world.schedule.trips.pop(vehicle.id) for stop in trip)
        elif vehicle.move:
            vehicle.repair_due = max(vehicle.repair_due, event.repair_time)
        else:
            vehicle.start_repair(world.clock.now, event.repair_time)
        self._announce(event)

    def _handle_refusal(self, event: Refusal) -> None:
        world, kept_charge = self._world, 0.0
        world.rewind()
        if event.retry_after is None:
            kept_charge = world.withdraw(event.task).terms.kept_charge
        else:
            world.postpone(event.task, round_time(world.clock.now + event.retry_after))
        self._announce(event)
        if kept_charge:
            world.record("charge_kept", {"task": event.task, "cost": -kept_charge})

    def _handle_demand_change(self, event: DemandChanged, earlier: Sequence[DemandChanged]) -> None:
        world, name = self._world, event.task
        world.rewind()
        costs = [each.service_cost for each in (*earlier, event) if each.service_cost is not None]
        for part in world.parts_of(name) if costs else ():
            world.open_tasks[part] = replace(world.open_tasks[part], service_cost=costs[-1])
        if name in world.split_progress:
            change_demand(world, name, event.demand)
        else:
            world.open_tasks[name] = replace(world.open_tasks[name], demand=event.demand)
        self._announce(event)
        if not world.has_work_left(name):  # the calls so far have met the new demand
            world.record("completed", {"task": name})

    def _announce(self, event: Event) -> None:
        self.record(event)
        self._tell(event.as_revealed())
        self._world.wake_drivers()
