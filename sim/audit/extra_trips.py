"""Whether a vehicle that stands idle could serve one more task, on a trip of its own."""

from collections.abc import Iterator, Sequence
from copy import copy
from itertools import product
from math import inf

from byway.events.task import Task
from byway.sim.audit.ground_truth import GroundTruth
from byway.sim.audit.pricing import price_service
from byway.sim.audit.rules import RouteState, Step, hard_window
from byway.sim.facilities import Facility


class ExtraTrip:
    """A trip that leaves at `time`, planned with the roads as they then are and with no delays.

    `later` holds the steps that the vehicle must still be able to take afterwards.
    """

    def __init__(
        self, truth: GroundTruth, state: RouteState, time: float, later: Sequence[Step]
    ) -> None:
        self.state = state
        self.later = later
        self._truth = truth
        self._time = time
        self._paths = truth.paths(state.vehicle.profile)
        bands = state.vehicle.load_rates
        self._rates = {0.0, max((band.up_to * band.rate for band in bands), default=0.0)}

    def end(self, task: Task, *, via_depot: bool) -> float:
        """Return when the trip can have served a task and be over; inf if it breaks a rule."""
        if self._truth.roads.is_closed(task.road, self._time):
            return inf
        depot = self.state.vehicle.depot
        if inf in (self._duration(depot, task.start), self._duration(task.end, depot)):
            return inf  # a trip goes only where it could come back from
        ends = [inf]
        for reverse, facility in product(task.directions, self._facilities()):
            steps = list(self._steps(task, reverse, via_depot, facility))
            # Lengths are slow to find, so the trip is first tried without them.
            if self._is_feasible(steps) and self._is_feasible(list(self._measured(steps))):
                ends.append(steps[-1].end)
        return min(ends)

    def _facilities(self) -> Sequence[Facility | None]:
        """Return those that it could surely end the trip at; or None alone, if it needs no call."""
        truth, state, own = self._truth, self.state, self.state.vehicle.facilities
        if own and (self.later or state.is_under_way or state.node != state.vehicle.depot):
            return []  # what it has aboard, and would have for its later steps, is not known here
        if not own or truth.model.cargo != "collect":
            return [None]
        return [f for f in own if f.bays == inf and not truth.facilities.is_ever_closed(f.id)]

    def _is_feasible(self, steps: list[Step]) -> bool:
        state = copy(self.state)
        violations = (any(state.advance(step)) for part in (steps, self.later) for step in part)
        return steps[-1].end < inf and not any(violations)

    def _steps(
        self, task: Task, reverse: bool, via_depot: bool, facility: Facility | None
    ) -> Iterator[Step]:
        vehicle, node, now = self.state.vehicle, self.state.node, self._time
        if via_depot and (node != vehicle.depot or self.state.is_under_way):
            yield (drive := self._drive(node, vehicle.depot, now))
            yield Step("depot", drive.end, drive.end, vehicle.depot)
            node, now = vehicle.depot, drive.end + vehicle.reload_time
        first, last = task.ends(reverse)
        yield (drive := self._drive(node, first, now))
        road = None if task.road is None else self._truth.model.network.roads[task.road]
        start = max(drive.end, hard_window(task)[0], task.not_before)
        traffic = self._truth.roads.factor(task.road, self._time)
        now = start + price_service(vehicle.profile, task, road)[1] * traffic
        yield Step("serve", start, now, last, road.length if road else 0.0, task)
        if facility:
            yield (drive := self._drive(last, facility.node, now))
            start, last = max(drive.end, facility.window[0]), facility.node
            now = start + facility.service_time if start <= facility.window[1] else inf
            yield Step("facility", start, now, last)
        home = vehicle.depot if self.later else vehicle.end
        if home is not None:
            yield (drive := self._drive(last, home, now))
            if self.later:
                yield Step("depot", drive.end, drive.end, home)

    def _drive(self, source: int, target: int, start: float) -> Step:
        return Step("drive", start, start + self._duration(source, target), target)

    def _duration(self, source: int, target: int) -> float:
        """Return the time of a leg, or inf if it depends on the load, which is not known."""
        vehicle = self.state.vehicle
        inward = source != self.state.node and target in (vehicle.depot, vehicle.end)
        times = [
            self._paths.cost_and_time(source, target, self._time, rate, inward=inward)[1]
            for rate in self._rates
        ]
        return max(times) if max(times) <= min(times) + 1e-9 else inf

    def _measured(self, steps: list[Step]) -> Iterator[Step]:
        for source, step in zip([self.state.node, *(s.node for s in steps)], steps, strict=False):
            if step.type == "drive":
                length = self._paths.length_bound(source, step.node, self._time, 0.0)
                yield step._replace(length=length)
            else:
                yield step
